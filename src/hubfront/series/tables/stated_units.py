"""The unit that a file states for a column."""

import re

import numpy as np

from hubfront.series.tables.notes import descriptions, fact, note_lines
from hubfront.series.tables.table import Table

_HEAT = r"(?:therms?|thm|Dth|(?:k|MM?)?Btu|[kMG]cal)"
_ENERGY = rf"(?:[kMGT]?Wh|[kMGT]J|kW-hr|(?:kilo|mega)?watt[- ]?hours?|{_HEAT})"
_MONEY = (
    r"(?:(?-i:[A-Z]{3})|euro?|usd|chf|gbp|c?[€$£]|ct?|¢|cents?|snt|rp\.?|øre|öre|p"
    r"|kr\.?|fr\.?|zł|kč|[¥₹])"
)
_AREA = r"m(?:\^?2|²)"
_UNIT = (
    rf"{_MONEY}\s?(?:/|[_ ]per[_ ]|_)\s?(?:[kMG]Wh|[MG]J|{_HEAT})"
    r"|(?:k?g|[mk]?t|lbs?|ton(?:ne)?s?)\s?(?:CO[2₂][-\s]?(?:eq?)?)?\s?/\s?[kMGT]Wh"
    rf"|(?:k?W|{_ENERGY}|J)\s?/\s?c?{_AREA}(?:/day)?|MJ/hr|(?:{_HEAT}|[kMG]J)/hr?"
    rf"|(?:k?Wh?|MWh?)/[kM]Wp?|{_ENERGY}|[kMG]W|(?:kilo|mega)?watts"
    r"|[°º]\s?[CF]|deg(?:rees?)?\s?(?:C(?:elsius)?|F(?:ahrenheit)?)|m/s|km/h|mp/?h|knots|%"
)
# A letter alone is a unit only where nothing else stands beside it.
_ALONE = re.compile(rf"{_UNIT}|(?-i:[WKFJ])|C|kn", re.IGNORECASE)
_WITHIN = re.compile(rf"(?<![^\W_])(?:{_UNIT}|(?-i:(?<=_)[WJ]$))(?![^\W_])", re.IGNORECASE)
# In "PV 10 kW" the unit is that of a size, but not in "T1 kWh" or "Meter 2 kWh".
_SIZE = re.compile(r"(?<![^\W_])(?<![.,])\d+(?:[.,]\d+)? $")
_NUMBERED = re.compile(
    r"(?:tarie?f+|rate|meter|zähler|phase|channel|kanal|register)\W*\d+ $", re.IGNORECASE
)
_UNITS_HEADING = r"units?(?: of measure(?:ment)?)?|uom|(?:maß|mass)?einheit|unité|eenheid"
VOLUME = re.compile(r"(?<![^\W_])(?:[NS]?m[3³]|ft[3³]|[CM]CF)(?![^\W_])", re.IGNORECASE)
CELL_UNIT = rf"(?i)\d\s?({_UNIT}|W)$"


def stated_unit(table: Table, column: int) -> str | None:
    """A column's unit, from the nearest place that states one: cells, headings, legend, title."""
    top = table.cells[column].head(50)
    if suffix := top.str.extract(CELL_UNIT)[0].dropna().tolist():
        return suffix[0]
    for label in reversed(table.labels(column)):
        if unit := _unit_in(label):
            return unit
    headings = table.headings
    places = [n for n, name in enumerate(headings) if re.fullmatch(_UNITS_HEADING, name, re.I)]
    if gas := _gas_volume(table, column, places):
        return gas
    if places and not top.str.contains("[€$£]").any():
        return _unit_in_column(table, min(places, key=lambda n: (n != column + 1, abs(n - column))))
    name, lines = re.escape(headings[column]), note_lines(table)
    if name and (unit := _unit_in(fact(table, f"{name} units?") or "")):
        return unit
    for line in lines if name else ():
        if legend := re.search(rf"^{name}[:\s].*(\(.*\))|(?<!\w){name} in (\S+)", line):
            return _unit_in((legend[1] or legend[2]).rstrip(",;."))
    titled = re.findall(r"(?:\bin|\bunit:?|\beinheit:?) (\S+)", "\n".join(lines), re.IGNORECASE)
    words = [word.rstrip(",;.") for word in titled]
    words = words or re.findall(r"[(\[][^\d()\[\]]*[)\]]", " ".join(descriptions(table)))
    units = {unit for word in words if (unit := _unit_in(word))}
    return units.pop() if len(units) == 1 else None


def _unit_in_column(table: Table, place: int) -> str | None:
    """The unit in the column of units at ``place``. Refuses a column with several."""
    cells = table.cells[place]
    units = {text: unit for text in cells.unique()[:100] if (unit := _unit_in(text))}
    first = next(iter(units.values()), None)
    if others := [text for text, unit in units.items() if unit.lower() != str(first).lower()]:
        remedy = f"Choose one with where: {{{table.headings[place]}: {next(iter(units))}}}"
        why = f"is another unit than the {first} above it. {remedy}"
        table.refuse(np.asarray(cells.isin(others)), why, place)
    return first


def _gas_volume(table: Table, column: int, unit_columns: list[int]) -> str | None:
    """The column's unit of volume, if the file is about gas, whose volume stands for energy.

    Other volumes are ignored, since a study may well count water in m³.
    """
    labels = [*table.labels(column), *(table.cells[n].iloc[0] for n in unit_columns)]
    if not (found := VOLUME.search(" ".join(labels))):
        return None
    words = " ".join([*labels, *descriptions(table), *note_lines(table)])
    return found[0] if re.search(r"ga[sz](?![a-z])|gasverbr", words, re.IGNORECASE) else None


def _unit_in(label: str) -> str | None:
    for part in [label, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", label)]:
        if _ALONE.fullmatch(part.strip()) and (len(part) > 1 or part != label or part in "WJ%c"):
            return part.strip()
    for found in _WITHIN.finditer(label):
        before = label[: found.start()]
        # "therm" also shortens "thermal".
        if found[0].lower() != "therm" and (not _SIZE.search(before) or _NUMBERED.search(before)):
            return found[0]
    return None
