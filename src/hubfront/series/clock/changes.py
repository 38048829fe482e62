"""The hours that a clock skips and repeats, and the keys that settle what a file does then."""

from datetime import datetime, timedelta, tzinfo

import numpy as np
import pandas as pd

from hubfront.errors import Remedy
from hubfront.series.clock.places import fixed_zone
from hubfront.series.clock.zone_names import zone_named

TYPICAL_ZONES = (
    *("Europe/Zurich", "Europe/London", "Europe/Helsinki", "America/New_York"),
    *("Australia/Sydney", "Pacific/Auckland", "America/Santiago"),
)
"""A zone for each common rule of when the clock changes."""
STAMP_REMEDIES = (
    Remedy("stamp", ["end"], "If the stamps mark the ends of intervals, set stamp: {}."),
    Remedy("stamp", ["start"], "If they mark the starts, set stamp: {}."),
)


def wall_to_utc(wall: np.ndarray, zone: tzinfo, summer: np.ndarray) -> np.ndarray:
    """Wall-clock minutes as UTC minutes; NaN for a time that the clock skips."""
    index = pd.DatetimeIndex((wall * 60).astype("datetime64[s]"))
    local = index.tz_localize(zone, ambiguous=summer, nonexistent="NaT")
    return np.where(local.isna(), np.nan, local.asi8 // 60)


def near_repeated_hour(wall: np.ndarray, given: str) -> np.ndarray:
    """A mask of the times that may come twice in autumn, in the zone ``given`` or a common one."""
    zones = map(zone_named, (given, *TYPICAL_ZONES) if wall.size else (given,))
    return np.any([is_repeated(wall - early, z) for z in zones for early in (0, 1)], axis=0)


def is_repeated(wall: np.ndarray, zone: tzinfo) -> np.ndarray:
    summer, winter = (wall_to_utc(wall, zone, np.full(len(wall), on)) for on in (True, False))
    return winter > summer


def skipped_hour_remedies(zone: tzinfo) -> list[Remedy]:
    """The remedies for a value in an hour that the clock of ``zone`` skips."""
    return [*_even_day_remedies(zone), *STAMP_REMEDIES]


def lost_hour_remedies(start: pd.Timestamp, timezone: str) -> list[Remedy]:
    """The remedies for a gap of an hour, if a clock changes on that night. Otherwise none."""

    def changes(zone: str) -> bool:
        before, after = ((start + pd.Timedelta(days=n)).tz_convert(zone) for n in (-1, 1))
        return before.utcoffset() != after.utcoffset()

    if changes(timezone):
        return _even_day_remedies(zone_named(timezone))
    advice = "If the clock changes then, set timezone, such as {}."
    return [Remedy("timezone", [zone for zone in TYPICAL_ZONES if changes(zone)], advice)]


def _even_day_remedies(zone: tzinfo) -> list[Remedy]:
    """The remedies for a file that has 24 hours on a day on which the clock of ``zone`` changes."""
    standard = min(zone.utcoffset(datetime(2021, month, 1)) or timedelta() for month in (1, 7))
    hours = standard / timedelta(hours=1)
    return [
        Remedy(
            "timezone",
            [fixed] if (fixed := fixed_zone(hours)) else [],
            f"If the file has no summer time, set timezone: {{}}, which is UTC{hours:+g} all year.",
        ),
        Remedy(
            "even_days",
            [True],
            "If it follows the local clock but has 24 hours on every day, set even_days: {}.",
        ),
    ]
