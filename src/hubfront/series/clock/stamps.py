"""From moments in UTC to intervals: the step of each row, and the gaps between rows."""

import numpy as np
import pandas as pd

from hubfront.series.clock.dates import DAY, Refuse

MAX_STEPS = 10_000_000
_USUAL = (1, 5, 10, 15, 30, 60, DAY)


def usual_step(index: pd.DatetimeIndex) -> pd.Timedelta:
    """The most frequent distance between stamps; an hour if there is only one."""
    if isinstance(index.freq, pd.offsets.Tick):
        return pd.Timedelta(index.freq)
    return pd.Timedelta(seconds=_mode(abs(np.diff(index.as_unit("s").asi8)), 3600))


def on_own_step(moments: np.ndarray, valued: np.ndarray) -> np.ndarray:
    """The rows to keep, where a column has values only on every second or nth row."""
    distances = np.diff(moments[valued])
    step = _mode(distances, 0)
    sparse = len(distances) >= 5 and step in _USUAL and step > _mode(np.diff(moments), 0)
    if sparse and not (distances % step).any():
        return (moments - moments[valued][0]) % step == 0
    return np.ones(len(moments), bool)


def intervals(
    moments: np.ndarray, stated: np.ndarray | None, ends: bool, refuse: Refuse
) -> tuple[np.ndarray, np.ndarray]:
    """The edges of intervals that follow each other, and the row of each; -1 in a gap.

    ``moments`` are ascending minutes, and ``stated`` the lengths that rows give for themselves.
    """
    if ends:  # backwards in time, ends are starts
        edges, rows = intervals(
            -moments[::-1], None, False, lambda bad, why: refuse(bad[::-1], why)
        )
        return -edges[::-1], np.where(rows < 0, -1, len(moments) - 1 - rows)[::-1]
    distances = np.diff(moments)
    days = np.round(distances / DAY).astype(np.int64) * DAY
    if _mode(distances, 0) >= DAY - 60:  # local days have 23 or 25 hours at a clock change
        distances = np.where((abs(distances - days) <= 60) & (days > 0), days, distances)
    steps = _steps(distances, stated)
    if steps.max() > DAY:
        refuse(steps > DAY, "is more than a day from the next row. Steps may be up to a day long")
    if (off := np.r_[False, distances % steps[:-1] != 0]).any():
        refuse(off, f"is off the file's step of {steps[np.argmax(off) - 1]} minutes")
    counts = np.r_[distances // steps[:-1], 1]
    if counts.sum() > MAX_STEPS:
        refuse(counts == counts.max(), "is years away from the next row. Check their dates")
    rows = np.repeat(np.arange(len(moments)), counts)
    within = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    edges = np.r_[moments[rows] + within * steps[rows], moments[-1] + steps[-1]]
    return edges, np.where(within == 0, rows, -1)


def _steps(distances: np.ndarray, stated: np.ndarray | None) -> np.ndarray:
    """Each row's own length. A distance that is not a step is a step and then a gap."""
    usual = _mode(distances, 60)
    runs = np.cumsum(np.r_[0, np.diff(distances) != 0])[: len(distances)]
    count = np.bincount(runs)[runs]
    at_edge = ((runs == 0) | (runs == runs.max(initial=0))) & (4 * count >= len(distances))
    # A few rows that are far apart amid closer ones are more likely gaps than a new step.
    lasting = (count >= 2) & (at_edge | (distances == np.min(distances, initial=usual)))
    lasting |= (count >= 7) & (count * distances >= DAY)
    is_step = (distances == usual) | (np.isin(distances, _USUAL) & lasting)
    steps = np.r_[np.where(is_step, distances, np.nan), np.nan]
    if stated is not None:
        # Ends are often wrong at a clock change, so they count only where they fit.
        fits = np.r_[distances, 60] % np.maximum(stated, 1) == 0
        steps = np.where(fits & (stated > 0), stated, steps)
    return pd.Series(steps).ffill().bfill().fillna(usual).to_numpy(np.int64)


def _mode(distances: np.ndarray, default: int) -> int:
    distinct, counts = np.unique(distances[distances > 0], return_counts=True)
    return int(distinct[np.argmax(counts)]) if distinct.size else default
