"""The standard weather formats (EPW, TMY2, TMY3, DWD), whose headers give the site and clock."""

import csv
import re
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.errors import InputError, suggest
from hubfront.series.clock.calendar import consecutive
from hubfront.series.clock.places import zone_on
from hubfront.series.clock.stamps import usual_step
from hubfront.series.reading import FileFacts, Reading
from hubfront.series.tables.table import NoColumnError
from hubfront.series.weather.dwd import read_dwd
from hubfront.series.weather.epw import read_epw
from hubfront.series.weather.tmy import TMY2_SITE, read_tmy2, read_tmy3
from hubfront.series.weather.weather_file import WeatherFile

_DWD = r"TRY\d\d\s|Koordinatensystem\s*:"


def is_weather_file(start: bytes) -> bool:
    """Whether a file's first bytes, in any encoding, are those of a standard weather file."""
    pattern = rf"^\W{{0,3}}(LOCATION,|{_DWD}|{TMY2_SITE}[\r\n])|[\r\n]Date \(MM/DD/YYYY\),"
    return bool(re.search(pattern.encode(), start.replace(b"\0", b"")))


def read_weather_file(path: Path, text: str) -> WeatherFile | None:
    """Read an EPW, TMY2, TMY3 or DWD file; None if it is none of them."""
    first, second, *_ = [*text[:5000].splitlines(), "", ""]
    try:
        # A table's first heading may be LOCATION too, but its other headings are no figures.
        if first.startswith("LOCATION,") and (re.search(r",[-+ ]*\d", first) or not second):
            return read_epw(text)
        if second.startswith("Date (MM/DD/YYYY),"):
            return read_tmy3(text)
        if re.fullmatch(TMY2_SITE, first):
            return read_tmy2(text)
        if re.match(_DWD, first):
            return read_dwd(text)
    except (ValueError, LookupError, TypeError, AttributeError, csv.Error) as error:
        why = str(error).splitlines()[0].rstrip(".")
        raise InputError(f"{path} starts like a weather file, but is damaged: {why}.") from None
    return None


def weather_reading(path: Path, weather: WeatherFile, column: str) -> Reading:
    """One column of a weather file, with the unit, clock and stamps that its format fixes."""
    if (found := weather.find(column)) is None:
        raise NoColumnError(f'{path} has no column "{column}". {suggest(column, weather.headings)}')
    values, unit = found
    if values.isna().all() and column not in weather.data:
        raise InputError(f'{path} has no values in the column "{column}".')
    values = consecutive(values)
    minutes = np.full(len(values), usual_step(values.index) // pd.Timedelta(minutes=1))
    position = weather.latitude, weather.longitude
    facts = FileFacts(unit, zone_on(weather.offset), position)
    return Reading(
        path,
        values,
        minutes,
        0 * minutes,
        facts,
        weather.data.index,
        weather.moment,
        warnings=weather.warnings,
    )
