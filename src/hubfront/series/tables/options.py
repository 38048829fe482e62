"""What a user may say about how to read a file."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Options:
    """The fields are those of a study's ``Origin``. None leaves a choice to the file."""

    timezone: str = "UTC"
    stamp: str | None = None
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    missing: tuple[float | str, ...] | None = None
    even_days: bool = False
    year: int | None = None
    own_step: bool = False
    """Drop the empty rows of a column that has a longer step than its file."""
    cumulative: bool | None = None
    where: tuple[tuple[str, str], ...] = ()
    meter: bool = True
    """Ask about stamps that look like ends. Weather is checked against the sun instead."""
