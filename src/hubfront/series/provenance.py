"""Where the unit, the clock and the stamp convention of each file come from.

Each is stated by the study, read from the file, or assumed.
"""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, Literal, NamedTuple

from hubfront.errors import InputError, Key
from hubfront.series.clock.places import hours_ahead
from hubfront.series.file_units import weather_unit
from hubfront.series.origin import read_origin
from hubfront.series.reading import FORMAT, Reading
from hubfront.series.weather.conversion import Station
from hubfront.study.schema.series import FileSeries, Origin
from hubfront.study.schema.study import SERIES_KEYS, Study
from hubfront.study.schema.weather import Weather

WEATHER_UNITS = {
    "ghi": "W/m2",
    "dni": "W/m2",
    "dhi": "W/m2",
    "temp_air": "degC",
    "wind_speed": "m/s",
}
_MARKS = {"start": "interval starts", "end": "interval ends", "range": "from and to"}


class Fact(NamedTuple):
    """One thing that must be known to read a file, and how it is known."""

    subject: str
    """Such as "unit", "clock" or "stamps"."""
    value: str
    basis: Literal["stated", "read", "assumed"]
    detail: str = ""
    """For a fact that is read, its place in the file. For any other, a remark."""
    is_borne_out: bool = False
    """Whether an assumption is confirmed by the file."""

    @property
    def is_open(self) -> bool:
        """Whether the fact is assumed, and nothing in the file confirms it."""
        return self.basis == "assumed" and not self.is_borne_out

    @property
    def source(self) -> str:
        """How the fact is known, as words for the user."""
        if self.basis == "read":
            return f"read from {self.detail}"
        basis = "stated by the study" if self.basis == "stated" else "assumed"
        return "; ".join(filter(None, (basis, self.detail)))


class Source(NamedTuple):
    """A file as a series or a weather entry reads it."""

    key: Key
    spec: Origin
    readings: dict[str, Reading]
    """By column: a series' one, or each of the weather's that its file has."""
    facts: list[Fact]

    @property
    def reading(self) -> Reading:
        return next(iter(self.readings.values()))


def sources(study: Study) -> Iterator[Source]:
    """The files of a study's series, then those of the weather that any series uses."""
    for name, spec in study.series.items():
        if isinstance(spec, FileSeries):
            yield series_source(name, spec, study)
    yield from filter(None, (weather_source(name, study) for name in used_weather(study)))


def facts_by_file(study: Study, cache: dict[str, Any]) -> dict[Key, list[Fact]]:
    """The facts of each of the study's `sources`. ``cache`` saves reading the files again."""
    key = f"facts {study.time.has_timezone} {study.model_dump_json(include=SERIES_KEYS)}"
    if key not in cache:
        cache[key] = {source.key: source.facts for source in sources(study)}
    return cache[key]


def used_weather(study: Study) -> list[str]:
    used = {getattr(spec, "weather", None) for spec in study.series.values()}
    return [name for name in study.weather if name in used]


def series_source(name: str, spec: FileSeries, study: Study) -> Source:
    reading = read_origin(spec, spec.column, study.time.timezone)
    facts = [_unit(spec, reading, study), _clock(spec, reading, study), _stamps(spec, reading)]
    return Source(("series", name), spec, {spec.heading: reading}, facts)


def weather_source(name: str, study: Study) -> Source | None:
    """A weather entry's file. None if it has none of the columns."""
    spec, readings = study.weather[name], {}
    station = Station(spec, study.time.timezone)
    for column in WEATHER_UNITS:
        with suppress(InputError):  # reported by any series that needs the column
            readings[column] = station.reading(column)
    if not readings:
        return None
    first = next(iter(readings.values()))
    facts = [*_weather_units(spec, readings), _clock(spec, first, study), _stamps(spec, first)]
    return Source(("weather", name), spec, readings, facts)


def _unit(spec: FileSeries, reading: Reading, study: Study) -> Fact:
    unit, place = reading.facts.unit, reading.facts.of_unit.place
    if spec.unit:
        value = "the study's" if spec.unit == "1" else spec.unit
        return Fact("unit", value, "stated", f"{place} says {unit}" if unit else "")
    if unit:
        return Fact("unit", unit, "read", place)
    if spec.annual or spec.peak:
        return Fact("unit", "any", "stated", f"{'annual' if spec.annual else 'peak'} sets the size")
    if reading.facts.of_clock is None:
        return Fact("unit", WEATHER_UNITS.get(spec.heading, "as in the file"), "read", FORMAT)
    return Fact("unit", f"the study's, so {study.units.power} for a power", "assumed")


def _weather_units(spec: Weather, readings: dict[str, Reading]) -> Iterator[Fact]:
    if all(one.facts.of_clock is None for one in readings.values()) and not spec.units:
        yield Fact("units", "W/m2, degC, m/s", "read", FORMAT)
        return
    for column, reading in readings.items():
        subject, usual = f"unit of {column}", WEATHER_UNITS[column]
        if given := spec.units.get(column):  # type: ignore[call-overload]
            yield Fact(subject, given, "stated")
        elif unit := weather_unit(reading.facts, usual):
            yield Fact(subject, unit, "read", reading.facts.of_unit.place)
        elif reading.facts.of_clock is None:
            yield Fact(subject, usual, "read", FORMAT)
        else:
            yield Fact(subject, usual, "assumed")


def _clock(spec: Origin, reading: Reading, study: Study) -> Fact:
    clock = reading.facts.of_clock
    if clock is None:
        ahead = min(hours_ahead(reading.facts.zone or "UTC"))
        return Fact("clock", f"that of a site on UTC{ahead:+g}", "read", FORMAT)
    if clock.zone:
        return Fact("clock", clock.zone.value, "read", clock.zone.place)
    if spec.timezone:
        return Fact("clock", spec.timezone, "stated", clock.support)
    default = "it is time.timezone" if study.time.has_timezone else "time.timezone is not set"
    support = f"{default}, and {clock.support}" if clock.support else default
    return Fact("clock", study.time.timezone, "assumed", support, bool(clock.support))


def _stamps(spec: Origin, reading: Reading) -> Fact:
    clock = reading.facts.of_clock
    if clock is None:
        return Fact("stamps", "standard", "read", FORMAT)
    if not clock.marks:
        return Fact("stamps", "none", "stated", f"the rows are {spec.year} from 1 January")
    if reading.moment is not None:
        return Fact("stamps", "instants", "read", FORMAT)
    value = _MARKS[clock.marks]
    if spec.stamp == clock.marks:
        return Fact("stamps", value, "stated")
    if clock.stamp:
        return Fact("stamps", value, "read", clock.stamp.place)
    if reading.spread is not None:
        return Fact("stamps", "instants", "read", "its values, which are a running total")
    return Fact("stamps", value, "assumed")
