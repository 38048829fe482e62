"""The time object, and the methods that reduce a year to fewer steps."""
