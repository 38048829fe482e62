"""The user's options for reading a file."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

Where = tuple[tuple[str, tuple[str, ...]], ...]
"""Pairs of a heading and the values whose rows are kept. The rows of several values are added."""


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
    where: Where = ()
    meter: bool = True
    """Refuse undeclared stamps that look like ends. Weather is checked against the sun instead."""
    resample_minutes: int | None = None
    is_energy: bool | None = None
    """Whether the study's `unit` is an energy, so that resampling adds values up."""

    def with_keys(self, keys: Mapping[str, Any]) -> "ReadOptions":
        """These options with some changed. ``keys`` are as a study gives them."""
        changes = dict(keys)
        if "where" in keys:
            changes["where"] = tuple((str(k), as_texts(v)) for k, v in keys["where"].items())
        if keys.get("missing") is not None:
            changes["missing"] = tuple(keys["missing"])
        return replace(self, **changes)


def as_texts(given: object) -> tuple[str, ...]:
    """One heading or value, or a list of them, as a tuple of texts."""
    return tuple(map(str, given)) if isinstance(given, list | tuple) else (str(given),)
