"""The model's time structure (`Time`), and the methods that reduce a year to fewer steps."""
