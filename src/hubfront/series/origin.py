"""A column of a file as a study asks for it: one year of it, in its units, with gaps filled."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.download import fetch
from hubfront.errors import InputError
from hubfront.series.clock.calendar import is_a_year, period
from hubfront.series.clock.stamps import usual_step
from hubfront.series.gaps import fill_gaps, fill_warnings
from hubfront.series.read import Columns, read_column
from hubfront.series.reading import Reading
from hubfront.series.tables.options import ReadOptions
from hubfront.series.units import convert, is_energy
from hubfront.study.schema.series import FileSeries, Origin
from hubfront.study.schema.study import Study


def path_of(origin: Origin) -> Path:
    """The local path of an origin's file, which is downloaded first if need be."""
    return origin.file or fetch(str(origin.url), str(origin.sha256))


def read_origin(
    origin: Origin, column: Columns, timezone: str, path: Path | None = None
) -> Reading:
    """One column of an origin's file, cut to the origin's `year` if it has one.

    ``timezone`` is the study's, and applies unless the origin sets another.
    """
    options = options_of(origin, timezone)
    reading = read_column(path or path_of(origin), column, options)
    starts = reading.values.index
    if isinstance(reading.moment, pd.Timedelta) and reading.moment < usual_step(starts) / 2:
        # An instantaneous value, such as that of 12:10, stands for the step that contains it.
        late = starts[0] - starts[0].floor(usual_step(starts))
        values = reading.values.set_axis(starts - late)
        reading = replace(reading, values=values, moment=reading.moment + late)
    if origin.year is not None and not reading.typical:
        reading = _one_year(reading, origin.year, options.timezone)
    if origin.fill is None or not reading.values.hasnans:
        return reading
    made_up = fill_warnings(reading.evenly(reading.values.to_numpy()), origin.fill)
    return replace(reading, warnings=(*reading.warnings, *made_up))


def options_of(origin: Origin, timezone: str) -> ReadOptions:
    """An origin's keys as options for reading. ``timezone`` is the study's."""
    unit = origin.unit if isinstance(origin, FileSeries) else None
    return ReadOptions(
        origin.timezone or timezone,
        origin.stamp,
        origin.date_order,
        origin.decimal,
        origin.sheet,
        even_days=origin.even_days,
        year=origin.year,
        use_column_step=True,
        cumulative=origin.cumulative if isinstance(origin, FileSeries) else False,
        meter=isinstance(origin, FileSeries),
        resample_minutes=origin.resample_minutes,
        is_energy=is_energy(unit) if origin.resample_minutes and unit and unit != "1" else None,
    ).with_keys({"where": origin.where, "missing": origin.missing})


def _one_year(reading: Reading, year: int, timezone: str) -> Reading:
    """The part of ``reading`` that lies in the calendar year ``year``."""
    starts = reading.values.index
    chosen = starts.tz_convert(timezone).year == year
    if not chosen.any():
        raise InputError(f"it has nothing of {year}: it covers {period(starts)}.")
    if reading.minutes[~chosen].sum() < 24 * 60:
        if is_a_year(starts):  # the file is that year, but in another time zone
            return reading
    elif reading.minutes[chosen].sum() < 365 * 24 * 60 and (starts.year == year).sum() > sum(
        chosen
    ):
        chosen = starts.year == year  # the first or last year of a file in UTC
    return replace(
        reading,
        values=reading.values[chosen],
        minutes=reading.minutes[chosen],
        lines=reading.lines[chosen],
        spread=None if reading.spread is None else reading.spread[chosen],
    )


def measured_values(spec: FileSeries, study: Study) -> pd.Series:
    """A file's series in the study's units, on a uniform step, with short gaps filled.

    Energy becomes power before anything is resampled.
    """
    reading = read_origin(spec, spec.column, study.time.timezone)

    def rates(values: np.ndarray) -> pd.Series:
        if spec.unit:
            values = convert(values, reading.hours, spec.unit, study.units)
        elif reading.facts.unit is not None and (spec.annual or spec.peak):
            with suppress(InputError):
                values = convert(values, reading.hours, reading.facts.unit, study.units)
        return reading.evenly(values)

    values = fill_gaps(rates(reading.values.to_numpy()), spec.fill)
    if reading.spread is None:
        return values
    # A register knows how much was used in a gap, though not when.
    known = rates(reading.spread)
    return values.mask(values.notna() & known.notna(), known)


def filled_values(spec: FileSeries, study: Study) -> tuple[pd.Series, pd.Series]:
    """The `measured_values` of a series, and a mask of those that its `fill` made up."""
    values = measured_values(spec, study)
    unfilled = measured_values(spec.model_copy(update={"fill": None}), study)
    return values, values.notna() & unfilled.isna()
