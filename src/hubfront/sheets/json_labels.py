"""The headings, units, stamps and notes of a table that was found in JSON."""

import re
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from hubfront.sheets.cells import Column, Sheet, check_size, sheet_of
from hubfront.sheets.workbooks import cell_text

Key = tuple[str, ...]
"""The keys that lead from a record or a document to a value."""
Row = dict[Key, Any]

_DATE = re.compile(r"\d{1,4}[-./]\d\d?[-./]\d|(?:19|20)\d\d[01]\d[0-3]\d(?:\D|\d\d|\d{4}|\d{6})?\b")
_COMPACT = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])[0-2]\d(?:\d\d){0,2}")
_TIME = re.compile(r"time|date|epoch|unix|start|end|from|^(?:d?t|ts|to|x|index)$", re.IGNORECASE)
_UNIT = re.compile(r"(.*?)[_ ]?(?:units?(?:_?of_?measure(?:ment)?)?|uom)(?:_?name)?", re.IGNORECASE)
_ZONE = re.compile(
    r"(?:iana_?)?time_?(?:zone|standard)(?:_?(?:id|name))?|tz|zone_?id", re.IGNORECASE
)
_NOT_A_QUANTITY = ("time", "interval", "period", "resolution", "duration")


def is_stamp(value: Any) -> bool:
    """Whether a value is a date, with or without a time, or a whole minute in Unix time."""
    if isinstance(value, str) and _DATE.match(value):
        return True
    return (seconds := _unix_seconds(value)) is not None and (
        isinstance(value, str) or not seconds % 60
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


def labelled_sheet(path: Path, place: Key, rows: list[Row], facts: Row) -> Sheet:
    """The sheet of the table at ``place``. ``facts`` are the document's values outside tables."""
    rows = [_spread(row) for row in rows]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    check_size(path, len(rows), len(rows) * len(keys))
    values = {key: [row.get(key) for row in rows] for key in keys}
    constants = {key: v[0] for key, v in values.items() if v.count(v[0]) == len(v) > 1}
    last_names = Counter(key[-1] for key in keys)
    columns = []
    for key, cells in values.items():
        heading = key[-1] if last_names[key[-1]] == 1 else ".".join(key)
        unit = _unit_of(key, constants, ()) or _unit_of(key, facts, place)
        if (named := _UNIT.fullmatch(heading)) and not named[1]:
            heading = "unit"
        columns.append(Column(heading, _texts(key, cells), unit, ".".join(key)))
    zones = {key: value for key, value in constants.items() if _ZONE.fullmatch(key[-1])}
    return sheet_of(path, columns, _notes(facts | zones, place))


def _spread(row: Row) -> Row:
    """A row with its arrays as numbered columns, as which a day's hours are recognised."""
    if not any(isinstance(value, list) for value in row.values()):
        return row
    spread: Row = {}
    for key, value in row.items():
        if isinstance(value, list):
            spread |= {(*key, str(n + 1)): cell for n, cell in enumerate(value)}
        else:
            spread[key] = value
    return spread


def _texts(key: Key, values: list[Any]) -> list[str]:
    """A column's cells, with Unix times as stamps in UTC."""
    timed = _TIME.search(key[-1]) and _unix_seconds(values[0]) is not None
    if timed and not all(_COMPACT.fullmatch(str(value)) for value in values):
        seconds = [_unix_seconds(value) for value in values]
        return [
            cell_text(value) if at is None else f"{datetime.fromtimestamp(round(at), UTC):%FT%TZ}"
            for value, at in zip(values, seconds, strict=True)
        ]
    return [cell_text(value).strip() for value in values]


def _unit_of(column: Key, facts: Row, place: Key) -> str:
    """The unit that ``facts`` give for this very column, of the table at ``place``; or nothing.

    It may stand as consumptionUnit, as consumption.unit, or as units.consumption.
    """
    found = {}
    for key, value in facts.items():
        if not isinstance(value, str) or not key:
            continue
        if named := _UNIT.fullmatch(key[-1]):
            beside = not named[1] and len(column) > 1 and key[:-1] == column[:-1] and key != column
            owner = named[1] or "".join(key[-2:-1])
            if beside or owner.casefold() == column[-1].casefold():
                found[key] = value
        elif key[-1] == column[-1] and len(key) > 1 and _UNIT.fullmatch(key[-2]):
            found[key] = value
    # Of hourly_units and daily_units, the one that names the table counts.
    nearest = [value for key, value in found.items() if any(n in ".".join(key) for n in place)]
    units = set(nearest or found.values())
    return units.pop() if len(units) == 1 else ""


def _notes(facts: Row, place: Key) -> list[list[str]]:
    """The values outside the table at ``place``, each with its name, the nearest first."""
    notes = []
    for key in sorted(facts, key=lambda key: -len(key) * (key[:-1] == place[: len(key) - 1])):
        name, value = key[-1], facts[key]
        if key[-2:] == ("geometry", "coordinates") and isinstance(value, list):  # GeoJSON
            notes += [[n, str(x)] for n, x in zip(("longitude", "latitude"), value, strict=False)]
        elif value is None or isinstance(value, list) or (key[1:] and _UNIT.fullmatch(key[-2])):
            continue
        elif unit := _UNIT.fullmatch(name):
            # A unit within another branch is that of something else, unless the branch is a header.
            above = key[:-1] == place[: len(key) - 1] or len(key) == 2
            if above and unit[1].casefold() not in _NOT_A_QUANTITY:
                notes.append(["unit:", str(value)])
        else:
            notes.append(["time zone:" if _ZONE.fullmatch(name) else f"{name}:", str(value)])
    return notes[:200]
