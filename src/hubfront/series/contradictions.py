"""Checks of storage levels and flexible demand that need the values of the series.

A storage's `min_level` must not exceed its `max_level` in any step. A flexible demand's `min_power`
must not exceed its `max_power`, and the two must allow each day's `daily_energy`.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Key
from hubfront.series.clock.local_days import local_days
from hubfront.series.units import is_energy
from hubfront.study.schema.blocks import Flexible
from hubfront.study.schema.groups import Sample
from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Storage

# Relative tolerance: a limit that is exceeded by less counts as kept.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Values:
    """Looks up a number or a named series of the study, per original step, for one sample."""

    table: pd.DataFrame
    sample: Sample
    place: str
    """Words that name the sample in a message."""

    def __call__(self, value: float | str) -> np.ndarray:
        if isinstance(value, str):
            return self.table[self.sample.series.get(value, value)].to_numpy()
        return np.full(len(self.table), float(value))


def check_consistency(study: Study, table: pd.DataFrame) -> None:
    """Refuse crossed limits on storage levels or flexible power, and unreachable daily energy."""
    for error, is_fatal in _contradictions(study, table):
        if is_fatal:
            raise error


def consistency_warnings(study: Study, table: pd.DataFrame) -> Iterator[InputError]:
    """Warnings about flexible demands whose contradictions leave the study solvable.

    Either the demand is optional and goes unbuilt, or its energy is adjusted on the day of a clock
    change.
    """
    return (error for error, is_fatal in _contradictions(study, table) if not is_fatal)


def _contradictions(study: Study, table: pd.DataFrame) -> Iterator[tuple[InputError, bool]]:
    """Each contradiction in a storage's levels or a flexible demand, and whether it is fatal."""
    for label, sample in (study.samples or {"": Sample()}).items():
        values = _Values(table, sample, f" in the sample {label}" if label else "")
        for name, tech in study.technologies.items():
            key: Key = ("technologies", name)
            if isinstance(tech, Storage):
                yield from (
                    (e, True) for e in _crossed_limits(key, tech, "min_level", "max_level", values)
                )
            elif isinstance(tech, Demand) and tech.flexible and tech.size.largest > 0:
                key, flexible = (*key, "flexible"), tech.flexible
                must_be_served = not tech.is_sized or tech.size.existing > 0
                for error in _crossed_limits(key, flexible, "min_power", "max_power", values):
                    yield error, must_be_served
                yield from ((error, True) for error in _wrong_unit(study, key, flexible, sample))
                for error, is_adjusted in _unreachable_days(study, key, flexible, values):
                    yield error, must_be_served and not is_adjusted


def _crossed_limits(
    key: Key, block: object, lower: str, upper: str, values: _Values
) -> Iterator[InputError]:
    """An error for the first step in which the key ``lower`` of ``block`` exceeds ``upper``."""
    if getattr(block, upper) is None:
        return
    low, high = values(getattr(block, lower)), values(getattr(block, upper))
    if (crossed := low > high * (1 + _ROUNDING)).any():
        step = crossed.argmax()
        yield InputError(
            f"is {low[step]:g} at {values.table.index[step]:%Y-%m-%d %H:%M} UTC{values.place}, "
            f"where {upper} is only {high[step]:g}. Lower the one, or raise the other.",
            (*key, lower),
        )


def _wrong_unit(study: Study, key: Key, flexible: Flexible, sample: Sample) -> Iterator[InputError]:
    """An error if the series of `daily_energy` is a power, and so 24 times too small.

    `annual` and a unit of energy both turn a series into a power.
    """
    if not isinstance(name := flexible.daily_energy, str):
        return
    spec = study.series[name := sample.series.get(name, name)]
    if spec.scale == 1 and spec.annual:
        cause, remedy = "annual", "Add scale: 24 to the series."
    elif isinstance(spec, FileSeries) and spec.scale == 1 and spec.unit and is_energy(spec.unit):
        cause = f"unit: {spec.unit}"
        remedy = (
            "If each row holds the energy of its whole day, set unit: 1, with any factor to "
            f"{study.units.energy} as scale."
        )
    else:
        return
    message = f'needs an energy per day, but {cause} makes the series "{name}" a power. {remedy}'
    yield InputError(message, (*key, "daily_energy"))


def _unreachable_days(
    study: Study, key: Key, flexible: Flexible, values: _Values
) -> Iterator[tuple[InputError, bool]]:
    """Errors for days whose `daily_energy` is out of reach of `min_power` or `max_power`.

    Each comes with whether only days of a clock change fail, whose energy the model adjusts.
    """
    zone, units, steps = study.time.timezone, study.units, values.table.index
    hours = pd.Timedelta(steps.freq) / pd.Timedelta(hours=1)
    days = local_days(steps, hours, zone, flexible.first_hour)
    energy, least = values(flexible.daily_energy), values(flexible.min_power)
    most = values(np.inf if flexible.max_power is None else flexible.max_power)
    asked = days.sums(days.part * energy[days.noon])
    adjusted = ~np.isclose(
        asked, days.sums(days.part * days.energy_due(hours, energy, least, most))
    )
    highest, lowest = hours * days.sums(most), hours * days.sums(least)
    for missed, possible, limit, remedy in (
        (asked > highest * (1 + _ROUNDING), highest, "max_power allows only", "Raise max_power"),
        (lowest > asked * (1 + _ROUNDING), lowest, "min_power alone takes", "Lower min_power"),
    ):
        if not missed.any():
            continue
        is_adjusted = not (missed & ~adjusted).any()
        day = int((missed if is_adjusted else missed & ~adjusted).argmax())
        within = days.day == day
        start = steps[(within & ~np.roll(within, 1)).argmax()].tz_convert(zone)
        others = f" In all, {missed.sum()} days fail in this way." if missed.sum() > 1 else ""
        sequel = f"{remedy}, move day_starts, or give daily_energy a series that suits each day."
        message = (
            f"asks for {asked[day]:.6g} {units.energy} in the {within.sum() * hours:g} hours from "
            f"{start:%A %Y-%m-%d %H:%M} ({zone}){values.place}, but {limit} {possible[day]:.6g} "
            f"{units.energy} on that day.{others} "
            + ("As that day is not 24 hours long, it gets that much." if is_adjusted else sequel)
        )
        yield InputError(message, (*key, "daily_energy")), is_adjusted
