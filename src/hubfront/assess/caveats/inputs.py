"""All that looks wrong in a study and its data: for `check`, for `run` and for the notes alike."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.caveats.clocks import clock_doubts
from hubfront.errors import InputError, Key
from hubfront.series.clock.local_days import local_days
from hubfront.series.clock.stamps import usual_step
from hubfront.series.contradictions import consistency_doubts
from hubfront.series.origin import as_stated
from hubfront.series.prepare import source_of
from hubfront.series.read import Reading
from hubfront.series.units import convert
from hubfront.series.weather.conversion import Station
from hubfront.series.weather.noon import light_doubts
from hubfront.study.checks import sections
from hubfront.study.checks.money import money_doubts
from hubfront.study.schema import series as kinds
from hubfront.study.schema.blocks import Flexible
from hubfront.study.schema.fields import SeriesName, find
from hubfront.study.schema.study import Study
from hubfront.study.schema.tariff_file import TariffFile
from hubfront.study.schema.weather import Plane, WeatherSeries

_HOUR = pd.Timedelta(hours=1)
# What was found in each file, which many scenarios and stages share.
Seen = dict[str, Any]


def doubts(
    study: Study, tables: Sequence[pd.DataFrame], seen: Seen | None = None
) -> Iterator[InputError]:
    """``tables`` are the series of each stage, or none if they were not read."""
    yield from sections.doubts(study)
    seen, told = {} if seen is None else seen, set[Key]()
    for stage, table in zip(study.stages, tables, strict=False):
        new = [doubt for doubt in implausible(stage, table, seen) if doubt.key not in told]
        told |= {doubt.key for doubt in new}
        yield from new
    if tables:  # all stages have the same files and calendar
        yield from clock_doubts(study.stages[0], tables[0], seen)


def implausible(
    study: Study, table: pd.DataFrame, seen: Seen | None = None
) -> Iterator[InputError]:
    """Values of series that are allowed, but more likely a slip than meant."""
    seen, uses, zone = {} if seen is None else seen, uses_of(study), study.time.timezone
    # Of those that are not 0, since a tariff may hold for only some hours.
    typical = {name: own[own != 0].abs().median() for name, own in table.items() if own.any()}
    prices = {doubt.key: doubt.message for doubt in money_doubts(study, typical)}
    setting = f"{study.units.model_dump_json()} {zone} {table.index[0]} {len(table)}"
    for name, spec in study.series.items():
        key: Key = ("series", name)
        found = [*_for_its_use(table[name], uses.get(name, set()))]
        if name in uses and spec.scale and spec.annual != 0 and not table[name].any():
            found.append("is 0 throughout. Check its column.")
        found += [prices[key]] if key in prices else []
        if isinstance(spec, kinds.FileSeries):
            source = setting + spec.model_dump_json()
            if source not in seen and (reading := source_of(spec, study)):
                seen[source] = [*_other_unit(spec, reading, study), *_shape(table[name], spec)]
            found += seen.get(source, [])
        yield from (InputError(doubt, key) for doubt in found)
    yield from _daily_energies(study, table)
    yield from consistency_doubts(study, table)
    for key, tariff in find(study.technologies, TariffFile, ("technologies",)):
        minutes = usual_step(table.index) / pd.Timedelta(minutes=1)
        yield from (InputError(doubt, key) for doubt in tariff.interval_doubts(minutes))
    for name in _sunlit(study):
        if (own := zone + study.weather[name].model_dump_json()) not in seen:
            seen[own] = list(light_doubts(Station(study.weather[name], zone)))
        yield from (InputError(doubt, ("weather", name)) for doubt in seen[own])


def _daily_energies(study: Study, table: pd.DataFrame) -> Iterator[InputError]:
    """Series for `daily_energy` that seem to be meant as a power, to be summed over each day."""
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


def _sunlit(study: Study) -> list[str]:
    """The weathers whose light is used."""
    return sorted(
        {
            spec.weather
            for spec in study.series.values()
            if isinstance(spec, Plane)
            or (isinstance(spec, WeatherSeries) and spec.column in ("ghi", "dni", "dhi"))
        }
    )


def uses_of(study: Study) -> dict[str, set[str]]:
    """By series, the last part of each key that it stands under."""
    uses: dict[str, set[str]] = {}
    key: Key
    for key, name in find(study, SeriesName):
        uses.setdefault(name, set()).add(str(key[-1]))
    return uses


def _for_its_use(values: pd.Series, uses: set[str]) -> Iterator[str]:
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


def _other_unit(spec: kinds.FileSeries, reading: Reading, study: Study) -> Iterator[str]:
    stated = as_stated(reading, study)
    if spec.unit not in (None, "1") and stated is not None:
        own = convert(reading.values.to_numpy(), reading.hours, str(spec.unit), study.units)
        if not np.allclose(own, stated, atol=0, equal_nan=True):
            yield f"has the unit {spec.unit}, but its file says {reading.unit}."


def _shape(values: pd.Series, spec: kinds.FileSeries) -> Iterator[str]:
    """Signs of a stuck meter or a wrong reading. Tariffs and schedules have few levels."""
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
