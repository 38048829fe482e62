"""Converting values from a file's unit to the study's."""

import re
from functools import cache
from typing import Any

import numpy as np

from hubfront.errors import InputError
from hubfront.series.words import cldr
from hubfront.series.words.spellings import respelled
from hubfront.series.words.unit_words import MULTIPLES, is_price, quantity_of
from hubfront.study.schema.study import Units

_SYMBOLS = {"€": "EUR", "$": "USD", "£": "GBP"}
_CENT = r"ct|cents?|¢|snt|c(?=\s?/|[_ ]per|_[kmg]wh)"
_CENTS = {"EUR": _CENT, "USD": _CENT, "CHF": r"ct|rp\.?", "GBP": "p"}
_SIGNS = {"CHF": r"fr\.?", "PLN": "zł", "CZK": "kč", "JPY": "¥", "CNY": "¥", "INR": "₹"}
_SIGNS |= dict.fromkeys(("SEK", "NOK", "DKK", "ISK"), r"kr\.?")
# Spellings with two meanings. Pint would take "ton" for a short ton, and "mt" for a millitonne.
_AMBIGUOUS = {
    r"(?i:[kmg]?tons?)|mt|MT|mT": "may be metric or short tons. Write t, kt, Mt or short_ton",
    r"(?i:mbtu)": "may be a thousand or a million Btu. Write kBtu or MMBtu",
}
_SPELLINGS = {
    r"[_ ]per[_ ]|_(?=[kmg]wh)": "/",
    r"\s?CO[2₂][-\s]?(?:eq?)?": "",
    r"-hr\b": "h",
    r"watt[- ]?hours?": "watt_hour",
    r"\bwatts\b": "watt",
    r"\bmetric[ _]tons?\b": "t",
    r"\bshort tons?\b": "short_ton",
    r"\bkt(?=\s?/)": "kilotonne",  # "kt" alone is a knot
    r"\b(?:therms?|thm)\b": "therm",
    r"\bdth\b": "decatherm",
    r"\bmmbtu\b": "megaBtu",
    r"\bkbtu\b": "kBtu",
    r"\bbtu\b": "Btu",
    r"\bkj\b": "kJ",
    r"m(?:\^?2|²)": "m**2",
    r"^(?:[°º]\s?|deg(?:rees?)?\s?)?C(?:elsius)?$": "degC",
    r"^(?:[°º]\s?|deg(?:rees?)?\s?)?F(?:ahrenheit)?$": "degF",
    r"^mp/h$": "mph",
    r"^kn$": "knot",
    r"^MJ/hr$": "MJ/m**2/hour",  # NASA POWER leaves out the area
}


def convert(values: np.ndarray, hours: np.ndarray, unit: str, units: Units) -> np.ndarray:
    """Express power, energy per interval, a price, an intensity or a share in the study's units.

    ``hours`` are the lengths of the intervals.
    """
    if unit in ("1", units.power):
        return values
    text, currency = unit, _SYMBOLS.get(units.currency, units.currency)
    if numeral := re.match("|".join(MULTIPLES), unit):
        values, text = values * MULTIPLES[numeral[0]], unit[numeral.end() :]
    text = _with_money_named(text, currency)
    for symbol, code in _SYMBOLS.items():
        text = text.replace(f"c{symbol}", "ct" if code == currency else "?").replace(symbol, code)
    money = "|".join(filter(None, (f"{re.escape(currency)}o?", _SIGNS.get(currency))))
    cents = _CENTS.get(currency, f"{_CENT}|øre|öre")
    for spelling, name in ((money, "money"), (cents, "ct")):
        text = re.sub(rf"(?<!\w)(?:{spelling})(?![^\W_])", name, text, flags=re.IGNORECASE)
    for pattern, why in _AMBIGUOUS.items():
        if found := re.search(rf"\b(?:{pattern})\b", _pint_spelling(text)):
            raise InputError(f'"{found[0]}" in "{unit}" {why}.')
    energy = f"({units.power} * hour)"
    rates = [units.power, f"{units.power} / m**2", "dimensionless"]
    others = [f"money / {energy}", f"kg / {energy}", "degC", "m/s"]
    result = _to_first_compatible(values, hours, text, rates, others)
    if result is None:
        raise InputError(
            f'"{unit}" is not a unit like MW, kWh, {units.currency}/MWh, g/kWh or %. '
            "For another currency, give the exchange rate as scale."
        )
    return result


