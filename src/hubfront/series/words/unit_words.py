"""The unit in a piece of text, such as a heading, a title or a cell."""

# ruff: noqa: RUF001  # letters of other scripts are meant

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from hubfront.series.words import cldr
from hubfront.series.words.spellings import HEAT, PRICED, in_usual_case, respelled

_ENERGY = rf"(?:[kMGT]?Wh|[kMGT]J|kW-hr|(?:kilo|mega)?watt[- ]?hours?|{HEAT})"
_MONEY = (
    r"(?:(?-i:[A-Z]{3})|euro?|usd|chf|gbp|c?[€$£]|ct?|¢|cents?|snt|rp\.?|øre|öre|p"
    r"|kr\.?|fr\.?|zł|kč|[¥₹])"
)
_AREA = r"m(?:\^?2|²)"
UNIT = (
    rf"{_MONEY}\s?(?:/|[_ ]per[_ ]|_)\s?{PRICED}"
    r"|(?:k?g|[mk]?t|lbs?|ton(?:ne)?s?)\s?(?:CO[2₂][-\s]?(?:eq?)?)?\s?/\s?[kMGT]Wh"
    rf"|(?:k?W|{_ENERGY}|J)\s?/\s?c?{_AREA}(?:/day)?|MJ/hr|(?:{HEAT}|[kMG]J)/hr?"
    rf"|(?:k?Wh?|MWh?)/[kM]Wp?|{_ENERGY}|[kMG]W|(?:kilo|mega)?watts"
    r"|[°º]\s?[CF]|deg(?:rees?)?\s?(?:C(?:elsius)?|F(?:ahrenheit)?)|m/s|km/h|mp/?h|knots?|%"
)
VOLUME = re.compile(r"(?<![^\W_])(?:[NS]?m[3³]|Smc|ft[3³]|[CM]CF)(?![^\W_])", re.IGNORECASE)
MONEY_SIGN = r"[€$£¥¢₠-₿円]|(?i:(?<![^\W_])(?:cents?|ct|pence|øre|öre)(?![^\W_]))"
MULTIPLES = {"百万": 1e6, "千": 1e3, "万": 1e4, "萬": 1e4, "億": 1e8, "亿": 1e8, "천": 1e3}
"""Numerals that East Asian tables put before a unit, as in 万kW."""

# A letter alone is a unit only where nothing else stands beside it.
_ALONE = re.compile(rf"{UNIT}|(?-i:[WKFJ])|C|kn", re.IGNORECASE)
_WITHIN = re.compile(rf"(?<![^\W_])(?:{UNIT}|(?-i:(?<=_)[WJ]$))(?![^\W_])", re.IGNORECASE)
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# In "PV 10 kW" the unit is that of a size, but not in "T1 kWh" or "Meter 2 kWh".
_SIZE = re.compile(r"(?<![^\W_])(?<![.,])\d+(?:[.,]\d+)? $")
_NUMBERED = re.compile(
    r"(?:tarie?f+|rate|meter|zähler|phase|channel|kanal|register)\W*\d+ $", re.IGNORECASE
)
_PRICE_WORDS = (
    r"(?<!ent[er]{2})pri[cs]|preis|prix|precio|preço|prezzo|prijs|hinta|\bcena|cost|kosten"
)
_PER = r"(?:per|pro|par|por|je)"
# Units that nothing here converts. The short ones count only alone or in brackets.
_FOREIGN = re.compile(
    r"(?<![^\W_])(?:[kM]?VAr?h|[kM]VAr?|VAr|ton-?h(?:ou)?rs?|[kM]?toe|lit(?:re|er)s?|gal(?:lons?)?"
    r"|cubic[ _](?:met|f)\w+|HCF|klbs?|度)(?![^\W_])",
    re.IGNORECASE,
)
_FOREIGN_ALONE = re.compile(
    r"(?:VA|k?V|[km]?Ah?|[hm]?[lL]|k?g|t|lbs?|hp|PS|TR|RT|cf|[a-zA-Z]{1,4}[23]?/[a-z]{1,3}[23]?)"
)
_MULTIPLIER = re.compile(
    r"((?:(?<=^)|(?<=[(\[])|(?<=\bin ))(?:[x×*] ?)?"
    r"(?:0[.,]0*1|1/10+|1[ ,.]?0+|10(?:\^|\*\*)-?\d|1e-?\d|'000)"
    r"|\b(?:thousands?(?: of)?|millions?(?: of)?|tausend|tsd|mio|tys|тыс|млн)\.?) ?$",
    re.IGNORECASE,
)
_FACTOR = re.compile(r"(?<![^\W_])[x×*] ?(?:10+|0[.,]0*1)\b|in (?:thousands|millions)", re.I)


