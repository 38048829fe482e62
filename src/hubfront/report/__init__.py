"""Figures, the report page and the terminal's summary."""
