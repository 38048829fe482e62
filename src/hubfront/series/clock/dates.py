"""Parsing the text of time stamps into minutes on the wall clock."""

import datetime
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NoReturn

import numpy as np
import pandas as pd

from hubfront.errors import Remedy, advising
from hubfront.study.schema.settings import DEFAULT_YEAR

DAY = 1440  # minutes
_MONTHS = {
    start: month
    for month, starts in enumerate(
        (
            *("jan jän ene gen", "feb fev fév", "mar mär mrz maa mrt", "apr avr abr"),
            *("may mai mag mei maj", "jun juin giu", "jul juil lug", "aug aoû aou ago"),
            *("sep set", "oct okt ott", "nov", "dec dez déc dic"),
        ),
        start=1,
    )
    for start in starts.split()
}
_MONTH = rf"(?:{'|'.join(_MONTHS)})[^\W\d_]*\.?"
_WEEKDAY = (
    r"(?:(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?"
    r"|mo|di|mi|do|fr|sa|so|[a-z]+tag|mittwoch)\.?,?\s+)?"
)
_DATE = (
    r"(?:\d{4}[-./]\s?\d\d?[-./]\s?\d\d?\.?"
    r"|\d\d?[-./]\s?\d\d?[-./]\s?(?:\d{4}|\d\d)"
    rf"|\d\d?(?:\.|st|nd|rd|th)?[-\s/]?{_MONTH}[-\s/,]*(?:\d{{4}}|\d\d)"
    rf"|{_MONTH}\s+\d\d?(?:st|nd|rd|th)?,?\s+\d{{4}}"
    r"|(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01]))"
)
# Marks for the hour that comes twice, as in 2B or 02:00 DST. They are ignored: row order decides.
_TWICE = r"(?:\s?(?:\*|[abx](?![a-z.])|\(?dst\)?))?"
_CLOCK = (
    r"(?:HE\s?)?\d\d?(?:[ab](?=:))?(?:[:.h]\d\d(?:[:.]\d\d(?:[.,]\d+)?)?|\d\d(?:\d\d)?)?"
    rf"(?:\s*(?:[ap]\.?m\.?|uhr|h))?{_TWICE}"
)
_OFFSET = r"[+-]\d\d?(?::?\d\d)?"
_ZONE = rf"(?:(?:UTC|GMT)\s?)?{_OFFSET}|Z|UTC|GMT|[A-Z]{{1,3}}[TZ](?:/[A-Z]{{2,3}}[TZ])?"
_GAP = r"(?:,?\s(?:klo?\.?|um|at|à)\s|[T,:_\s]+|(?<=\d{8}))"
_THROUGH = r"\s*(?:[-–—/]|to|bis)\s*"
DATE = re.compile(rf"'?{_WEEKDAY}{_DATE}", re.IGNORECASE)
CLOCK = re.compile(rf"{_CLOCK}(?:\s*(?:{_ZONE}))?(?:{_THROUGH}{_CLOCK})?", re.IGNORECASE)
STAMP = re.compile(
    rf"'?{_WEEKDAY}({_DATE})(?:{_GAP}({_CLOCK}))?(?:\s*\(?({_ZONE})\)?)?"
    rf"(?:{_THROUGH}(?:{_DATE}{_GAP}({_CLOCK})|{_DATE}|({_CLOCK}))(?:\s*\(?({_ZONE})\)?)?)?",
    re.IGNORECASE,
)
_ZEROS = str.maketrans("123456789", "0" * 9)
Refuse = Callable[[np.ndarray, str], NoReturn]
"""Raises an InputError, with the given reason, for the first row that a mask marks."""


@dataclass(frozen=True)
class Stamps:
    """Parsed time stamps, one entry per row, in whole minutes on the file's clock."""

    days: np.ndarray
    """The midnight of each row's date, in minutes since 1970."""
    clocks: np.ndarray
    """Minutes since the day's midnight."""
    zones: np.ndarray
    """The zone or UTC offset written beside each stamp, or empty."""
    lengths: np.ndarray | None = None
    """If stamps are ranges, the length of each in minutes; 0 if unknown."""
    ends: bool = False
    """Whether hours run from 1 to 24, and so mark the ends of intervals."""
    moved: np.ndarray | None = None
    """For a typical year, each row's date in the file minus its date in ``days``."""
    seconds: np.ndarray | float = 0
    """What the rounding to minutes left of each stamp."""

    @property
    def exact(self) -> np.ndarray:
        """Each stamp in minutes since 1970, with its seconds as a fraction."""
        return self.days + self.clocks + self.seconds / 60


