"""Errors and warnings that the schema alone cannot give, and the wording of its own."""
