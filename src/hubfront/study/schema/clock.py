"""Which blocks of a study go by the local clock. Each says so itself, in its `clock_use`."""

from collections.abc import Iterator
from enum import Flag, auto
from typing import Any

from pydantic import BaseModel

from hubfront.errors import Key


class ClockUse(Flag):
    """What a block takes from the local clock."""

    NONE = 0
    DATES = auto()
    """The hour, the day or the month."""
    WEEKDAYS = auto()
    """The day of the week."""
    START = auto()
    """The start of the horizon, which is the local New Year unless a file sets it."""


def clock_uses(value: Any, key: Key = ()) -> Iterator[tuple[Key, ClockUse]]:
    """Each block within a part of a study that goes by the local clock, with its key."""
    if isinstance(value, BaseModel):
        if use := getattr(value, "clock_use", ClockUse.NONE):
            yield key, use
        value = {name: getattr(value, name) for name in type(value).model_fields}
    if isinstance(value, dict | list):
        for part, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from clock_uses(item, (*key, part))