def parse_stamps(texts: list[str], order: str | None, refuse: Refuse) -> Stamps:
    """The `Stamps` of ``texts``. ``order`` is "dmy", "mdy" or "ymd", or None to infer it."""
    parts = _stamp_parts(texts, refuse)
    dates, times, zones, untils = parts[0], parts[1], parts[2], parts[3] + parts[4]
    zones = np.where(zones == "", parts[5], zones)
    clocks = _map_distinct(times, clock_minutes)
    if _offsets_are_ends(zones, clocks):
        untils, zones = (
            _map_distinct(zones, lambda zone: zone[1:]),
            np.full(len(zones), "", dtype=object),
        )
    if _only_marks_clock_change(zones, clocks):
        zones = np.full(len(zones), "", dtype=object)
    if (clocks < 0).any():
        refuse(clocks < 0, "has no valid time of day")
    days = _days(dates, order, bool(clocks.any()), refuse)
    lengths = None
    if (untils != "").any():
        lengths = (_map_distinct(untils, clock_minutes) - clocks - 1) % DAY + 1
        lengths = np.where(untils == "", 0, lengths + (lengths % 5 == 4))  # 00:00 - 00:59
    midnight = _map_distinct(
        times, lambda time: time.upper().lstrip("HE ").startswith(("24", "25"))
    )
    if lengths is None and _days_close_at_zero(days, clocks):
        midnight, clocks = clocks == 0, np.where(clocks == 0, DAY, clocks)
    ends = midnight.any() and clocks.min() > 0 and not midnight[np.argmin(days + clocks)]
    one_year = _as_one_year(days)
    if one_year is None:
        seconds = _map_distinct(times, _odd_seconds)
        return Stamps(days, clocks, zones, lengths, bool(ends), seconds=seconds)
    return Stamps(one_year, clocks, zones, lengths, bool(ends), days - one_year)


def _stamp_parts(texts: list[str], refuse: Refuse) -> np.ndarray:
    """For each group of `STAMP`, its text in each stamp.

    Stamps that differ only in their digits have their groups in the same places, so one match
    serves them all.
    """
    shapes = "\0".join(texts).translate(_ZEROS).split("\0")
    codes = pd.factorize(np.array(shapes if len(shapes) == len(texts) else texts, object))[0]
    order = np.argsort(codes, kind="stable")
    cells, parts = np.array(texts, object), np.full((STAMP.groups, len(texts)), "", object)
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        alike = cells[rows].tolist()
        if not (found := STAMP.fullmatch(alike[0])):
            bad = np.array([not STAMP.fullmatch(text) for text in texts])
            refuse(bad, "is not a time stamp like 2021-03-31 14:00")
        for group in range(STAMP.groups):
            start, end = found.span(group + 1)
            if start < end:
                parts[group, rows] = np.array([text[start:end] for text in alike], object)
    return parts


def _days_close_at_zero(days: np.ndarray, clocks: np.ndarray) -> bool:
    """Whether each 00:00 follows the late evening of the same date, and so stands for 24:00."""
    closing = (clocks[1:] == 0) & (days[1:] == days[:-1]) & (clocks[:-1] >= DAY - 60)
    return bool(0 < closing.sum() == (clocks == 0).sum())


def clock_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def _map_distinct(texts: np.ndarray, read: Callable) -> np.ndarray:
    """``read`` applied to each text, with one call per distinct text, since a year has few."""
    codes, distinct = pd.factorize(texts)
    return np.array([read(text) for text in distinct])[codes]


def clock_minutes(clock: str) -> int:
    """The minutes since midnight of a time of day, or -1 if it is invalid.

    Seconds are rounded, which absorbs a spreadsheet's 00:59:59.999.
    """
    fields = re.findall(r"\d+", clock) or ["0"]
    if len(fields[0]) > 2:
        digits = fields[0].zfill(len(fields[0]) + len(fields[0]) % 2)
        fields = re.findall(r"\d\d", digits)
    hour, minute, second = (int(field) for field in [*fields, "0", "0"][:3])
    if half := re.search(r"([ap])\.?m", clock.lower()):
        hour = hour % 12 + 12 * (half[1] == "p") if hour <= 12 else 99
    # The day on which summer time ends may count 25 hours.
    valid = hour * 60 + minute <= 25 * 60 and minute < 60 and second <= 60
    return hour * 60 + minute + (second >= 30) if valid else -1


def _odd_seconds(clock: str) -> float:
    """The seconds from the minute that `clock_minutes` gives to the time of day itself."""
    found = re.search(r"(?:\d[:.]\d\d[:.]|^\d{4})(\d\d)(?:[.,](\d+))?", clock)
    seconds = float(f"{found[1]}.{found[2] or 0}") if found else 0.0
    return seconds - 60 * (seconds >= 30)


