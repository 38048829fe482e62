"""One column of a user's file, as a series in UTC."""

import gc
import hashlib
import unicodedata
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Remedy, UnsetKeyError, suggest
from hubfront.files import read_bytes
from hubfront.series.advice import Keys, tried
from hubfront.series.reading import Reading
from hubfront.series.rows.splits import split_load
from hubfront.series.tables.column import read_intervals
from hubfront.series.tables.contents import contents, locate
from hubfront.series.tables.intervals import Intervals, added
from hubfront.series.tables.options import ReadOptions, as_texts
from hubfront.series.tables.table import Table
from hubfront.series.weather.formats import weather_reading
from hubfront.series.weather.instants import with_sun_moment
from hubfront.series.weather.weather_file import WeatherFile

Columns = str | int | Sequence[str | int]
"""A column's heading or its number from 1, or a list of columns that are to be added."""
_CHOICES = {
    "stamp": (None, "start", "end"),
    "date_order": (None, "dmy", "mdy", "ymd"),
    "decimal": (None, "point", "comma"),
    "resample_minutes": (None, 1, 5, 10, 15, 30, 60),
}


def read_series(
    path: str | Path,
    column: Columns,
    timezone: str | None = None,
    stamp: str | None = None,
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Sequence[float | str] | None = None,
    even_days: bool = False,
    cumulative: bool | None = None,
    where: Mapping[str, object] | None = None,
    resample_minutes: int | None = None,
) -> pd.Series:
    """Read one column, by heading or by number from 1, of a table, meter or weather file.

    The result is indexed by interval starts in UTC, at the file's own step and in its own unit,
    with NaN where the file has no value. A typical year keeps the dates of its months, in the
    file's order. ``timezone`` applies to stamps that carry no zone when the file names none
    (default UTC), and ``stamp="end"`` says that stamps mark interval ends. Columns of weather
    files go by their own headings, or by pvlib's names: ghi, dni, dhi, temp_air and wind_speed.
    A list of columns gives their sum.

    Raises InputError, with the line and a remedy, where the file cannot be read with certainty.
    The other arguments settle such cases: ``date_order`` is "dmy", "mdy" or "ymd"; ``decimal`` is
    "point" or "comma"; ``sheet`` names a workbook's sheet; ``missing`` lists the marks for no
    value; ``even_days`` says that a local clock has 24 hours even on the days when it changes;
    ``cumulative`` says whether the column is a running total, whose rises are then returned;
    ``where`` picks rows by other columns, such as ``{"Read Type": "import"}``, and a list there
    gives the sum of those rows; ``resample_minutes`` brings irregular rows to steps of that length.
    What is read but in doubt, such as one tariff's part of a load, gives a UserWarning.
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
        resample_minutes=resample_minutes,
    ).with_keys({"where": where or {}})
    for name, choices in _CHOICES.items():
        if (value := getattr(options, name)) not in choices:
            raise InputError(f'{name} is "{value}". {suggest(value, filter(None, choices))}')
    reading = read_column(Path(path), column, options)
    for warning in reading.warnings:
        warnings.warn(warning, stacklevel=2)
    label = column if isinstance(column, str | int) else " + ".join(as_texts(column))
    values = reading.values.rename(label).copy()
    return values if reading.file_dates is None else values.set_axis(reading.file_dates)


def read_column(path: Path, column: Columns, options: ReadOptions) -> Reading:
    """One column of a file, or the sum of several.

    The result is cached and shared, so callers must not change it.
    """
    return _checked(_Request.of(path, column, options))[0]


def gap_causes(path: Path, column: Columns, options: ReadOptions) -> tuple[UnsetKeyError, ...]:
    """What a file shows about why a column that `read_column` reads has gaps."""
    return _checked(_Request.of(path, column, options))[1]


class _Request(NamedTuple):
    """What to read. The file's ``digest`` makes the caches expire with its content."""

    path: Path
    digest: bytes
    columns: tuple[str, ...]
    options: ReadOptions

    @classmethod
    def of(cls, path: Path, column: Columns, options: ReadOptions) -> "_Request":
        columns = tuple(unicodedata.normalize("NFC", one) for one in as_texts(column))
        if not columns or not all(values for _, values in options.where):
            raise InputError("An empty list chooses nothing. List at least one column or value.")
        return cls(path, hashlib.sha256(read_bytes(path)).digest(), columns, options)

    def with_keys(self, keys: Keys) -> "_Request":
        options = self.options.with_keys({k: v for k, v in keys.items() if k != "column"})
        return self._replace(columns=as_texts(keys.get("column", self.columns)), options=options)

    def attempt(self, keys: Keys) -> float:
        """The `Attempt` for this request."""
        reading = _read(self.with_keys(keys)).reading
        return float(np.average(reading.values.isna(), weights=reading.minutes))


