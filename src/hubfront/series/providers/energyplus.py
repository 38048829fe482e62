"""EnergyPlus's CSV: month/day with no year, and the end of each interval on standard time."""

import datetime
import re
from itertools import islice, pairwise
from pathlib import Path

from hubfront.errors import InputError
from hubfront.series.tables.table import Table
from hubfront.sheets.cells import Sheet
from hubfront.study.schema.settings import DEFAULT_YEAR

_STAMP = re.compile(r"(\d\d?)/(\d\d?)(?:\s+(\d\d?:\d\d(?::\d\d)?))?")
_LEAP_YEAR = 2020


def is_energyplus(sheet: Sheet) -> bool:
    firsts = (row[0] for row in islice(sheet.rows.values(), 20))
    return any(a.casefold() == "date/time" and _STAMP.fullmatch(b) for a, b in pairwise(firsts))


def energyplus_table(path: Path, sheet: Sheet, year: int | None) -> Table:
    """The run period's rows as a table. ``year`` is that of the first row, if the user gives it."""
    headings = next(row for row in sheet.rows.values() if row[0].casefold() == "date/time")
    stamps = {n: found for n, row in sheet.rows.items() if (found := _STAMP.fullmatch(row[0]))}
    # Beside rows with a time of day, the others hold the totals of days or months.
    stamps = {line: stamp for line, stamp in stamps.items() if stamp[3]} or stamps
    days = {line: _day(path, line, stamp) for line, stamp in stamps.items()}
    lines = _run_period(days)
    year = year or (_LEAP_YEAR if datetime.date(_LEAP_YEAR, 2, 29) in days.values() else None)
    year = year or DEFAULT_YEAR
    rows, before = [], days[lines[0]]
    for line in lines:
        day, row = days[line], sheet.rows[line] + [""] * len(headings)
        if any(row[len(headings) :]):
            raise InputError(f"{path}:{line} has more cells than the header.")
        year, before = year + _is_new_year(before, day), day
        rows.append([f"{year}-{day:%m-%d} {stamps[line][3] or '24:00'}", *row[1 : len(headings)]])
    table = Table.of(path, ["Date/Time (end)", *headings[1:]], rows, lines)
    table.separator, table.standard_time = sheet.separator, True
    return table


def _day(path: Path, line: int, stamp: re.Match[str]) -> datetime.date:
    """A stamp's month and day, placed in a leap year so that 29 February is valid."""
    try:
        return datetime.date(_LEAP_YEAR, int(stamp[1]), int(stamp[2]))
    except ValueError:
        raise InputError(f'{path}:{line}: "{stamp[0]}" does not start with month/day.') from None


def _is_new_year(before: datetime.date, day: datetime.date) -> bool:
    return (before.month, before.day, day.month, day.day) == (12, 31, 1, 1)


def _run_period(days: dict[int, datetime.date]) -> list[int]:
    """The lines of the run period, without the isolated design days that come before it."""
    lines = list(days)
    start = 0
    for place, (before, day) in enumerate(pairwise(days.values()), start=1):
        if (day - before).days == 1 or _is_new_year(before, day):
            return lines[start:]
        if day != before:
            start = place
    return lines
