"""Tables whose rows give their time as a number: of the day's period, or of the hour's."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hubfront.errors import Remedy, UnsetKeyError
from hubfront.series.clock.dates import DAY, STAMP, clock_text
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table
from hubfront.series.words.channel_words import is_identifier

_STEPS = (60, 30, 15, 10, 5)  # minutes
# The hour that comes twice may be marked, as 2A is.
_COUNT = re.compile(r"[HQPT]?(\d{1,3})(?:[.,]0+|[AaBb時时시]|Q([1-4]))?")
_PART_OF_HOUR = re.compile(r"interval|quarter|viertel|cuarto|quart|kwartier|period|^qh?$", re.I)
_PERIODS_OF_A_DAY = {(DAY + extra) // step for step in _STEPS for extra in (0, 60)}
_MINUTES = re.compile(r"minut|(?<![a-z])min?(?![a-z])", re.IGNORECASE)
_TIMELY = re.compile(
    r"time|hour|zeit|stunde|heure|ho?ra|^ora|uur|timm|tunti|godz|hodin|slot|block|isp|ptu|mtu|^h"
    r"|時|时|コマ|시간|час",
    re.IGNORECASE,
)


def with_numbered_periods(
    table: Table, place: int, options: ReadOptions
) -> tuple[Table, list[UnsetKeyError]]:
    """The table with the stamps that a column of period numbers gives, whatever its heading.

    Such a column counts through each day from 1 or 0. It is sought only if the stamps repeat.
    Also returns a doubt if nothing but its numbers speaks for that.
    """
    assert table.times is not None
    stamps = table.stamps(options.date_order)
    if (
        stamps.lengths is not None
        or pd.Index(stamps.days + stamps.clocks).duplicated().mean() < 0.4
    ):
        return table, []
    dated_only = not stamps.clocks.any()
    for column in (n for n in table.cells if n != place and n not in table.time_columns):
        heading = table.headings[column]
        if is_identifier(heading) or (counts := _counts(table.cells[column])) is None:
            continue
        if dated_only and (step := _step_of_day(counts, stamps.days)):
            ends = counts * step
        elif _PART_OF_HOUR.search(heading) and counts.max() in (2, 4, 6, 12) and not dated_only:
            if (stamps.clocks % 60).any():
                continue
            ends = stamps.clocks - 60 * stamps.ends + counts * (60 // counts.max())
        else:
            continue
        codes, texts = pd.factorize(table.times)
        dates = np.array([one[1] for one in map(STAMP.fullmatch, texts) if one], "O")
        clocks = np.array([f" {clock_text(end)} " for end in range(ends.max() + 1)], object)
        times = pd.Series(dates[codes] + clocks[ends] + stamps.zones, table.cells.index, "str")
        # The stamps now mark ends, which the reader of stamps sees from their 24:00.
        columns = [*table.time_columns, column]
        timed = replace(table, times=times.str.strip(), time_columns=columns, _stamps={})
        if options.stamp or _TIMELY.search(heading) or _PART_OF_HOUR.search(heading):
            return with_numbered_periods(timed, place, options)  # hours may have numbered parts
        fault = (
            f'"{table.name(column)}" in {table.path} is taken to number the periods of each day.'
        )
        where = dict(options.where) | {table.name(column): table.cells[column].iloc[0]}
        remedies = [
            Remedy("stamp", ["end"], "To confirm that, set stamp: {}."),
            Remedy("where", [where], "If it numbers something else, choose with where: {}."),
        ]
        return timed, [UnsetKeyError(fault, remedies)]
    return table, []


def is_time_of_day(heading: str, cells: pd.Series, is_dated_only: bool) -> bool:
    """Whether a column that tells rows of the same stamp apart seems to give a finer time."""
    kinds = cells.unique()
    if is_identifier(heading) or not all(re.search(r"\d", kind) for kind in kinds):
        return False
    is_named = _TIMELY.search(heading) or _MINUTES.search(heading)
    return bool(is_named) or (is_dated_only and len(kinds) in _PERIODS_OF_A_DAY)


def _counts(cells: pd.Series) -> np.ndarray | None:
    """The cells as counts from 1, if they count from 0 or 1, as `7`, `H07`, `7시` and `H7Q1` do."""
    codes, texts = pd.factorize(cells)
    found = [_COUNT.fullmatch(text) for text in texts[:400]]
    if len(texts) > 300 or not all(found):
        return None
    counts = [4 * int(n[1]) - 4 + int(n[2]) if n[2] else int(n[1]) for n in found if n]
    numbers = np.array(counts)
    return numbers[codes] + 1 - numbers.min() if numbers.min() <= 1 else None


def _step_of_day(counts: np.ndarray, days: np.ndarray) -> int:
    """The step in minutes if ``counts`` number all periods of a day; otherwise 0."""
    for step in _STEPS:
        whole = DAY // step
        # Only the day on which the clock is set back has more.
        longer = len(np.unique(days[counts > whole]))
        rare = longer <= 1 + np.ptp(days) // (364 * DAY) and counts.max() <= whole + 60 // step
        if rare and np.isin(np.arange(1, whole + 1), counts).all():
            return step
    return 0
