"""From the wall clock to UTC: with each convention that files use at a clock change."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo
from itertools import pairwise

import numpy as np
import pandas as pd

from hubfront.series.clock.dates import DAY, Stamps
from hubfront.series.clock.zone_names import (
    CHANGING,
    ZONE_NAME,
    candidate_zones,
    offset_minutes,
    zone_named,
)
from hubfront.series.tables.table import Table


def to_utc(
    table: Table, stamps: Stamps, has_value: np.ndarray, given: str, ends: bool, even_days: bool
) -> tuple[np.ndarray, np.ndarray]:
    """The rows that stand for real times, in order of time, and their minutes in UTC.

    Of the possible interpretations of the stamps, the most consistent is taken. ``given`` is the
    user's zone, which applies if the file names none.
    """
    wall, user_zone = stamps.days + stamps.clocks, zone_named(given)
    rows = np.arange(len(wall))
    written = set(stamps.zones)
    offsets = {text: offset_minutes(text) for text in written}
    if "" in written and len(written) > 1:
        table.refuse(stamps.zones == "", "has no UTC offset, but other stamps do")
    if None not in offsets.values() and not {text.upper() for text in written} <= CHANGING.keys():
        minutes = np.array([offsets[text] for text in stamps.zones])
        interpretations = [(rows, wall - minutes), (rows, wall - _steady_offsets(minutes))]
    elif len(written) > 1 or not re.fullmatch(f"|{ZONE_NAME}", stamps.zones[0], re.IGNORECASE):
        return _by_summer_names(table, stamps, user_zone)
    else:
        zones = candidate_zones(table, written.pop(), user_zone)
        interpretations = [
            r for zone in zones for r in _interpretations(stamps, zone, ends, even_days)
        ]
    rows, utc = min(
        interpretations, key=lambda option: _error_counts(option[1], has_value[option[0]])
    )
    real = ~np.isnan(utc)
    if (~real & has_value[rows]).any():
        table.refuse(
            np.isin(np.arange(len(wall)), rows[~real & has_value[rows]]),
            "is skipped by the clock change. If the file has no summer time, set timezone to a "
            "fixed one, such as Etc/GMT-1 for UTC+1. If it follows the local clock but has 24 "
            "hours on every day, set even_days: true",
        )
    return _sorted_by_time(table, rows[real], utc[real])


def _sorted_by_time(
    table: Table, rows: np.ndarray, utc: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The rows and their times, sorted by time. Refuses a time that occurs twice."""
    order = np.argsort(utc, kind="stable")
    rows, utc = rows[order], utc[order].astype(np.int64)
    if (twice := np.flatnonzero(np.diff(utc) == 0)).size:
        table.refuse(
            np.arange(len(table.cells)) == rows[twice[0] + 1],
            f"stands twice, here and on line {table.cells.index[rows[twice[0]]]}. If the stamps "
            "are local time, set timezone, such as Europe/Zurich. Otherwise keep one row for "
            "each time, a minute or more apart",
        )
    return rows, utc


def _by_summer_names(
    table: Table, stamps: Stamps, user_zone: tzinfo
) -> tuple[np.ndarray, np.ndarray]:
    """The result of `to_utc` for ambiguous names like CST and CDT, if the user's zone has them."""
    moments = (datetime(2021, month, 1, tzinfo=user_zone) for month in (1, 7))
    known = {m.tzname(): (m.utcoffset() or timedelta()) / timedelta(minutes=1) for m in moments}
    if (unknown := ~np.isin(stamps.zones, list(map(str, known)))).any():
        table.refuse(unknown, "has a zone that is not known. Set timezone to the one it stands for")
    offsets = np.array([known[text] for text in stamps.zones])
    return _sorted_by_time(table, np.arange(len(offsets)), stamps.days + stamps.clocks - offsets)


def _steady_offsets(offsets: np.ndarray) -> np.ndarray:
    """``offsets`` without changes that revert within four rows, which no real clock makes."""
    steady = offsets.copy()
    changes = np.flatnonzero(np.diff(offsets)) + 1
    for start, stop in pairwise(changes):
        if stop - start <= 4 and steady[start - 1] == offsets[stop]:
            steady[start:stop] = offsets[stop]
    return steady


def _interpretations(
    stamps: Stamps, zone: tzinfo, ends: bool, even_days: bool
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The rows and their UTC times, under each convention that files use at a clock change."""
    wall = stamps.days + stamps.clocks
    rows = np.arange(len(wall))
    # Of the hour that comes twice in autumn, the earlier is on summer time.
    forward = np.sign(np.diff(wall)).sum() >= 0
    summer = ~pd.Index(wall).duplicated(keep="first" if forward else "last")
    # Meters write the end of the last interval before a change on the old clock or on the new.
    for early in (1, 0) if ends else (0,):
        utc = _wall_to_utc(wall - early, zone, summer) + early
        if even_days:
            winter = _wall_to_utc(wall - early, zone, np.zeros(len(wall), bool)) + early
            again = (winter > utc) & ~pd.Index(wall).duplicated(keep=False)
            real = ~np.isnan(utc)
            yield np.r_[rows[real], rows[again]], np.r_[utc[real], winter[again]]
        else:
            yield rows, utc
    if stamps.ends and not even_days:  # exchanges number the hours of a day up to 23, 24 or 25
        elapsed = _wall_to_utc(stamps.days, zone, np.ones(len(wall), bool)) + stamps.clocks
        yield rows, elapsed
        # Others keep to the clock, and call the repeated hour 25.
        if (extra := stamps.clocks > DAY).any():
            utc = _wall_to_utc(wall - 1, zone, summer) + 1
            utc[extra] = _clock_set_back(stamps.days[extra], zone) + stamps.clocks[extra] - DAY
            yield rows, utc


def _clock_set_back(days: np.ndarray, zone: tzinfo) -> np.ndarray:
    """The UTC minute at which the clock is set back on each day; NaN if it is not."""
    hours = (days[:, None] + np.arange(0, DAY, 60)).ravel()
    summer, winter = (_wall_to_utc(hours, zone, np.full(len(hours), on)) for on in (True, False))
    return np.fmax.reduce(np.where(winter > summer, winter, np.nan).reshape(len(days), -1), axis=1)


def _wall_to_utc(wall: np.ndarray, zone: tzinfo, summer: np.ndarray) -> np.ndarray:
    """Wall-clock minutes as UTC minutes; NaN for a time that the clock skips."""
    index = pd.DatetimeIndex((wall * 60).astype("datetime64[s]"))
    local = index.tz_localize(zone, ambiguous=summer, nonexistent="NaT")
    return np.where(local.isna(), np.nan, local.asi8 // 60)


def _error_counts(utc: np.ndarray, has_value: np.ndarray) -> tuple[int, int]:
    """The counts that rank an interpretation: impossible rows, and then changes of step."""
    distances = np.diff(np.sort(utc[~np.isnan(utc)]))
    impossible = (np.isnan(utc) & has_value).sum() + (distances == 0).sum()
    daily = distances.size and distances.min() >= DAY - 60
    return int(impossible), 0 if daily else int(np.count_nonzero(np.diff(distances)))
