"""Warnings about series and rules whose time zones or weekdays do not line up."""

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
# The most keys that one warning names.
_KEYS_SHOWN = 3
# Keys whose series mostly follow the weather, which has no weekly pattern.
_BY_WEATHER = {"availability", "inflow", "ambient_loss", "inputs", "outputs", "slope"}
# A weather-driven series is weekly if weekdays explain this share of its daily means' variance.
_WEEKLY_VARIANCE = 0.1


class _Source(NamedTuple):
    """What a series' file says about its time zone, location and dates."""

    key: Key
    zone: str | None
    """From the file or its `timezone` key. None if its stamps are read in the study's zone."""
    position: tuple[float | None, float | None]
    """Latitude and longitude."""
    is_dated: bool
    """False for a typical year."""
    moved: np.ndarray
    """For each day of the horizon, by how many days the file's own date is later."""


def clock_warnings(
    study: Study, table: pd.DataFrame, cache: dict[str, Any]
) -> Iterator[InputError]:
    """Warnings about an unset time zone, and about weekdays that disagree.

    ``cache`` keeps what was read from each file, since many scenarios share their files.
    """
    samples = list(study.samples.values()) or [Sample()]
    by_sample = [{n: s.series.get(n, n) for n in study.used_series} for s in samples]
    used = [name for name in study.series if any(name in names.values() for names in by_sample)]
    sources = {}
    for name in used:
        # Weather has no weekdays, so it is read only for its zone.
        matters = isinstance(study.series[name], FileSeries) or not study.time.has_timezone
        if matters and (source := _source(study, name, table.index, cache)):
            sources[name] = source
    blocks: dict[str, Any] = {"series": {name: study.series[name] for name in used}}
    blocks |= {part: getattr(study, part) for part in ("technologies", "limits", "outages")}
    uses = dict(clock_uses(blocks))
    if not study.time.has_timezone:
        yield from _zone_warnings(study, uses, list(sources.values()), table.index)
    found = (
        warning
        for names in by_sample
        for warning in _weekday_warnings(study, table, names, uses, sources)
    )
    yield from {warning.key: warning for warning in found}.values()


def _source(
    study: Study, name: str, steps: pd.DatetimeIndex, cache: dict[str, Any]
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
    if setting not in cache:
        reading = source_of(spec, study)
        assert reading is not None
        zone, position = reading.facts.zone, reading.facts.position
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
        cache[setting] = _Source(key, zone, position, not reading.typical, moved)
    return cache[setting]


def _zone_warnings(
    study: Study, uses: dict[Key, ClockUse], sources: list[_Source], steps: pd.DatetimeIndex
) -> Iterator[InputError]:
    """A warning if UTC stands in for local time, though some file is in another zone."""

    def is_not_utc(zone: str) -> bool:
        return bool((steps.tz_convert(zone).tz_localize(None) != steps.tz_localize(None)).any())

    zoned = [source for source in sources if source.zone and is_not_utc(source.zone)]
    from_new_year = study.time.year is not None or not any(s.is_dated for s in sources)
    local = [key for key, use in uses.items() if use != ClockUse.START or from_new_year]
    local += [source.key for source in sources if source.zone is None]
    if not (zoned and local):
        return
    # A meter's file is the better guide to the site's zone: weather files keep standard time.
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


def _weekday_warnings(
    study: Study,
    table: pd.DataFrame,
    names: dict[str, str],
    uses: dict[Key, ClockUse],
    sources: dict[str, _Source],
) -> Iterator[InputError]:
    """A warning for each file whose weekdays are shifted against other series or rules.

    ``names`` maps each series that the study names to the one that a sample uses in its place.
    """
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
        conflicts = [
            key for key, other in weekly.items() if ((moved - other) % 7 != 0).sum() > least
        ]
        if shifted.sum() <= least or not conflicts:
            continue
        day = np.flatnonzero(shifted)[shifted.sum() // 2]
        here = (table.index[0] + day * _DAY).tz_convert(study.time.timezone)
        there = here + moved[day] * _DAY
        yield InputError(
            f"is from {there.year} and is matched to {here.year} by date, so its {there:%A}s fall "
            f"on {here:%A}s. Its weekdays then disagree with those of {_listed(conflicts)}. Take "
            f"these series from the same period, or set time.year to {there.year} if no other "
            "file's weekdays matter.",
            ("series", name),
        )


def _is_weekly(values: pd.Series, by_weather: bool) -> bool:
    """Whether a series may have a weekly pattern. It has none if all of its days are alike."""
    per_day = max(round(_DAY / pd.Timedelta(values.index.freq)), 1)
    days = values.to_numpy()[: len(values) // per_day * per_day].reshape(-1, per_day)
    # A daily pattern in local time still differs from the day before when the clocks change.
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
