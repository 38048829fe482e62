"""A column of a file once it is read, with what the file says about it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

FORMAT = "the file's format"
"""The place of a fact that a standard format fixes."""


@dataclass(frozen=True)
class Finding:
    """Something that a file says, and where it says so."""

    value: str
    place: str
    """Such as `the heading "Usage (kWh)"`."""


@dataclass(frozen=True)
class UnitFacts:
    """How a column's unit was found, and what else in its file looks like a unit."""

    place: str = FORMAT
    is_explicit: bool = True
    """False if the unit is inferred, as from joined words, another script or a table above."""
    is_shared: bool = False
    """Whether the unit is given for the whole table, and so may not be that of every column."""
    doubts: tuple[Finding, ...] = ()
    """Units that are not understood, or that may be the column's but were not taken for it."""


@dataclass(frozen=True)
class ClockFacts:
    """How a file's stamps were placed in time."""

    zone: Finding | None = None
    """The clock that the file names, if its stamps were read by that."""
    support: str = ""
    """If the file names no clock, what in it bears out the zone that it was read in."""
    zone_doubts: tuple[Finding, ...] = ()
    """Words about a clock that are not understood, or that name another than the one used."""
    may_be_local: bool = False
    """Whether the file's fixed offset, such as GMT+1, may stand for the site's changing clock."""
    stamp: Finding | None = None
    """What the file shows its stamps to mark: "start", "end" or "range"."""
    marks: str = "start"
    """What the stamps were taken to mark: "start", "end", "range", or "" if there are none."""
    stamp_doubts: tuple[Finding, ...] = ()
    """Words that suggest that stamps mark ends, where they were taken for starts."""


@dataclass(frozen=True)
class FileFacts:
    """What a file itself says about a column. None where it is silent."""

    unit: str | None = None
    zone: str | None = None
    """The time zone that the file names or its offsets suggest."""
    position: tuple[float | None, float | None] = (None, None)
    """Latitude and longitude."""
    of_unit: UnitFacts = UnitFacts()
    of_clock: ClockFacts | None = None
    """None for a standard weather file, whose format fixes its units, clock and stamps."""


@dataclass(frozen=True, eq=False)
class Reading:
    """One column of a file, in the file's unit, over consecutive intervals."""

    path: Path
    values: pd.Series
    """Indexed by interval start in UTC; NaN in a gap."""
    minutes: np.ndarray
    """The length of each interval."""
    lines: np.ndarray
    """The line number of each interval in the file; 0 in a gap, or if unknown."""
    facts: FileFacts
    file_dates: pd.DatetimeIndex | None = None
    """For a typical year, which is restamped as one year, the starts as the file gives them."""
    moment: pd.Timedelta | pd.TimedeltaIndex | None = None
    """For instantaneous values, the time from the start of the interval to the instant."""
    spread: np.ndarray | None = None
    """For a running total, ``values`` with the rise across each gap spread evenly over the gap."""
    warnings: tuple[str, ...] = ()
    """What a user should know of how the rows were read, such as that some were left out."""

    @property
    def hours(self) -> np.ndarray:
        return self.minutes / 60

    @property
    def typical(self) -> bool:
        """Whether the file is a typical year, whose months may come from different years."""
        return self.file_dates is not None

    @property
    def middles(self) -> np.ndarray:
        """The middle of each interval at the file's own date, in days since 1970."""
        starts = self.values.index if self.file_dates is None else self.file_dates
        return (starts.as_unit("s").asi8 / 3600 + self.hours / 2) / 24

    def evenly(self, rates: np.ndarray) -> pd.Series:
        """``rates``, one per interval, on the longest uniform step that divides all intervals."""
        step = int(np.gcd.reduce(self.minutes))
        repeated = np.repeat(rates, self.minutes // step)
        starts = pd.date_range(self.values.index[0], periods=len(repeated), freq=f"{step}min")
        return pd.Series(repeated, starts)

    def place(self, time: pd.Timestamp) -> str:
        """The `path:line` of the row that holds ``time``, or else of the last row before it."""
        lines = self.lines[: self.values.index.searchsorted(time, side="right")]
        return f"{self.path}:{lines[lines > 0][-1]}" if lines.any() else str(self.path)
