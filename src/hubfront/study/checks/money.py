"""Warnings for prices and costs that are far from the usual, in any currency.

Each has a usual range in euros, which a mistake by a factor of 100 or 1000 mostly falls outside. So
a rough exchange rate is enough. For an unknown currency, the rate is taken that makes the most of
the study's numbers look usual.
"""

import math
import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from hubfront.errors import InputError, Key, dotted
from hubfront.study.checks.magnitudes import KILOWATTS, energy_content, is_per_power
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Market, Source, Storage

# Currencies by their rough units per euro. Those with high inflation are left out.
_CURRENCIES = {
    1: "EUR € EURO USD $ US$ CHF GBP £ CAD AUD NZD SGD",
    4: "PLN ZŁ RON ILS AED SAR MYR",
    8: "DKK SEK NOK KR CNY RMB 元 HKD BRL R$",
    25: "CZK KČ MXN ZAR TWD THB",
    100: "INR ₹ JPY 円 ISK KES CT CENT",
    400: "HUF FT",
    1200: "KRW ₩ CLP",
}
_PER_EURO = {name: worth for worth, names in _CURRENCIES.items() for name in names.split()}
_MULTIPLES = {"": 1, "k": 1e3, "M": 1e6}
# A price on demand that goes unmet is meant to be far above any other.
_PENALTY = re.compile(
    r"unserved|unmet|lost|shed|voll|slack|penalt|deficit|short|outage|blackout|backup|emergency",
    re.IGNORECASE,
)
_POWER = re.compile(r"^(el|elec.*|power|strom|电力?|電[力気])$", re.IGNORECASE)
_BATTERY = re.compile(r"batter|akku|bess|电池|電池", re.IGNORECASE)


class _Price(NamedTuple):
    """A price or cost in the study, with its usual range."""

    key: Key
    value: float | str
    what: str
    per: str
    low: float
    """The lower end of the range, in euros per the study's unit ``per``."""
    high: float


def money_warnings(
    study: Study, typical: Mapping[str, float] | None = None
) -> Iterator[InputError]:
    """Warnings for unusual prices and costs that are given as numbers.

    With ``typical``, the typical value of each series, the warnings are for the series instead.
    """
    pairs = [
        (
            item,
            abs((typical or {}).get(item.value, 0) if isinstance(item.value, str) else item.value),
        )
        for item in sorted(_prices(study), key=lambda item: isinstance(item.value, str))
    ]
    # For each price, the range of exchange rates (currency per euro) at which it would be usual.
    spans = [(f, v, v / f.high, v / f.low if f.low else math.inf) for f, v in pairs if v]
    known, currency = _per_euro(study.units.currency), study.units.currency
    exchange_rate = known or max(
        (least for _, _, least, _ in spans),
        key=lambda rate: sum(least <= rate <= most for _, _, least, most in spans),
        default=1,
    )
    for price, value, least, most in spans:
        if least <= exchange_rate <= most or isinstance(price.value, str) != (typical is not None):
            continue
        way, amount = (
            "above" if exchange_rate < least else "below",
            f"{value:g} {currency}/{price.per}",
        )
        usual = f"the usual {price.high * exchange_rate:g} at most"
        if way == "below":
            usual = f"the usual {price.low * exchange_rate:g} or more"
        if not known:
            other = next((f for f, _, a, b in spans if a > most or b < least), None)
            usual = f"what fits {dotted(other.key) if other else 'the other costs'}"
        if isinstance(price.value, str):
            message = f"is {price.what} of about {value:.3g} {currency}/{price.per}"
            key: Key = ("series", str(price.value))
        else:
            message, key = f"is {amount}", price.key
        yield InputError(f"{message}, far {way} {usual}. Check its unit, and `units`.", key)


def _per_euro(currency: str) -> float | None:
    """The rough units of a currency per euro, or None if the currency is not known."""
    for prefix, multiple in _MULTIPLES.items():
        name = currency.removeprefix(prefix).strip().upper().rstrip("0123456789_ ")  # EUR2020
        if currency.startswith(prefix) and name in _PER_EURO:
            return _PER_EURO[name] / multiple
    return None


def _prices(study: Study) -> Iterator[_Price]:
    units, assets = study.units, study.assets
    kilowatts = KILOWATTS[units.power]
    for name, tech in study.technologies.items():
        carriers = [port.carrier for port in tech.ports.values()]
        most = max(map(energy_content, carriers)) * kilowatts
        if isinstance(tech, Demand) or _PENALTY.search(name) or most == math.inf:
            continue
        key: Key = ("technologies", name)
        # Each price per unit of energy, with its lowest usual value in EUR/kWh.
        running: dict[Key, tuple[float | str, float]] = {
            ("cost", "variable"): (tech.cost.variable, 0)
        }
        if isinstance(tech, Market) and tech.buy:
            running["buy", "price"] = tech.buy.price, 0.005 if _POWER.match(tech.carrier) else 0.001
            for index, tier in enumerate(tech.buy.tiers):
                running["buy", "tiers", index, "price"] = _highest(tier.price), 0
            for label, peak in tech.buy.peaks.items():
                high = 150 * most * (12 if peak.per == "year" else 1)
                place = (*key, "buy", "peaks", label, "price")
                yield _Price(place, _highest(peak.price), "a price", units.power, 0, high)
        if isinstance(tech, Market) and tech.sell:
            # A token price is a usual way to break a tie, but a series of them is not.
            running["sell", "price"] = tech.sell.price, 0.001 * isinstance(tech.sell.price, str)
            running |= {("sell", "price_for", n): (p, 0) for n, p in tech.sell.price_for.items()}
        for inner, (value, low) in running.items():
            yield _Price(
                (*key, *inner), value, "a price", units.energy, low * kilowatts, 2.5 * most
            )
        for size in (part for part in (name, f"{name}.power") if part in assets):
            asset = assets[size]
            per = units.energy if isinstance(asset, Storage) else units.power
            if is_per_power(asset, study):
                low, high = _usual_investment(name, asset)
                where = ("technologies", *size.split("."), "cost")
                costs: dict[Key, float] = {("invest",): asset.cost.invest}
                if curve := asset.cost.curve:  # only the first piece: later ones may be nearly flat
                    costs["curve", 0, "invest"] = curve[0].invest
                for inner, cost in costs.items():
                    yield _Price((*where, *inner), cost, "", per, low * kilowatts, high * most)


def _highest(price: float | str | list[float]) -> float | str:
    return max(price) if isinstance(price, list) else price


def _usual_investment(name: str, asset: Asset) -> tuple[float, float]:
    """The usual range of an investment, in euros per kW, or for a storage per kWh."""
    low, high = 2.0, 40_000.0
    if isinstance(asset, Storage):
        low, high = 15 if _BATTERY.search(name) else 0.02, 8000
    elif isinstance(asset, Source):
        low, high = 30, 25_000
    elif getattr(asset, "kind", None) == "converter":
        low = 5
    # With a lifetime of one year, it is a cost per year.
    return low / (20 if asset.lifetime == 1 else 1), high
