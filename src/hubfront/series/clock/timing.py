"""From a table's rows to intervals in UTC, whichever end of them its stamps mark."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Remedy, UnsetKeyError, advising
from hubfront.series.clock.conventions import stamp_doubts, stamp_marks
from hubfront.series.clock.dates import DAY, Stamps, clock_text
from hubfront.series.clock.evidence import clock_evidence
from hubfront.series.clock.stamps import intervals, rows_on_column_step
from hubfront.series.clock.zone_names import stated_zone, zone_named
from hubfront.series.clock.zones import to_utc
from hubfront.series.reading import ClockFacts, Finding
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table

_LIKE_A_STAMP = r"\d{1,4}[-./]\d\d?[-./]\d{1,4}"
_SAMPLE = 100  # rows


class Timing(NamedTuple):
    """Where a table's rows lie in time."""

    edges: np.ndarray
    """The edges of consecutive intervals, in minutes since 1970 (UTC)."""
    rows: np.ndarray
    """The row of each interval, or -1 in a gap."""
    moved: np.ndarray | None = None
    """For a typical year, each row's `Stamps.moved`."""
    at_end: bool = False
    """Whether the rows state the ends of their intervals, alone or in a range."""
    zone: str | None = None
    """The time zone that the file names or its offsets suggest."""
    facts: ClockFacts = ClockFacts(marks="")


def timing(table: Table, has_value: np.ndarray, options: ReadOptions) -> Timing:
    """The intervals of a table's rows. ``has_value`` marks the rows that are not missing."""
    if table.times is None:
        return Timing(_whole_year_edges(table, options), np.arange(len(has_value)))
    stamps = table.stamps(options.date_order)
    marks, shown = stamp_marks(table, stamps, options.stamp)
    ends = marks == "end"
    starts = marks == "start" and bool(options.stamp or shown)
    rows, moments = to_utc(
        table, stamps, has_value, options.timezone, ends, options.even_days, starts
    )
    zone = stated_zone(table, stamps, rows, moments)
    signs = *stamp_doubts(table), *_empty_opening(stamps, rows, has_value, shown)
    doubts = signs[:1] if marks == "start" else ()
    evidence = clock_evidence(table, stamps, rows, moments, options.timezone)
    facts = replace(evidence, stamp=shown, marks=marks, stamp_doubts=doubts)
    if ends and len(moments) > 1 and (moments % 5 == 4).all():  # 00:59
        moments = moments + 1
    stated = stamps.lengths
    if (
        options.use_column_step
        and not (kept := rows_on_column_step(moments, has_value[rows])).all()
    ):
        rows, moments, stated = rows[kept], moments[kept], None
    edges, places = intervals(
        moments,
        None if stated is None else stated[rows],
        ends,
        lambda bad, why: table.refuse(np.isin(np.arange(len(has_value)), rows[bad]), why),
    )
    at_end = ends or stamps.lengths is not None
    return Timing(edges, np.where(places < 0, -1, rows[places]), stamps.moved, at_end, zone, facts)


def _empty_opening(
    stamps: Stamps, rows: np.ndarray, has_value: np.ndarray, shown: Finding | None
) -> list[Finding]:
    """A sign of ends: whole days from an empty row at 00:00 to a value at 00:00."""
    some = rows[[0, 1, -1]] if len(rows) > 2 and not shown else rows[:0]
    at_midnight = (stamps.clocks[some] == 0).tolist() == [True, False, True]
    if at_midnight and has_value[some].tolist() == [False, True, True]:
        return [Finding("end", "its span, from an empty row at 00:00 to a value at 00:00,")]
    return []


def refuse_undeclared_ends(table: Table, found: Timing, options: ReadOptions) -> None:
    """Refuse stamps that seem to mark interval ends, if neither file nor user says so.

    Whole days that run from 00:15 to 00:00 are either stamped at the ends or oddly cut out.
    """
    if table.times is None or found.at_end or options.stamp or found.facts.stamp:
        return
    stamps = table.stamps(options.date_order)
    step = found.edges[1] - found.edges[0]
    first, last = stamps.clocks[found.rows[[0, -1]]]
    if step >= DAY or first != step or last != 0 or _is_whole_utc_days(stamps, found):
        return
    with advising(
        Remedy("stamp", ["end"], "Set stamp: {}.", is_likely=True),
        Remedy("stamp", ["start"], "If they mark the starts, set stamp: {}."),
    ):
        table.refuse(
            np.arange(len(table.cells)) == found.rows[0],
            f"starts whole days that run from {clock_text(first)} to 00:00, so the stamps seem to "
            "mark the ends of intervals",
        )


def _is_whole_utc_days(stamps: Stamps, found: Timing) -> bool:
    """Whether the rows start at midnight in UTC, and are only written with an offset."""
    return bool(stamps.zones[0] and found.edges[0] % DAY == 0)


def unread_stamps(table: Table) -> UnsetKeyError | None:
    """The fault of a column that looks like stamps, in a table in which none are understood."""
    for column in table.cells if table.times is None else ():
        cells = table.cells[column].head(_SAMPLE)
        if cells.nunique() > 1 and cells.str.contains(_LIKE_A_STAMP).all():
            return UnsetKeyError(
                f'{table.path}:{cells.index[0]}: "{cells.iloc[0][:80]}" looks like a time stamp, '
                "but its form is not understood.",
                otherwise="Write the stamps like 2021-03-31 14:00.",
            )
    return None


def _whole_year_edges(table: Table, options: ReadOptions) -> np.ndarray:
    """The interval edges of a table without stamps, whose rows must fill ``options.year``."""
    if options.year is None:
        if unread := unread_stamps(table):
            raise unread
        advice = "If its rows are one whole year from 1 January, set year in the study, such as {}."
        raise UnsetKeyError(
            f"{table.path} has no column of time stamps like 2021-03-31 14:00.",
            [Remedy("year", [2021, 2020], advice)],
            f"Without stamps, its rows must be one whole year, but it has {len(table.cells)}.",
        )
    zone = zone_named(options.timezone)
    start, end = (pd.Timestamp(options.year + n, 1, 1, tz=zone).timestamp() // 60 for n in (0, 1))
    step = (end - start) / len(table.cells)
    if step not in (1, 5, 10, 15, 30, 60, DAY):
        raise InputError(
            f"{table.path} has no time stamps, and its {len(table.cells)} rows do not make up "
            f"{options.year}, which has {(end - start) / 60:g} hours."
        )
    return np.arange(start, end + 1, step).astype(np.int64)
