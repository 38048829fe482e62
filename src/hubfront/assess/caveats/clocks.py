"""Warnings of series and rules that meet on different clocks, or on different weekdays."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Key, dotted
from hubfront.series.clock.calendar import days_moved
from hubfront.series.clock.places import hours_ahead, zone_near
from hubfront.series.prepare import source_of
from hubfront.study.schema.clock import ClockUse, clock_uses
from hubfront.study.schema.fields import SeriesName, find
from hubfront.study.schema.groups import Sample
from hubfront.study.schema.series import FileSeries, Origin
from hubfront.study.schema.study import Study
from hubfront.study.schema.weather import FromWeather, Weather

_DAY = pd.Timedelta(days=1)
_KEYS_SHOWN = 3
# Keys whose series mostly follow the weather, which knows no weekdays.
_BY_WEATHER = {"availability", "inflow", "ambient_loss", "inputs", "outputs", "slope"}
# The share of the variance of daily means that weekdays must explain for such a series to count.
_WEEKLY_VARIANCE = 0.1


class _Source(NamedTuple):
    """What a series' file says about time."""

    key: Key
    zone: str | None
    """From the file or its `timezone`. None if its stamps are read on the study's clock."""
    position: tuple[float | None, float | None]
    is_dated: bool
    moved: np.ndarray
    """For each day of the horizon, by how many days the file's own date is later."""


def clock_doubts(study: Study, table: pd.DataFrame, seen: dict[str, Any]) -> Iterator[InputError]:
    """``seen`` keeps what was read of each file, which many scenarios share."""
    samples = list(study.samples.values()) or [Sample()]
    by_sample = [{n: s.series.get(n, n) for n in study.used_series} for s in samples]
    used = [name for name in study.series if any(name in names.values() for names in by_sample)]
    sources = {}
    for name in used:
        # Weather has no weekdays, so it is read only for its zone.
        matters = isinstance(study.series[name], FileSeries) or not study.time.has_timezone
        if matters and (source := _source(study, name, table.index, seen)):
            sources[name] = source
    blocks: dict[str, Any] = {"series": {name: study.series[name] for name in used}}
    blocks |= {part: getattr(study, part) for part in ("technologies", "limits", "outages")}
    uses = dict(clock_uses(blocks))
    if not study.time.has_timezone:
        yield from _unset_zone(study, uses, list(sources.values()), table.index)
    found = (
        doubt for names in by_sample for doubt in _weekdays(study, table, names, uses, sources)
    )
    yield from {doubt.key: doubt for doubt in found}.values()


def _source(
    study: Study, name: str, steps: pd.DatetimeIndex, seen: dict[str, Any]
) -> _Source | None:
    spec = study.series[name]
    key: Key
    origin: Origin
    if isinstance(spec, FromWeather):
        key, origin = ("weather", spec.weather), study.weather[spec.weather]
    elif isinstance(spec, FileSeries):
        key, origin = ("series", name), spec
    else:
        return None
    setting = f"{key} {study.time.timezone} {steps[0]} {steps[-1]} {origin.model_dump_json()}"
    if setting not in seen:
        reading = source_of(spec, study)
        assert reading is not None
        zone, position = reading.zone, reading.position
        if zone in (None, "UTC"):
            zone = origin.timezone or zone
        elif origin.timezone and min(hours_ahead(origin.timezone)) == min(hours_ahead(zone)):
            zone = origin.timezone  # it names the zone that the file's offsets only suggest
        latitude, longitude = position
        if isinstance(origin, Weather) and origin.longitude is not None:
            latitude, longitude = origin.latitude, origin.longitude
        is_fetched = isinstance(origin, Weather) and origin.from_coordinates
        if (is_fetched or zone == "UTC") and latitude is not None and longitude is not None:
            zone = zone_near(latitude, longitude, None)  # UTC is the provider's, not the site's
        if origin.timezone == zone:
            position = None, None
        moved = np.zeros(0, int)
        if isinstance(spec, FileSeries):
            moved = days_moved(reading.evenly(reading.middles), steps)
            moved = moved[:: max(round(_DAY / pd.Timedelta(steps.freq)), 1)]
        seen[setting] = _Source(key, zone, position, not reading.typical, moved)
    return seen[setting]


