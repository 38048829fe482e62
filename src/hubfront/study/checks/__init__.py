"""Errors and warnings that the schema alone cannot give, and the rewording of its errors."""
