"""The user's options for reading a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ReadOptions:
    """How to read a file, mostly from the keys of an ``Origin``. None leaves it to the file."""

    timezone: str = "UTC"
    stamp: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    missing: tuple[float | str, ...] | None = None
    even_days: bool = False
    year: int | None = None
    use_column_step: bool = False
    """Drop the empty rows of a column that has a longer step than its file."""
    cumulative: bool | None = None
    where: tuple[tuple[str, str], ...] = ()
    meter: bool = True
    """Refuse undeclared stamps that look like ends. Weather is checked against the sun instead."""
