"""EnergyPlus's weather format, EPW: a line on the site, other headers, and a record per interval.

Hours count from 1 to 24 on the site's standard time. pvlib's reader takes only one record an
hour with exactly 35 fields, which many real files do not have.
"""

import csv
import re
from dataclasses import replace
from statistics import mode

import numpy as np
import pandas as pd

from hubfront.series.weather.solar_time import minutes_late
from hubfront.series.weather.weather_file import UNITS, WeatherFile

_HOUR = pd.Timedelta(hours=1)
# The fields by their names in EnergyPlus's data dictionary, with the least value that marks a gap.
_FIELDS = {
    **dict.fromkeys(("Year", "Month", "Day", "Hour", "Minute", "Data Source"), np.inf),
    "Dry Bulb Temperature": 99.9,
    "Dew Point Temperature": 99.9,
    "Relative Humidity": 999,
    "Atmospheric Station Pressure": 999_999,
    "Extraterrestrial Horizontal Radiation": 9999,
    "Extraterrestrial Direct Normal Radiation": 9999,
    "Horizontal Infrared Radiation Intensity": 9999,
    "Global Horizontal Radiation": 9999,
    "Direct Normal Radiation": 9999,
    "Diffuse Horizontal Radiation": 9999,
    "Global Horizontal Illuminance": 999_900,
    "Direct Normal Illuminance": 999_900,
    "Diffuse Horizontal Illuminance": 999_900,
    "Zenith Luminance": 9999,
    "Wind Direction": 999,
    "Wind Speed": 999,
    "Total Sky Cover": 99,
    "Opaque Sky Cover": 99,
    "Visibility": 9999,
    "Ceiling Height": 99_999,
    "Present Weather Observation": np.inf,
    "Present Weather Codes": np.inf,
    "Precipitable Water": 999,
    "Aerosol Optical Depth": 0.999,
    "Snow Depth": 999,
    "Days Since Last Snowfall": 99,
    "Albedo": 999,
    "Liquid Precipitation Depth": 999,
    "Liquid Precipitation Quantity": 99,
}
_PLACES = {"ghi": 13, "dni": 14, "dhi": 15, "temp_air": 6, "wind_speed": 21}
_UNITS = {name: "W/m2" for name in _FIELDS if "Radiation" in name}
_UNITS |= {name: "degC" for name in _FIELDS if "Temperature" in name} | {"Wind Speed": "m/s"}
# About the most irradiance that a clear sky lets through, in W/m².
_CLEAR_SKY = 1200


def read_epw(text: str) -> WeatherFile:
    """The contents of an EPW file. Raises ValueError if it is damaged."""
    lines = text.splitlines()
    latitude, longitude, offset = _site(lines[0])
    fields = _records(lines)
    starts, per_hour = _starts(fields)
    data = fields.iloc[:, list(_PLACES.values())].set_axis(list(_PLACES), axis=1)[list(UNITS)]
    data = data.set_axis(starts - offset * _HOUR)
    weather = WeatherFile(data, fields, latitude, longitude, offset, units=_UNITS)
    if per_hour > 1 and 0 < (most := data[["ghi", "dni"]].max(axis=None)) < _CLEAR_SKY / per_hour:
        warning = (
            f"Its light is read in W/m², as EnergyPlus does, but never exceeds {most:g}. If it is "
            f"the Wh/m² of each {60 // per_hour} minutes, set irradiance_scale: {per_hour}."
        )
        weather = replace(weather, warnings=(warning,))
    late = re.search(r"Irradiance Time Offset \(h\):\s*([-+]?[\d.]+)", text[:5000])
    if late or text.startswith("LOCATION,unknown,-,unknown,ECMWF/ERA,"):
        return _from_pvgis(weather, starts, float(late[1]) if late else -0.5)
    return weather


