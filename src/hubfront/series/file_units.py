"""The unit that a file states, beside the unit that the study gives its series."""

import re

import numpy as np

from hubfront.errors import InputError
from hubfront.series.origin import read_origin
from hubfront.series.reading import Reading
from hubfront.series.tables.stated_units import VOLUME
from hubfront.series.units import convert
from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import Study


def as_stated(reading: Reading, study: Study) -> np.ndarray | None:
    """The values converted from the file's stated unit. None if that is absent or unusable."""
    if reading.facts.unit is None:
        return None
    try:
        return convert(reading.values.to_numpy(), reading.hours, reading.facts.unit, study.units)
    except InputError:
        return None


def require_unit(spec: FileSeries, study: Study) -> None:
    """Refuse a series with no `unit` if its file states a unit that differs from the study's.

    The file's unit is never applied unasked, since ``scale`` may convert it already.
    """
    if spec.unit or spec.annual or spec.peak:
        return
    reading = read_origin(spec, spec.column, study.time.timezone)
    if reading.facts.unit is None or _scale_converts(spec, reading, study):
        return
    stated = as_stated(reading, study)
    if stated is None or not np.allclose(stated, reading.values, atol=0, equal_nan=True):
        units = study.units
        remedy = f'Add unit: "{reading.facts.unit}" to convert it'
        if VOLUME.fullmatch(reading.facts.unit):
            remedy = f"Give unit: kWh, with the kWh in one {reading.facts.unit} as scale"
        elif stated is None and re.match(r"(?i)(mt|tons?|mbtu)(\b|co)", reading.facts.unit):
            remedy = "That has two meanings, so give a unit like t/MWh, short_ton/MWh or MMBtu"
        elif stated is None:
            remedy = f"Give a unit like {units.currency}/MWh, with any exchange rate as scale"
        raise InputError(
            f'{reading.path} gives "{spec.column}" in {reading.facts.unit}, but the study counts '
            f"in {units.power} and {units.currency}/{units.energy}. {remedy}, "
            "or unit: 1 to take the numbers as they are."
        )


def _scale_converts(spec: FileSeries, reading: Reading, study: Study) -> bool:
    """Whether `scale` evidently converts the file's unit. A whole number may count houses."""
    if spec.scale == 1 or reading.facts.unit is None:
        return False
    if VOLUME.fullmatch(reading.facts.unit):
        return bool((reading.minutes == 60).all())
    try:
        factors = convert(
            np.ones(len(reading.hours)), reading.hours, reading.facts.unit, study.units
        )
    except InputError:
        return False
    whole = np.isclose(factors[0], round(factors[0]), atol=0)
    return not whole and np.allclose(factors, spec.scale, rtol=0.02, atol=0)
