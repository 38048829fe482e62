"""Guessing the keys of a first study from a meter file and a weather source."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from pydantic import ValidationError

from hubfront.errors import InputError, UnsetKeyError
from hubfront.series.clock.places import fixed_zone, hours_ahead, zone_near
from hubfront.series.clock.stamps import usual_step
from hubfront.series.gaps import gap_error
from hubfront.series.origin import measured_values, options_of, read_origin
from hubfront.series.provenance import series_source, weather_source
from hubfront.series.read import gap_causes
from hubfront.series.reading import Reading
from hubfront.series.weather.conversion import Station
from hubfront.series.words.unit_words import quantity_of
from hubfront.starter.columns import load_columns, load_rows
from hubfront.starter.remarks import remarks
from hubfront.study.checks.messages import reword
from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import HOURS_PER_YEAR, Study
from hubfront.study.schema.weather import Weather

Keys = dict[str, Any]


class Meter(NamedTuple):
    """What a first study takes from a meter file."""

    keys_: dict[str, Any]
    """The study's entry `series.load`."""
    timezone: str
    energy: float = 0
    """In kWh a year."""
    peak: float = 0
    """In kW."""
    span: pd.Timedelta = pd.Timedelta(0)
    remarks: tuple[str, ...] = ()
    """How the file was read, and what was guessed."""
    error: str = ""
    """Why the file cannot be read with these keys. Empty if it can."""

    @property
    def roof(self) -> str:
        """A limit on PV in kW: about twice the size that would yield the year's energy."""
        return _rounded(2 * self.energy / 1000 or 100)

    @property
    def battery(self) -> str:
        """A limit on the battery in kWh: the energy of a mean day."""
        return _rounded(self.energy / 365 or 100)


def weather_of(given: str) -> tuple[dict[str, Any], str]:
    """The study's keys for a file, a built-in year or `latitude,longitude`, and the time zone."""
    keys: dict[str, Any] = {"file": given}
    if place := re.fullmatch(r"(-?\d+\.?\d*), *(-?\d+\.?\d*)", given):
        keys = {"latitude": float(place[1]), "longitude": float(place[2])}
    elif not Path(given).suffix and not Path(given).exists():
        keys = {"builtin": given}
    spec, offset = _validate(Weather, keys, "--weather"), None
    latitude, longitude = spec.latitude, spec.longitude
    if not spec.from_coordinates:
        facts = Station(spec, "UTC").reading("ghi").facts
        latitude, longitude = facts.position
        if facts.of_clock is None and facts.zone:  # a standard file gives the site's standard time
            offset = min(hours_ahead(facts.zone))
    if latitude is None or longitude is None:
        raise InputError(
            f"{given} does not say where it is from. Give an EPW file, or latitude,longitude."
        )
    return keys, zone_near(latitude, longitude, offset)


def weather_remarks(keys: Keys, zone: str) -> list[str]:
    """How the weather's file is read. Empty for weather that is yet to be fetched."""
    study = _validate(Study, {"weather": {"site": keys}, "time": {"timezone": zone}}, "--weather")
    source = None if study.weather["site"].from_coordinates else weather_source("site", study)
    return list(remarks(source, study, {})) if source else []


def meter_of(path: Path, column: str | None, unit: str | None, zone: str) -> Meter:
    """Read a meter file, trying the likely value of each key that the file leaves open.

    The guesses become keys of the study, each with a remark that the user is to check.
    """
    likely, numeric = ([column], [column]) if column else load_columns(path)
    choices = ", ".join(numeric) or "it has no numbers"
    question = InputError(f"Say by --column which of these in {path} is the load: {choices}.")
    if not likely:
        raise question
    given: Keys = {"file": path.as_posix(), "column": likely[0]} | ({"unit": unit} if unit else {})
    _validate(FileSeries, given | {"timezone": zone}, "--load")
    guessed: Keys = {"column": likely[0]} if len(numeric) > 1 else {}
    try:
        reading = _settle(given, guessed, zone)
    except InputError as error:
        if len(likely) > 1:
            raise question from None
        return Meter(given | guessed, zone, remarks=_unconfirmed(guessed), error=error.message)
    if len(likely) > 1 and not set(likely) <= set(np.atleast_1d(guessed["column"])):
        raise question
    if not unit:
        found = _unit_of(reading, _spec(given | guessed))
        (given if reading.facts.unit else guessed)["unit"] = found
    if reading.values.hasnans:
        guessed["fill"] = "linear"
    return _described(given, guessed, zone, is_unit_given=bool(unit))


def _settle(given: Keys, guessed: Keys, zone: str) -> Reading:
    """The load's reading. Each key that it needs beyond ``given`` is added to ``guessed``."""
    while True:
        spec = _spec(given | guessed)
        try:
            reading = read_origin(spec, spec.column, zone)
        except UnsetKeyError as error:
            guess = error.likely or load_rows(error) or _standard_time(error, zone)
            if not _is_new(guess, guessed):
                raise
        else:
            causes = gap_causes(Path(str(spec.file)), spec.column, options_of(spec, zone))
            guess = next((cause.likely for cause in causes if cause.likely), {})
            if not _is_new(guess, guessed):
                guess = _gapless_standard_time(spec, reading, zone)
            if not _is_new(guess, guessed):
                return reading
        guessed |= guess


