"""Tables in which time runs across the columns, which are recognised but not read."""

import re
from itertools import pairwise
from pathlib import Path

from hubfront.errors import InputError
from hubfront.series.clock.dates import STAMP
from hubfront.series.tables.layout import NUMBER
from hubfront.sheets.cells import Sheet

_TIME_OF_DAY = re.compile(r"(?:h[a-z]* ?)?(\d\d?)(?:[:.,]\d\d?){0,2}(?: ?[-qh].{0,8})?", re.I)
_TOP = 30  # the number of rows in which the row of times is sought


def refuse_time_across(path: Path, sheet: Sheet) -> None:
    """Refuse a sheet whose times stand in a row, above rows of values that have no dates."""
    if len(sheet.rows) >= 8760:  # a year of hours needs no stamps
        return
    lines, rows = list(sheet.rows), list(sheet.rows.values())
    sample = rows[:: len(rows) // 20 + 1]
    if 2 * sum(any(map(STAMP.fullmatch, row[:20])) for row in sample) > len(sample):
        return
    for place, row in enumerate(rows[:_TOP]):
        below = rows[place + 1 : place + 4]
        if len(row) < 7 or not below or any(STAMP.fullmatch(c) for r in below for c in r):
            continue
        if not any(2 * sum(map(_is_number, cells)) > sum(map(bool, row)) for cells in below):
            continue
        if len({cell for cell in row if STAMP.fullmatch(cell)}) >= 6:
            layout = "a column for each date"
        elif len(sheet.rows) < 365 and _counts_hours(row) and not _is_number(below[0][0]):
            layout = "a column for each hour or period, and rows that have no date of their own"
        else:
            continue
        raise InputError(
            f"{path}:{lines[place]} has time running across the table, with {layout}. That layout "
            "is not read. Transpose it, so that each row has one date and time."
        )


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell))


def _counts_hours(row: list[str]) -> bool:
    """Whether the cells count up through the hours or periods of a day."""
    hours = [int(found[1]) for cell in row if (found := _TIME_OF_DAY.fullmatch(cell))]
    steps = [later - earlier for earlier, later in pairwise(hours)]
    return steps.count(1) >= 21 and sum(step not in (0, 1) for step in steps) <= 2
