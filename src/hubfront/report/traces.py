"""Each series of a study as it was read, with its unit and its made-up values, ready to draw."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import pandas as pd

from hubfront.assess.caveats.inputs import uses_of
from hubfront.assess.caveats.readings import POWER_KEYS
from hubfront.errors import InputError
from hubfront.series.origin import filled_values
from hubfront.series.prepare import prepare
from hubfront.series.provenance import WEATHER_UNITS, series_source, used_weather
from hubfront.series.units import converted_unit
from hubfront.series.weather.conversion import Station
from hubfront.study.schema.series import FileSeries, Scaled
from hubfront.study.schema.study import Study
from hubfront.study.schema.weather import CopSeries, IrradianceSeries, WeatherSeries

_TYPESET = {"W/m2": "W/m²", "degC": "°C"}


class Trace(NamedTuple):
    """One series to draw."""

    name: str
    unit: str
    values: pd.Series
    """On a uniform step, by interval start in UTC; NaN in a gap that is not filled."""
    filled: pd.Series | None = None
    """A mask of the values that `fill` made up."""
    remark: str = ""
    longitude: float | None = None
    """For sunlight, the site's longitude, which tells when solar noon is."""
    is_typical: bool = False


def traces(study: Study) -> Iterator[Trace]:
    """The study's series, then its weather's columns. What cannot be read is left out."""
    uses, table = uses_of(study), None
    with suppress(InputError):
        table = prepare(study)
    for name, spec in study.series.items():
        unit = _unit_by_use(spec, uses.get(name, set()), study)
        if isinstance(spec, FileSeries):
            with suppress(InputError):
                yield _from_file(name, spec, unit, study)
        elif table is not None:
            weather = getattr(spec, "weather", None)
            remark = f"made from weather.{weather}" if weather else "a profile on the local clock"
            yield Trace(name, unit, table[name], remark=remark)
    for name in used_weather(study):
        station = Station(study.weather[name], study.time.timezone)
        for column, unit in WEATHER_UNITS.items():
            with suppress(InputError):
                yield _from_weather(f"weather.{name}: {column}", station, column, unit)


def _from_file(name: str, spec: FileSeries, usual_unit: str, study: Study) -> Trace:
    source = series_source(name, spec, study)
    stated, unit = source.reading.facts.unit, usual_unit
    later = [key for key in Scaled.model_fields if getattr(spec, key) != getattr(Scaled(), key)]
    if spec.unit not in (None, "1"):
        unit = converted_unit(str(spec.unit), study.units) or unit
    elif stated and not spec.unit and (spec.annual or spec.peak):
        unit = converted_unit(stated, study.units) or stated
    elif {"scale", "annual", "peak"} & {*later} or (stated and not spec.unit):
        unit = stated or "as in the file"
    remarks = [f"before its {' and '.join(later)}"] if later else []
    if assumed := [fact.subject for fact in source.facts if fact.is_open]:
        remarks.append(f"{', '.join(assumed)} assumed")
    return Trace(
        name, unit, *filled_values(spec, study), "; ".join(remarks), None, source.reading.typical
    )


def _from_weather(name: str, station: Station, column: str, unit: str) -> Trace:
    values, reading = station[column], station.reading(column)
    filled = values.notna() & reading.evenly(reading.values.to_numpy()).isna()
    longitude = None
    if unit == "W/m2":
        with suppress(InputError):
            longitude = station.position[1]
    return Trace(name, _TYPESET.get(unit, unit), values, filled, "", longitude, reading.typical)


def _unit_by_use(spec: Scaled, uses: set[str], study: Study) -> str:
    """The unit that a series has, going by its kind and the keys that refer to it."""
    units = study.units
    if uses & POWER_KEYS:
        return units.power
    if "price" in uses:
        return f"{units.currency}/{units.energy}"
    if "daily_energy" in uses:
        return f"{units.energy} a day"
    if isinstance(spec, IrradianceSeries):
        return f"{units.power}/m²"
    if isinstance(spec, WeatherSeries) and spec.scale == 1:
        return _TYPESET.get(WEATHER_UNITS[spec.column], WEATHER_UNITS[spec.column])
    if "availability" in uses:
        return "per unit of size"
    return "COP" if isinstance(spec, CopSeries) else "value"
