"""Reading a column of any table: select its rows, parse their numbers, and place them in time."""

from dataclasses import replace
from typing import NamedTuple, NoReturn

import numpy as np

from hubfront.errors import InputError
from hubfront.series.clock.timing import refuse_undeclared_ends, timing
from hubfront.series.providers.day_rows import day_columns, unfold_days
from hubfront.series.reading import FileFacts
from hubfront.series.tables.channels import refuse_channels, select_rows
from hubfront.series.tables.facts import table_facts
from hubfront.series.tables.layout import START
from hubfront.series.tables.notes import descriptions
from hubfront.series.tables.numbers import numbers
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.registers import is_register, rises
from hubfront.series.tables.table import Table
from hubfront.series.tables.totals import total_rows


class Intervals(NamedTuple):
    """A column's values over consecutive intervals. `Reading` explains the other fields."""

    edges: np.ndarray
    """The edges of the intervals, in minutes since 1970 (UTC)."""
    values: np.ndarray
    lines: np.ndarray
    facts: FileFacts
    moved: np.ndarray | None
    """For a typical year, each interval's date in the file minus its date here, in minutes."""
    spread: np.ndarray | None = None


def read_intervals(table: Table, place: int, options: ReadOptions) -> Intervals:
    """The column at index ``place`` as intervals. A running total becomes its rises."""
    source, column = select_rows(table, options.where), place
    table, place, values, options = _interval_rows(source, column, options)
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


def _interval_rows(
    table: Table, place: int, options: ReadOptions
) -> tuple[Table, int, np.ndarray, ReadOptions]:
    """The table with a row per interval, its value column's index, the values and the options."""
    heading = table.headings[place] or place + 1
    if day := day_columns(table, place, options.stamp, options.date_order):
        refuse_channels(table, day.columns, options.date_order, daily=True)
        table, place = unfold_days(table, day, options.date_order), 1
        options = replace(options, date_order=None)
    table.check_width()
    values = numbers(table, place, options.decimal, options.missing)
    if table.times is not None and not day:
        intervals = ~total_rows(table, values, options.date_order)
        table, values = table.only(intervals), values[intervals]
        refuse_channels(table, [place], options.date_order, daily=False)
    if np.isnan(values).all():
        raise InputError(f'{table.path} has no values in the column "{heading}".')
    return table, place, values, options
