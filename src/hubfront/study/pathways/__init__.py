"""A pathway as ordinary studies, one for each stage, whose technologies are vintages."""