class UnitWord(NamedTuple):
    """A unit as it is found in a text."""

    text: str
    is_explicit: bool = False
    """Whether the text spells it in a usual way, apart from other words."""
    is_understood: bool = True
    """False if ``text`` only looks like a unit, or has parts whose meaning is unknown."""


@lru_cache(maxsize=4096)
def unit_in(text: str) -> UnitWord | None:
    """The first unit in ``text``, however it is spelled or joined. None if there is none."""
    explicit, spaced = _usual_unit(text), respelled(text)
    if found := _compound_unit(spaced):
        # Where the text has a usual unit, an unknown addition must not hide it.
        return found if found.is_understood or not explicit else UnitWord(explicit, True)
    unit = _usual_unit(spaced)
    # The usual unit may be only a part of the whole, as kW is of kW·h.
    if explicit and not (unit and len(unit) > len(explicit) and explicit.lower() in unit.lower()):
        return UnitWord(explicit, True)
    if unit:
        return UnitWord(in_usual_case(unit))
    return _foreign_unit(text, spaced)


def unclear_addition(text: str) -> str | None:
    """A unit in ``text`` with a factor or divisor that is not understood, such as kWh/m3."""
    spaced = respelled(text)
    found = _compound_unit(spaced)
    if found and not found.is_understood:
        return found.text
    return factor[0] if (factor := _FACTOR.search(spaced)) else None


def is_price(unit: str) -> bool:
    """Whether a unit is an amount of money, in any currency, per unit of energy."""
    top, per = _split_at_energy(respelled(unit))
    if re.fullmatch("[A-Z]{3}", top):
        return per and cldr.is_money(top)
    mass = r"(?:[km]?g|[mk]?t|lbs?|(?:short_|metric )?ton(?:ne)?s?)(?:\W?CO.*)?"
    return per and not re.fullmatch(rf"{mass}|{_ENERGY}|[kMG]?W", top, re.IGNORECASE)


def quantity_of(unit: str) -> str:
    """What a unit measures: energy (or power), price, intensity, share, money, other or unknown."""
    if is_price(unit):
        return "price"
    if _split_at_energy(unit)[1] or re.search("/.?Wp?$", unit):
        return "share" if "W" in unit.partition("/")[0] else "intensity"
    if re.fullmatch(
        rf"(?:{'|'.join(MULTIPLES)})?(?:{_ENERGY}(?:/[a-z]+)?|[kMG]?W|J|\w*watts)", unit, re.I
    ):
        return "energy"
    if re.fullmatch(MONEY_SIGN, unit) or (len(unit) == 3 and cldr.is_currency_code(unit)):
        return "money"
    return "share" if unit == "%" else "other" if _ALONE.fullmatch(unit) else "unknown"


def _usual_unit(text: str) -> str | None:
    """The first unit in ``text`` that `UNIT` spells, unless it belongs to a size."""
    for part in [text, *_BRACKETED.findall(text)]:
        if _ALONE.fullmatch(part.strip()) and (len(part) > 1 or part != text or part in "WJ%c"):
            return part.strip()
    for found in _WITHIN.finditer(text):
        before = text[: found.start()]
        # "therm" also shortens "thermal".
        if found[0].lower() != "therm" and (not _SIZE.search(before) or _NUMBERED.search(before)):
            return found[0]
    return None


