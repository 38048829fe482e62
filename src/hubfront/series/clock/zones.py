"""From the wall clock to UTC: with each convention that files use at a clock change."""

import re
from collections.abc import Iterator
from datetime import datetime, timedelta, tzinfo
from itertools import pairwise
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from hubfront.errors import Remedy, advising
from hubfront.series.clock.changes import (
    STAMP_REMEDIES,
    TYPICAL_ZONES,
    is_repeated,
    skipped_hour_remedies,
    wall_to_utc,
)
from hubfront.series.clock.dates import DAY, Stamps
from hubfront.series.clock.zone_names import (
    CHANGING,
    ZONE_NAME,
    candidate_zones,
    offset_minutes,
    zone_named,
)
from hubfront.series.tables.layout import START
from hubfront.series.tables.table import Table


def to_utc(
    table: Table,
    stamps: Stamps,
    has_value: np.ndarray,
    given: str,
    ends: bool,
    even_days: bool,
    starts: bool = False,
) -> tuple[np.ndarray, np.ndarray]:
    """The rows that stand for real times, in order of time, and their minutes in UTC.

    Of the possible interpretations of the stamps, the most consistent is taken. ``given`` is the
    user's zone, which applies if the file names none. ``starts`` says that the stamps are known to
    mark starts.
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
        if not even_days and (ends or starts or _seem_starts(table, stamps)):
            interpretations += [r for zone in zones for r in _on_either_clock(wall, zone)]
    rows, utc = min(
        interpretations, key=lambda option: _error_counts(option[1], has_value[option[0]])
    )
    real = ~np.isnan(utc)
    if (~real & has_value[rows]).any():
        skipped = np.isin(np.arange(len(wall)), rows[~real & has_value[rows]])
        with advising(*skipped_hour_remedies(user_zone)):
            table.refuse(skipped, "is skipped by the clock change")
    return _sorted_by_time(table, wall, rows[real], utc[real])


def _sorted_by_time(
    table: Table, wall: np.ndarray, rows: np.ndarray, utc: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The rows and their times, sorted by time. Refuses a time that occurs twice."""
    order = np.argsort(utc, kind="stable")
    rows, utc = rows[order], utc[order].astype(np.int64)
    if (twice := np.flatnonzero(np.diff(utc) == 0)).size:
        first, second = rows[twice[0] : twice[0] + 2]
        zones = [z for z in TYPICAL_ZONES if is_repeated(wall[[first]], zone_named(z))[0]]
        zones += [z for z in TYPICAL_ZONES if is_repeated(wall[[first]] - 1, zone_named(z))[0]]
        advice = "If the stamps are local time, set timezone, such as {}."
        with advising(
            Remedy("timezone", zones, advice),
            *STAMP_REMEDIES if zones else (),
            otherwise="Keep one row for each time.",
        ):
            table.refuse(
                np.arange(len(table.cells)) == second,
                f"stands twice, here and on line {table.cells.index[first]}",
            )
    return rows, utc


def _seem_starts(table: Table, stamps: Stamps) -> bool:
    """Whether the stamps mark starts, as ranges, a heading or days from 00:00 show.

    A row on the old clock may otherwise be a sign of ends. In hours, it may be one of another zone.
    """
    labels = (label for n in table.time_columns for label in table.labels(n))
    if stamps.lengths is not None or any(map(START.search, labels)):
        return True
    return bool(stamps.clocks[np.argmin(stamps.exact)] == 0 and (stamps.clocks % 60).any())


