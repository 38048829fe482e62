"""Rows that sum up other rows, and so are no intervals."""

import numpy as np

from hubfront.series.clock.dates import DAY
from hubfront.series.tables.table import Table


def total_rows(table: Table, values: np.ndarray, order: str | None) -> np.ndarray:
    """A mask of the rows that are totals, as their range or their lack of a time of day shows."""
    assert table.times is not None
    stamps = table.stamps(order)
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