def _compound_unit(text: str) -> UnitWord | None:
    """A known unit together with what changes its meaning: a currency, a factor or a divisor."""
    if not (found := _WITHIN.search(text)):
        return None
    unit, before, after = found[0], text[: found.start()], text[found.end() :]
    if re.fullmatch(PRICED, unit, re.IGNORECASE) and (money := _money_before(before)) is not None:
        return UnitWord(f"{money}/{unit}" if money else f"per {unit}")
    if amount := re.search(rf"([^\W_]+)[_ ]{_PER}[_ ]$", before, re.IGNORECASE):
        return UnitWord(f"{amount[1]} per {unit}", is_understood=False)
    if short := re.search(r"[(\[]([^\s\d()]{1,4}) ?/ ?$", before):  # perhaps an unknown currency
        return UnitWord(f"{short[1]}/{unit}", is_understood=False)
    if numeral := re.search(f"({'|'.join(MULTIPLES)}) ?$", before):
        return UnitWord(numeral[1] + unit)
    if factor := _MULTIPLIER.search(before):
        return UnitWord(f"{factor[1]} {unit}", is_understood=False)
    if is_price(unit) and (sign := re.search(r"(?<![^\W_])[A-Z]{1,2}$", before)) and "$" in unit:
        return UnitWord(sign[0] + unit)  # A$/MWh
    if not (divisor := re.match(r" ?/ ?([^\s)\],;]{1,5})(?![^\s)\],;])", after)):
        return None
    if re.fullmatch(r"h|hr|hour|d|day", divisor[1]) and re.fullmatch(_ENERGY, unit, re.IGNORECASE):
        return UnitWord(f"{unit}/{divisor[1]}")
    if re.match(r"\d+ ?(?:m|h|$)|[¼½]|1⁄|interval|period|step", divisor[1], re.IGNORECASE):
        return None  # an amount per interval
    return UnitWord(f"{unit}/{divisor[1]}", is_understood=False)


def _money_before(before: str) -> str | None:
    """The money that a unit of energy divides: "" if it is not named, None if there is none.

    In "Energy / kWh" the slash only sets off the unit, so a word before it is not enough.
    """
    found = re.search(rf"([^\s(\[_]*)(?: ?/ ?|[_ ]?(?<![^\W_]){_PER}[_ ])$", before, re.I)
    if not found:
        return None
    word = re.sub(r"^.+(?=[円元원]$)", "", found[1])
    has_sign = any(unicodedata.category(letter) == "Sc" for letter in word)
    if has_sign or (0 < len(word) <= 7 and cldr.is_money(word.rstrip("."))):
        return word
    is_rate = "/" not in found[0] and re.fullmatch("|rate|tarif+|charge|value", word, re.I)
    return "" if is_rate or re.search(_PRICE_WORDS, before, re.I) else None


def _split_at_energy(unit: str) -> tuple[str, bool]:
    """What a unit has before a last "per energy", and whether it has that ending."""
    found = re.fullmatch(rf"(.*?) ?(?:/|_|(?<![^\W_])per[_ ]) ?{PRICED}", unit, re.IGNORECASE)
    return (found[1].strip("_ "), True) if found else (unit, False)


def _foreign_unit(text: str, spaced: str) -> UnitWord | None:
    if found := VOLUME.search(text) or VOLUME.search(spaced) or _FOREIGN.search(spaced):
        return UnitWord(found[0], is_understood=False)
    parts = (part.strip() for part in _BRACKETED.findall(spaced))
    alone = (part for part in parts if _FOREIGN_ALONE.fullmatch(part) and part != "n/a")
    word = next(alone, None) or unclear_addition(text)
    return UnitWord(word, is_understood=False) if word else None
