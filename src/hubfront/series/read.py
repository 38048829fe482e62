"""One column of a user's file, as a series in UTC."""

import hashlib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.errors import InputError, UnsetKeyError, suggest
from hubfront.files import read_bytes
from hubfront.series.advice import Keys, tried
from hubfront.series.clock.calendar import consecutive
from hubfront.series.clock.places import zone_on
from hubfront.series.clock.stamps import usual_step
from hubfront.series.reading import FileFacts, Reading
from hubfront.series.tables.column import read_intervals
from hubfront.series.tables.contents import contents, locate
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.table import NoColumnError
from hubfront.series.weather.formats import LONG_NAMES, WeatherFile
from hubfront.series.weather.instants import with_sun_moment

_CHOICES = {
    "stamp": (None, "start", "end"),
    "date_order": (None, "dmy", "mdy", "ymd"),
    "decimal": (None, "point", "comma"),
}


def read_series(
    path: str | Path,
    column: str | int,
    timezone: str | None = None,
    stamp: str | None = None,
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Sequence[float | str] | None = None,
    even_days: bool = False,
    cumulative: bool | None = None,
    where: Mapping[str, str | int] | None = None,
) -> pd.Series:
    """Read one column, by heading or by number from 1, of a table, meter or weather file.

    The result is indexed by interval starts in UTC, at the file's own step and in its own unit,
    with NaN where the file has no value. A typical year keeps the dates of its months, in the
    file's order. ``timezone`` applies to stamps that carry no zone when the file names none
    (default UTC), and ``stamp="end"`` says that stamps mark interval ends. Columns of weather
    files go by pvlib's names: ghi, dni, dhi, temp_air and wind_speed.

    Raises InputError, with the line and a remedy, where the file cannot be read with certainty.
    The other arguments settle such cases: ``date_order`` is "dmy", "mdy" or "ymd"; ``decimal`` is
    "point" or "comma"; ``sheet`` names a workbook's sheet; ``missing`` lists the marks for no
    value; ``even_days`` says that a local clock has 24 hours even on the days when it changes;
    ``cumulative`` says whether the column is a running total, whose rises are then returned;
    ``where`` picks rows by other columns, such as ``{"Read Type": "import"}``.
    """
    if isinstance(missing, str | int | float):
        missing = [missing]
    marks = None if missing is None else tuple(missing)
    if not isinstance(where, Mapping | None):
        raise InputError(f'where is "{where}". Give columns and values, like {{"Type": "import"}}.')
    if cumulative not in (None, True, False):
        raise InputError(f'cumulative is "{cumulative}". Choose from: True, False.')
    options = ReadOptions(
        str(timezone or "UTC"),
        stamp,
        date_order,
        decimal,
        sheet,
        marks,
        even_days,
        cumulative=cumulative,
    ).with_keys({"where": where or {}})
    for name, choices in _CHOICES.items():
        if (value := getattr(options, name)) not in choices:
            raise InputError(f'{name} is "{value}". {suggest(value, filter(None, choices))}')
    reading = read_column(Path(path), str(column), options)
    values = reading.values.rename(column).copy()
    return values if reading.file_dates is None else values.set_axis(reading.file_dates)


def read_column(path: Path, column: str, options: ReadOptions) -> Reading:
    """One column of a file. The result is cached and shared, so callers must not change it."""
    digest = hashlib.sha256(read_bytes(path)).digest()
    column = unicodedata.normalize("NFC", column)

    def attempt(keys: Keys) -> float:
        reading = _read(path, digest, column, options.with_keys(keys))
        return float(np.average(reading.values.isna(), weights=reading.minutes))

    try:
        return _read(path, digest, column, options)
    except UnsetKeyError as error:
        raise tried(error, attempt) from None


@lru_cache(maxsize=512)
def _read(path: Path, digest: bytes, column: str, options: ReadOptions) -> Reading:
    """The cached part of `read_column`. ``digest`` makes the cache expire with the content."""
    found = locate(path, contents(path, digest, options.year), column, options.sheet)
    if isinstance(found, WeatherFile):
        if options.where or options.cumulative:
            raise InputError(f"{path} is a weather file. Remove where and cumulative.")
        return _from_weather_file(path, found, column)
    table, place = found
    intervals = read_intervals(table, place, options)
    reading = Reading(
        table.path,
        pd.Series(intervals.values, _index(intervals.edges[:-1])),
        np.diff(intervals.edges),
        intervals.lines,
        intervals.facts,
        None if intervals.moved is None else _index(intervals.edges[:-1] + intervals.moved),
        spread=intervals.spread,
    )
    return with_sun_moment(table, reading, options.stamp)


def _from_weather_file(path: Path, weather: WeatherFile, column: str) -> Reading:
    name = re.sub(r"\s*\(.*", "", column).strip().casefold()
    if (name := LONG_NAMES.get(name, name)) not in weather.data:
        raise NoColumnError(f'{path} has no column "{column}". {suggest(column, weather.data)}')
    values = consecutive(weather.data[name])
    minutes = np.full(len(values), usual_step(values.index) // pd.Timedelta(minutes=1))
    position, zone = (weather.latitude, weather.longitude), zone_on(weather.offset)
    return Reading(
        path,
        values,
        minutes,
        0 * minutes,
        FileFacts(zone=zone, position=position),
        weather.data.index,
        weather.moment,
    )


def _index(minutes: np.ndarray) -> pd.DatetimeIndex:
    """A UTC index from minutes since 1970, with a frequency if they are evenly spaced."""
    index = pd.DatetimeIndex((minutes * 60).astype("datetime64[s]"), tz="UTC").as_unit("us")
    steps = np.unique(np.diff(minutes))
    return pd.DatetimeIndex(index, freq=f"{steps[0]}min") if len(steps) == 1 else index
