"""Rows that only repeat others, as where two downloads overlap."""

import numpy as np
import pandas as pd

from hubfront.series.clock.changes import near_repeated_hour
from hubfront.series.clock.dates import DAY, Stamps


def repeated_rows(stamps: Stamps, values: np.ndarray, timezone: str) -> np.ndarray:
    """A mask of the rows that have the time and the value of an earlier row.

    The hour that comes twice in autumn may well have one value twice. Its rows are repeats only as
    far as the rows around it are repeated too.
    """
    wall = _wall_times(stamps)
    repeats = pd.Index(wall).duplicated(keep=False)
    shared = pd.DataFrame({"wall": wall[repeats], "zone": stamps.zones[repeats]})
    repeats[repeats] = shared.assign(value=values[repeats]).duplicated()
    if not repeats.any():
        return repeats
    rows = pd.DataFrame({"wall": wall, "zone": stamps.zones})
    times = rows.groupby(["wall", "zone"], sort=False).ngroup().to_numpy()
    copies = np.bincount(times)[times]
    doubtful = copies > 1
    doubtful[doubtful] = near_repeated_hour(wall[doubtful], timezone)
    # So many rows for each time are no overlap, but have lost their times of day.
    if doubtful.all() or np.median(copies) > 10:
        return np.zeros(len(wall), bool)
    certain = np.flatnonzero(~doubtful)[np.argsort(wall[~doubtful], kind="stable")]
    for time in np.unique(times[doubtful & repeats]):
        group = np.flatnonzero(times == time)
        after = np.searchsorted(wall[certain], wall[group[0]])
        downloads = copies[certain[max(after - 1, 0) : after + 1]].max()
        lacking = -(-len(group) // downloads) - (~repeats[group]).sum()
        repeats[group[repeats[group]][: max(lacking, 0)]] = False
    return repeats


def blank_repeats(stamps: Stamps, values: np.ndarray, timezone: str) -> np.ndarray:
    """A mask of the rows without a value whose time has one in another row."""
    wall, blank = _wall_times(stamps), np.isnan(values)
    if len(set(stamps.zones[blank])) != 1 or len(set(stamps.zones)) > 1:
        return np.zeros(len(wall), bool)
    blank &= np.isin(wall, wall[~blank])
    blank[blank] = ~near_repeated_hour(wall[blank], timezone)
    return blank


def _wall_times(stamps: Stamps) -> np.ndarray:
    """Each row's time, with a day's 25th hour a minute early: it is not the next day's first."""
    return stamps.days + stamps.clocks - (stamps.clocks > DAY)
