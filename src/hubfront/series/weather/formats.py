"""The standard weather formats (EPW, TMY3, DWD), whose headers give the site and time zone."""

import io
import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.series.weather.dwd import read_dwd
from hubfront.series.weather.solar_time import minutes_late

COLUMNS = ["ghi", "dni", "dhi", "temp_air", "wind_speed"]
LONG_NAMES = {
    "global horizontal radiation": "ghi",
    "direct normal radiation": "dni",
    "diffuse horizontal radiation": "dhi",
    "dry bulb temperature": "temp_air",
    "wind speed": "wind_speed",
}
_HOUR = pd.Timedelta(hours=1)
_DWD = r"TRY\d\d\s|Koordinatensystem\s*:"


@dataclass(frozen=True)
class WeatherFile:
    """The contents of a standard weather file."""

    data: pd.DataFrame
    """Irradiance in W/m², air temperature in °C and wind in m/s, by interval start in UTC."""
    latitude: float | None
    longitude: float | None
    moment: pd.Timedelta | pd.TimedeltaIndex | None = None
    """The time from each interval's start at which to place the sun. None for the middle."""
    offset: float = 0
    """The hours by which the site's standard time is ahead of UTC."""


def is_weather_file(start: bytes) -> bool:
    """Whether a file's first bytes, in any encoding, are those of an EPW, TMY3 or DWD file."""
    pattern = rf"^\W{{0,3}}(LOCATION,|{_DWD})|\nDate \(MM/DD/YYYY\),"
    return bool(re.search(pattern.encode(), start.replace(b"\0", b"")))


def read_weather_file(path: Path, text: str) -> WeatherFile | None:
    """Read an EPW, TMY3 or DWD file; None if it is none of them."""
    first, second, *_ = [*text[:5000].splitlines(), "", ""]
    try:
        if first.startswith("LOCATION,"):
            return _epw(text)
        if second.startswith("Date (MM/DD/YYYY),"):
            return _tmy3(text)
        if re.match(_DWD, first):
            return WeatherFile(*read_dwd(text), offset=1)
    except (ValueError, KeyError, IndexError, TypeError) as error:
        raise InputError(f"{path} starts like a weather file, but is damaged: {error}") from None
    return None


def _epw(text: str) -> WeatherFile:
    from pvlib.iotools import read_epw

    data, header = read_epw(io.StringIO(text))
    missing = {"ghi": 9999, "dni": 9999, "dhi": 9999, "temp_air": 99.9, "wind_speed": 999}
    data = data[COLUMNS].astype(float).replace(missing, np.nan)
    weather = WeatherFile(
        data.tz_convert("UTC"), header["latitude"], header["longitude"], offset=header["TZ"]
    )
    offset = re.search(r"Irradiance Time Offset \(h\):\s*([-+]?[\d.]+)", text[:5000])
    if not (offset or text.startswith("LOCATION,unknown,-,unknown,ECMWF/ERA,")):
        return weather
    # PVGIS writes the hours of UTC whatever zone it names, and counts its offset from their ends.
    moment = pd.Timedelta(hours=1 + float(offset[1])).round("s") if offset else _HOUR / 2
    in_utc = data.tz_localize(None).tz_localize("UTC")
    if len(data) >= 7 * 24 and header["TZ"]:
        # Some users move the rows to that zone themselves.
        utc, local = (
            minutes_late(data["ghi"], starts + moment, header["longitude"])
            for starts in (in_utc.index, weather.data.index)
        )
        if utc is not None and local is not None and abs(local) < abs(utc):
            return replace(weather, moment=moment)
    return replace(weather, data=in_utc, moment=moment)


def _tmy3(text: str) -> WeatherFile:
    from pvlib.iotools import read_tmy3

    data, header = read_tmy3(io.StringIO(text), map_variables=True)
    # From the file's own fields: pvlib's index marks ends, and moves some at a leap day.
    hours = data["Time (HH:MM)"].str[:2].astype(int) - 1 - header["TZ"]
    starts = pd.to_datetime(data["Date (MM/DD/YYYY)"]) + hours * _HOUR
    data = data[COLUMNS].astype(float).replace(-9900, np.nan)
    data = data.set_axis(pd.DatetimeIndex(starts, tz="UTC"))
    return WeatherFile(data, header["latitude"], header["longitude"], offset=header["TZ"])
