"""Warnings about a study and its data, shared by `check`, `run` and the notes on the results."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.caveats.clocks import clock_warnings
from hubfront.assess.caveats.readings import reading_warnings
from hubfront.errors import InputError, Key
from hubfront.series.clock.local_days import local_days
from hubfront.series.clock.stamps import usual_step
from hubfront.series.contradictions import consistency_warnings
from hubfront.series.weather.conversion import Station
from hubfront.series.weather.noon import irradiance_warnings
from hubfront.study.checks import sections
from hubfront.study.checks.money import money_warnings
from hubfront.study.schema import series as kinds
from hubfront.study.schema.blocks import Flexible
from hubfront.study.schema.fields import SeriesName, find
from hubfront.study.schema.study import Study
from hubfront.study.schema.tariff_file import TariffFile
from hubfront.study.schema.weather import Plane, WeatherSeries

_HOUR = pd.Timedelta(hours=1)
# What was found in each file, kept because many scenarios and stages share their files.
Cache = dict[str, Any]


def input_warnings(
    study: Study, tables: Sequence[pd.DataFrame], cache: Cache | None = None
) -> Iterator[InputError]:
    """All warnings about a study. ``tables`` has each stage's series, or is empty if unread."""
    yield from sections.study_warnings(study)
    cache, reported = {} if cache is None else cache, set[Key]()
    for stage, table in zip(study.stages, tables, strict=False):
        new = [
            warning
            for warning in series_warnings(stage, table, cache)
            if warning.key not in reported
        ]
        reported |= {warning.key for warning in new}
        yield from new
    if tables:  # all stages have the same files and calendar
        yield from clock_warnings(study.stages[0], tables[0], cache)


def series_warnings(
    study: Study, table: pd.DataFrame, cache: Cache | None = None
) -> Iterator[InputError]:
    """Warnings about values of series that are allowed, but more likely a mistake than meant."""
    cache, uses, zone = {} if cache is None else cache, uses_of(study), study.time.timezone
    # Zeros are left out of the median, since a tariff may hold for only some hours.
    typical = {
        name: values[values != 0].abs().median() for name, values in table.items() if values.any()
    }
    prices = {warning.key: warning.message for warning in money_warnings(study, typical)}
    setting = f"{study.units.model_dump_json()} {zone} {table.index[0]} {len(table)}"
    for name, spec in study.series.items():
        key: Key = ("series", name)
        found = [*_range_warnings(table[name], uses.get(name, set()))]
        if name in uses and spec.scale and spec.annual != 0 and not table[name].any():
            found.append("is 0 throughout. Check its column.")
        found += [prices[key]] if key in prices else []
        if isinstance(spec, kinds.FileSeries):
            source = setting + spec.model_dump_json()
            if source not in cache:
                cache[source] = list(_meter_warnings(table[name], spec))
            found += cache[source]
        yield from (InputError(warning, key) for warning in found)
    yield from reading_warnings(study, uses, cache)
    yield from _daily_energy_warnings(study, table)
    yield from consistency_warnings(study, table)
    for key, tariff in find(study.technologies, TariffFile, ("technologies",)):
        minutes = usual_step(table.index) / pd.Timedelta(minutes=1)
        yield from (InputError(warning, key) for warning in tariff.interval_warnings(minutes))
    for name in _solar_weathers(study):
        if (cache_key := zone + study.weather[name].model_dump_json()) not in cache:
            cache[cache_key] = list(irradiance_warnings(Station(study.weather[name], zone)))
        yield from (InputError(warning, ("weather", name)) for warning in cache[cache_key])


def _daily_energy_warnings(study: Study, table: pd.DataFrame) -> Iterator[InputError]:
    """Warnings about a `daily_energy` series that seems to be a power, to be summed over a day."""
    for key, flexible in find(study.technologies, Flexible, ("technologies",)):
        if not isinstance(name := flexible.daily_energy, str):
            continue
        values, hours = table[name].to_numpy(), pd.Timedelta(table.index.freq) / _HOUR
        days = local_days(table.index, hours, study.time.timezone, flexible.first_hour)
        if not np.isclose(taken := values[days.noon].mean(), values.mean(), rtol=0.1, atol=0):
            message = (
                f'takes each day\'s value from "{name}" at noon, which gives {taken:.4g} '
                f"{study.units.energy} on average. But that series changes within its days, and "
                f"its mean is {values.mean():.4g}. Give it each day's energy in all of that day."
            )
            yield InputError(message, (*key, "daily_energy"))


def _solar_weathers(study: Study) -> list[str]:
    """The names of the weather sources whose irradiance is used."""
    return sorted(
        {
            spec.weather
            for spec in study.series.values()
            if isinstance(spec, Plane)
            or (isinstance(spec, WeatherSeries) and spec.column in ("ghi", "dni", "dhi"))
        }
    )


def uses_of(study: Study) -> dict[str, set[str]]:
    """By series, the last part of each key that refers to it, such as "profile"."""
    uses: dict[str, set[str]] = {}
    key: Key
    for key, name in find(study, SeriesName):
        uses.setdefault(name, set()).add(str(key[-1]))
    return uses


def _range_warnings(values: pd.Series, uses: set[str]) -> Iterator[str]:
    if "availability" in uses and values.max() > 1.2:
        yield (
            f"is an availability per unit of size, but reaches {values.max():.4g} at "
            f"{values.idxmax():%Y-%m-%d %H:%M} UTC. Check its unit, or set clip: [0, 1]."
        )
    if "profile" in uses and values.min() < 0:
        yield (
            f"is a demand, but falls to {values.min():.4g} at {values.idxmin():%Y-%m-%d %H:%M} "
            "UTC, so it feeds in like a source. If that is a wrong reading, set missing or clip."
        )


def _meter_warnings(values: pd.Series, spec: kinds.FileSeries) -> Iterator[str]:
    """Warnings of a stuck meter or an outlier.

    Series with few distinct values, such as tariffs and schedules, are skipped.
    """
    if values.nunique() < 50:
        return
    runs = values.groupby(values.diff().ne(0).cumsum()).transform("size")
    runs = runs.mask(values.isin(spec.clip or ()), 0)
    days = runs.max() * pd.Timedelta(values.index.freq) / (24 * _HOUR)
    if days >= 7:
        yield (
            f"stays at {values[runs.idxmax()]:.4g} for {days:.0f} days from "
            f"{runs.idxmax():%Y-%m-%d}. If that stands for no value, list it under missing."
        )
    low, middle, high = values.quantile([0.01, 0.5, 0.99])
    distance = (values - middle).abs()
    if distance.max() > 10 * (high - low) > 0:
        yield (
            f"jumps to {values[distance.idxmax()]:.4g} at {distance.idxmax():%Y-%m-%d %H:%M} UTC, "
            f"though 98 % of it lies between {low:.4g} and {high:.4g}. If that is a wrong "
            "reading, set missing or clip."
        )
