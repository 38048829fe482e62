"""A column of a file as a study asks for it: one year of it, in its units, with gaps filled."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.download import fetch
from hubfront.errors import InputError
from hubfront.series.clock.calendar import is_a_year, period
from hubfront.series.clock.stamps import usual_step
from hubfront.series.read import Reading, read_column
from hubfront.series.tables.options import ReadOptions
from hubfront.series.tables.stated_units import VOLUME
from hubfront.series.units import convert
from hubfront.study.schema.series import FileSeries, Fill, Origin
from hubfront.study.schema.study import Study


def path_of(origin: Origin) -> Path:
    """The local path of an origin's file, which is downloaded first if need be."""
    return origin.file or fetch(str(origin.url), str(origin.sha256))


def read_origin(origin: Origin, column: str, timezone: str, path: Path | None = None) -> Reading:
    """One column of an origin's file, cut to the origin's `year` if it has one.

    ``timezone`` is the study's, and applies unless the origin sets another.
    """
    options = ReadOptions(
        origin.timezone or timezone,
        origin.stamp,
        origin.date_order,
        origin.decimal,
        origin.sheet,
        None if origin.missing is None else tuple(origin.missing),
        origin.even_days,
        origin.year,
        use_column_step=True,
        cumulative=origin.cumulative if isinstance(origin, FileSeries) else False,
        where=tuple(origin.where.items()),
        meter=isinstance(origin, FileSeries),
    )
    reading = read_column(path or path_of(origin), column, options)
    starts = reading.values.index
    if isinstance(reading.moment, pd.Timedelta) and reading.moment < usual_step(starts) / 2:
        # An instantaneous value, such as that of 12:10, stands for the step that contains it.
        late = starts[0] - starts[0].floor(usual_step(starts))
        values = reading.values.set_axis(starts - late)
        reading = replace(reading, values=values, moment=reading.moment + late)
    if origin.year is None or reading.typical:
        return reading
    return _one_year(reading, origin.year, options.timezone)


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
        elif reading.unit is not None and (spec.annual or spec.peak):
            with suppress(InputError):
                values = convert(values, reading.hours, reading.unit, study.units)
        return reading.evenly(values)

    values = fill_gaps(rates(reading.values.to_numpy()), spec.fill)
    if reading.spread is None:
        return values
    # A register knows how much was used in a gap, though not when.
    known = rates(reading.spread)
    return values.mask(values.notna() & known.notna(), known)


def as_stated(reading: Reading, study: Study) -> np.ndarray | None:
    """The values converted from the file's stated unit. None if that is absent or unusable."""
    if reading.unit is None:
        return None
    try:
        return convert(reading.values.to_numpy(), reading.hours, reading.unit, study.units)
    except InputError:
        return None


def require_unit(spec: FileSeries, study: Study) -> None:
    """Refuse a series with no `unit` if its file states a unit that differs from the study's.

    The file's unit is never applied unasked, since ``scale`` may convert it already.
    """
    if spec.unit or spec.annual or spec.peak:
        return
    reading = read_origin(spec, spec.column, study.time.timezone)
    if reading.unit is None or _scale_converts(spec, reading, study):
        return
    stated = as_stated(reading, study)
    if stated is None or not np.allclose(stated, reading.values, atol=0, equal_nan=True):
        units = study.units
        remedy = f'Add unit: "{reading.unit}" to convert it'
        if VOLUME.fullmatch(reading.unit):
            remedy = f"Give unit: kWh, with the kWh in one {reading.unit} as scale"
        elif stated is None and re.match(r"(?i)(mt|tons?|mbtu)(\b|co)", reading.unit):
            remedy = "That has two meanings, so give a unit like t/MWh, short_ton/MWh or MMBtu"
        elif stated is None:
            remedy = f"Give a unit like {units.currency}/MWh, with any exchange rate as scale"
        raise InputError(
            f'{reading.path} gives "{spec.column}" in {reading.unit}, but the study counts in '
            f"{units.power} and {units.currency}/{units.energy}. {remedy}, "
            "or unit: 1 to take the numbers as they are."
        )


def _scale_converts(spec: FileSeries, reading: Reading, study: Study) -> bool:
    """Whether `scale` evidently converts the file's unit. A whole number may count houses."""
    if spec.scale == 1 or reading.unit is None:
        return False
    if VOLUME.fullmatch(reading.unit):
        return bool((reading.minutes == 60).all())
    try:
        factors = convert(np.ones(len(reading.hours)), reading.hours, reading.unit, study.units)
    except InputError:
        return False
    whole = np.isclose(factors[0], round(factors[0]), atol=0)
    return not whole and np.allclose(factors, spec.scale, rtol=0.02, atol=0)


def fill_gaps(values: pd.Series, fill: Fill | None) -> pd.Series:
    """``values`` with gaps of up to `max_hours` filled. `align` refuses others that it needs."""
    empty = values.isna()
    if fill is None or not empty.any():
        return values
    step = usual_step(values.index)
    length = empty.groupby((~empty).cumsum()).transform("sum")
    short = length * step.total_seconds() <= fill.max_hours * 3600 + 1e-6
    match fill.method:
        case "linear":
            guess = values.interpolate(limit_direction="both")
        case "previous":
            guess = values.ffill().bfill()
        case "previous_day":
            time_of_day = values.index - values.index.normalize()
            guess = values.groupby(time_of_day).ffill().groupby(time_of_day).bfill()
        case "zero":
            guess = values.fillna(0)
    return values.mask(empty & short, guess)
