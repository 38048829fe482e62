"""From moments in UTC to intervals: the step of each row, and the gaps between rows."""

import numpy as np
import pandas as pd

from hubfront.series.clock.dates import DAY, Refuse

MAX_STEPS = 10_000_000
_COMMON_STEPS = (1, 5, 10, 15, 30, 60, DAY)  # common steps, in minutes


def usual_step(index: pd.DatetimeIndex) -> pd.Timedelta:
    """The most frequent distance between stamps; an hour if there is only one."""
    if isinstance(index.freq, pd.offsets.Tick):
        return pd.Timedelta(index.freq)
    return pd.Timedelta(seconds=_mode(abs(np.diff(index.as_unit("s").asi8)), 3600))


def rows_on_column_step(moments: np.ndarray, has_value: np.ndarray) -> np.ndarray:
    """A mask of the rows on a column's step, which may be a multiple of its file's step.

    ``has_value`` marks the rows in which the column has a value.
    """
    distances = np.diff(moments[has_value])
    step = _mode(distances, 0)
    sparse = len(distances) >= 5 and step in _COMMON_STEPS and step > _mode(np.diff(moments), 0)
    if sparse and not (distances % step).any():
        return (moments - moments[has_value][0]) % step == 0
    return np.ones(len(moments), bool)


def intervals(
    moments: np.ndarray, stated: np.ndarray | None, ends: bool, refuse: Refuse
) -> tuple[np.ndarray, np.ndarray]:
    """The edges of consecutive intervals, and the row of each interval; -1 in a gap.

    ``moments`` are ascending minutes, ``stated`` the lengths that rows give for themselves, and
    ``ends`` says whether the moments mark the ends of intervals.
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
    """The length of each row's interval. Any further distance to the next row is a gap."""
    usual = _mode(distances, 60)
    runs = np.cumsum(np.r_[0, np.diff(distances) != 0])[: len(distances)]
    count = np.bincount(runs)[runs]
    at_edge = ((runs == 0) | (runs == runs.max(initial=0))) & (4 * count >= len(distances))
    # A few rows that are far apart amid closer ones are more likely gaps than a new step.
    lasting = (count >= 2) & (at_edge | (distances == np.min(distances, initial=usual)))
    lasting |= (count >= 7) & (count * distances >= DAY)
    is_step = (distances == usual) | (np.isin(distances, _COMMON_STEPS) & lasting)
    steps = np.r_[np.where(is_step, distances, np.nan), np.nan]
    if stated is not None:
        # Stated lengths are often wrong at a clock change, so they count only where they fit.
        fits = np.r_[distances, 60] % np.maximum(stated, 1) == 0
        steps = np.where(fits & (stated > 0), stated, steps)
    return pd.Series(steps).ffill().bfill().fillna(usual).to_numpy(np.int64)


def _mode(distances: np.ndarray, default: int) -> int:
    """The most frequent positive distance, or ``default`` if there is none."""
    distinct, counts = np.unique(distances[distances > 0], return_counts=True)
    return int(distinct[np.argmax(counts)]) if distinct.size else default