def _is_new(guess: Keys, guessed: Keys) -> bool:
    """Whether a guess adds a key, or widens the choice of columns or rows."""
    return any(
        key not in guessed or (key in ("column", "where") and len(str(v)) > len(str(guessed[key])))
        for key, v in guess.items()
    )


def _standard_zone(zone: str) -> str | None:
    """The zone that keeps the standard time of ``zone`` all year, if that differs and exists."""
    hours = hours_ahead(zone)
    return None if hours[0] == hours[1] else fixed_zone(min(hours))


def _standard_time(error: UnsetKeyError, zone: str) -> Keys:
    """The site's standard time as the file's zone, if ``error`` advises that."""
    fixed = _standard_zone(zone)
    is_advised = any(one.key == "timezone" and fixed in one.values for one in error.remedies)
    return {"timezone": fixed} if is_advised else {}


def _gapless_standard_time(spec: FileSeries, reading: Reading, zone: str) -> Keys:
    """The site's standard time as the file's zone, if that closes a gap at the autumn change."""
    fixed, clock = _standard_zone(zone), reading.facts.of_clock
    if not (fixed and reading.values.hasnans) or spec.timezone or not clock or clock.support:
        return {}
    try:
        other = read_origin(spec.model_copy(update={"timezone": fixed}), spec.column, zone)
    except InputError:
        return {}
    return {"timezone": fixed} if other.values.isna().sum() < reading.values.isna().sum() else {}


def _unit_of(reading: Reading, spec: FileSeries) -> str:
    """The file's unit; or kWh, for hourly steps in a file with no sign of any other."""
    unit, found, heading = reading.facts.unit, reading.facts.of_unit, spec.heading
    ask = "Add --unit kW, or --unit kWh for the energy of each step."
    if unit and quantity_of(unit) != "energy":
        raise InputError(
            f'By {found.place}, {reading.path} gives "{heading}" in {unit}, which is no power or '
            f"energy. Choose another --column. If the file is wrong: {ask}"
        )
    if unit:
        return unit
    doubts = [one for one in found.doubts if quantity_of(one.value) in ("energy", "unknown")]
    doubts = [one for one in doubts if one.value.lower() not in ("kw", "kwh")]
    is_resampled = spec.resample_minutes and reading.spread is None
    if doubts or is_resampled or (reading.minutes != 60).any():
        hint = "".join(f' There is "{one.value}" in {one.place}.' for one in doubts[:1])
        raise InputError(f'{reading.path} does not say what "{heading}" is in.{hint} {ask}')
    return "kWh"


def _described(given: Keys, guessed: Keys, zone: str, is_unit_given: bool) -> Meter:
    """The meter with its figures and remarks, or with the fault that its gaps cause."""
    keys = given | guessed
    study = _validate(Study, {"series": {"load": keys}, "time": {"timezone": zone}}, "--load")
    spec = study.series["load"]
    source = series_source("load", spec, study)
    if not is_unit_given:  # the study has the unit only because the file does
        unstated = series_source("load", spec.model_copy(update={"unit": None}), study)
        source = source._replace(facts=unstated.facts)
    said = list(remarks(source, study, guessed))
    if not is_unit_given and source.reading.facts.unit:
        said += [
            f'CHECK unit: {one.place} says "{one.value}".'
            for one in source.reading.facts.of_unit.doubts[:1]
        ]
    try:
        load = measured_values(spec, study)
    except InputError as error:
        return Meter(keys, zone, remarks=tuple(said), error=error.message)
    if load.hasnans:
        unfilled = source.reading.evenly(source.reading.values.to_numpy())
        causes = gap_causes(spec.file, spec.column, options_of(spec, zone))
        gaps = np.flatnonzero(load.isna())
        fault = gap_error(load, gaps, unfilled, spec.fill, causes, spec.timezone or zone).message
        return Meter(keys, zone, remarks=tuple(said), error=fault)
    span = len(load) * usual_step(load.index)
    return Meter(keys, zone, load.mean() * HOURS_PER_YEAR, load.max(), span, tuple(said))


def _unconfirmed(guessed: Keys) -> tuple[str, ...]:
    return tuple(f"CHECK {key}: it is a guess." for key in guessed)


def _spec(keys: Keys) -> FileSeries:
    return _validate(FileSeries, keys, "--load")


def _validate(model: Any, data: dict[str, Any], flag: str) -> Any:
    """Validate ``data`` as a pydantic model, and blame any error on the command's ``flag``."""
    try:
        return model.model_validate(data, context={"folder": Path.cwd()})
    except ValidationError as error:
        raise InputError(f"{flag}: {reword(error)[0]}") from None


def _rounded(value: float) -> str:
    """The value to two significant digits, as text."""
    return f"{float(f'{value:.2g}'):.10g}"
