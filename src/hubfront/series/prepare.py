"""All of a study's series in one table, on its original time steps."""

from typing import Any, cast

import pandas as pd

from hubfront.errors import InputError, UnsetKeyError, blame
from hubfront.series import profiles
from hubfront.series.advice import tried
from hubfront.series.clock.calendar import GapError, align, is_a_year, year_steps
from hubfront.series.clock.stamps import usual_step
from hubfront.series.contradictions import check_consistency
from hubfront.series.file_units import require_unit
from hubfront.series.misfits import Misfit
from hubfront.series.origin import measured_values, read_origin
from hubfront.series.reading import Reading
from hubfront.series.weather import conversion
from hubfront.series.weather.wind import wind
from hubfront.study.schema.fields import SeriesName, find
from hubfront.study.schema.groups import Sample
from hubfront.study.schema.profiles import CoolingProfile, HeatProfile
from hubfront.study.schema.series import FileSeries, Origin, Scaled
from hubfront.study.schema.settings import DEFAULT_YEAR
from hubfront.study.schema.study import HOURS_PER_YEAR, SERIES_KEYS, Study
from hubfront.study.schema.technologies import Converter
from hubfront.study.schema.weather import (
    CopSeries,
    FromWeather,
    IrradianceSeries,
    Plane,
    PvSeries,
    Weather,
    WeatherSeries,
    WindSeries,
)

_HOUR = pd.Timedelta(hours=1)
_WATTS = {"W": 1, "kW": 1e3, "MW": 1e6, "GW": 1e9}
# The name of a temporary column with a COP's Carnot limit. No series' name can have brackets.
_CARNOT = "{} (Carnot)"


def prepare_stages(study: Study, known: dict[str, Any] | None = None) -> list[pd.DataFrame]:
    """The table of series for each stage of a pathway.

    Stages mostly change only the scale of a series, so they share what was read and aligned.
    """
    known = {} if known is None else known
    return [prepare(stage, known) for stage in study.stages]


def prepare(study: Study, known: dict[str, Any] | None = None) -> pd.DataFrame:
    """The study's series: a column each, indexed by the start of each original step in UTC.

    ``known`` caches the unscaled tables between calls.
    """
    unscaled = {"series": {"__all__": set(Scaled.model_fields)}}
    key = study.model_dump_json(include=SERIES_KEYS, exclude=unscaled)
    known = {} if known is None else known
    if key not in known:
        known[key] = _unscaled_table(study)
    table = known[key].copy()
    for name, spec in study.series.items():
        with blame("series", name):
            if isinstance(spec, FileSeries):
                require_unit(spec, study)
            table[name] = _apply_scaling(table[name], spec)
        if isinstance(spec, CopSeries):
            _check_carnot(name, spec, table[name], table.pop(_CARNOT.format(name)))
    return table


def source_of(spec: Scaled, study: Study) -> Reading | None:
    """The file column that a series mainly comes from. None if the series reads no file."""
    if isinstance(spec, FileSeries):
        return read_origin(spec, spec.column, study.time.timezone)
    if not isinstance(spec, FromWeather):
        return None
    station = conversion.Station(study.weather[spec.weather], study.time.timezone)
    if isinstance(spec, WeatherSeries):
        return station.reading(spec.column)
    if isinstance(spec, Plane):
        return station.reading("ghi")
    return station.reading("wind_speed" if isinstance(spec, WindSeries) else "temp_air")


def _unscaled_table(study: Study) -> pd.DataFrame:
    """The series aligned to the original steps, before `annual`, `peak`, `scale` and the like."""
    stations = {
        n: conversion.Station(spec, study.time.timezone) for n, spec in study.weather.items()
    }
    measured = {}
    for name, spec in study.series.items():
        with blame("series", name):
            if (values := _file_values(spec, stations, study)) is not None:
                measured[name] = values
    steps = _original_steps(study, measured)
    columns = {}
    for name, spec in study.series.items():
        with blame("series", name):
            try:
                values = measured.get(name)
                if isinstance(spec, HeatProfile) or values is None:
                    values = profiles.standard_profile(spec, values, steps, study.time.timezone)
                columns[name] = align(values, steps)
            except (GapError, UnsetKeyError) as error:
                raise _advised(error, name, measured, study) from None
            if isinstance(spec, CopSeries):
                limit = conversion.carnot(stations[spec.weather], spec)
                columns[_CARNOT.format(name)] = align(limit, steps)
    return pd.DataFrame(columns, index=steps)


def _advised(
    error: GapError | UnsetKeyError, name: str, measured: dict[str, pd.Series], study: Study
) -> InputError:
    """The ``error`` of aligning the series ``name``, with the remedies that work."""
    spec = study.series[name]
    if not isinstance(spec, FileSeries | FromWeather):
        return error

    def values_of(origin: Origin) -> pd.Series:
        if isinstance(origin, Weather) and isinstance(spec, FromWeather):
            station = conversion.Station(origin, study.time.timezone)
            return _file_values(spec, {spec.weather: station}, study)
        return measured_values(cast(FileSeries, origin), study)

    misfit = Misfit(
        spec if isinstance(spec, FileSeries) else study.weather[spec.weather],
        values_of,
        lambda values: _original_steps(study, measured | {name: values}),
    )
    if isinstance(error, UnsetKeyError):
        return InputError(tried(error, misfit.attempt).message + _zone_hint(study))
    source = source_of(spec, study)
    place = source.place(measured[name].index[error.needed[0]]) if source else name
    return InputError(f"{place}: {misfit.gap_error(error.needed, study.time.timezone)}")


