"""Sums over days, years and trailing windows, computed from the plain fields of a `Time` alone."""

import numpy as np
import pandas as pd

from hubfront.study.schema.study import HOURS_PER_YEAR
from hubfront.time.steps import Time

_INSTANT = 1e-9  # hours: the tolerance in comparing times
_DAY = pd.Timedelta(days=1)


def yearly_energy(time: Time, power: np.ndarray) -> np.ndarray:
    """The energy in each sample's year."""
    return HOURS_PER_YEAR * np.bincount(time.sample, power[time.step]) / np.bincount(time.sample)


def daily_sums(
    time: Time,
    power: np.ndarray,
    start: float | None = None,
    timezone: str = "UTC",
    per_day: np.ndarray | None = None,
    limits: tuple[np.ndarray, np.ndarray] | None = None,
) -> tuple[np.ndarray, np.ndarray]:
    """The energy in each day, and the day's length in days, times ``per_day`` if that is given.

    Days begin at the clock hour ``start``, so the first and last may be short. Days are summed
    where one modelled step lies in both, and averaged where they have the same typical day. For a
    day of other than 24 hours, the second value is clipped to the energy that the lower and upper
    ``limits`` on power allow.
    """
    day, part, noon = _calendar(time, start, timezone)
    due = part if per_day is None else part * per_day[noon]
    hours = np.bincount(day) * time.step_hours
    for odd in np.flatnonzero(abs(hours - 24 * np.bincount(day, part)) > 1e-4) if limits else ():
        within = day == odd
        least, most = (time.step_hours * limit[within].sum() for limit in limits or ())
        due[within] = min(max(due[within].sum(), least), most) / within.sum()
    inside_a_step = np.flatnonzero((np.diff(time.position) == 0) & (np.diff(day) != 0))
    for step in inside_a_step:
        day[day == day[step + 1]] = day[step]
    day = np.unique(day, return_inverse=True)[1]
    sums = np.bincount(day, power[time.step]) * time.step_hours, np.bincount(day, due)
    if not time.period_hours:
        return sums
    count, length = (time.sample == 0).sum(), max(round(24 / time.step_hours), 1)
    members = pd.Series(day).groupby(day).indices.values()
    middle = np.array([steps[(len(steps) - 1) // 2] for steps in members])
    typical = np.unique(time.step[middle - middle % count % length], return_inverse=True)[1]
    energy, days = (np.bincount(typical, values) / np.bincount(typical) for values in sums)
    return energy, days


def of_its_day(time: Time, values: np.ndarray, start: float | None, timezone: str) -> np.ndarray:
    """Per original step, the value that a series gives to the step's day."""
    return values[_calendar(time, start, timezone)[2]]


def _calendar(
    time: Time, start: float | None, timezone: str
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Per original step: its day's number, its share of a day, and the step at that date's noon."""
    count, step = (time.sample == 0).sum(), pd.Timedelta(hours=time.step_hours).round("s")
    edges = pd.date_range(time.actual.index[0], periods=count + 1, freq=step).tz_convert(timezone)
    wall = edges.tz_localize(None)
    if time.duration.max() > 1 + _INSTANT:  # steps this long ignore clock changes
        wall = pd.date_range(wall[0], periods=count + 1, freq=step)
    wall = pd.DatetimeIndex(pd.Series(wall).cummax())
    shift = wall[0] - wall[0].normalize() if start is None else pd.Timedelta(hours=start % 24)
    dates = (wall[:-1] - shift).normalize()
    day, noon = (dates - dates[0]).days.to_numpy(), dates + _DAY / 2
    whole = [span // _DAY for span in (wall[-1] - wall[0], count * step) if not span % _DAY]
    if whole:
        day, noon = day % whole[0], wall[0] + (noon - wall[0]) % (whole[0] * _DAY)
    part = 1 / np.bincount(day)[day]
    if not whole:
        first, last = day == 0, day == day[-1]
        part[first] = (wall[first.sum()] - wall[0]) / _DAY / first.sum()
        part[last] = (wall[-1] - wall[last.argmax()]) / _DAY / last.sum()
        if (wall[0] - step - shift).normalize() == dates[0]:  # the last day wraps round
            day = np.where(last, 0, day)
    at_noon = wall[:-1].searchsorted(noon, "left" if time.step_hours > 1 else "right") - 1
    within, before = np.arange(len(time.sample)) % count, time.sample * count
    return day[within] + before, part[within], at_noon.clip(0)[within] + before


def trailing_sum(time: Time, values: np.ndarray, hours: float) -> np.ndarray:
    """At each position, the sum of ``values`` over a window that looks ``hours`` back.

    The window holds the position itself, and those of its cycle that began less than ``hours``
    before it.
    """
    here = np.arange(len(time.chain))
    # A cycle is a run of positions in which the last one precedes the first.
    first = np.maximum.accumulate(np.where(time.previous >= here, here, 0))
    end = time.previous[first] + 1
    clock = np.append(0, time.duration[time.chain].cumsum())
    total = np.append(0, values.cumsum())

    since = clock[here] - hours + _INSTANT
    oldest = np.searchsorted(clock, since, "right").clip(first, here)
    # A window that reaches past the cycle's start wraps round to its end, at most once.
    wrapped = np.searchsorted(clock, since + clock[end] - clock[first], "right").clip(here + 1, end)
    return total[here + 1] - total[oldest] + total[end] - total[wrapped]
