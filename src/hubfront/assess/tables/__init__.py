"""The result tables, and how they are written and read back."""
