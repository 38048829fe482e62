"""From a table's rows to intervals in UTC, whichever end of them its stamps mark."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from hubfront.errors import InputError, likely
from hubfront.series.clock.dates import DAY, Stamps, clock_text
from hubfront.series.clock.stamps import intervals, on_own_step
from hubfront.series.clock.zones import stated_zone, to_utc, zone_named
from hubfront.series.tables import notes
from hubfront.series.tables.layout import END, START
from hubfront.series.tables.options import Options
from hubfront.series.tables.table import Table


class Timing(NamedTuple):
    edges: np.ndarray
    """Of intervals that follow each other, in minutes of UTC."""
    rows: np.ndarray
    """The row of each interval, or -1."""
    moved: np.ndarray | None = None
    """A typical year's shifts, by row."""
    at_end: bool = False
    """The rows tell when their intervals end."""
    zone: str | None = None
    """As in `Reading`."""


def timing(table: Table, valued: np.ndarray, options: Options) -> Timing:
    if table.times is None:
        return Timing(_whole_year(table, options), np.arange(len(valued)))
    stamps = table.stamps(options.date_order)
    headed = any(END.search(table.headings[n]) for n in table.time_columns)
    said = options.stamp or notes.stated_stamp(table)
    ends = stamps.lengths is None and (said == "end" or stamps.ends or headed)
    rows, moments = to_utc(table, stamps, valued, options.timezone, ends, options.even_days)
    zone = stated_zone(table, stamps, rows, moments)
    if ends and len(moments) > 1 and (moments % 5 == 4).all():  # 00:59
        moments = moments + 1
    stated = stamps.lengths
    if options.own_step and not (kept := on_own_step(moments, valued[rows])).all():
        rows, moments, stated = rows[kept], moments[kept], None
    edges, places = intervals(
        moments,
        None if stated is None else stated[rows],
        ends,
        lambda bad, why: table.refuse(np.isin(np.arange(len(valued)), rows[bad]), why),
    )
    at_end = ends or stamps.lengths is not None
    return Timing(edges, np.where(places < 0, -1, rows[places]), stamps.moved, at_end, zone)


def refuse_unsaid_ends(table: Table, found: Timing, options: Options) -> None:
    """Whole days from 00:15 to 00:00 are stamped at the ends, or else cut out oddly."""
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
    """By a heading; or by whole days of UTC, written with an offset."""
    headed = any(START.search(label) for n in table.time_columns for label in table.labels(n))
    return headed or bool(stamps.zones[0] and found.edges[0] % DAY == 0)


def _whole_year(table: Table, options: Options) -> np.ndarray:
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