def is_currency(sign: str, currency: str) -> bool:
    """Whether a code, sign or name may stand for ``currency``, as 円 does for JPY."""
    code = _SYMBOLS.get(currency, currency)
    if code in (sign, _SYMBOLS.get(sign)):
        return True
    return sign.casefold() in map(str.casefold, cldr.currency_signs(code))


def _with_money_named(unit: str, currency: str) -> str:
    """``unit`` in Latin symbols, with "money" for any local sign of the study's currency.

    A price that names no currency, as in "per kWh", is in the study's.
    """
    if any(letter.isalpha() and not letter.isascii() for letter in unit):
        unit = re.sub(" ?/ ?", "/", respelled(unit)).strip()
    if unit.startswith("per "):
        return f"money {unit}"
    sign, slash, energy = unit.partition("/")
    is_local = slash and sign != currency and is_price(unit)
    return f"money/{energy}" if is_local and is_currency(sign.strip(". "), currency) else unit


def converted_unit(unit: str, units: Units) -> str:
    """The unit in which `convert` gives values of ``unit``. Empty for a share."""
    quantity = quantity_of(unit)
    if quantity in ("price", "intensity"):
        return f"{units.currency if quantity == 'price' else 'kg'}/{units.energy}"
    names = {units.power: units.power, f"{units.power} / m**2": f"{units.power}/m²"}
    for target, name in (names | {"degC": "°C", "m/s": "m/s"}).items():
        rates = [target] if target in names else []
        if _to_first_compatible(np.ones(1), np.ones(1), unit, rates, [target]) is not None:
            return name
    return units.power if quantity == "energy" else ""


def is_energy(unit: str) -> bool:
    """Whether `convert` divides values of this unit by the lengths of their intervals."""
    return _to_first_compatible(np.ones(1), np.ones(1), unit, [], ["kWh"]) is not None


def convert_weather(values: np.ndarray, hours: np.ndarray, unit: str, wanted: str) -> np.ndarray:
    """Weather values converted from ``unit`` to ``wanted``. Irradiation becomes irradiance."""
    if _pint_spelling(unit) == _pint_spelling(wanted):
        return values
    targets = [_pint_spelling(wanted)]
    result = _to_first_compatible(values, hours, unit, targets if wanted == "W/m2" else [], targets)
    if result is None:
        raise InputError(f'"{unit}" does not convert to {wanted}. Check columns, or set units.')
    return result


def _to_first_compatible(
    values: np.ndarray, hours: np.ndarray, unit: str, rates: list[str], others: list[str]
) -> np.ndarray | None:
    """``values`` in the first compatible unit of ``rates`` and ``others``; None if none is.

    An amount per interval, such as kWh, also fits a rate, such as kW: it is divided by ``hours``.
    """
    if factor := re.match(r"(\d+(?:\.\d+)?) (?=[^\d/*])", unit):  # such as 0.1 m/s
        values, unit = values * float(factor[1]), unit[factor.end() :]
    try:
        given = _registry().Quantity(values, _pint_spelling(unit))
    except Exception:  # Pint's parser fails in many ways, and they all mean the same.
        return None
    divisors = dict.fromkeys(rates + others, 1.0) | {f"{rate} * hour": hours for rate in rates}
    for target, divisor in divisors.items():
        if given.is_compatible_with(_registry().Unit(target)):
            return given.to(target).magnitude / divisor
    return None


def _pint_spelling(unit: str) -> str:
    """``unit`` as Pint spells it."""
    for spelling, plain in _SPELLINGS.items():
        unit = re.sub(spelling, plain, unit, flags=re.IGNORECASE)
    # Ignore case, so that "mw" is MW: no meter counts milliwatts.
    prefixes = {"": "", "k": "k", "m": "M", "g": "G", "t": "T"}
    return re.sub(
        r"\b([kmgt]?)w(h?)p?\b",
        lambda found: f"{prefixes[found[1].lower()]}W{found[2].lower()}",
        unit,
        flags=re.IGNORECASE,
    )


@cache
def _registry() -> Any:
    import pint

    registry = pint.UnitRegistry(on_redefinition="ignore")
    registry.define("money = [currency]")
    registry.define("ct = money / 100")
    return registry