def _site(line: str) -> list[float]:
    """The latitude, longitude and hours ahead of UTC, which line 1 gives from its seventh field.

    Commas in the city's name move them on, to where the longitude best fits the time zone.
    """
    cells = pd.Series(line.split(",")[6:], dtype=object).str.strip(' "')
    figures = pd.to_numeric(cells, errors="coerce").astype(float).tolist()
    sites = [figures[n : n + 3] for n in range(len(figures) - 3) if not np.isnan(figures[n + 3])]
    sites = [site for site in sites if (np.abs(site) <= (90, 360, 14)).all()]
    if not sites:
        raise ValueError(
            f'line 1 must end with latitude, longitude, time zone and elevation, but is "{line}"'
        )
    return min(sites, key=lambda site: abs((site[1] / 15 - site[2] + 12) % 24 - 12))


def _records(lines: list[str]) -> pd.DataFrame:
    """The records' fields as numbers, by line number, with NaN in a gap."""
    first = next((n for n, line in enumerate(lines) if re.match(r'[\s"]*\d+"?,', line)), None)
    if first is None:
        raise ValueError("it has no records below its headers")
    numbered = enumerate(csv.reader(lines[first:]), start=first + 1)
    rows = {line: _trimmed(row) for line, row in numbered if any(map(str.strip, row))}
    usual = max(len(_FIELDS), mode(map(len, rows.values())))
    for line, row in rows.items():
        if len(row) <= max(_PLACES.values()):
            raise ValueError(f"line {line} has only {len(row)} of its {len(_FIELDS)} fields")
        if len(row) > usual:
            raise ValueError(f"line {line} has {len(row)} fields, which is more than the others")
    cells = pd.DataFrame(list(rows.values()), list(rows), dtype=object).iloc[:, : len(_FIELDS)]
    fields = cells.apply(pd.to_numeric, errors="coerce").astype(float)
    for place in _PLACES.values():
        words = cells[place][fields[place].isna()].str.strip()
        if (words := words[~words.str.lower().isin(("", "nan", "na", "n/a", "null"))]).size:
            raise ValueError(f'line {words.index[0]} has "{words.iloc[0]}" in place of a number')
    fields = fields.set_axis(list(_FIELDS)[: fields.shape[1]], axis=1)
    return fields.mask(fields >= [_FIELDS[name] for name in fields])


def _trimmed(row: list[str]) -> list[str]:
    """A record without the empty cells that trailing commas add beyond its last field."""
    return row[: len(_FIELDS)] + list(filter(str.strip, row[len(_FIELDS) :]))


def _starts(fields: pd.DataFrame) -> tuple[pd.DatetimeIndex, int]:
    """The start of each record as if its clock were UTC, and the number of records an hour.

    Programs disagree on the field of minutes, so an hour's records are taken in turn.
    """
    days = pd.to_datetime(fields[["Year", "Month", "Day"]], errors="coerce")
    if (bad := days.isna() | ~fields["Hour"].isin(range(1, 25))).any():
        raise ValueError(f"line {bad.idxmax()} must start with a date and an hour from 1 to 24")
    hours = days + (fields["Hour"] - 1) * _HOUR
    counts = hours.groupby(hours).transform("size")
    per_hour = int(counts.mode()[0])
    if (bad := (counts != per_hour) | bool(60 % per_hour)).any():
        raise ValueError(
            f"the hour of line {bad.idxmax()} has {counts[bad].iloc[0]} records, but every hour "
            "needs the same number, such as 1 or 4"
        )
    starts = hours + hours.groupby(hours).cumcount() * (_HOUR / per_hour)
    return pd.DatetimeIndex(starts, tz="UTC").as_unit("us"), per_hour


def _from_pvgis(weather: WeatherFile, in_utc: pd.DatetimeIndex, late: float) -> WeatherFile:
    """``weather`` on PVGIS's clock, which is UTC whatever zone the file names.

    ``late`` is the time in hours from the end of each hour to the instant of its irradiance.
    """
    moment, data = pd.Timedelta(hours=1 + late).round("s"), weather.data
    if len(data) >= 7 * 24 and weather.offset and weather.longitude is not None:
        # Some users move the rows to that zone themselves.
        utc, local = (
            minutes_late(data["ghi"], starts + moment, weather.longitude)
            for starts in (in_utc, data.index)
        )
        if utc is not None and local is not None and abs(local) < abs(utc):
            return replace(weather, moment=moment)
    return replace(weather, data=data.set_axis(in_utc), moment=moment)
