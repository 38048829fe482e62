"""From a table's time stamps to interval starts in UTC."""

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.table import Table

_DATE = r"(?P<a>\d{1,4})[-./](?P<b>\d{1,2})[-./](?P<c>\d{1,4})"
_CLOCK = (
    r"(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:\.0*)?)?\s*(?P<half>[AaPp][Mm])?"
)
_ZONE = r"(?P<zone>Z|UTC|(?P<sign>[+-])(?P<zone_hour>\d\d):?(?P<zone_minute>\d\d)?)"
_STAMP = rf"^{_DATE}(?:[T,\s]+{_CLOCK}\s*{_ZONE}?)?$"


def usual_step(index: pd.DatetimeIndex) -> pd.Timedelta:
    """The most frequent distance between stamps; an hour if there is only one."""
    distances = pd.Series(abs(index[1:] - index[:-1]))
    distances = distances[distances > pd.Timedelta(0)]
    return pd.Timedelta(hours=1) if distances.empty else distances.mode().iloc[0]


def interval_starts(table: Table, timezone: str | None, stamp: str) -> pd.DatetimeIndex:
    """One UTC stamp per row; NaT for a local hour that the clock skips."""
    text = _stamp_text(table)
    parts = text.str.extract(_STAMP)
    _refuse(table, text, parts["a"].isna(), "is not a time stamp like 2021-03-31 14:00")
    wall = _dates(table, text, parts) + _times_of_day(parts)
    if parts["zone"].notna().any():
        _refuse(table, text, parts["zone"].isna(), "has no UTC offset, but other stamps do")
        minutes = 60 * _number(parts["zone_hour"]) + _number(parts["zone_minute"])
        minutes = minutes.where(parts["sign"] != "-", -minutes)
        index = pd.DatetimeIndex(wall - pd.to_timedelta(minutes, unit="min"), tz="UTC")
        return index - usual_step(index) if stamp == "end" else index
    index = pd.DatetimeIndex(wall)
    if stamp == "start":
        return _localise(index, timezone or "UTC")
    # At a clock change, meters write an interval's end on either the old clock or the new.
    step = usual_step(index)
    readings = [
        _localise(index, timezone or "UTC") - step,
        _localise(index - step, timezone or "UTC"),
    ]
    return min(readings, key=lambda utc: int((abs(utc[1:] - utc[:-1]) != step).sum()))


def _stamp_text(table: Table) -> pd.Series:
    """The first column of dates, joined to a column of clock times if one follows."""
    cells = table.cells.astype(str)
    for column in cells.columns.drop(table.column):
        if cells[column].str.match(_DATE).mean() > 0.5:
            after = cells.get(column + 1)
            if after is not None and after.str.fullmatch(rf"{_CLOCK}\s*{_ZONE}?").mean() > 0.5:
                return cells[column] + " " + after
            return cells[column]
    raise InputError(f"{table.path} has no column of time stamps like 2021-03-31 14:00.")


def _dates(table: Table, text: pd.Series, parts: pd.DataFrame) -> pd.Series:
    a, b, c = (parts[field].astype(int) for field in "abc")
    if (a > 1000).all():
        year, month, day = a, b, c
    else:
        _refuse(table, text, c < 1000, "needs a year of four digits, in the same place in all rows")
        day_first = (a > 12).any() or text.str.match(r"\d+\.").all()
        if not day_first and not (b > 12).any():
            _refuse(table, text, a != b, "may have day or month first. Write it year-month-day")
        year, month, day = (c, b, a) if day_first else (c, a, b)
    dates = pd.to_datetime({"year": year, "month": month, "day": day}, errors="coerce")
    _refuse(table, text, dates.isna(), "is not a day of the calendar")
    return dates


def _times_of_day(parts: pd.DataFrame) -> pd.Series:
    hour, half = _number(parts["hour"]), parts["half"].fillna("").str.lower()
    hour = hour.where(half == "", hour % 12 + 12 * (half == "pm"))
    seconds = 3600 * hour + 60 * _number(parts["minute"]) + _number(parts["second"])
    return pd.to_timedelta(seconds, unit="s")


def _localise(wall: pd.DatetimeIndex, timezone: str) -> pd.DatetimeIndex:
    # Of the hour that comes twice in autumn, the earlier is on summer time.
    summer = ~wall.duplicated(keep="first" if wall[0] <= wall[-1] else "last")
    try:
        return wall.tz_localize(timezone, ambiguous=summer, nonexistent="NaT").tz_convert("UTC")
    except KeyError:
        raise InputError(f'"{timezone}" is not a time zone like Europe/Zurich.') from None


def _number(text: pd.Series) -> pd.Series:
    return text.fillna("0").astype(int)


def _refuse(table: Table, text: pd.Series, bad: pd.Series, why: str) -> None:
    if bad.any():
        line = text.index[np.asarray(bad)][0]
        raise InputError(f'{table.path}:{line}: "{text[line]}" {why}.')
