"""The catalogue's units. Each function returns None for a unit that it does not understand."""

import re
from typing import NamedTuple

from hubfront.study.checks.magnitudes import KILOWATTS
from hubfront.study.schema.catalogue import CatalogueRow

# Such as "EUR/MWh_H2", "EUR/kW_e, 2020" or "EUR/kW_th - heat output".
_PRICE = re.compile(
    r"(?:EUR|€)/(?P<power>[kMG]?W)(?P<hour>h(?!eat))?[_ ]?(?P<flow>[^\W_]*?)"
    r"(?:,? ?(?:\d{4}|dp|[Cc]apacity)|(?: - heat)? ?(?P<side>input|output)"
    r"|(?P<net> excluding drive energy))?"
)
_RATIO = re.compile(r"([kMG]?W)(h?)_?([^\W_]*)/([kMG]?W)\2_?([^\W_]*)")
_SHARE = re.compile(r"(per unit|p\.?u\.?|%)( \(in LHV\))?", re.IGNORECASE)
_PER_TIME = re.compile(r"(.+?) ?(?:/|per ) ?(hour|h|day|d|year|yr|a)", re.IGNORECASE)
_HOURS = {"h": 1, "d": 24, "y": 8760, "a": 8760}


class Price(NamedTuple):
    """A cost per unit of power or energy."""

    euros: float
    """The cost in EUR per kW, or per kWh."""
    is_energy: bool
    flow: str
    """The unit's word for the flow that the cost refers to, such as "th". It may be empty."""
    side: str
    """Either "input" or "output", if the unit says so."""
    is_net: bool
    """Whether the cost refers to the output less the input."""


class Ratio(NamedTuple):
    """Energy per energy, with the unit's words for the two flows."""

    value: float
    of: str
    per: str


def price(entry: CatalogueRow) -> Price | None:
    if not (found := _PRICE.fullmatch(entry.unit)):
        return None
    part = found.groupdict("")
    euros = entry.value / KILOWATTS[part["power"]]
    return Price(euros, bool(part["hour"]), part["flow"], part["side"], bool(part["net"]))


def is_money(entry: CatalogueRow) -> bool:
    return bool(re.search(r"EUR|USD|GBP|CHF|DKK|[€$£]", entry.unit))


def ratio(entry: CatalogueRow) -> Ratio | None:
    """A row's value as energy per energy. A plain share gives a ratio with no named flows."""
    if found := _RATIO.fullmatch(entry.unit):
        return Ratio(entry.value * KILOWATTS[found[1]] / KILOWATTS[found[4]], found[3], found[5])
    value = share(entry)
    return None if value is None else Ratio(value, "", "")


def share(entry: CatalogueRow) -> float | None:
    found = _SHARE.fullmatch(entry.unit)
    return entry.value / (100 if found[1] == "%" else 1) if found else None


def hourly_loss(entry: CatalogueRow) -> float | None:
    """The share that is lost in an hour, from a compounding loss per hour, day or year."""
    if not (found := _PER_TIME.fullmatch(entry.unit)):
        return None
    lost = share(entry._replace(unit=found[1]))
    if lost is None or not 0 <= lost < 1:
        return None
    return float(1 - (1 - lost) ** (1 / _HOURS[found[2][0].lower()]))


def yearly_share(entry: CatalogueRow) -> float | None:
    """A share per year. A plain share counts too, since some FOM rows leave out "per year"."""
    found = _PER_TIME.fullmatch(entry.unit)
    is_yearly = found and found[2][0].lower() in "ya"
    return share(entry._replace(unit=found[1]) if found and is_yearly else entry)


def years(entry: CatalogueRow) -> float | None:
    return entry.value if entry.unit.casefold() in ("years", "year", "yr", "a") else None


def hours(entry: CatalogueRow) -> float | None:
    return entry.value if entry.unit.casefold() in ("hours", "hour", "h") else None