class _Found(NamedTuple):
    reading: Reading
    intervals: Intervals | None = None
    """None for a weather file."""
    columns: Sequence[tuple[Table, int]] = ()


@lru_cache(maxsize=512)
def _checked(request: _Request) -> tuple[Reading, tuple[UnsetKeyError, ...]]:
    """The reading with its warnings, and the causes of its gaps. All advice has been tried."""
    try:
        reading, intervals, _ = _read(request)
    except UnsetKeyError as error:
        error = tried(error, request.attempt)
        remedies = [_for_whole_load(remedy, request) for remedy in error.remedies]
        raise type(error)(error.fault, remedies, error.otherwise) from None
    if intervals is None:
        return reading, ()
    doubts, causes = list(intervals.doubts), list(intervals.gap_causes)
    if split := _split(request):
        doubts.append(split)
        causes.append(split)
    found = dict.fromkeys(str(tried(doubt, request.attempt)) for doubt in doubts)
    distinct = {cause.fault: cause for cause in causes}
    return replace(reading, warnings=(*reading.warnings, *found)), tuple(distinct.values())


def _split(request: _Request) -> UnsetKeyError | None:
    """The fault of reading only a part of a load, if its parts can be added; otherwise None."""
    _, intervals, columns = _read(request)
    if intervals is None or not request.options.meter or len({id(t) for t, _ in columns}) > 1:
        return None
    split = split_load(columns[0][0], [place for _, place in columns], request.options, intervals)
    return split if split and tried(split, request.attempt).remedies else None


def _for_whole_load(remedy: Remedy, request: _Request) -> Remedy:
    """``remedy``, with the rows of all tariffs if it is a `where` that chooses only one."""
    if remedy.key == "where":
        with suppress(InputError):
            split = _split(request.with_keys({"where": remedy.values[0]}))
            if split and "where" in split.likely:
                return replace(remedy, values=[split.likely["where"]])
    return remedy


@lru_cache(maxsize=512)
def _read(request: _Request) -> _Found:
    path, digest, names, options = request
    with _collector_paused():
        parts = contents(path, digest, options.year)
        columns = []
        for name in names:
            found = locate(path, parts, name, options.sheet, options.where)
            if isinstance(found, WeatherFile):
                if options.where or options.cumulative or options.resample_minutes or names[1:]:
                    raise InputError(
                        f"{path} is a weather file. Remove where, cumulative, resample_minutes "
                        "and any second column."
                    )
                return _Found(weather_reading(path, found, name))
            columns.append(found)
        table = columns[0][0]
        if all(one is table for one, _ in columns):
            intervals = read_intervals(table, [place for _, place in columns], options)
        else:
            each = [read_intervals(one, [place], options) for one, place in columns]
            intervals = added(each, f"The columns that are chosen from {path}")
    reading = Reading(
        table.path,
        pd.Series(intervals.values, _index(intervals.edges[:-1])),
        np.diff(intervals.edges),
        intervals.lines,
        intervals.facts,
        None if intervals.moved is None else _index(intervals.edges[:-1] + intervals.moved),
        spread=intervals.spread,
    )
    return _Found(with_sun_moment(table, reading, options.stamp), intervals, columns)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Pause the garbage collector, which would walk a long file's rows again and again."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _index(minutes: np.ndarray) -> pd.DatetimeIndex:
    """A UTC index from minutes since 1970, with a frequency if they are evenly spaced."""
    index = pd.DatetimeIndex((minutes * 60).astype("datetime64[s]"), tz="UTC").as_unit("us")
    steps = np.unique(np.diff(minutes))
    return pd.DatetimeIndex(index, freq=f"{steps[0]}min") if len(steps) == 1 else index
