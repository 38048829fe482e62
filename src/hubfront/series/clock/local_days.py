"""The days of the local clock, laid over the original steps of one horizon."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

_HOUR = pd.Timedelta(hours=1)
_INSTANT = 1e-6  # the tolerance in comparing times, in hours


@dataclass(frozen=True)
class LocalDays:
    """The local day to which each original step belongs. Arrays have a value per step."""

    day: np.ndarray
    """The number of the step's day, from 0."""
    part: np.ndarray
    """The share of its day that the step stands for. A whole day sums to 1, however long it is."""
    noon: np.ndarray
    """The step at noon of the date on which the step's day starts."""

    def sums(self, values: np.ndarray) -> np.ndarray:
        """The sum of ``values`` over the steps of each day."""
        return np.bincount(self.day, values)

    def energy_due(
        self, step_hours: float, energy: np.ndarray, least: np.ndarray, most: np.ndarray
    ) -> np.ndarray:
        """Per original step, the energy that a flexible demand must get on the step's day.

        This is the demand's daily ``energy``, as it stands at noon. On a day that is not 24 hours
        long, it is clipped to what the demand's power limits ``least`` and ``most`` allow.
        """
        asked, parts = self.sums(self.part * energy[self.noon]), self.sums(self.part)
        allowed = asked.clip(step_hours * self.sums(least), step_hours * self.sums(most))
        is_odd = ~np.isclose(step_hours * np.bincount(self.day), 24 * parts)
        change = np.divide(allowed - asked, parts, out=np.zeros(len(parts)), where=is_odd)
        return energy[self.noon] + change[self.day]


def local_days(
    starts: pd.DatetimeIndex,
    step_hours: float,
    timezone: str,
    day_starts: float | None = None,
    longest_step: float | None = None,
) -> LocalDays:
    """The days that begin at the local hour ``day_starts``, by default the horizon's first.

    A day that the horizon's start cuts is continued from the horizon's end. Steps of more than an
    hour cannot follow a clock change, so with such a ``longest_step`` every day has 24 hours.
    """
    is_coarse = (longest_step or step_hours) > 1 + _INSTANT
    edges = _wall_hours(starts, step_hours, timezone, is_coarse)
    wall, first = edges[:-1], edges[0] if day_starts is None else day_starts % 24
    date = _dates(wall - first)
    lengths = np.array([edges[-1] - edges[0], len(wall) * step_hours])
    count = round(lengths[0] / 24)
    noon = 24.0 * date + 12
    if count and (abs(lengths - 24 * count) < _INSTANT).any():
        # The horizon is a cycle of whole days, even if it ends on another clock than it starts on.
        day = (date - date[0]) % count
        part = 1 / np.bincount(day)[day]
        noon = edges[0] + (noon - edges[0]) % (24 * count)
    else:
        day = date - date[0]
        covered, inner = np.ones(day[-1] + 1), wall[np.flatnonzero(np.diff(day)) + 1]
        covered[[0, -1]] = np.diff([edges[0], *inner, edges[-1]])[[0, -1]] / 24
        part = (covered / np.bincount(day).clip(1))[day]
        if _dates(edges[:1] - step_hours - first)[0] == date[0]:
            day = np.where(day == day[-1], 0, day)
    # A long step that starts at noon may reach into the next date once the clock has changed.
    noon += -_INSTANT if step_hours > 1 else _INSTANT
    return LocalDays(day, part, (np.searchsorted(wall, noon) - 1).clip(0))


def _wall_hours(
    starts: pd.DatetimeIndex, step_hours: float, timezone: str, is_coarse: bool
) -> np.ndarray:
    """The edges of the steps, in hours of the local clock since the first midnight."""
    edges = starts.append(starts[-1:] + (step_hours * _HOUR).round("s"))
    wall = edges.tz_convert(timezone).tz_localize(None)
    hours = ((wall - wall[0].normalize()) / _HOUR).to_numpy()
    if is_coarse:
        return hours[0] + step_hours * np.arange(len(edges))
    return np.maximum.accumulate(hours)  # a day does not start twice when the clock is set back


def _dates(hours: np.ndarray) -> np.ndarray:
    """The number of the day, from 0, in which each of ``hours`` falls."""
    return ((hours + _INSTANT) // 24).astype(int)
