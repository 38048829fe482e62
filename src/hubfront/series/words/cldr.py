"""Names of units, currencies and time zones in many languages, from the Unicode CLDR (Babel)."""

# ruff: noqa: RUF001  # letters of other scripts are meant

import re
import unicodedata
from collections import defaultdict
from contextlib import suppress
from functools import cache
from typing import Any

# The languages whose names are looked up, by the first word of their letters' Unicode names.
_LANGUAGES = {
    "LATIN": ("en", "de", "fr", "es", "it", "nl", "pt", "sv", "da", "nb", "fi", "pl", "cs"),
    "CYRILLIC": ("ru", "uk", "bg", "sr"),
    "GREEK": ("el",),
    "ARABIC": ("ar", "fa"),
    "HEBREW": ("he",),
    "DEVANAGARI": ("hi",),
    "THAI": ("th",),
    "CJK": ("ja", "zh", "zh_Hant"),
    "KATAKANA": ("ja",),
    "HANGUL": ("ko",),
}
_UNITS = {
    "energy-kilowatt-hour": "kWh",
    "energy-kilojoule": "kJ",
    "energy-kilocalorie": "kcal",
    "power-gigawatt": "GW",
    "power-megawatt": "MW",
    "power-kilowatt": "kW",
    "power-watt": "W",
    "volume-cubic-meter": "m3",
    "area-square-meter": "m2",
    "speed-meter-per-second": "m/s",
}
# Abbreviations that traders use, but that the CLDR lacks.
_TRADE_SIGNS = {
    "CNY": ("元", "RMB"),
    "TWD": ("元", "NT$"),
    "RUB": ("руб",),
    "UAH": ("грн",),
    "TRY": ("TL",),
    "INR": ("Rs",),
    "ZAR": ("R",),
}


def scripts_in(text: str) -> frozenset[str]:
    """The scripts of the letters in ``text``, as far as names are looked up for them."""
    names = {unicodedata.name(letter, "").partition(" ")[0] for letter in set(text)}
    return frozenset(names & _LANGUAGES.keys())


@cache
def unit_names(script: str) -> dict[str, str]:
    """The symbol of each unit, by its names in the languages of one script."""
    names = {}
    for locale in map(_locale, _LANGUAGES[script]):
        for unit, symbol in _UNITS.items():
            for forms in locale._data["unit_patterns"].get(unit, {}).values():
                for pattern in forms.values():
                    for form in [pattern] if isinstance(pattern, str) else pattern.values():
                        name = unicodedata.normalize("NFKC", form.replace("{0}", "")).strip(" .")
                        if script in scripts_in(name):
                            names[name] = symbol
    return names


@cache
def currency_signs(code: str) -> frozenset[str]:
    """How a currency is written where it is used: its signs, and its name without the country."""
    from babel import Locale, UnknownLocaleError
    from babel.core import get_global

    signs = {code, *_TRADE_SIGNS.get(code, ())}
    with suppress(UnknownLocaleError, ValueError):
        if code in get_global("all_currencies"):
            # An ISO 4217 code starts with that of its country.
            for locale in (_locale("en"), Locale.parse(f"und_{code[:2]}")):
                signs.add(locale.currency_symbols.get(code, code))
                names = locale._data["currency_names_plural"].get(code, {}).values()
                for name in [locale.currencies.get(code, code), *names]:
                    signs.update(word for word in name.split() if word not in ("New", "South"))
    return frozenset(unicodedata.normalize("NFKC", sign) for sign in signs)


def is_money(word: str) -> bool:
    """Whether a word is the code, a sign or the name of any currency."""
    return is_currency_code(word) or word in _all_signs()


@cache
def _all_signs() -> frozenset[str]:
    from babel.core import get_global

    rows = (row for rows in get_global("territory_currencies").values() for row in rows)
    in_use = {code for code, _, until, is_tender in rows if is_tender and not until}
    # Left out are the country's words, as in Swiss franc, and letters, as E is in "E / kWh".
    signs = (sign for code in in_use for sign in currency_signs(code))
    return frozenset(
        sign for sign in signs if not re.fullmatch(r"[A-Z][a-z]{2,}|[A-Z]|[a-z]{1,2}", sign)
    )


def is_currency_code(word: str) -> bool:
    from babel.core import get_global

    return word in get_global("all_currencies")


@cache
def zone_names(script: str) -> dict[str, set[tuple[str, str]]]:
    """By each spelled-out name in `plain` form, the zones that it stands for, and in which season.

    The season is "standard", "daylight" or "generic".
    """
    from babel.core import get_global

    members = defaultdict(list)
    for zone, group in get_global("meta_zones").items():
        members[group].append(zone)
    names: dict[str, set[tuple[str, str]]] = defaultdict(set)
    for locale in map(_locale, _LANGUAGES[script]):
        groups = [(members[group], forms) for group, forms in locale.meta_zones.items()]
        groups += [([zone], forms) for zone, forms in locale.time_zones.items()]
        for zones, forms in groups:
            for season, name in forms.get("long", {}).items():
                names[plain(name)].update((zone, season) for zone in zones)
    return dict(names)


def plain(name: str) -> str:
    """A name in lower case, with single spaces in place of all punctuation."""
    return re.sub(r"[\W_]+", " ", name.casefold()).strip()


def _locale(name: str) -> Any:
    from babel import Locale

    return Locale.parse(name)
