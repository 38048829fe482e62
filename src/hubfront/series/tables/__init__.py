"""From the cells of a sheet to one column of numbers."""
