"""The test reference years of the DWD: by region (2010), and on a grid (2015 and 2045).

Both count hours 1 to 24 in UTC+1, and give direct (B) and diffuse (D) horizontal irradiance.
"""

import io
import re

import numpy as np
import pandas as pd

from hubfront.series.weather.solar_time import direct_normal, solar_lead
from hubfront.series.weather.weather_file import WeatherFile
from hubfront.study.schema.settings import DEFAULT_YEAR

_HOUR = pd.Timedelta(hours=1)
# The code in the 2010 files' column IK for irradiance that was computed, not measured.
_COMPUTED = 9
_UNITS = {"t": "degC", "WG": "m/s"} | dict.fromkeys("BDAE", "W/m2")


def read_dwd(text: str) -> WeatherFile:
    """The contents of a test reference year. Raises ValueError or KeyError if it is damaged."""
    from pvlib.solarposition import get_solarposition

    header, _, body = text.partition("***")
    names = header.strip().splitlines()[-1].split()
    raw = pd.read_csv(io.StringIO(body.lstrip("*")), sep=r"\s+", names=names).astype(float)
    if raw.iloc[-1].count() < raw.iloc[0].count():
        raise ValueError("its last row is cut off")
    on_grid = "RW" in raw
    latitude, longitude = _position_from_grid(raw) if on_grid else _position_from_header(header)
    year = DEFAULT_YEAR if on_grid else 2010
    days = pd.to_datetime({"year": year, "month": raw["MM"], "day": raw["DD"]})
    raw.index = starts = pd.DatetimeIndex(days + (raw["HH"].astype(int) - 2) * _HOUR, tz="UTC")
    moment = pd.TimedeltaIndex(np.full(len(raw), _HOUR / 2))
    if not on_grid:
        # Whatever the header says, measured irradiance is by the hour of true solar time, and
        # computed irradiance is for the hour's end. Only then does it centre on noon in all
        # 15 regions.
        measured = moment + _HOUR - solar_lead(starts, longitude)
        moment = measured.where((raw["IK"] != _COMPUTED).to_numpy(), _HOUR)
    zenith = get_solarposition(starts + moment, latitude, longitude)["zenith"].set_axis(starts)
    data = {
        "ghi": raw["B"] + raw["D"],
        "dni": direct_normal(raw["B"], zenith),
        "dhi": raw["D"],
        "temp_air": raw["t"],
        "wind_speed": raw["WG"],
    }
    return WeatherFile(pd.DataFrame(data), raw, latitude, longitude, 1, moment, _UNITS)


def _position_from_header(header: str) -> tuple[float, float]:
    north, east = (int(d) + int(m) / 60 for d, m in re.findall(r"(\d+)\D+?(\d+)'[NO]", header))
    return north, east


def _position_from_grid(raw: pd.DataFrame) -> tuple[float, float]:
    from pyproj import Transformer

    lambert = Transformer.from_crs("EPSG:3034", "EPSG:4326", always_xy=True)
    east, north = lambert.transform(raw["RW"].iloc[0], raw["HW"].iloc[0])
    return float(north), float(east)
