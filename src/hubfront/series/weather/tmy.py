"""NREL's typical years, TMY2 and TMY3. Both count hours 1 to 24 on the site's standard time.

pvlib's readers fail on a comma (TMY3) or a space (TMY2) in the name of the station.
"""

import io
import re

import numpy as np
import pandas as pd

from hubfront.series.weather.weather_file import UNITS, WeatherFile

TMY2_SITE = (
    r" *\d{5} .{1,40}? (-?\d\d?) +([NS]) *(\d\d?) +(\d\d?) +([EW]) *(\d{1,3}) +(\d\d?) +-?\d+\s*"
)
"""The first line of a TMY2 file: station, time zone, latitude, longitude and elevation."""
_HOUR = pd.Timedelta(hours=1)
# The place of each field in a TMY2 record, counted from the first digit of its year.
_TMY2_FIELDS = {
    "year": (0, 2),
    "month": (2, 4),
    "day": (4, 6),
    "hour": (6, 8),
    "ETR": (8, 12),
    "ETRN": (12, 16),
    "GHI": (16, 20),
    "DNI": (22, 26),
    "DHI": (28, 32),
    "TotCld": (58, 60),
    "OpqCld": (62, 64),
    "DryBulb": (66, 70),
    "DewPoint": (72, 76),
    "RHum": (78, 81),
    "Pressure": (83, 87),
    "Wdir": (89, 92),
    "Wspd": (94, 97),
}
_TMY2_TENTHS = {"DryBulb": "degC", "DewPoint": "degC", "Wspd": "m/s"}
_TMY3_HEADINGS = ["GHI (W/m^2)", "DNI (W/m^2)", "DHI (W/m^2)", "Dry-bulb (C)", "Wspd (m/s)"]
_TMY3_UNITS = {"(W/m^2)": "W/m2", "(C)": "degC", "(m/s)": "m/s"}


def read_tmy2(text: str) -> WeatherFile:
    """The contents of a TMY2 file, with tenths as whole units. Raises ValueError if damaged."""
    first, *lines = text.splitlines()
    site = re.fullmatch(TMY2_SITE, first)
    assert site is not None
    latitude = (int(site[3]) + int(site[4]) / 60) * (1 if site[2] == "N" else -1)
    longitude = (int(site[6]) + int(site[7]) / 60) * (1 if site[5] == "E" else -1)
    records = {n: line.strip() for n, line in enumerate(lines, start=2) if line.strip()}
    for line, record in records.items():
        if not re.match(r"\d{8}[\d ]{12}[A-Z?].{78}", record):
            raise ValueError(f"line {line} does not have the fixed columns of TMY2")
    cells = pd.Series(records, dtype="str")
    fields = pd.DataFrame({n: cells.str[a:b].astype(float) for n, (a, b) in _TMY2_FIELDS.items()})
    # Nines throughout mark a gap, except in the year.
    nines = {n: 10 ** (b - a) - 1 for n, (a, b) in _TMY2_FIELDS.items() if n != "year"}
    fields = fields.replace(nines, np.nan)
    fields[list(_TMY2_TENTHS)] /= 10
    years = fields["year"] + np.where(fields["year"] < 50, 2000, 1900)
    days = pd.to_datetime(fields[["month", "day"]].assign(year=years))
    offset = int(site[1])
    data = _data(fields[["GHI", "DNI", "DHI", "DryBulb", "Wspd"]], days, fields["hour"] - offset)
    units = _TMY2_TENTHS | dict.fromkeys(("ETR", "ETRN"), "W/m2")
    return WeatherFile(data, fields, latitude, longitude, offset, units=units)


def read_tmy3(text: str) -> WeatherFile:
    """The contents of a TMY3 file. Raises ValueError or KeyError if it is damaged."""
    first, *lines = text.splitlines()
    if not (site := re.search(r"((?:, *[-+]?[\d.]+ *){4})(?:$|,(?! *[-+]?\d))", first)):
        raise ValueError("line 1 must give its time zone, latitude, longitude and elevation")
    offset, latitude, longitude, _ = map(float, site[1].split(",")[1:])
    cells = pd.read_csv(io.StringIO("\n".join(lines)), index_col=False, low_memory=False)
    cells = cells.dropna(how="all")
    usual = cells.columns.intersection(_TMY3_HEADINGS)
    cells[usual] = cells[usual].astype(float)
    numbers = cells.select_dtypes("number").astype(float)
    fields = numbers.mask(numbers == -9900).reindex(columns=cells.columns)
    hours = cells["Time (HH:MM)"].str.partition(":")[0].astype(int)
    days = pd.to_datetime(cells["Date (MM/DD/YYYY)"], format="%m/%d/%Y")
    units = {h: unit for h in fields for end, unit in _TMY3_UNITS.items() if h.endswith(end)}
    data = _data(fields.reindex(columns=_TMY3_HEADINGS), days, hours - offset)
    data = data.loc[:, np.isin(_TMY3_HEADINGS, usual)]
    return WeatherFile(data, fields, latitude, longitude, offset, units=units)


def _data(columns: pd.DataFrame, days: pd.Series, ends: pd.Series) -> pd.DataFrame:
    """The columns under pvlib's names, by start. ``ends`` count hours from 00:00 UTC."""
    starts = pd.DatetimeIndex(days + (ends - 1) * _HOUR, tz="UTC").as_unit("us")
    return columns.set_axis(list(UNITS), axis=1).set_axis(starts)
