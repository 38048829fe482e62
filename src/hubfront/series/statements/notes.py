"""What a file says about itself in headings, titles and footnotes."""

import re
from itertools import pairwise

from hubfront.series.tables.table import Table

_SIGNED = r"[-+]?\d+(?:\.\d+)?"


def note_lines(table: Table) -> list[str]:
    return [" ".join(filter(None, row)) for row in table.notes]


def fact(table: Table, name: str) -> str | None:
    """The value of a note "name: value", or the cell below ``name`` in a small table of notes.

    ``name`` is a regular expression.
    """
    for above, below in pairwise(table.notes):
        for key, value in zip(above, below, strict=False):
            if len(above) > 2 and value and re.fullmatch(name, key, re.IGNORECASE):
                return value
    pattern = rf"(?<!\w)(?<!local )(?:{name})(?:\s*\([^)]*\))?\"?\s*[:=\s]\s*\"?([^\s\"]+)"
    found = re.search(pattern, "\n".join(note_lines(table)), re.IGNORECASE)
    return found[1].rstrip(",;") if found else None


def figure(table: Table, name: str) -> float | None:
    """The `fact` called ``name`` as a number; None if it is absent or no number."""
    value = (fact(table, name) or "").replace(",", ".")
    return float(value) if re.fullmatch(_SIGNED, value) else None


def stated_position(table: Table) -> tuple[float | None, float | None]:
    """The latitude and longitude that the notes state."""
    return figure(table, "lat(?:itude)?"), figure(table, "lon(?:gitude)?")


def stated_missing(table: Table) -> list[float]:
    """The numbers that the notes declare as marks for a missing value, such as -999."""
    pattern = r"(?:missing|no[ _]?data|fehlwert).*[:=]\s*(-?9{2,}(?:\.\d+)?)\s*$"
    found = (re.search(pattern, line, re.IGNORECASE) for line in note_lines(table))
    return [float(mark[1]) for mark in found if mark]


def is_pvgis(table: Table) -> bool:
    """Whether the table is from PVGIS, whose stamps are instants in UTC even if it does not say."""
    stamped = table.times is not None and re.fullmatch(r"\d{8}:\d{4}", table.times.iloc[0])
    return bool(stamped) and any("PVGIS" in line for line in note_lines(table))


def descriptions(table: Table) -> list[str]:
    """The texts of the columns that are the same in every row, such as a type of reading."""
    first = table.cells.iloc[0]
    worded = (n for n in table.cells if n not in table.time_columns and first[n][:1].isalnum())
    worded = (n for n in worded if re.search(r"[^\W\d]{3}|\d\.\d\.\d", first[n]))
    return [first[n] for n in worded if (table.cells[n] == first[n]).all()]
