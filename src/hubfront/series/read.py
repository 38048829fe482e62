"""One column of a user's file, as a series in UTC."""

import hashlib
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.errors import InputError, suggest
from hubfront.files import read_bytes, read_text
from hubfront.series import notes
from hubfront.series.calendar import consecutive
from hubfront.series.dates import DAY
from hubfront.series.layout import END
from hubfront.series.numbers import numbers
from hubfront.series.stamps import intervals, on_own_step, usual_step
from hubfront.series.table import NoColumnError, Table
from hubfront.series.weather_files import LONG_NAMES, Site, read_weather_file
from hubfront.series.zones import to_utc, zone_named
from hubfront.sheets import read_sheets

_CHOICES = {
    "stamp": ("start", "end"),
    "date_order": (None, "dmy", "mdy", "ymd"),
    "decimal": (None, "point", "comma"),
}


@dataclass(frozen=True)
class Options:
    """How to read a file. The fields are those of a study's ``Origin``."""

    timezone: str = "UTC"
    stamp: str = "start"
    date_order: str | None = None
    decimal: str | None = None
    sheet: str | None = None
    missing: tuple[float | str, ...] | None = None
    even_days: bool = False
    year: int | None = None
    own_step: bool = False
    """Drop the empty rows of a column that has a longer step than its file."""


