"""Weather files, and the series that are made from weather."""
