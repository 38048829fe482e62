"""The periods that a random site is laid on. Its series go by the local month, day and hour."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

# Nothing happens at a site in these hours if its clock changes, since one is lost or repeated.
IDLE_HOURS = (23, 0)


@dataclass(frozen=True)
class Shape:
    """A series as a function of local time."""

    hourly: np.ndarray
    """For each of the 24 hours."""
    daily: np.ndarray
    """A factor for each of 7 days of the month, in turn. So no peak is on one day alone."""
    monthly: np.ndarray
    can_idle: bool = True
    """False for prices and other series that are no power."""

    def times(self, factor):
        return Shape(factor * self.hourly, self.daily, self.monthly, self.can_idle)


@dataclass(frozen=True)
class Horizon:
    start: str
    days: int
    step_hours: int = 1
    zone: str = "UTC"
    idles: bool = False

    def table(self, shapes):
        first = pd.Timestamp(self.start)
        ends = (end.tz_localize(self.zone) for end in (first, first + pd.Timedelta(days=self.days)))
        stamps = pd.date_range(*ends, freq=f"{self.step_hours}h", inclusive="left", name="time")
        return pd.DataFrame({name: self._values(s, stamps) for name, s in shapes.items()}, stamps)

    def _values(self, shape, stamps):
        hourly = shape.hourly.copy()
        if self.idles and shape.can_idle:
            hourly[list(IDLE_HOURS)] = 0
        if self.step_hours > 1:
            hourly = hourly.reshape(-1, self.step_hours).mean(axis=1).repeat(self.step_hours)
        return hourly[stamps.hour] * shape.daily[stamps.day % 7] * shape.monthly[stamps.month - 1]


# These two have the same offset, but Recife had one week of summer time within the nine days.
STEADY_CLOCK = Horizon("2000-10-07", 9, 1, "America/Belem", idles=True)
CHANGING_CLOCK = Horizon("2000-10-07", 9, 1, "America/Recife", idles=True)
YEAR = Horizon("2021-01-01", 365, 24, "Asia/Tokyo")
ZONES = ("UTC", "Europe/Berlin", "America/Los_Angeles", "Asia/Kolkata", "Pacific/Chatham")
