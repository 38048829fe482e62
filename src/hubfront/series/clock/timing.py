"""From a table's rows to intervals in UTC, whichever end of them its stamps mark."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from hubfront.errors import InputError, likely
from hubfront.series.clock.dates import DAY, Stamps, clock_text
from hubfront.series.clock.stamps import intervals, rows_on_column_step
from hubfront.series.clock.zone_names import stated_zone, zone_named
from hubfront.series.clock.zones import to_utc
from hubfront.series.tables import notes
from hubfront.series.tables.layout import END, START
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table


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


def timing(table: Table, has_value: np.ndarray, options: ReadOptions) -> Timing:
    """The intervals of a table's rows. ``has_value`` marks the rows that are not missing."""
    if table.times is None:
        return Timing(_whole_year_edges(table, options), np.arange(len(has_value)))
    stamps = table.stamps(options.date_order)
    headed = any(END.search(table.headings[n]) for n in table.time_columns)
    said = options.stamp or notes.stated_stamp(table)
    ends = stamps.lengths is None and (said == "end" or stamps.ends or headed)
    rows, moments = to_utc(table, stamps, has_value, options.timezone, ends, options.even_days)
    zone = stated_zone(table, stamps, rows, moments)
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
    return Timing(edges, np.where(places < 0, -1, rows[places]), stamps.moved, at_end, zone)


def refuse_undeclared_ends(table: Table, found: Timing, options: ReadOptions) -> None:
    """Refuse stamps that seem to mark interval ends, if neither file nor user says so.

    Whole days that run from 00:15 to 00:00 are either stamped at the ends or oddly cut out.
    """
    if table.times is None or found.at_end or options.stamp or notes.stated_stamp(table):
        return
    stamps = table.stamps(options.date_order)
    step = found.edges[1] - found.edges[0]
    first, last = stamps.clocks[found.rows[[0, -1]]]
    if step >= DAY or first != step or last != 0 or _says_start(table, stamps, found):
        return
    with likely(stamp="end"):
        table.refuse(
            np.arange(len(table.cells)) == found.rows[0],
            f"starts whole days that run from {clock_text(first)} to 00:00, so the stamps seem to "
            "mark the ends of intervals. Set stamp: end, or stamp: start if they mark the starts",
        )


def _says_start(table: Table, stamps: Stamps, found: Timing) -> bool:
    """Whether stamps mark starts, as a heading shows, or whole UTC days written with an offset."""
    headed = any(START.search(label) for n in table.time_columns for label in table.labels(n))
    return headed or bool(stamps.zones[0] and found.edges[0] % DAY == 0)


def _whole_year_edges(table: Table, options: ReadOptions) -> np.ndarray:
    """The interval edges of a table without stamps, whose rows must fill ``options.year``."""
    if options.year is None:
        raise InputError(
            f"{table.path} has no column of time stamps like 2021-03-31 14:00. "
            "If its rows are one whole year from 1 January, set year in the study."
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