def minutes_between(start: str, until: str, day: int) -> float:
    """The minutes from the stamp ``start`` to the last stamp in ``until``; NaN if there is none.

    ``day`` is the midnight of ``start`` in minutes since 1970, which shows the order of dates.
    """
    dates = list(DATE.finditer(until))
    first, last = STAMP.fullmatch(start), dates and STAMP.match(until, dates[-1].start())
    for order in ("dmy", "mdy", "ymd") if first and last else ():
        if first and last and _day(first[1], order) * DAY == day:
            clocks = clock_minutes(last[2] or "") - clock_minutes(first[2] or "")
            return _day(last[1], order) * DAY - day + clocks
    return np.nan


def _offsets_are_ends(zones: np.ndarray, clocks: np.ndarray) -> bool:
    """Whether what looks like a UTC offset, as in 00:00-01:00, is the end of a range.

    The end of a range moves with the time of day, and an offset does not.
    """
    distinct = set(zones)
    if len(distinct) < 2 or not all(zone.startswith("-") for zone in distinct):
        return False
    untils = _map_distinct(zones, lambda zone: clock_minutes(zone[1:]))
    return len(distinct) > 4 or len(set((untils - clocks) % DAY)) == 1


def _only_marks_clock_change(zones: np.ndarray, clocks: np.ndarray) -> bool:
    """Whether only some stamps of the night name a zone, as CEST and CET mark the repeated hour."""
    marked = zones != ""
    is_rare = 0 < 4 * marked.sum() < len(zones) and (clocks[marked] <= 240).all()
    return bool(is_rare) and all(map(str.isalpha, set(zones[marked])))


def _days(dates: np.ndarray, order: str | None, timed: bool, refuse: Refuse) -> np.ndarray:
    """The midnight of each date in minutes since 1970. Refuses an ambiguous date order."""
    codes, distinct = pd.factorize(dates)
    dotted = all(re.match(r"\d+\.", date) for date in distinct)
    orders = [order] if order else ["dmy", "mdy", "ymd"]
    if all(date[:4].isdecimal() for date in distinct):  # the year is first in any order
        orders = orders[-1:]
    readings = {o: np.array([_day(date, o) for date in distinct]) for o in orders}
    valid = {o: days for o, days in readings.items() if not np.isnan(days).any()}
    if not valid:
        best = min(readings.values(), key=lambda days: np.isnan(days).sum())
        why = "is not a day of the calendar, in the order of the others"
        if np.isnan(best).all():
            why = "is not a day of the Gregorian calendar, in a year from 1800 to 2250"
        refuse(np.isnan(best)[codes], why)
    choices = [valid["dmy"]] if dotted and "dmy" in valid else list(valid.values())
    differ = np.ptp(choices, axis=0) > 0
    if differ.any():
        # Twelve rows with no time of day could as well be months.
        if len(distinct) > (1 if timed else 12):
            choices = [days for days in choices if np.median(np.diff(np.sort(days))) == 1]
            choices = [days for days in choices if np.ptp(days) < 2 * len(days)]
        if len(choices) != 1:
            with advising(Remedy("date_order", list(valid), "Set date_order to {}.", every=True)):
                refuse(differ[codes], "may have day or month first")
    return choices[0].astype(np.int64)[codes] * DAY


def _day(date: str, order: str) -> float:
    """A date in days since 1970, or NaN. ``order`` applies only if the date does not show one."""
    fields = re.findall(r"\d+", date)
    if name := re.search(_MONTH, date.lower()):
        month = next(m for start, m in _MONTHS.items() if name[0].startswith(start))
        fields, order = [fields[0], str(month), fields[1]], "dmy"
    elif len(fields) == 1:
        fields, order = [date[:4], date[4:6], date[6:]], "ymd"
    elif len(fields[0]) == 4:
        order = "ymd"
    year, month, day = (int(fields[order.index(letter)]) for letter in "ymd")
    if year < 100:
        year += 2000 if year < 70 else 1900
    try:
        days = (datetime.date(year, month, day) - datetime.date(1970, 1, 1)).days
    except ValueError:
        return np.nan
    return days if 1800 <= year <= 2250 else np.nan


def _as_one_year(days: np.ndarray) -> np.ndarray | None:
    """``days`` moved into one year if they form a typical year; otherwise None.

    A typical year runs from January to December while the year of its dates jumps.
    """
    dates = pd.DatetimeIndex(days.astype("datetime64[m]").astype("datetime64[s]"))
    of_year = (dates.month * 100 + dates.day).to_numpy()
    jumps = np.count_nonzero(np.diff(dates.year))
    if jumps < 2 or (np.diff(of_year) < 0).any() or len(set(of_year)) < 360:
        return None
    year = 2020 if 229 in of_year else DEFAULT_YEAR
    moved = pd.to_datetime({"year": year, "month": dates.month, "day": dates.day})
    return moved.to_numpy().astype("datetime64[m]").astype(np.int64)
