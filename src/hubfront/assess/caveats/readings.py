"""Warnings about how files were read: assumptions that matter, and words not understood."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Key, dotted
from hubfront.series.clock.dates import DAY
from hubfront.series.file_units import factors, unit_conflict, weather_factor, weather_unit
from hubfront.series.provenance import (
    WEATHER_UNITS,
    Source,
    series_source,
    used_weather,
    weather_source,
)
from hubfront.series.reading import Finding, Reading
from hubfront.series.units import is_currency
from hubfront.series.words.unit_words import is_price, quantity_of
from hubfront.study.schema.clock import ClockUse, clock_uses
from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import Study
from hubfront.study.schema.weather import Plane

POWER_KEYS = {"profile", "max", "max_power", "min_power", "inflow"}
"""A series under one of these keys is a power, so its yearly total is an energy."""


def reading_warnings(
    study: Study, uses: dict[str, set[str]], cache: dict[str, Any]
) -> Iterator[InputError]:
    """The warnings on each file that a series reads.

    ``uses`` has the keys that refer to each series, and ``cache`` what other variants have found.
    """
    partner = _on_local_time(study)
    setting = f"{study.units.model_dump_json()} {study.time.timezone} {partner}"
    for name, spec in study.series.items():
        if not isinstance(spec, FileSeries):
            continue
        used_as = uses.get(name, set())
        if (key := f"{setting} {sorted(used_as)} {spec.model_dump_json()}") not in cache:
            source = series_source(name, spec, study)
            cache[key] = list(file_warnings(source, study, used_as, partner if used_as else None))
        yield from (InputError(warning, ("series", name)) for warning in cache[key])
    for name in used_weather(study):
        if (key := f"{setting} {study.weather[name].model_dump_json()}") not in cache:
            found = weather_source(name, study)
            cache[key] = list(file_warnings(found, study, set(), None)) if found else []
        yield from (InputError(warning, ("weather", name)) for warning in cache[key])


def file_warnings(
    source: Source, study: Study, uses: set[str], partner: Key | None
) -> Iterator[str]:
    """The warnings on one file. ``partner`` is a part of the study that needs its true hours."""
    said = (warning for reading in source.readings.values() for warning in reading.warnings)
    yield from (f"needs a look: {warning}" for warning in dict.fromkeys(said))
    if isinstance(source.spec, FileSeries):
        yield from _unit_warnings(source.spec, source.reading, study, uses)
    else:
        yield from _weather_unit_warnings(source)
    yield from _clock_warnings(source, study, partner)
    yield from _stamp_warnings(source)


def _on_local_time(study: Study) -> Key | None:
    """The first part of the study that follows the sun or the local clock, as a tariff does."""
    used = {name: spec for name, spec in study.series.items() if name in study.used_series}
    sunny = [("series", name) for name, spec in used.items() if isinstance(spec, Plane)]
    blocks = {"series": used, "technologies": study.technologies}
    timed = (key for key, use in clock_uses(blocks) if use != ClockUse.START)
    return next(iter(sunny), None) or next(timed, None)


def _unit_warnings(
    spec: FileSeries, reading: Reading, study: Study, uses: set[str]
) -> Iterator[str]:
    if conflict := unit_conflict(spec, reading, study):
        yield conflict.message
    if conflict or spec.unit or spec.annual or spec.peak:
        return
    units, unit = study.units, reading.facts.unit
    if unit and uses & POWER_KEYS and is_price(unit):
        place = reading.facts.of_unit.place
        yield f"is used as a power, but {place} says {unit}, a price. Check its column and unit."
    doubts = (d for d in reading.facts.of_unit.doubts if _matters(d, spec, reading, study, uses))
    if doubt := next(doubts, None):
        if unit:
            taken = f"is taken in {unit}, by {reading.facts.of_unit.place}"
        elif uses & POWER_KEYS:
            taken = f"has no unit, so it is taken in {units.power}"
        else:
            taken = "has no unit, so its numbers are taken as they are"
        if quantity_of(doubt.value) == "unknown" or factors(doubt.value, reading, study) is None:
            yield (
                f'{taken}. But {doubt.place} says "{doubt.value}", which hubfront cannot convert. '
                "Give a unit, with any factor as scale, or unit: 1 if the numbers are right."
            )
        else:
            yield (
                f"{taken}. But {doubt.place} says {doubt.value}. If that is its unit, add "
                f'unit: "{doubt.value}". If the numbers are right as they are, add unit: 1.'
            )
    elif unit is None and "ghg" in uses and _seems_in_grams(spec, reading, study):
        yield (
            f"has no unit, so its median of {reading.values.median():.3g} is taken in "
            f"kg/{units.energy}, which is far above coal's. If it is in grams, add unit: g/kWh."
        )
    elif unit is None and uses & POWER_KEYS and reading.facts.of_clock:
        minutes = int(np.median(reading.minutes))
        if minutes != 60 and not np.isclose(spec.scale, 60 / minutes):
            size = f"{max(60 / minutes, minutes / 60):g} times too"
            size += " small" if minutes < 60 else " large"
            yield (
                f"has no unit, and its file names none, so it is taken in {units.power}. If each "
                f"value is the {units.energy} of its {minutes} minutes, that is {size}. Add "
                f"unit: {units.power} or unit: {units.energy}."
            )


def _seems_in_grams(spec: FileSeries, reading: Reading, study: Study) -> bool:
    """Whether a carbon intensity would be over 5 kg/kWh, in a study that counts kilograms."""
    grams = factors("g/kWh", reading, study)
    in_kilograms = study.units.impacts.get("ghg", "kg").startswith("kg")
    is_huge = grams is not None and reading.values.median() * spec.scale > 5000 * grams[0]
    return in_kilograms and bool(is_huge)


def _matters(
    doubt: Finding, spec: FileSeries, reading: Reading, study: Study, uses: set[str]
) -> bool:
    """Whether a unit in the file could be that of the series, and would change its numbers."""
    quantity = quantity_of(doubt.value)
    if uses & POWER_KEYS:
        fitting = {"energy", "unknown"}
    elif "price" in uses:
        fitting = {"price", "money", "unknown"}
    else:
        fitting = {"share" if "availability" in uses else "intensity", "unknown"}
    if quantity not in fitting:
        return False
    if quantity == "money":
        return spec.scale == 1 and not is_currency(doubt.value, study.units.currency)
    needed = factors(doubt.value, reading, study)
    if needed is None or quantity == "unknown":
        return spec.scale == 1 or not is_price(doubt.value)
    return not any(np.allclose(needed, factor, atol=0) for factor in (1, spec.scale))


def _weather_unit_warnings(source: Source) -> Iterator[str]:
    for column, reading in source.readings.items():
        usual = WEATHER_UNITS[column]
        if column in getattr(source.spec, "units", ()) or weather_unit(reading.facts, usual):
            continue
        for doubt in reading.facts.of_unit.doubts:
            factor = weather_factor(doubt.value, usual)
            if quantity_of(doubt.value) == "unknown" or not np.isclose(factor or 1, 1):
                yield (
                    f"has no unit for {column}, so it is taken in {usual}. But {doubt.place} says "
                    f'"{doubt.value}". Give its unit under units.'
                )
                break


def _clock_warnings(source: Source, study: Study, partner: Key | None) -> Iterator[str]:
    reading, given = source.reading, source.spec.timezone
    clock = reading.facts.of_clock
    if clock is None or not clock.marks or reading.minutes.min() >= DAY - 60:
        return
    zone = given or study.time.timezone
    if clock.zone:
        if clock.may_be_local:
            yield (
                f"is read in {clock.zone.value}, by {clock.zone.place}, though {zone} has another "
                "offset on its dates. If its stamps are local time, take that offset out of the "
                "file. If they keep it all year, give it a fixed timezone, such as Etc/GMT-1 for "
                "UTC+1."
            )
        for doubt in clock.zone_doubts[:1]:
            yield (
                f"is read in {clock.zone.value}, by {clock.zone.place}. But {doubt.place} says "
                f'"{doubt.value}". Take whichever is wrong out of the file.'
            )
    elif given:
        return
    elif clock.zone_doubts:
        doubt = clock.zone_doubts[0]
        yield (
            f'is read in {zone}, as it has no timezone. But {doubt.place} says "{doubt.value}", '
            "which hubfront cannot match to that zone. Give it the timezone of its stamps."
        )
    elif partner and not clock.support and _differs_from_utc(reading.values.index, zone):
        yield (
            f"is read in {zone}, as it has no timezone, but nothing in its file confirms that "
            f"clock. Its hours must line up with those of {dotted(partner)}. Give it timezone: "
            f"{zone} if its stamps are local time, or timezone: UTC if they are in UTC."
        )


def _differs_from_utc(starts: pd.DatetimeIndex, zone: str) -> bool:
    some = starts[:: max(len(starts) // 12, 1)]
    return bool((some.tz_convert(zone).tz_localize(None) != some.tz_localize(None)).any())


def _stamp_warnings(source: Source) -> Iterator[str]:
    reading, given = source.reading, source.spec.stamp
    clock = reading.facts.of_clock
    if clock is None or reading.spread is not None or reading.moment is not None:
        return
    if given and clock.stamp and {given, clock.stamp.value} == {"start", "end"}:
        yield (
            f"has stamp: {given}, but {clock.stamp.place} suggests that its stamps mark the "
            f"{clock.stamp.value}s of intervals. They are taken as {clock.marks}s."
        )
    elif not given and clock.stamp_doubts:
        yield (
            f"has no stamp, so its stamps are taken as the starts of intervals. But "
            f"{clock.stamp_doubts[0].place} suggests otherwise. Set stamp: end, or stamp: start."
        )
