"""The headings, units and notes of a table that was found in JSON."""

import re
from collections import Counter
from itertools import islice
from pathlib import Path

from hubfront.errors import InputError
from hubfront.sheets.cells import Column, Sheet, check_size, sheet_of
from hubfront.sheets.json_times import Key, Row, with_stamps
from hubfront.sheets.workbooks import cell_text

_UNIT = re.compile(
    r"(.*?)[_ ]?(?:unit[seé]?(?:_?of_?measure(?:ment)?)?|uom|einheit)(?:[._]?name)?", re.IGNORECASE
)
_ZONE = re.compile(
    r"(?:iana_?)?time_?(?:zone|standard)(?:_?(?:id|name))?|tz|zone_?id", re.IGNORECASE
)
_NOT_A_QUANTITY = ("time", "interval", "period", "resolution", "duration")


def labelled_sheet(path: Path, place: Key, rows: list[Row], facts: Row) -> Sheet:
    """The sheet of the table at ``place``. ``facts`` are the document's values outside tables."""
    rows = [_spread(row) for row in rows]
    keys = list(dict.fromkeys(key for row in rows for key in row))
    check_size(path, len(rows), len(rows) * len(keys))
    values = {key: [row.get(key) for row in rows] for key in keys}
    kinds = {
        key: set(map(str, filter(None, cells))) for key, cells in values.items() if _is_label(key)
    }
    constants: Row = {key: next(iter(texts)) for key, texts in kinds.items() if len(texts) == 1}
    _refuse_multiplier(path, facts | rows[0])
    last_names = Counter(key[-1] for key in keys)
    columns = []
    for key, cells in values.items():
        heading = key[-1] if last_names[key[-1]] == 1 else ".".join(key)
        unit = _unit_of(key, constants, ()) or _unit_of(key, facts, place)
        # Under this heading, the reader refuses a unit that changes from row to row.
        changes = _UNIT.fullmatch(key[-1]) and len(kinds[key]) > 1
        if changes or _is_common_unit(heading, keys):
            heading = "unit"
        texts = [cell_text(cell) for cell in with_stamps(key[-1], cells)]
        columns.append(Column(heading, texts, unit, ".".join(key)))
    zones = {key: value for key, value in constants.items() if _ZONE.fullmatch(key[-1])}
    return sheet_of(path, columns, _notes(facts | zones, place, keys))


def _is_label(key: Key) -> bool:
    """Whether a field of a record gives a unit or a zone."""
    return any(map(_UNIT.fullmatch, key[-2:])) or bool(_ZONE.fullmatch(key[-1]))


def _refuse_multiplier(path: Path, facts: Row) -> None:
    """Refuse values that are to be multiplied by a power of ten, since the unit would mislead."""
    for key, value in facts.items():
        if re.search(r"(?i)power_?of_?ten|unit_?multiplier", "".join(key[-1:])) and str(
            value
        ).lower() not in ("0", "none", ""):
            raise InputError(
                f"{path} has the {key[-1]} {value}, which is not applied to JSON. "
                "Export the data as CSV or Green Button XML."
            )


def _is_common_unit(name: str, columns: list[Key]) -> bool:
    """Whether ``name`` is that of a unit, and neither of one column's nor of the time step's."""
    named = _UNIT.fullmatch(name)
    owners = {*_NOT_A_QUANTITY, *(part.casefold() for key in columns for part in key)}
    return named is not None and named[1].rstrip(".").casefold() not in owners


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


def _notes(facts: Row, place: Key, columns: list[Key]) -> list[list[str]]:
    """The values outside the table at ``place``, each with its name, the nearest first."""
    notes = []
    facts = dict(islice(facts.items(), 1000))
    for key in sorted(facts, key=lambda key: -len(key) * (key[:-1] == place[: len(key) - 1])):
        name, value = "".join(key[-1:]), facts[key]
        if name == "name" and key[1:] and _UNIT.fullmatch(key[-2]):
            key, name = key[:-1], key[-2]
        if key[-2:] == ("geometry", "coordinates") and isinstance(value, list):  # GeoJSON
            notes += [[n, str(x)] for n, x in zip(("longitude", "latitude"), value, strict=False)]
        elif value is None or isinstance(value, list) or (key[1:] and _UNIT.fullmatch(key[-2])):
            continue
        elif _UNIT.fullmatch(name):
            # A unit in another branch is that of the figures there, if the branch has any.
            beside = (other for k, other in facts.items() if k[:-1] == key[:-1])
            is_header = not any(isinstance(other, int | float) for other in beside)
            is_header |= key[-2:-1] in (("meta",), ("metadata",), ("header",))
            above = key[:-1] == place[: len(key) - 1] or (
                is_header and key[:-2] == place[: len(key) - 2]
            )
            if above and _is_common_unit(name, columns):
                notes.append(["unit:", str(value)])
        else:
            notes.append(["time zone:" if _ZONE.fullmatch(name) else f"{name}:", str(value)])
    return notes[:200]
