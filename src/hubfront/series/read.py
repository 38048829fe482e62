"""One column of a user's file, as a regular series in UTC."""

import unicodedata
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.errors import InputError, suggest
from hubfront.files import read_text
from hubfront.series.calendar import consecutive, period
from hubfront.series.download import path_of
from hubfront.series.stamps import interval_starts, usual_step
from hubfront.series.table import Table
from hubfront.series.weather_files import read_weather_file
from hubfront.study.series import Origin


def read_series(
    path: str | Path, column: str, timezone: str | None = None, stamp: str = "start"
) -> pd.Series:
    """Read one column of a CSV, EPW, TMY3 or DWD file.

    The result is indexed by interval starts in UTC, at the file's own step, with NaN where the
    file has no value. ``timezone`` applies to stamps that carry no zone (default UTC), and
    ``stamp="end"`` says that stamps mark interval ends. Columns of weather files go by pvlib's
    names: ghi, dni, dhi, temp_air and wind_speed.

    Raises InputError, with the line and the mend, where the file cannot be read with certainty.
    """
    if stamp not in ("start", "end"):
        raise InputError(f'stamp is "{stamp}". {suggest(stamp, ("start", "end"))}')
    path, column = Path(path), unicodedata.normalize("NFC", str(column))
    text = read_text(path)
    if (weather := read_weather_file(path, text)) is not None:
        if column not in weather.data:
            raise InputError(f'{path} has no column "{column}". {suggest(column, weather.data)}')
        return weather.data[column]
    table = Table.parse(path, text, column)
    values = pd.Series(table.numbers(), interval_starts(table, timezone, stamp), name=column)
    return _regular(values, table)


def read_origin(origin: Origin, column: str, timezone: str) -> pd.Series:
    """A column of a file that a study names. ``timezone`` is the study's own."""
    timezone = origin.timezone or timezone
    values = consecutive(read_series(path_of(origin), column, timezone, origin.stamp))
    if origin.year is None:
        return values
    chosen = values[values.index.tz_convert(timezone).year == origin.year]
    if chosen.empty:
        raise InputError(f"it has nothing of {origin.year}: it covers {period(values.index)}.")
    return chosen


def _regular(values: pd.Series, table: Table) -> pd.Series:
    def refuse(bad: np.ndarray, why: str) -> None:
        if bad.any():
            raise InputError(f"{table.path}:{table.cells.index[bad][0]}: this row's time {why}")

    known = values.index.notna()
    refuse(
        ~known & values.notna().to_numpy(),
        "is skipped by the clock change. If the file has no summer time, set timezone to a "
        "fixed one, such as Etc/GMT-1 for UTC+1.",
    )
    refuse(
        known & values.index.duplicated(),
        "stands twice. If the stamps are local time, set timezone, such as Europe/Zurich.",
    )
    if not known.any():
        raise InputError(f"{table.path} has no values.")
    ordered = values[known].sort_index()
    step = usual_step(ordered.index)
    grid = pd.date_range(ordered.index[0], ordered.index[-1], freq=step)
    minutes = step / pd.Timedelta(minutes=1)
    refuse(known & ~values.index.isin(grid), f"is off the file's step of {minutes:g} minutes.")
    return ordered.reindex(grid)
