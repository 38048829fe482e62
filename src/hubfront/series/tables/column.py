"""Reading a column of any table: select its rows, parse their numbers, and place them in time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, NoReturn

import numpy as np

from hubfront.errors import InputError, UnsetKeyError
from hubfront.series.clock.timing import refuse_undeclared_ends, timing, unread_stamps
from hubfront.series.providers.day_rows import day_columns, unfold_days, unread_day_columns
from hubfront.series.rows.channels import refuse_channels
from hubfront.series.rows.irregular import irregularity
from hubfront.series.rows.periods import with_numbered_periods
from hubfront.series.rows.registers import is_register, rises
from hubfront.series.rows.repeats import blank_repeats, repeated_rows
from hubfront.series.rows.resampling import read_resampled
from hubfront.series.rows.selection import select_channels, with_all_times
from hubfront.series.rows.status import apply_status
from hubfront.series.rows.totals import total_rows
from hubfront.series.statements.facts import table_facts
from hubfront.series.statements.notes import descriptions
from hubfront.series.tables.intervals import Intervals, added
from hubfront.series.tables.layout import START
from hubfront.series.tables.numbers import numbers
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import Table


class _Rows(NamedTuple):
    """A table with a row for each interval, and how to read it."""

    table: Table
    place: int
    """The index of the column of values."""
    values: np.ndarray
    options: ReadOptions


def read_intervals(table: Table, places: list[int], options: ReadOptions) -> Intervals:
    """The sum of the columns at the indices ``places``, and of the channels that `where` keeps.

    A running total becomes its rises.
    """
    if len(set(places)) < len(places):
        raise InputError(f"{table.path} has a column that is listed twice. List each once.")
    masks = select_channels(table, options.where)
    kept = np.any(masks, axis=0)
    table, doubts = table.only(kept), list[UnsetKeyError]()
    is_long = table.times is not None and not day_columns(
        table, places[0], None, options.date_order
    )
    if is_long:
        table, doubts = with_numbered_periods(table, places[0], options)
    channels = [table.only(mask[kept]) for mask in masks]
    padded = with_all_times(channels) if is_long else channels
    parts = [
        _read_channel(channel, rows, place, options)
        for channel, rows in zip(channels, padded, strict=True)
        for place in places
    ]
    total = added(parts, f"The columns or rows that are chosen from {table.path}")
    return total._replace(doubts=(*doubts, *total.doubts))


def _read_channel(source: Table, padded: Table, place: int, options: ReadOptions) -> Intervals:
    """One column of one channel. ``padded`` is its table, with the times of other channels too."""
    rows = _with_values(padded, place, options)
    values, doubts, causes = apply_status(rows.table, rows.place, rows.values, options)
    if np.isnan(values).all():
        fault = f'{rows.table.path} has no values in the column "{source.name(place)}".'
        raise InputError(" ".join([fault, *map(str, causes[:1])]))
    if options.resample_minutes:
        found = read_resampled(rows.table, rows.place, values, rows.options)
    else:
        found = _on_file_steps(
            source, place, rows._replace(values=values), rows.table is not padded
        )
    doubts = (*doubts, *_unplaced_rows(source))
    if np.diff(found.edges).min() > 12 * 60:
        doubts = (*doubts, *unread_day_columns(source, place))
    return found._replace(doubts=doubts, gap_causes=(*causes, *found.gap_causes))


def _unplaced_rows(table: Table) -> Iterator[UnsetKeyError]:
    """The doubts about rows that were read without their stamps, or left out for lack of any."""
    if unread := unread_stamps(table):
        yield UnsetKeyError(f"{unread.fault} So the rows are taken as one year from 1 January.")
    if lines := table.unstamped:
        yield UnsetKeyError(
            f"{table.path} has {len(lines)} rows with numbers but no time stamp, from line "
            f"{lines[0]}. They are left out. If they are data, give each its date and time."
        )


def _on_file_steps(source: Table, column: int, rows: _Rows, is_unfolded: bool) -> Intervals:
    """The rows as intervals. Irregular stamps are named as the cause of the faults they lead to."""
    try:
        found = _placed(source, column, rows if is_unfolded else _distinct(rows))
    except InputError as error:
        if isinstance(error, UnsetKeyError) and error.likely:  # the rows were placed in time
            raise
        raise irregularity(rows.table, rows.options) or error from None
    is_sparse = np.diff(found.edges).min() == 1 and np.isnan(found.values).any()
    cause = irregularity(rows.table, rows.options) if is_sparse else None
    return found._replace(gap_causes=(cause,)) if cause else found


def _with_values(table: Table, place: int, options: ReadOptions) -> _Rows:
    """The table's rows with their numbers. A row for each day becomes a row for each interval."""
    if day := day_columns(table, place, options.stamp, options.date_order):
        table = table.only(~table.cells.duplicated().to_numpy())
        refuse_channels(table, day.columns, options, daily=True)
        table, place = unfold_days(table, day, options.date_order), 1
        options = replace(options, date_order=None)
    table.check_width()
    return _Rows(table, place, numbers(table, place, options.decimal, options.missing), options)


def _distinct(rows: _Rows) -> _Rows:
    """``rows`` without totals and repeats. Refuses a table that still has several channels."""
    table, place, values, options = rows
    if table.times is None:
        return rows
    order = options.date_order
    intervals = ~total_rows(table, values, order)
    table, values = table.only(intervals), values[intervals]
    refuse_channels(table, [place], options, daily=False)
    for find in (repeated_rows, blank_repeats):
        kept = ~find(table.stamps(order), values, options.timezone)
        table, values = table.only(kept), values[kept]
    if np.isnan(values).all():
        raise InputError(f'{table.path} has no values in the column "{table.name(place)}".')
    return _Rows(table, place, values, options)


def _placed(source: Table, column: int, distinct: _Rows) -> Intervals:
    """The rows as intervals. ``source`` and ``column`` say what the file states about them."""
    table, place, values, options = distinct
    found = timing(table, ~np.isnan(values), options)
    facts, names = table_facts(source, column, found), " ".join(source.labels(column))
    edges, rows = found.edges, found.rows
    values = np.where(rows < 0, np.nan, values[rows])
    lines = np.where(rows < 0, 0, table.cells.index.to_numpy()[rows])
    moved = None if found.moved is None else found.moved[np.maximum.accumulate(rows)]

    def refuse(interval: int, why: str) -> NoReturn:
        table.refuse(np.arange(len(table.cells)) == rows[interval], why, place)

    cumulative = options.cumulative
    if cumulative is None:
        cumulative = is_register(
            values, " ".join([names, *descriptions(source)]), facts.unit, refuse
        )
    if not cumulative:
        if options.meter:
            refuse_undeclared_ends(table, found, options)
        return Intervals(edges, values, lines, facts, moved)
    # Readings are of instants, so there is one interval fewer than there are readings.
    ranged = table.times is not None and table.stamps(options.date_order).lengths is not None
    at_end = found.at_end and not (ranged and START.search(names))
    kept = slice(1, None) if at_end else slice(-1)
    increments, spread = rises(values, edges[kept], refuse)
    moved = None if moved is None else moved[kept]
    return Intervals(edges[kept], increments, lines[kept], facts, moved, spread)