def _unset_zone(
    study: Study, uses: dict[Key, ClockUse], sources: list[_Source], steps: pd.DatetimeIndex
) -> Iterator[InputError]:
    def is_not_utc(zone: str) -> bool:
        return bool((steps.tz_convert(zone).tz_localize(None) != steps.tz_localize(None)).any())

    zoned = [source for source in sources if source.zone and is_not_utc(source.zone)]
    from_new_year = study.time.year is not None or not any(s.is_dated for s in sources)
    local = [key for key, use in uses.items() if use != ClockUse.START or from_new_year]
    local += [source.key for source in sources if source.zone is None]
    if not (zoned and local):
        return
    # A meter tells the site's clock better than a weather file, which keeps standard time.
    source = min(zoned, key=lambda source: source.key[0] == "weather")
    zone, (latitude, longitude) = str(source.zone), source.position
    if latitude is not None and longitude is not None:
        zone = zone_near(latitude, longitude, min(hours_ahead(zone)))
    local = list(dict.fromkeys(local))
    yield InputError(
        f"is not set, so UTC is taken as the local clock of {_listed(local)}. But "
        f"{dotted(source.key)} is in another zone, so their hours do not line up. Set "
        f"time.timezone to the site's zone, which seems to be {zone}, or to UTC if that is meant.",
        ("time", "timezone"),
    )


def _weekdays(
    study: Study,
    table: pd.DataFrame,
    names: dict[str, str],
    uses: dict[Key, ClockUse],
    sources: dict[str, _Source],
) -> Iterator[InputError]:
    """``names`` gives the series that one sample has in place of each that the study names."""
    files = {n: sources[n].moved for n in names.values() if n in sources and sources[n].moved.size}
    if not any((moved % 7).any() for moved in files.values()):
        return
    by_weather = dict.fromkeys(names.values(), True)
    for key, named in find(study, SeriesName):
        if named in names and not _BY_WEATHER & {*key[2:]}:
            by_weather[names[named]] = False
    files = {n: moved for n, moved in files.items() if _is_weekly(table[n], by_weather[n])}
    weekly: dict[Key, np.ndarray | int] = {
        key: 0
        for key, use in uses.items()
        if ClockUse.WEEKDAYS in use and (key[0] != "series" or key[1] in names.values())
    }
    weekly |= {("series", name): moved for name, moved in files.items()}
    for name, moved in files.items():
        # A few days at either end may come from the other end of a file of the same year.
        least = min(7, len(moved) / 2)
        shifted = moved % 7 != 0
        met = [key for key, other in weekly.items() if ((moved - other) % 7 != 0).sum() > least]
        if shifted.sum() <= least or not met:
            continue
        day = np.flatnonzero(shifted)[shifted.sum() // 2]
        here = (table.index[0] + day * _DAY).tz_convert(study.time.timezone)
        there = here + moved[day] * _DAY
        yield InputError(
            f"is from {there.year} and is matched to {here.year} by date, so its {there:%A}s fall "
            f"on {here:%A}s. Its weekdays then disagree with those of {_listed(met)}. Take these "
            f"series from the same period, or set time.year to {there.year} if no other file's "
            "weekdays matter.",
            ("series", name),
        )


def _is_weekly(values: pd.Series, by_weather: bool) -> bool:
    """Whether the weekdays of a file may matter. They cannot if all of its days are alike."""
    per_day = max(round(_DAY / pd.Timedelta(values.index.freq)), 1)
    days = values.to_numpy()[: len(values) // per_day * per_day].reshape(-1, per_day)
    # A pattern that follows the local clock moves on a few days of the year, and on no others.
    changes = (~np.isclose(days[1:], days[:-1], atol=0)).any(axis=1)
    if len(days) >= 14 and changes.mean() < 1 / 14:
        return False
    if not by_weather:
        return bool(values.nunique() > 1)
    means = pd.Series(days.mean(axis=1))
    by_weekday = means.groupby(means.index % 7).transform("mean")
    return len(days) >= 14 and bool(by_weekday.var() > _WEEKLY_VARIANCE * means.var())


def _listed(keys: list[Key]) -> str:
    more = f" and {len(keys) - _KEYS_SHOWN} more" * (len(keys) > _KEYS_SHOWN)
    return ", ".join(map(dotted, keys[:_KEYS_SHOWN])) + more
