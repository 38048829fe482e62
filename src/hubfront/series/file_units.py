"""The unit that a file states, beside the unit that the study gives its series."""

import re
from typing import NamedTuple

import numpy as np

from hubfront.errors import InputError, as_yaml
from hubfront.series.origin import read_origin
from hubfront.series.reading import FileFacts, Reading
from hubfront.series.units import convert, convert_weather
from hubfront.series.words.unit_words import VOLUME, is_price, quantity_of
from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import Study


class UnitConflict(NamedTuple):
    """A disagreement between a file's unit and the way in which a study takes its numbers."""

    message: str
    """A sentence without its subject, which is the series."""
    is_fatal: bool
    """False if the study may be right all the same, as when its `scale` does the converting."""


def factors(unit: str, reading: Reading, study: Study) -> np.ndarray | None:
    """By interval, what 1 ``unit`` is in the study's units. None if it does not convert."""
    try:
        return convert(np.ones(len(reading.hours)), reading.hours, unit, study.units)
    except InputError:
        return None


def require_unit(spec: FileSeries, study: Study) -> None:
    """Refuse a series whose numbers would be taken in another unit than its file states.

    The file's unit is never applied unasked, since ``scale`` may convert it already.
    """
    if spec.annual or spec.peak or spec.unit == "1":
        return
    conflict = unit_conflict(spec, read_origin(spec, spec.column, study.time.timezone), study)
    if conflict and conflict.is_fatal:
        raise InputError(f"it {conflict.message}")


def unit_conflict(spec: FileSeries, reading: Reading, study: Study) -> UnitConflict | None:
    """How the study's `unit`, or the lack of one, disagrees with the file. None if it does not."""
    unit, found = reading.facts.unit, reading.facts.of_unit
    if spec.unit:
        return _contradiction(spec, reading, study) if unit and spec.unit != "1" else None
    if spec.annual or spec.peak:
        return None
    if unit is None:
        return _volume_beside_energy(spec, reading, study)
    needed = factors(unit, reading, study)
    if (needed is not None and np.allclose(needed, 1, atol=0)) or _scale_converts(
        spec, reading, needed
    ):
        return None
    units = study.units
    message = (
        f"has no unit. By {found.place}, {reading.path} gives its values in {unit}, "
        f"but the study counts in {units.power} and {units.currency}/{units.energy}. "
        f"{_remedy(unit, needed, study)}, or unit: 1 to take the numbers as they are."
    )
    if reading.facts.of_clock is None:  # whoever takes a column of a weather file knows its unit
        return UnitConflict(message, False) if spec.scale == 1 else None
    # Prices in an unknown currency are right as they are if the whole study is in that currency.
    may_be_right = spec.scale != 1 or (needed is None and unit.endswith(f"/{units.energy}"))
    # The unit of a whole table need not be that of its shares, or of its prices per kWh.
    may_be_right |= found.is_shared and bool(reading.values.abs().max() <= 1)
    return UnitConflict(message, found.is_explicit or not may_be_right)


def weather_unit(facts: FileFacts, wanted: str) -> str | None:
    """The unit that a file states for a column of weather, which is needed in the unit ``wanted``.

    An inferred unit of another quantity is left out, since it belongs to another column.
    """
    if facts.unit is None or facts.of_unit.is_explicit:
        return facts.unit
    return facts.unit if weather_factor(facts.unit, wanted) is not None else None


def weather_factor(unit: str, wanted: str) -> float | None:
    """What 1 ``unit`` over an hour is in the unit ``wanted``. None if it does not convert."""
    try:
        return float(convert_weather(np.ones(1), np.ones(1), unit, wanted)[0])
    except InputError:
        return None


def _remedy(unit: str, needed: np.ndarray | None, study: Study) -> str:
    if needed is not None:
        return f'Add unit: "{unit}" to convert it'
    if VOLUME.fullmatch(unit):
        return f"Give unit: kWh, with the kWh in one {unit} as scale"
    if re.match(r"(?i)(mt|tons?|mbtu)(\b|co)", unit):
        return "That has two meanings, so give a unit like t/MWh, short_ton/MWh or MMBtu"
    if not is_price(unit):
        return "That unit is not known, so give one like kW or kWh, with any factor as scale"
    price = f"{study.units.currency}/{re.split(r'[/_ ]', unit)[-1]}"
    return f"Set units.currency, or give a price unit like {price} with any exchange rate as scale"


def _contradiction(spec: FileSeries, reading: Reading, study: Study) -> UnitConflict | None:
    """The conflict of a `unit` that the file contradicts. A price taken for energy is fatal."""
    given, unit = str(spec.unit), str(reading.facts.unit)
    if given == unit or (used := factors(given, reading, study)) is None:
        return None
    if reading.facts.of_unit.is_shared and quantity_of(given) != quantity_of(unit):
        return None
    needed = factors(unit, reading, study)
    says = f"its file says {unit} in {reading.facts.of_unit.place}"
    if is_price(unit) and not is_price(given):
        message = f"has the unit {given}, but {says}, which is a price. "
        is_fatal = spec.scale == 1 and not np.allclose(
            used, 1 if needed is None else needed, atol=0
        )
        remedy = f'Set unit: "{unit}"' if needed is not None else _remedy(unit, None, study)
        return UnitConflict(f"{message}{remedy}.", is_fatal)
    if needed is None or np.allclose(used, needed, atol=0):
        return None
    return UnitConflict(f"has the unit {given}, but {says}.", False)


def _volume_beside_energy(spec: FileSeries, reading: Reading, study: Study) -> UnitConflict | None:
    """The conflict of rows in a unit of volume, if the file has the same in kWh, as for a fuel."""
    for heading, value in spec.where.items():
        if isinstance(value, str) and VOLUME.fullmatch(value) and spec.scale == 1:
            where = spec.where | {heading: "kWh"}
            try:
                read_origin(
                    spec.model_copy(update={"where": where}), spec.column, study.time.timezone
                )
            except InputError:
                continue
            message = (
                f"has no unit, and its where picks the rows of {reading.path} that are in {value}, "
                f"but the study counts in {study.units.power}. Set where: {as_yaml(where)} and "
                "unit: kWh, or unit: 1 to take the numbers as they are."
            )
            return UnitConflict(message, True)
    return None


def _scale_converts(spec: FileSeries, reading: Reading, needed: np.ndarray | None) -> bool:
    """Whether `scale` evidently converts the file's unit. A whole number may count houses."""
    if spec.scale == 1:
        return False
    if needed is None:
        return bool(VOLUME.fullmatch(str(reading.facts.unit)) and (reading.minutes == 60).all())
    whole = np.isclose(needed[0], round(needed[0]), atol=0)
    return not whole and np.allclose(needed, spec.scale, rtol=0.02, atol=0)
