"""Australia's NEM12: a 200 record names a channel, and each 300 record below it is one day.

Days run from midnight in UTC+10 all year. A 400 record gives the quality of part of a day.
"""

import re
from collections import defaultdict
from itertools import islice, pairwise
from pathlib import Path

from hubfront.errors import InputError
from hubfront.series.clock.dates import DAY, clock_text
from hubfront.series.providers.channel_table import ChannelTable
from hubfront.series.tables.table import Table
from hubfront.sheets.cells import Sheet, check_size

_NO_DATA = "N"  # the quality flag of missing values
_Day = tuple[int, str, list[str]]
"""The line number, unit and values of one 300 record."""


def is_nem12(sheet: Sheet) -> bool:
    """Whether the sheet has NEM's header or, since some retailers omit it, 200 and 300 records."""
    return any(
        "".join(row[:2]).upper() in ("100NEM12", "100NEM13")
        or (row[0] == "200" and below[0] == "300" and len(below) > 24)
        for row, below in pairwise(islice(sheet.rows.values(), 6))
    )


def nem12_tables(path: Path, sheet: Sheet) -> dict[str, Table]:
    """A table for each channel, such as E1 for import and B1 for export."""
    channels: dict[str, dict[tuple[str, str, str], _Day]] = defaultdict(dict)
    details: list[str] = []
    values: list[str] = []
    for line, row in sheet.rows.items():
        if row[0] == "250":
            raise InputError(f"{path} is NEM13, which has no intervals. Ask for the NEM12 file.")
        if row[0] == "200":
            details = row + [""] * 9
            if details[8] not in ("1", "5", "10", "15", "30", "60"):
                raise InputError(f'{path}:{line}: "{details[8]}" is not a step of 5, 15 or 30 min.')
        elif row[0] == "300":
            values = _values(f"{path}:{line}", row, details)
            # A day that is sent again replaces the earlier one.
            channels[details[4]][details[1], details[6], row[1]] = line, details[7], values
        elif row[0] == "400" and len(row) > 3 and row[3].startswith(_NO_DATA):
            if not (row[1].isdecimal() and row[2].isdecimal()):
                raise InputError(f"{path}:{line} must give the numbers of two intervals.")
            for place in range(max(int(row[1]) - 1, 0), min(int(row[2]), len(values))):
                values[place] = ""
    if not channels:
        raise InputError(f"{path} starts like NEM12, but has no 300 record with a day's values.")
    return {name: _table(path, name, days) for name, days in channels.items()}


def _values(place: str, row: list[str], details: list[str]) -> list[str]:
    """The values of a 300 record. ``details`` is the 200 record above it."""
    if not details:
        raise InputError(f"{place} has no 200 record above it, to name its channel.")
    count = DAY // int(details[8])
    flags = (n for n, cell in enumerate(row) if re.fullmatch(r"[AEFNSV](\d\d)?", cell))
    end = next(flags, len(row))
    if end - 2 != count:
        raise InputError(
            f"{place} has {end - 2} values, but a day in steps of {details[8]} minutes has "
            f"{count}. Get the file again."
        )
    return [""] * count if row[end : end + 1] == [_NO_DATA] else row[2:end]


def _table(path: Path, name: str, days: dict[tuple[str, str, str], _Day]) -> Table:
    check_size(path, sum(len(values) for _, _, values in days.values()))
    lines, rows = [], []
    for (nmi, meter, date), (line, unit, values) in days.items():
        step = DAY // len(values)
        for place, value in enumerate(values):
            start, end = clock_text(place * step), clock_text((place + 1) * step)
            rows.append([f"{date} {start} +10:00 to {end}", nmi, meter, unit, value])
        lines += [line] * len(values)
    return ChannelTable.of(path, ["time", "NMI", "meter", "unit", name], rows, lines)
