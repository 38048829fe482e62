"""Keys that contradict each other in some step or day, which shows only once series are read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.errors import InputError, Key
from hubfront.series.local_days import local_days
from hubfront.series.units import is_energy
from hubfront.study.blocks import Flexible
from hubfront.study.groups import Sample
from hubfront.study.schema import Study
from hubfront.study.series import FileSeries
from hubfront.study.technologies import Demand, Storage

# A relative excess that is only rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class _Values:
    """The numbers and series of a study, as one sample has them."""

    table: pd.DataFrame
    sample: Sample
    place: str
    """Words that name the sample in a message."""

    def __call__(self, value: float | str) -> np.ndarray:
        if isinstance(value, str):
            return self.table[self.sample.series.get(value, value)].to_numpy()
        return np.full(len(self.table), float(value))


def check_consistency(study: Study, table: pd.DataFrame) -> None:
    """Refuse limits that cross, and flexible demands that cannot get their energy."""
    for label, sample in (study.samples or {"": Sample()}).items():
        values = _Values(table, sample, f" in the sample {label}" if label else "")
        for name, tech in study.technologies.items():
            if isinstance(tech, Storage):
                _check_order(("technologies", name), tech, "min_level", "max_level", values)
            elif isinstance(tech, Demand) and tech.flexible:
                if tech.is_sized and tech.size.largest == 0:
                    continue
                key = ("technologies", name, "flexible")
                _check_order(key, tech.flexible, "min_power", "max_power", values)
                _check_unit(study, key, tech.flexible, sample)
                _check_energy(study, key, tech.flexible, values)


def _check_order(key: Key, block: object, lower: str, upper: str, values: _Values) -> None:
    if getattr(block, upper) is None:
        return
    low, high = values(getattr(block, lower)), values(getattr(block, upper))
    if (crossed := low > high * (1 + _ROUNDING)).any():
        step = crossed.argmax()
        raise InputError(
            f"is {low[step]:g} at {values.table.index[step]:%Y-%m-%d %H:%M} UTC{values.place}, "
            f"where {upper} is only {high[step]:g}. Lower the one, or raise the other.",
            (*key, lower),
        )


def _check_unit(study: Study, key: Key, flexible: Flexible, sample: Sample) -> None:
    """`annual` and a unit of energy make a series a power, which is a 24th of a day's energy."""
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
    raise InputError(message, (*key, "daily_energy"))


def _check_energy(study: Study, key: Key, flexible: Flexible, values: _Values) -> None:
    zone, units, steps = study.time.timezone, study.units, values.table.index
    hours = pd.Timedelta(steps.freq) / pd.Timedelta(hours=1)
    days = local_days(steps, hours, zone, flexible.first_hour)
    needed = np.bincount(days.day, days.part * values(flexible.daily_energy)[days.noon])
    most = values(np.inf if flexible.max_power is None else flexible.max_power)
    highest, lowest = (np.bincount(days.day, p * hours) for p in (most, values(flexible.min_power)))
    for missed, energy, limit, remedy in (
        (needed > highest * (1 + _ROUNDING), highest, "max_power allows only", "Raise max_power"),
        (lowest > needed * (1 + _ROUNDING), lowest, "min_power alone takes", "Lower min_power"),
    ):
        if not missed.any():
            continue
        day = int(missed.argmax())
        within = days.day == day
        start = steps[(within & ~np.roll(within, 1)).argmax()].tz_convert(zone)
        others = f" In all, {missed.sum()} days fail in this way." if missed.sum() > 1 else ""
        raise InputError(
            f"asks for {needed[day]:.6g} {units.energy} in the {within.sum() * hours:g} hours from "
            f"{start:%A %Y-%m-%d %H:%M} ({zone}){values.place}, but {limit} {energy[day]:.6g} "
            f"{units.energy} on that day.{others} {remedy}, move day_starts, or give daily_energy "
            "a series that suits each day.",
            (*key, "daily_energy"),
        )
