"""Rows that sum up other rows, and so are no intervals."""

import numpy as np
import pandas as pd

from hubfront.series.clock.dates import DAY, STAMP, Stamps, minutes_between
from hubfront.series.tables.table import Table


def total_rows(table: Table, values: np.ndarray, order: str | None) -> np.ndarray:
    """A mask of the rows that are totals, as their range or their lack of a time of day shows."""
    assert table.times is not None
    stamps = table.stamps(order)
    return _spanning_days(table, stamps) | _spanning_rows(table, stamps, values)


def _spanning_days(table: Table, stamps: Stamps) -> np.ndarray:
    """A mask of the rows whose own end is days away, while the others' is a step away.

    The ends may stand under any heading. Only rows that could be totals are looked at: those that
    share their time, stand apart, start a month, or are the first or the last.
    """
    assert table.times is not None
    times, wall = table.times, stamps.days + stamps.clocks
    totals = np.zeros(len(wall), bool)
    middle = table.cells.iloc[len(wall) // 2].drop(table.time_columns[0])
    ends = [table.cells[n] for n, cell in middle.items() if STAMP.fullmatch(cell)]
    ends += [] if stamps.lengths is None else [times]
    if not ends:
        return totals
    distinct, places, copies = np.unique(wall, return_inverse=True, return_counts=True)
    far = np.diff(distinct) > DAY
    odd = ((copies > 1) | (np.r_[True, far] & np.r_[far, True]))[places]
    odd |= wall == wall.astype("datetime64[m]").astype("datetime64[M]").astype(
        "datetime64[m]"
    ).astype(int)
    odd[[0, -1, np.argmin(wall), np.argmax(wall)]] = True
    suspects = np.flatnonzero(odd & (stamps.clocks % 60 == 0))
    if not suspects.size or len(distinct) < 3:
        return totals
    step = np.median(np.diff(distinct))
    sample = np.linspace(0, len(wall) - 1, 21).astype(int)
    for untils in ends:

        def spans(rows: np.ndarray, untils: pd.Series = untils) -> np.ndarray:
            cells = zip(times.iloc[rows], untils.iloc[rows], stamps.days[rows], strict=True)
            return np.array([minutes_between(*one) for one in cells])

        usual = spans(sample)
        # The end of a row is a step on, or is a bare date. A date of revision is neither.
        if ((usual != 0) & (usual <= step) & (usual > -DAY)).mean() > 0.7:
            if len(suspects) > 1000:  # several channels, so look only at the starts of days
                suspects = suspects[stamps.clocks[suspects] == 0]
            totals[suspects] |= spans(suspects) >= max(
                DAY - 1, step + DAY - 1 if step >= DAY else 0
            )
    return totals


def _spanning_rows(table: Table, stamps: Stamps, values: np.ndarray) -> np.ndarray:
    """A mask of the rows that span other rows of their day, or give no time of day."""
    assert table.times is not None
    if stamps.lengths is None:
        bare = ~table.times.str.contains(r"\d:\d").to_numpy()
        # Spreadsheets leave out a time of 00:00, but then no row has it.
        midnight = (stamps.clocks[~bare] % DAY == 0).any()
        return bare & (stamps.clocks == 0) & midnight & (2 * bare.sum() < len(bare))
    starts, lengths = stamps.days + stamps.clocks, stamps.lengths
    timed = (lengths > 0) & (lengths < DAY)
    totals = np.zeros(len(starts), bool)
    if not timed.any():
        return totals
    short = timed & (lengths <= np.median(lengths[timed]))
    parts = np.flatnonzero(short)[np.argsort(starts[short], kind="stable")]
    spans = np.where(lengths == 0, DAY, lengths)
    first, last = (np.searchsorted(starts[parts], edge) for edge in (starts, starts + spans))
    covering = ~short & (last - first >= 2)
    # At a clock change, a range like 02:00 - 02:00 only looks like a day.
    whole_days = (spans == DAY) & ((stamps.clocks == 0) | (stamps.clocks >= 300))
    whole_days &= (lengths > 0) | ~table.times.str.contains(r"\d:\d").to_numpy()
    if (covering & whole_days).any():
        totals |= whole_days
    sums = np.r_[0, np.cumsum(np.nan_to_num(values[parts]))]
    summing = np.isclose(values, sums[last] - sums[first], rtol=0.01, atol=0)
    hours = covering & (lengths > 0) & (lengths <= DAY // 2)
    if 2 * (hours & summing).sum() > hours.sum():
        totals |= hours
    return totals
