"""From the wall clock to UTC: which zone a file is in, and what happens at clock changes."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.clock.dates import DAY, Stamps
from hubfront.series.clock.places import zone_with
from hubfront.series.tables.notes import fact, figure, is_pvgis, note_lines, stated_position
from hubfront.series.tables.table import Table

# Hours ahead of UTC, by abbreviation. CST and IST are left out, since each names several zones.
_HOURS = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "WET": 0,
    "WEST": 1,
    "BST": 1,
    "CET": 1,
    "CEST": 2,
    "MEZ": 1,
    "MESZ": 2,
    "EET": 2,
    "EEST": 3,
    "EST": -5,
    "EDT": -4,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "AEST": 10,
    "AEDT": 11,
    "JST": 9,
}
# Abbreviations of standard time that files also use for the local clock with its summer time.
_CHANGING = {
    "WET": "Europe/Lisbon",
    "CET": "Europe/Brussels",
    "MEZ": "Europe/Berlin",
    "EET": "Europe/Helsinki",
}
_NAME = (
    r"(?<![A-Za-z])((?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|Etc)/[\w/+-]+"
    r"|(?:UTC|GMT)(?:\s?[+-]\d\d?(?::?\d\d)?)?|(?:[CEW]ET|MEZ)(?:[/_][A-Z]{4})?"
    r"|(?-i:CEST|MESZ|EEST|AEST|[EMP]ST|JST|LST))(?![A-Za-z])"
)


def zone_named(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f'"{name}" is not a time zone like Europe/Zurich.') from None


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
    offsets = {text: _offset(text) for text in written}
    if "" in written and len(written) > 1:
        table.refuse(stamps.zones == "", "has no UTC offset, but other stamps do")
    if None not in offsets.values() and not {text.upper() for text in written} <= _CHANGING.keys():
        minutes = np.array([offsets[text] for text in stamps.zones])
        interpretations = [(rows, wall - minutes), (rows, wall - _steady_offsets(minutes))]
    elif len(written) > 1 or not re.fullmatch(f"|{_NAME}", stamps.zones[0], re.IGNORECASE):
        return _by_summer_names(table, stamps, user_zone)
    else:
        zones = _candidate_zones(table, written.pop(), user_zone)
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


def stated_zone(table: Table, stamps: Stamps, rows: np.ndarray, utc: np.ndarray) -> str | None:
    """The zone that a file names or its offsets suggest, from the result of `to_utc`.

    None if the file gives neither, and so was read in the user's zone.
    """
    if table.site_zone:
        return table.site_zone
    if not (name := stamps.zones[0] or _stated_zone_name(table)):
        return None
    if re.match(r"[A-Z][a-z]+/", name):
        return name
    some = np.linspace(0, len(rows) - 1, 9).astype(int)
    ahead = ((stamps.days + stamps.clocks)[rows[some]] - utc[some]) / 60
    moments = (datetime.fromtimestamp(0, UTC) + timedelta(minutes=int(m)) for m in utc[some])
    return zone_with(dict(zip(moments, ahead.tolist(), strict=True)))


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


def _offset(text: str) -> int | None:
    """The minutes ahead of UTC of an offset or a known abbreviation; otherwise None."""
    if found := re.fullmatch(r"(?:UTC|GMT)?\s?([+-])(\d\d?):?(\d\d)?", text.upper()):
        minutes = int(f"{found[1]}1") * (60 * int(found[2]) + int(found[3] or 0))
        return minutes if abs(minutes) <= 14 * 60 else None
    return 60 * _HOURS[text.upper()] if text.upper() in _HOURS else None


def _steady_offsets(offsets: np.ndarray) -> np.ndarray:
    """``offsets`` without changes that revert within four rows, which no real clock makes."""
    steady = offsets.copy()
    changes = np.flatnonzero(np.diff(offsets)) + 1
    for start, stop in pairwise(changes):
        if stop - start <= 4 and steady[start - 1] == offsets[stop]:
            steady[start:stop] = offsets[stop]
    return steady


def _candidate_zones(table: Table, written: str, user_zone: tzinfo) -> list[tzinfo]:
    """Each zone that the file's name for its zone may mean; the user's zone if it names none."""
    name = written or _stated_zone_name(table)
    if name is None and table.standard_time:
        offsets = (user_zone.utcoffset(datetime(2021, month, 1)) or timedelta() for month in (1, 7))
        return [timezone(min(offsets))]
    if name is None:
        return [user_zone]
    if (standard := name[:3].upper()) in _CHANGING:
        fixed = [_fixed_zone(60 * _HOURS[standard])] if len(name) == 3 else []
        return [ZoneInfo(_CHANGING[standard]), *fixed]
    if (minutes := _offset(name)) is None:
        return [zone_named(name)]
    # A heading that says GMT+1 often means the local clock on the day of the export.
    seasons = {user_zone.utcoffset(datetime(2021, month, 1)) for month in (1, 7)}
    return [_fixed_zone(minutes), *([user_zone] if timedelta(minutes=minutes) in seasons else [])]


def _stated_zone_name(table: Table) -> str | None:
    """The zone or offset that the table's headings or notes state, if any."""
    labels = " ".join(label for n in table.time_columns[:4] for label in table.labels(n))
    if found := re.search(_NAME, labels, re.IGNORECASE):
        return _resolve_solar_time(table, found[1])
    for name, minutes in (("utc_offset_seconds", 1 / 60), ("time ?zone", 60)):
        if (count := figure(table, name)) is not None:
            return _offset_text(count * minutes)
    if found := re.search(_NAME, fact(table, "time[ _]?zone|zeitzone") or "", re.IGNORECASE):
        return _resolve_solar_time(table, found[1])
    heading = re.escape(table.headings[table.time_columns[0]]) or "time"
    for subject in (rf"{heading}", r"(?:times?|time ?stamps?|dates|hours|zeiten|zeitstempel)\b.*?"):
        pattern = rf"(?<!\w){subject}(?: in| are|:) {_NAME}"
        if found := re.search(pattern, "\n".join(note_lines(table)), re.IGNORECASE):
            return _resolve_solar_time(table, found[1])
    return "UTC" if is_pvgis(table) else None


def _resolve_solar_time(table: Table, name: str) -> str | None:
    """``name``, with LST replaced by the offset of the site's longitude (None if unknown)."""
    if name != "LST":
        return name
    longitude = stated_position(table)[1]  # local solar time, to the whole hour
    return None if longitude is None else _offset_text(60 * round(longitude / 15))


def _offset_text(minutes: float) -> str:
    return "{}{:02}:{:02}".format("-" if minutes < 0 else "+", *divmod(abs(round(minutes)), 60))


def _fixed_zone(minutes: int) -> tzinfo:
    return timezone(timedelta(minutes=minutes))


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
