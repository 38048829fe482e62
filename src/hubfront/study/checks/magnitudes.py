"""Warnings for numbers, other than money, that are allowed but look like a mistake in the unit."""

import math
import re
from collections.abc import Iterator
from functools import cache

from hubfront.errors import InputError, Key
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Converter, Demand, Market, Source, Switchable

KILOWATTS = {"W": 1e-3, "kW": 1, "MW": 1e3, "GW": 1e6}
_KILOGRAMS = {"g": 1e-3, "kg": 1, "t": 1e3, "kt": 1e6, "Mt": 1e9}
# Carriers that are often counted in kg, litres or m³, and the most kWh in one such unit.
_CONTENTS = {
    r"(?<!hot.)(?<!warm)(?<!warm.)(?<!chilled.)(water|wasser)|co2|carbon|steel|cement|oxygen"
    r"|ammonia|waste$|(?<![a-z])(kg|t|tonnes?|m3|m³|km|l|litres?|liters?)(?![a-z])": math.inf,
    r"hydrogen|wasserstoff|(?<![a-z])h2|氢|水素": 40,
}
# Names of technologies whose output depends on sun or wind.
_BY_WEATHER = re.compile(
    r"PV|(?i:(?<![a-z])(pv|sun)(?![a-z])|sola[ir]|sonne|(ph|f)otovolt|wind(?!ow)|[eé]oli)"
    r"|光伏|太[阳陽]|[风風][力电電]|태양|풍력"
)
# The plausible range of a converter's output per input. The best chillers give about 10.
_RATIOS = (0.02, 15)
# The plausible range of emission factors, in kg/kWh. Power from lignite has 1.2, hydro 0.004.
_EMISSIONS = (0.0012, 4)
_AS_SHARE = "It is a share: 2 % is 0.02."


@cache
def energy_content(carrier: str) -> float:
    """The most energy that one unit of a carrier may hold; inf if it may be a material."""
    fits = (
        energy for words, energy in _CONTENTS.items() if re.search(words, carrier, re.IGNORECASE)
    )
    return max(fits, default=1)


def is_per_power(asset: Asset, study: Study) -> bool:
    """Whether an asset's size is in the study's unit of power or energy, not in m² or pieces."""
    power = study.units.power
    return asset.size.unit in (None, power, f"{power}h", f"{power}p")


def magnitude_warnings(study: Study) -> Iterator[InputError]:
    """Warnings for implausible rates, lifetimes, efficiencies, availabilities and emissions."""
    yield from _rate_warnings(study.economics.discount_rate, ("economics", "discount_rate"))
    for name, asset in study.assets.items():
        key: Key = ("technologies", *name.split("."))
        yield from _rate_warnings(asset.cost.discount_rate, (*key, "cost", "discount_rate"))
        for inner, value, most, meaning in (
            (("cost", "fixed_om"), asset.cost.fixed_om, 0.45, "of the investment every year"),
            (("cost", "replacement"), asset.cost.replacement, 5, "of the first investment"),
            (("degradation",), asset.degradation, 0.15, "lost every year"),
            (("loss_per_hour",), getattr(asset, "loss_per_hour", 0), 0.2, "lost every hour"),
        ):
            if value > most:
                message = f"is {value:g}, which means {100 * value:g} % {meaning}. {_AS_SHARE}"
                yield InputError(message, (*key, *inner))
        if asset.lifetime and asset.lifetime > 200 and asset.cost.has_investment:
            message = f"is {asset.lifetime:g} years. Give it in years, not in hours or cycles."
            yield InputError(message, (*key, "lifetime"))
        for label in ("efficiency", "charge_efficiency", "discharge_efficiency"):
            if (value := getattr(asset, label, 1)) <= 0.1:
                message = f"is {value:g}, so {100 * (1 - value):g} % is lost. 95 % kept is 0.95."
                yield InputError(message, (*key, label))
    unused = [name for name, spec in study.series.items() if spec.kind in ("pv", "wind")]
    unused = sorted({*unused} - {*study.used_series}) if unused else []
    for name, tech in study.technologies.items():
        key = ("technologies", name)
        if isinstance(tech, Switchable) and not isinstance(tech.availability, str):
            for message in _availability_warnings(name, tech, tech.availability, study, unused):
                yield InputError(message, (*key, "availability"))
        if isinstance(tech, Converter):
            yield from (InputError(message, (*key, "outputs")) for message in _ratio_warnings(tech))
    yield from _emission_warnings(study)


def _rate_warnings(rate: float | None, key: Key) -> Iterator[InputError]:
    if rate and not 0.001 < rate <= 0.35:
        yield InputError(f"is {rate:g}, which means {100 * rate:g} % a year. 7 % is 0.07.", key)


def _availability_warnings(
    name: str, tech: Switchable, value: float, study: Study, unused: list[str]
) -> Iterator[str]:
    if value > 1.5 and is_per_power(tech, study) and tech.cost.has_investment:
        yield f"is {value:g} times the size. It is a share: 90 % is 0.9."
    if value == 1 and isinstance(tech, Source) and tech.is_sized:
        is_free = tech.cost.has_investment and not tech.cost.variable
        if _BY_WEATHER.search(name) or (unused and is_free and not study.samples):
            remedy = f'the series "{unused[0]}", which nothing uses' if unused else "a series"
            yield f"is 1, the default, so it gives its full size day and night. Name {remedy}."


def _ratio_warnings(tech: Converter) -> Iterator[str]:
    sums = []
    for side in (tech.inputs, tech.outputs):
        ratios = [ratio for ratio in side.values() if not isinstance(ratio, str)]
        if len(ratios) < len(side) or tech.part_load:
            return
        sums.append((sum(ratios), max(map(energy_content, side))))
    (taken, most_in), (given, most_out) = sums
    ratio, (low, high) = given / taken, _RATIOS
    if max(most_in, most_out) < math.inf and not low / most_out <= ratio <= high * most_in:
        yield f"are {ratio:.3g} times the inputs. An efficiency of 90 % is 0.9, for an input of 1."


def _emission_warnings(study: Study) -> Iterator[InputError]:
    unit = study.units.impacts.get("ghg", "kg CO2-eq")
    mass = re.match(r"(k?g|[kM]?t)(?=$|[ _]|CO)", unit)
    if not mass:
        return
    scale = KILOWATTS[study.units.power] / _KILOGRAMS[mass[0]]
    for name, tech in study.technologies.items():
        most = max(energy_content(port.carrier) for port in tech.ports.values())
        if isinstance(tech, Demand):
            continue
        # Each factor, with its least plausible value. A market's covers a whole life cycle.
        factors: dict[Key, tuple[float | str, float]] = {
            ("impacts", "operation"): (tech.impacts.operation.get("ghg", 0), 0)
        }
        for way, trade in tech.trades.items() if isinstance(tech, Market) else ():
            factors[way, "impacts"] = trade.impacts.get("ghg", 0), _EMISSIONS[0]
        for inner, (value, low) in factors.items():
            if isinstance(value, str) or not value or most == math.inf:
                continue
            if not low * scale <= abs(value) <= _EMISSIONS[1] * most * scale:
                yield InputError(
                    f"is {value:g} {unit}/{study.units.energy}, where natural gas has "
                    f"{0.2 * scale:g}. Check its unit, and `units.impacts`.",
                    ("technologies", name, *inner, "ghg"),
                )
