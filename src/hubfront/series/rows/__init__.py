"""From a table's rows to one value per interval: channels, repeats, totals and registers."""
