"""What a file says about itself in headings, titles and footnotes."""

import re
from itertools import pairwise

from hubfront.series.table import Table

_ENERGY = r"(?:[kMGT]?Wh|[kMG]J|kW-hr)"
_MONEY = r"(?:(?-i:[A-Z]{3})|euro?|usd|chf|gbp|[€$£]|ct|cents?|rp\.?|øre|öre|p)"
_AREA = r"m(?:\^?2|²)"
_UNIT = (
    rf"{_MONEY}\s?(?:/|[_ ]per[_ ]|_)\s?[kMG]Wh"
    rf"|(?:k?g|t)\s?(?:CO[2₂][-\s]?(?:eq?)?)?\s?/\s?[kMG]Wh"
    rf"|(?:k?W|{_ENERGY}|J)\s?/\s?c?{_AREA}(?:/day)?|MJ/hr"
    rf"|(?:k?Wh?|MWh?)/[kM]Wp?|{_ENERGY}|[kMG]W"
    r"|[°º]\s?[CF]|deg(?:rees?)?\s?(?:C(?:elsius)?|F(?:ahrenheit)?)|m/s|km/h|mp/?h|knots|%"
)
# A letter alone is a unit only where nothing else stands beside it.
_ALONE = re.compile(rf"{_UNIT}|(?-i:[WKF])|C|kn", re.IGNORECASE)
_WITHIN = re.compile(rf"(?<![^\W_])(?<!\d )(?:{_UNIT}|(?-i:(?<=_)W$))(?![^\W_])", re.IGNORECASE)
CELL_UNIT = rf"(?i)\d\s?({_UNIT}|W)$"
_SIGNED = r"[-+]?\d+(?:\.\d+)?"


def note_lines(table: Table) -> list[str]:
    return [" ".join(filter(None, row)) for row in table.notes]


def fact(table: Table, name: str) -> str | None:
    """The value in a note like "name: value", or below the name in a small table of its own."""
    for above, below in pairwise(table.notes):
        for key, value in zip(above, below, strict=False):
            if len(above) > 2 and value and re.fullmatch(name, key, re.IGNORECASE):
                return value
    pattern = rf"(?<!\w)(?<!local )(?:{name})(?:\s*\([^)]*\))?\"?\s*[:=\s]\s*\"?([^\s\"]+)"
    found = re.search(pattern, "\n".join(note_lines(table)), re.IGNORECASE)
    return found[1].rstrip(",;") if found else None


def figure(table: Table, name: str) -> float | None:
    value = (fact(table, name) or "").replace(",", ".")
    return float(value) if re.fullmatch(_SIGNED, value) else None


def stated_position(table: Table) -> tuple[float | None, float | None]:
    return figure(table, "lat(?:itude)?"), figure(table, "lon(?:gitude)?")


def stated_missing(table: Table) -> list[float]:
    pattern = r"(?:missing|no[ _]?data|fehlwert).*[:=]\s*(-?9{2,}(?:\.\d+)?)\s*$"
    found = (re.search(pattern, line, re.IGNORECASE) for line in note_lines(table))
    return [float(mark[1]) for mark in found if mark]


def is_pvgis(table: Table) -> bool:
    """PVGIS gives instants in UTC, and does not always say so."""
    stamped = table.times is not None and re.fullmatch(r"\d{8}:\d{4}", table.times.iloc[0])
    return bool(stamped) and any("PVGIS" in line for line in note_lines(table))


def stated_unit(table: Table, column: int) -> str | None:
    """From the nearest place that has one: the cells, the headings, a legend, the title."""
    if suffix := table.cells[column].head(50).str.extract(CELL_UNIT)[0].dropna().tolist():
        return suffix[0]
    for label in reversed(table.labels(column)):
        if unit := _unit_in(label):
            return unit
    headings = table.headings
    for place, heading in enumerate(headings):
        if re.fullmatch("units?|einheit|unité", heading, re.IGNORECASE):
            return _unit_in(table.cells[place].iloc[0])
    name, lines = re.escape(headings[column]), note_lines(table)
    if name and (unit := _unit_in(fact(table, f"{name} units?") or "")):
        return unit
    for line in lines if name else ():
        if legend := re.search(rf"^{name}[:\s].*(\(.*\))|(?<!\w){name} in (\S+)", line):
            return _unit_in((legend[1] or legend[2]).rstrip(",;."))
    titled = re.findall(r"(?:\bin|\bunit:?|\beinheit:?) (\S+)", "\n".join(lines), re.IGNORECASE)
    units = {unit for word in titled if (unit := _unit_in(word.rstrip(",;.")))}
    return units.pop() if len(units) == 1 else None


def _unit_in(label: str) -> str | None:
    for part in [label, *re.findall(r"[(\[]([^()\[\]]*)[)\]]", label)]:
        if _ALONE.fullmatch(part.strip()) and (len(part) > 1 or part != label or part in "W%c"):
            return part.strip()
    found = _WITHIN.search(label)
    return found[0] if found else None