def _on_either_clock(wall: np.ndarray, zone: tzinfo) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The interpretation in which a row at the moment of a change may still be on the old clock.

    In spring 02:00 then stands for 03:00. In autumn the first of two rows at 02:00 stands for the
    second 01:00. A file may do so at one change and not at the other.
    """
    summer = _first_pass(wall)
    utc = wall_to_utc(wall, zone, summer)
    odd = np.flatnonzero(np.isnan(utc) | (summer & pd.Index(wall).duplicated(keep=False)))
    old = wall_to_utc(wall[odd] - 1, zone, summer[odd]) + 1
    if (free := ~np.isnan(old) & ~np.isin(old, utc)).any():
        utc[odd[free]] = old[free]
        yield np.arange(len(wall)), utc


def _first_pass(wall: np.ndarray) -> np.ndarray:
    """A mask of the earliest row of each time, which in the repeated hour is on summer time."""
    forward = np.sign(np.diff(wall)).sum() >= 0
    return ~pd.Index(wall).duplicated(keep="first" if forward else "last")


def _by_summer_names(
    table: Table, stamps: Stamps, user_zone: tzinfo
) -> tuple[np.ndarray, np.ndarray]:
    """The result of `to_utc` for ambiguous names like CST and CDT, if the user's zone has them."""
    moments = (datetime(2021, month, 1, tzinfo=user_zone) for month in (1, 7))
    known = {m.tzname(): (m.utcoffset() or timedelta()) / timedelta(minutes=1) for m in moments}
    if (unknown := ~np.isin(stamps.zones, list(map(str, known)))).any():
        advice = "Set timezone to the one it stands for, such as {}."
        with advising(
            Remedy("timezone", _zones_called(set(stamps.zones)), advice),
            otherwise="Write its offset from UTC in its place, such as +01:00.",
        ):
            table.refuse(unknown, "has a zone that is not known")
    offsets = np.array([known[text] for text in stamps.zones])
    wall = stamps.days + stamps.clocks
    return _sorted_by_time(table, wall, np.arange(len(offsets)), wall - offsets)


def _zones_called(names: set[str]) -> list[str]:
    """A few zones whose times of the year go by these abbreviations, the well-known ones first."""
    known = ("America/Chicago", "America/Halifax", "Asia/Kolkata", "Europe/Dublin", "Asia/Shanghai")
    return [
        zone
        for zone in (*known, *sorted(available_timezones()))
        if names <= {datetime(2021, month, 1, tzinfo=zone_named(zone)).tzname() for month in (1, 7)}
    ][:3]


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
    summer = _first_pass(wall)
    # Meters write the end of the last interval before a change on the old clock or on the new.
    for early in (1, 0) if ends else (0,):
        utc = wall_to_utc(wall - early, zone, summer) + early
        if even_days:
            winter = wall_to_utc(wall - early, zone, np.zeros(len(wall), bool)) + early
            again = (winter > utc) & ~pd.Index(wall).duplicated(keep=False)
            real = ~np.isnan(utc)
            yield np.r_[rows[real], rows[again]], np.r_[utc[real], winter[again]]
        else:
            yield rows, utc
    if stamps.ends and not even_days:  # exchanges number the hours of a day up to 23, 24 or 25
        elapsed = wall_to_utc(stamps.days, zone, np.ones(len(wall), bool)) + stamps.clocks
        yield rows, elapsed
        # Others keep to the clock, and call the repeated hour 25.
        if (extra := stamps.clocks > DAY).any():
            utc = wall_to_utc(wall - 1, zone, summer) + 1
            utc[extra] = _clock_set_back(stamps.days[extra], zone) + stamps.clocks[extra] - DAY
            yield rows, utc


def _clock_set_back(days: np.ndarray, zone: tzinfo) -> np.ndarray:
    """The UTC minute at which the clock is set back on each day; NaN if it is not."""
    hours = (days[:, None] + np.arange(0, DAY, 60)).ravel()
    summer, winter = (wall_to_utc(hours, zone, np.full(len(hours), on)) for on in (True, False))
    return np.fmax.reduce(np.where(winter > summer, winter, np.nan).reshape(len(days), -1), axis=1)


def _error_counts(utc: np.ndarray, has_value: np.ndarray) -> tuple[int, int]:
    """The counts that rank an interpretation: impossible rows, and then changes of step."""
    distances = np.diff(np.sort(utc[~np.isnan(utc)]))
    impossible = (np.isnan(utc) & has_value).sum() + (distances == 0).sum()
    daily = distances.size and distances.min() >= DAY - 60
    return int(impossible), 0 if daily else int(np.count_nonzero(np.diff(distances)))