def _zone_hint(study: Study) -> str:
    """Advice to set `time.timezone` if only some files state a zone and that helps; else empty.

    Files of the same local days then seem to cover different periods.
    """
    files = [spec for spec in study.series.values() if isinstance(spec, FileSeries)]
    zones = [
        spec.timezone or read_origin(spec, spec.column, study.time.timezone).facts.zone
        for spec in files
    ]
    zoned = [zone for zone in zones if zone not in (None, "UTC")]
    if study.time.has_timezone or None not in zones or not zoned:
        return ""
    try:
        time = study.time.model_copy(update={"timezone": zoned[0]})
        _unscaled_table(study.model_copy(update={"time": time}))
    except InputError:
        return ""
    return (
        " Stamps without a zone were read as UTC. If they are local time, set time.timezone, "
        f"which seems to be {zoned[0]}."
    )


def _check_carnot(name: str, spec: CopSeries, cop: pd.Series, limit: pd.Series) -> None:
    if (cop > limit).any():
        when = (cop / limit).idxmax()
        raise InputError(
            f"is a COP of {cop[when]:.3g} at {when:%Y-%m-%d %H:%M} UTC, but no heat pump exceeds "
            f"{limit[when]:.3g} (Carnot) from that air to a supply_temperature of "
            f"{spec.supply_temperature:g} °C. Check that, coefficients and scale.",
            ("series", name),
        )


def check_ranges(study: Study, table: pd.DataFrame) -> None:
    """Refuse a series that leaves the range of the key that uses it, or contradicts other keys."""
    for key, name in find(study, SeriesName):
        for column in sorted({s.series.get(name, name) for s in study.samples.values()} or {name}):
            for when in (table[column].idxmin(), table[column].idxmax()):
                if not name.range.holds(value := table.loc[when, column]):
                    raise InputError(
                        f'must be {name.range}, but the series "{column}" is {value:g} at '
                        f"{when:%Y-%m-%d %H:%M} UTC. Check its column and unit, or set clip.",
                        key,
                    )
    for key, converter in find(study, Converter):
        if all(isinstance(ratio, str) for ratio in converter.inputs.values()):
            for sample in list(study.samples.values()) or [Sample()]:
                names = [
                    sample.series.get(name, name) for name in map(str, converter.inputs.values())
                ]
                if (free := (table[names] == 0).all(axis=1)).any():
                    raise InputError(
                        f"are all 0 at {free.idxmax():%Y-%m-%d %H:%M} UTC, which would make energy "
                        "from nothing. To stop the converter then, give it an availability.",
                        (*key, "inputs"),
                    )
    check_consistency(study, table)


def _file_values(
    spec: Scaled, stations: dict[str, conversion.Station], study: Study
) -> pd.Series | None:
    """The values that a series takes from a file, at the file's dates. None if it needs no file."""
    match spec:
        case FileSeries():
            return measured_values(spec, study)
        case WeatherSeries():
            return stations[spec.weather][spec.column]
        case HeatProfile():
            return stations[spec.weather]["temp_air"]
        case CoolingProfile():
            return profiles.cooling(spec, stations[spec.weather]["temp_air"])
        case IrradianceSeries():
            return conversion.irradiance(stations[spec.weather], spec) / _WATTS[study.units.power]
        case PvSeries():
            return conversion.pv(stations[spec.weather], spec)
        case WindSeries():
            return wind(stations[spec.weather], spec)
        case CopSeries():
            return conversion.cop(stations[spec.weather], spec)
    return None


def _original_steps(study: Study, measured: dict[str, pd.Series]) -> pd.DatetimeIndex:
    """The start of each original step in UTC.

    The horizon is `time.year`, or else that of the first file with real dates, or else the default
    year. The step is `time.step_hours`, or else the shortest of any file.
    """
    step = min((usual_step(values.index) for values in measured.values()), default=_HOUR)
    if study.time.step_hours is not None:
        step = (study.time.step_hours * _HOUR).round("min")
    if study.time.year is not None:
        return year_steps(study.time.year, study.time.timezone, step)
    for name, values in measured.items():
        if (source := source_of(study.series[name], study)) and not source.typical:
            span = len(values) * usual_step(values.index)
            if span % step:
                message = f'does not divide the {span / _HOUR:g} hours of the series "{name}".'
                raise InputError(message, ("time", "step_hours"))
            start = values.index[0]
            if is_a_year(values.index) and usual_step(values.index) < step <= _HOUR:
                # A year wraps round, so its steps can start on the hour though its file does not.
                wall = start.tz_convert(study.time.timezone).tz_localize(None)
                start += wall.round(step) - wall
            return pd.date_range(start, periods=span // step, freq=step)
    year = year_steps(DEFAULT_YEAR, study.time.timezone, step)
    # Where nothing varies, one day stands for all.
    return year if study.series else year[: 24 * _HOUR // step]


def _apply_scaling(values: pd.Series, spec: Scaled) -> pd.Series:
    """``values`` scaled to `annual` or `peak`, then with `scale`, `offset` and `clip` applied."""
    for target, actual in (
        (spec.annual, values.mean() * HOURS_PER_YEAR),
        (spec.peak, values.max()),
    ):
        if target is not None:
            if actual <= 0:
                raise InputError("it has no positive total or peak to scale.")
            values = values * (target / actual)
    return (values * spec.scale + spec.offset).clip(*(spec.clip or (None, None)))