@dataclass(frozen=True, eq=False)
class Reading:
    """A column in the file's own unit, over intervals that follow each other."""

    path: Path
    values: pd.Series
    """By interval start in UTC; NaN in a gap."""
    minutes: np.ndarray
    """The length of each interval."""
    lines: np.ndarray
    """The line of each interval, or 0."""
    unit: str | None = None
    """As the file states it."""
    position: tuple[float | None, float | None] = (None, None)
    own_dates: pd.DatetimeIndex | None = None
    """For a typical year, which is restamped as one year, the starts as its file has them."""
    moment: pd.Timedelta | None = None
    """For values of an instant, how long after the start of its interval."""

    @property
    def hours(self) -> np.ndarray:
        return self.minutes / 60

    @property
    def typical(self) -> bool:
        return self.own_dates is not None

    def evenly(self, rates: np.ndarray) -> pd.Series:
        """One rate per interval, repeated to the longest step that divides all intervals."""
        step = int(np.gcd.reduce(self.minutes))
        repeated = np.repeat(rates, self.minutes // step)
        starts = pd.date_range(self.values.index[0], periods=len(repeated), freq=f"{step}min")
        return pd.Series(repeated, starts)

    def place(self, time: pd.Timestamp) -> str:
        """The file and the line that holds a time, or else the last line before it."""
        lines = self.lines[: self.values.index.searchsorted(time, side="right")]
        return f"{self.path}:{lines[lines > 0][-1]}" if lines.any() else str(self.path)


def read_series(
    path: str | Path,
    column: str | int,
    timezone: str | None = None,
    stamp: str = "start",
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    missing: Sequence[float | str] | None = None,
    even_days: bool = False,
) -> pd.Series:
    """Read one column, by heading or by number from 1, of a CSV, xlsx, EPW, TMY3 or DWD file.

    The result is indexed by interval starts in UTC, at the file's own step and in its own unit,
    with NaN where the file has no value. A typical year keeps the dates of its months, in the
    file's order. ``timezone`` applies to stamps that carry no zone when the file names none
    (default UTC), and ``stamp="end"`` says that stamps mark interval ends. Columns of weather
    files go by pvlib's names: ghi, dni, dhi, temp_air and wind_speed.

    Raises InputError, with the line and the mend, where the file cannot be read with certainty.
    The other arguments settle such cases: ``date_order`` is "dmy", "mdy" or "ymd"; ``decimal`` is
    "point" or "comma"; ``sheet`` names a workbook's sheet; ``missing`` lists the marks for no
    value; ``even_days`` says that a local clock has 24 hours even on the days when it changes.
    """
    if isinstance(missing, str | int | float):
        missing = [missing]
    marks = None if missing is None else tuple(missing)
    options = Options(str(timezone or "UTC"), stamp, date_order, decimal, sheet, marks, even_days)
    for name, choices in _CHOICES.items():
        if (value := getattr(options, name)) not in choices:
            raise InputError(f'{name} is "{value}". {suggest(value, filter(None, choices))}')
    reading = read_column(Path(path), str(column), options)
    values = reading.values.rename(column).copy()
    return values if reading.own_dates is None else values.set_axis(reading.own_dates)


def read_column(path: Path, column: str, options: Options) -> Reading:
    """The result is shared between callers, who must not change it."""
    digest = hashlib.sha256(read_bytes(path)).digest()
    return _read(path, digest, unicodedata.normalize("NFC", column), options)


@lru_cache(maxsize=64)
def _parsed(path: Path, digest: bytes) -> Site | dict[str, Table | InputError]:
    start = read_bytes(path)[:2000].replace(b"\0", b"")
    if re.search(rb"^\W{0,3}(LOCATION,|TRY\d\d\s)|\nDate \(MM/DD/YYYY\),", start) and (
        site := read_weather_file(path, read_text(path))
    ):
        return site
    tables: dict[str, Table | InputError] = {}
    for name, sheet in read_sheets(path).items():
        try:
            tables[name] = Table.parse(path, sheet)
        except InputError as error:  # it may be a workbook's sheet of notes
            tables[name] = error
    return tables


@lru_cache(maxsize=512)
def _read(path: Path, digest: bytes, column: str, options: Options) -> Reading:
    parsed = _parsed(path, digest)
    if isinstance(parsed, Site):
        return _from_site(path, parsed, column)
    table, place = _locate(path, parsed, column, options.sheet)
    values = numbers(table, place, options.decimal, options.missing)
    if np.isnan(values).all():
        raise InputError(f'{path} has no values in the column "{column}".')
    edges, rows, moved = _intervals(table, ~np.isnan(values), options)
    starts = _index(edges[:-1])
    moment = None
    if notes.is_pvgis(table):
        moment = pd.Timedelta(hours=notes.figure(table, "irradiance time offset") or 0)
    return Reading(
        path,
        pd.Series(np.where(rows < 0, np.nan, values[rows]), starts),
        np.diff(edges),
        np.where(rows < 0, 0, table.cells.index.to_numpy()[rows]),
        notes.stated_unit(table, place),
        notes.stated_position(table),
        None if moved is None else _index(edges[:-1] + moved[np.maximum.accumulate(rows)]),
        moment,
    )


def _from_site(path: Path, site: Site, column: str) -> Reading:
    name = re.sub(r"\s*\(.*", "", column).strip().casefold()
    if (name := LONG_NAMES.get(name, name)) not in site.data:
        raise NoColumnError(f'{path} has no column "{column}". {suggest(column, site.data)}')
    values = consecutive(site.data[name])
    minutes = np.full(len(values), usual_step(values.index) // pd.Timedelta(minutes=1))
    position = site.latitude, site.longitude
    return Reading(path, values, minutes, 0 * minutes, None, position, site.data.index)


def _locate(
    path: Path, tables: dict[str, Table | InputError], column: str, sheet: str | None
) -> tuple[Table, int]:
    if sheet is not None and sheet not in tables:
        mend = "It is not a workbook." if "" in tables else suggest(sheet, tables)
        raise InputError(f'{path} has no sheet "{sheet}". {mend}')
    found, errors = {}, []
    for name, table in tables.items():
        if sheet in (None, name):
            try:
                if isinstance(table, InputError):
                    raise table
                found[name] = table, table.find(column)
            except InputError as error:
                errors.append((isinstance(table, Table) and table.times is not None, error))
    found = {name: one for name, one in found.items() if one[0].times is not None} or found
    if len(found) > 1:
        raise InputError(f'{path} has "{column}" on the sheets {", ".join(found)}. Set sheet.')
    if not found:
        raise max(errors, key=lambda e: e[0])[1] if errors else InputError(f"{path} is empty.")
    return found.popitem()[1]


def _intervals(
    table: Table, valued: np.ndarray, options: Options
) -> tuple[np.ndarray, np.ndarray, np.ndarray | None]:
    """Edges in minutes of UTC; each interval's row, or -1; and a typical year's shifts by row."""
    if table.times is None:
        return _whole_year(table, options), np.arange(len(valued)), None
    stamps = table.stamps(options.date_order)
    headed_end = any(END.search(table.headings[n]) for n in table.time_columns)
    ends = stamps.lengths is None and (options.stamp == "end" or stamps.ends or headed_end)
    rows, moments = to_utc(table, stamps, valued, options.timezone, ends, options.even_days)
    stated = stamps.lengths
    if options.own_step and not (kept := on_own_step(moments, valued[rows])).all():
        rows, moments, stated = rows[kept], moments[kept], None
    edges, places = intervals(
        moments,
        None if stated is None else stated[rows],
        ends,
        lambda bad, why: table.refuse(np.isin(np.arange(len(valued)), rows[bad]), why),
    )
    return edges, np.where(places < 0, -1, rows[places]), stamps.moved


def _whole_year(table: Table, options: Options) -> np.ndarray:
    if options.year is None:
        raise InputError(
            f"{table.path} has no column of time stamps like 2021-03-31 14:00. "
            "If its rows are one whole year from 1 January, set year in the study."
        )
    zone = zone_named(options.timezone)
    start, end = (pd.Timestamp(options.year + n, 1, 1, tz=zone).timestamp() // 60 for n in (0, 1))
    step = (end - start) / len(table.cells)
    if step not in (1, 5, 10, 15, 30, 60, DAY):
        raise InputError(
            f"{table.path} has no time stamps, and its {len(table.cells)} rows do not make up "
            f"{options.year}, which has {(end - start) / 60:g} hours."
        )
    return np.arange(start, end + 1, step).astype(np.int64)


def _index(minutes: np.ndarray) -> pd.DatetimeIndex:
    index = pd.DatetimeIndex((minutes * 60).astype("datetime64[s]"), tz="UTC").as_unit("us")
    steps = np.unique(np.diff(minutes))
    return pd.DatetimeIndex(index, freq=f"{steps[0]}min") if len(steps) == 1 else index
