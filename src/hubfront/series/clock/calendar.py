"""Aligning series of any step and year to the study's original steps."""

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Remedy, UnsetKeyError
from hubfront.series.clock.stamps import usual_step
from hubfront.study.schema.settings import DEFAULT_YEAR

_DAY = 86_400  # seconds


class GapError(InputError):
    """A series has no value where the study needs one. ``needed`` holds those positions."""

    def __init__(self, values: pd.Series, needed: np.ndarray) -> None:
        super().__init__(f"it has no value at {values.index[needed[0]]:%Y-%m-%d %H:%M} UTC.")
        self.needed = needed


def is_a_year(index: pd.DatetimeIndex) -> bool:
    return 365 * _DAY <= len(index) * usual_step(index).total_seconds() <= 366 * _DAY


def year_steps(year: int, timezone: str, step: pd.Timedelta) -> pd.DatetimeIndex:
    """The starts in UTC of the steps of one local calendar year."""
    start, end = (pd.Timestamp(y, 1, 1, tz=timezone).tz_convert("UTC") for y in (year, year + 1))
    return pd.date_range(start, end, freq=step, inclusive="left")


def consecutive(values: pd.Series) -> pd.Series:
    """Restamp a typical year, whose months come from different years, as one year."""
    step = usual_step(values.index)
    if (values.index[1:] - values.index[:-1] == step).all():
        return values
    if len(values) * step != pd.Timedelta(days=365):
        raise InputError("its rows neither follow each other nor make up a year of 365 days.")
    start = values.index[0].replace(year=DEFAULT_YEAR)
    return values.set_axis(pd.date_range(start, periods=len(values), freq=step))


def align(values: pd.Series, steps: pd.DatetimeIndex) -> pd.Series:
    """The mean of ``values`` over each of ``steps``, which conserves energy.

    A series that covers the steps is read at its real dates. Otherwise a series of one year is
    matched by month, day and time (UTC), and a day that it lacks repeats the day before.
    """
    starts, series_step = _seconds(values.index), int(usual_step(values.index).total_seconds())
    step = int(pd.Timedelta(steps.freq).total_seconds())
    # Both series are constant over each tick.
    tick = int(np.gcd.reduce([series_step, step, starts[0] - _seconds(steps)[0]]))
    ticks = pd.date_range(steps[0], periods=len(steps) * step // tick, freq=f"{tick}s")
    rows = _rows(starts, series_step, _seconds(ticks))
    if (rows < 0).any() and is_a_year(values.index):
        starts, wanted = _time_of_year(values.index), _time_of_year(ticks)
        rows = _rows(starts, series_step, wanted)
        rows = np.where(rows < 0, _rows(starts, series_step, (wanted - _DAY) % (366 * _DAY)), rows)
    if (rows < 0).any():
        years = [steps[len(steps) // 2].year, *values.index.year.unique()[::-1]]
        raise UnsetKeyError(
            f"it covers {period(values.index)}, but the study covers {period(steps)}. "
            "Give it the same period, or one whole year.",
            [Remedy("year", list(dict.fromkeys(years))[:4], "To pick one, set year: {}.")],
        )
    ticked = values.to_numpy()[rows]
    if np.isnan(ticked).any():
        raise GapError(values, np.unique(rows[np.isnan(ticked)]))
    return pd.Series(ticked.reshape(len(steps), -1).mean(axis=1), steps)


def days_moved(middles: pd.Series, steps: pd.DatetimeIndex) -> np.ndarray:
    """For each step, by how many days the date that `align` reads is later than the step's.

    ``middles`` holds the middle of each of a series' intervals, in days since 1970.
    """
    half = pd.Timedelta(steps.freq).total_seconds() / 2
    return np.round(align(middles, steps).to_numpy() - (_seconds(steps) + half) / _DAY).astype(int)


def period(index: pd.DatetimeIndex) -> str:
    """The span that ``index`` covers, as text for a message."""
    return f"{index[0]:%Y-%m-%d %H:%M} to {index[-1] + usual_step(index):%Y-%m-%d %H:%M} UTC"


def _seconds(index: pd.DatetimeIndex) -> np.ndarray:
    return index.as_unit("s").asi8


def _time_of_year(index: pd.DatetimeIndex) -> np.ndarray:
    """Seconds since New Year, on a calendar that always has 29 February."""
    day = index.dayofyear - 1 + (~index.is_leap_year & (index.month > 2))
    return day.to_numpy(np.int64) * _DAY + _seconds(index) % _DAY


def _rows(starts: np.ndarray, length: int, wanted: np.ndarray) -> np.ndarray:
    """The index of the interval that holds each ``wanted`` time, or -1."""
    order = np.argsort(starts, kind="stable")
    rows = order[np.searchsorted(starts[order], wanted, side="right") - 1]
    return np.where((starts[rows] <= wanted) & (wanted < starts[rows] + length), rows, -1)
