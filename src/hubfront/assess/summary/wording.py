"""Names and amounts as a reader would say them."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from hubfront.study.schema.study import Study

_CAPITALS = re.compile(
    r"\b(ac|ccgt|ccs|chp|cng|cop|csp|dac|dc|ev|ghg|gwp|hvdc|lca|lng|lpg|ocgt|orc|pem|pemfc|pv|smr"
    r"|sng|sofc|co2|ch4|h2|n2o|nh3|o2|so2)\b"
)
_FORMULAS = re.compile(r"(?<![A-Za-z])(CO2|CH4|H2O?|N2O|NH3|O2|SO2)(?![0-9])")
_SUBSCRIPTS, _SUPERSCRIPTS = str.maketrans("234", "₂₃₄"), str.maketrans("23", "²³")


def spoken(account: str) -> str:
    """A name with spaces for underscores, or the usual words for an account such as `ghg`."""
    known = {"ghg": "greenhouse gases", "co2_emissions": "CO2 emissions"}
    return known.get(account, account.replace("_", " "))


def label(name: str, labels: Mapping[str, str]) -> str:
    """A name's entry in ``labels``, or else its parts: `battery.power` is "Battery power"."""
    if name in labels:
        return labels[name]
    if parts := re.fullmatch(r"(.+)( at )(.+)|(.+)(_)([A-Z]{2,3}\d*)", name):
        what, joint, place = filter(None, parts.groups())
        return label(what, labels) + joint.replace("_", " ") + typeset(labels.get(place, place))
    if parts := re.fullmatch(r"(.+)\.([a-z_]+)", name):
        return f"{label(parts[1], labels)} {phrase(parts[2], labels)}"
    words = _CAPITALS.sub(lambda word: word[0].upper(), spoken(name))
    return typeset(words if words[1:2].isupper() else words[:1].upper() + words[1:])


def phrase(name: str, labels: Mapping[str, str]) -> str:
    """A label within a sentence. It keeps its capital if the name has one, as a place's does."""
    words = label(name, labels)
    plain = re.match(r"[A-Z][a-z]+\b", words) and not name[:1].isupper()
    return words[0].lower() + words[1:] if plain else words


def typeset(text: str) -> str:
    """The text with subscripts in formulas such as CO2, and superscripts in units such as m2."""
    text = _FORMULAS.sub(lambda formula: formula[0].translate(_SUBSCRIPTS), text)
    return re.sub(r"(?<=[ /(])k?m[23]\b|^k?m[23](?=/|$)", _superscript, text)


def _superscript(unit: re.Match[str]) -> str:
    return unit[0].translate(_SUPERSCRIPTS)


def amount(value: float, account: str, study: Study) -> str:
    """An account's value in words, to four digits and with its unit."""
    divisor, unit = readable(study.unit_of(account), 3 * value)  # millions from one million on
    if divisor < 1 or unit.startswith("thousand"):
        divisor, unit = 1, study.unit_of(account)
    return f"{float(f'{value / divisor:.4g}') + 0.0:,.10g} {unit}"


def quantity(value: float, unit: str) -> str:
    """A value in words, to three digits and in a unit that keeps it short."""
    divisor, short = readable(unit, 3 * value)
    if divisor < 1 or short.startswith("thousand") or (divisor == 1e3 and abs(value) < 1e4):
        divisor, short = 1, unit
    digits = f"{float(f'{value / divisor:.3g}') + 0.0:,.10g}"
    return f"{digits.replace('-', '−')} {typeset(short)}"


def listed(parts: list[str]) -> str:
    """The parts as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


def price_of(account: str, study: Study) -> tuple[float, str]:
    """The unit in which a cut in an account is priced, after a factor: (1000, "t") for kg."""
    unit = study.unit_of(account).removesuffix("/a")
    return (1e3, "t" + unit[2:]) if unit.startswith("kg ") else (1, unit)


def readable(unit: str, values: Any) -> tuple[float, str]:
    """A divisor that keeps numbers short, and the unit that goes with it."""
    largest = np.nanmax(np.abs(np.asarray(values, dtype=float)), initial=0)
    thousands = math.floor(math.log10(largest / 3) / 3) if 0 < largest < math.inf else 0
    if thousands in (0, -1):
        return 1, unit
    for ladder in (("W", "kW", "MW", "GW", "TW"), ("kg ", "t ", "kt ", "Mt ", "Gt ")):
        for rung, prefix in enumerate(ladder):
            if unit.startswith(prefix) and 0 <= rung + thousands <= len(ladder):
                top = min(rung + thousands, len(ladder) - 1)  # 3000 TWh, not 3 PWh
                return 1e3 ** (top - rung), ladder[top] + unit.removeprefix(prefix)
    words = {1: "thousand", 2: "million", 3: "billion"}.get(thousands, f"1e{3 * thousands}")
    return 1e3**thousands, f"{words} {unit}"
