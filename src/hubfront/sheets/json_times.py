"""Times in JSON: Unix time, and rows that are timed only by their place within a period."""

import re
from datetime import UTC, datetime, timedelta
from typing import Any

Key = tuple[str, ...]
"""The keys that lead from a record or a document to a value."""
Row = dict[Key, Any]

_DAY = r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])"
_DATE = re.compile(rf"\d{{1,4}}([-./])\d\d?\1\d|{_DAY}(?:[T: _]\d|$)")
_COMPACT = re.compile(rf"{_DAY}(?:[01]\d|2[0-4])(?:\d\d){{0,2}}")
_TIME = re.compile(r"time|date|epoch|unix|start|end|from|^(?:d?t|ts|to|x|index)$", re.IGNORECASE)
_CLOCK = re.compile(r"\d\d?:\d\d")


def is_stamp(value: Any) -> bool:
    """Whether a value is a date, with or without a time, or a whole minute in Unix time."""
    if isinstance(value, str) and (_DATE.match(value) or _COMPACT.fullmatch(value)):
        return True
    return (seconds := _unix_seconds(value)) is not None and not seconds % 60


def is_dated(row: Row) -> bool:
    """Whether a row has a stamp. Under a name for a time, any Unix time counts."""
    return any(
        is_stamp(value) or (key and _TIME.search(key[-1]) and _unix_seconds(value))
        for key, value in row.items()
    )


def _unix_seconds(value: Any) -> float | None:
    """A count of seconds, or of their thousandths to billionths, as seconds from 1979 to 2128."""
    if isinstance(value, str):
        if not (found := re.fullmatch(r"(\d{9,19})|/Date\((\d{12,13})(?:[-+]\d{4})?\)/", value)):
            return None
        value = int(found[1] or found[2])
    if not isinstance(value, int | float) or not 3e8 <= value < 5e18:
        return None
    return next((value / per for per in (1, 10**3, 10**6, 10**9) if 3e8 <= value / per < 5e9), None)


def with_stamps(name: str, values: list[Any]) -> list[Any]:
    """A column's values, with Unix times as stamps in UTC if its name is that of a time."""
    timed = _TIME.search(name) and _unix_seconds(values[0])
    if not timed or all(_COMPACT.fullmatch(str(value)) for value in values):
        return values
    return [
        value if at is None else datetime.fromtimestamp(round(at), UTC).isoformat()
        for value, at in zip(values, map(_unix_seconds, values), strict=True)
    ]


def with_times(period: Row, rows: list[Row]) -> list[Row]:
    """``rows`` with the dates or stamps that follow from the record of their ``period``.

    Rows may give a time of day within a date, or a position within a period that has a start
    and a resolution, as in the market documents of IEC 62325.
    """
    if is_dated(rows[0]):
        return rows
    texts = {key[-1].casefold(): value for key, value in period.items() if isinstance(value, str)}
    step = re.fullmatch(r"PT(\d{1,2})([HM])", texts.get("resolution", ""))
    if step and re.search(r":\d\d(?:Z|[-+]\d\d:\d\d)$", start := texts.get("start", "")):
        length = timedelta(minutes=int(step[1]) * (60 if step[2] == "H" else 1))
        try:
            first = datetime.fromisoformat(start)
            times = [first + (int(row["position",]) - 1) * length for row in rows]
        except (KeyError, TypeError, ValueError, OverflowError):
            return rows
        return [{("start",): at.isoformat()} | row for at, row in zip(times, rows, strict=True)]
    days = [text for text in texts.values() if _DATE.match(text) and len(text) <= 10]
    timed = ("hour",) in rows[0] or any(_CLOCK.match(str(value)) for value in rows[0].values())
    return [{("date",): days[0]} | row for row in rows] if timed and len(days) == 1 else rows
