"""The standard weather formats, whose headers give the site and the clock."""

import io
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.errors import InputError

COLUMNS = ["ghi", "dni", "dhi", "temp_air", "wind_speed"]
LONG_NAMES = {
    "global horizontal radiation": "ghi",
    "direct normal radiation": "dni",
    "diffuse horizontal radiation": "dhi",
    "dry bulb temperature": "temp_air",
    "wind speed": "wind_speed",
}
_HOUR = pd.Timedelta(hours=1)


@dataclass(frozen=True)
class Site:
    """Irradiance in W/m², air temperature in °C and wind in m/s, by interval start in UTC."""

    data: pd.DataFrame
    latitude: float | None
    longitude: float | None


def read_weather_file(path: Path, text: str) -> Site | None:
    """Read an EPW, TMY3 or DWD file; None if it is none of them."""
    first, second, *_ = [*text[:5000].splitlines(), "", ""]
    try:
        if first.startswith("LOCATION,"):
            return _epw(text)
        if second.startswith("Date (MM/DD/YYYY),"):
            return _tmy3(text)
        if re.match(r"TRY\d\d\s", first):
            return _dwd(text)
    except (ValueError, KeyError, IndexError, TypeError) as error:
        raise InputError(f"{path} starts like a weather file, but is damaged: {error}") from None
    return None


def _epw(text: str) -> Site:
    from pvlib.iotools import read_epw

    data, header = read_epw(io.StringIO(text))
    missing = {"ghi": 9999, "dni": 9999, "dhi": 9999, "temp_air": 99.9, "wind_speed": 999}
    data = data[COLUMNS].astype(float).replace(missing, np.nan)
    return Site(data.tz_convert("UTC"), header["latitude"], header["longitude"])


def _tmy3(text: str) -> Site:
    from pvlib.iotools import read_tmy3

    data, header = read_tmy3(io.StringIO(text), map_variables=True)
    # From the file's own fields: pvlib's index marks ends, and moves some at a leap day.
    hours = data["Time (HH:MM)"].str[:2].astype(int) - 1 - header["TZ"]
    starts = pd.to_datetime(data["Date (MM/DD/YYYY)"]) + hours * _HOUR
    data = data[COLUMNS].astype(float).replace(-9900, np.nan)
    return Site(
        data.set_axis(pd.DatetimeIndex(starts, tz="UTC")), header["latitude"], header["longitude"]
    )


def _dwd(text: str) -> Site:
    """Test reference years of 2010: hours 1 to 24 in UTC+1, and direct light on the horizontal."""
    from pvlib import irradiance, solarposition

    header, _, body = text.partition("***")
    latitude, longitude = (
        int(d) + int(m) / 60 for d, m in re.findall(r"(\d+)\D+?(\d+)'[NO]", header)
    )
    raw = pd.read_csv(io.StringIO(body), sep=r"\s+", names=header.strip().splitlines()[-1].split())
    days = pd.to_datetime({"year": 2010, "month": raw["MM"], "day": raw["DD"]})
    raw.index = pd.DatetimeIndex(days + (raw["HH"] - 2) * _HOUR, tz="UTC")
    zenith = solarposition.get_solarposition(raw.index + _HOUR / 2, latitude, longitude)["zenith"]
    ghi = raw["B"] + raw["D"]
    dni = irradiance.dni(
        ghi, raw["D"], zenith.set_axis(raw.index), zenith_threshold_for_zero_dni=85
    )
    data = {
        "ghi": ghi,
        "dni": dni.fillna(0),
        "dhi": raw["D"],
        "temp_air": raw["t"],
        "wind_speed": raw["WG"],
    }
    return Site(pd.DataFrame(data).astype(float), latitude, longitude)
