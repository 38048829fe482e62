"""Units in any script or spelling, rewritten in Latin symbols and set apart from other words."""

# ruff: noqa: RUF001  # letters of other scripts are meant

import re
import unicodedata
from functools import cache

from hubfront.series.words import cldr

HEAT = r"(?:therms?|thm|Dth|(?:k|MM?)?Btu|[kMG]cal)"
PRICED = rf"(?:[kMG]Wh|[MG]J|{HEAT})"
"""The units of energy that prices are per."""
_HOUR_WORDS = (
    r"hours?|stunden?|heures?|uur|uren|horas?|or[ae]|timm\w+|timer|tunti\w*|o?godzin\w*|hodin\w*"
)
_HOUR_SIGNS = r"[-·⋅∙•*.×/ ]?(?:час\w*|ч|год\w*|h|時|时|小时|小時|アワー|시)"
_POWER_WORDS = (
    r"power|load|demand|leistung|last|puissance|potenza|pot[eê]ncia|vermogen|effe[ck]t|teho|moc"
    r"|\b(?:in|en|i|p|pac|pdc)"
)
_PREFIX = r"(?:([kmg])(?:ilo|ega|iga)[-_ ]?)"
_OTHER_SCRIPT = r"[\u0370-\u1fff\u2e80-\ud7ff]"
_ENDS_IN_K = "peak|block|work|tank|bank|week|pack|verbruik"  # PeakWh is not in kWh
# Unusual spellings, each with the usual one. They apply in turn.
_RESPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in {
        r"[【〔〈《{<]": "(",
        r"[】〕〉》}>]": ")",
        # Joined words: 電力量kWh, UsageKwh, totalkwh, kWhDelivered, PriceEurMwh.
        rf"(?<=[A-Za-z\d])(?={_OTHER_SCRIPT})|(?<={_OTHER_SCRIPT})(?=[A-Za-z])": " ",
        rf"(?i:({_ENDS_IN_K}))(?=Wh?(?![a-z]))": r"\1 ",
        r"(?<=[A-Za-z])(?=(?i:kwh)|mwh|M[wW][hH])|(?<=[a-z])(?=kW(?![a-z]))": " ",
        r"(?i)(?<=[km]wh)(?=[a-z]{2})": " ",
        r"(?<=[a-z\d])(?<!(?<![A-Za-z])[km])(?=(?:[KMG][wW][hH]?|Wh|W|GJ|MJ)(?![a-z]))": " ",
        r"(?:(?<=[kKMG][wW])|(?<=Wh))(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z][a-z]|[A-Z]{3}\b)": " ",
        rf"(?i)(?<![^\W_])(?:{_PREFIX}[wv]|w)at+s?[-_ ]?(?:{_HOUR_WORDS})\b": r"\1Wh",
        rf"(?i)(?<![^\W_]){_PREFIX}[wv]at+(?:s|ios?)?\b": r"\1W",
        rf"(?i)(^(?=watt$)|[(\[]|(?:{_POWER_WORDS})[ _])watt(?![^\W_])": r"\1watts",
        r"(?<![^\W_])([kKM]) Wh(?![^\W_])": r"\1Wh",
        r"瓦[时時]": " Wh ",
        r"瓩": " kW ",
        r"(?<=[(\[])瓦(?=[)\]])": "W",
        r"(?i)(?<![^\W_])([kmg])(?:ilo|ega|iga)joules?\b": lambda m: f"{_prefix(m[1])}J",
        r"(?i)(?<![^\W_])([kmg]?W)[-·⋅∙*.× ]h(?:rs?)?(?![^\W_])": r"\1h",
        r"(?i)(?<![^\W_])([kmg]?Wh)(?:rs?|s)(?![^\W_])": r"\1",
        r"(?<![^\W_])([kMG]Wh?)(?:el?|th|ac|dc|med|avg)(?![^\W_])": r"\1",
        r"(?i)(?<=[a-z]{2})mwmed(?![^\W_])": " MW",  # Brazil's mean MW
        r"(?<=[a-z][a-fh-jln-z])wh(?![^\W_])": " Wh",
        r"(?i)(?<![^\W_])(k?Wh?|[kM]?J)[ ._·*]?m(?:\^|\*\*)?[-−]2": r"\1/m2",
        r"(?i)(?<![^\W_])(k?Wh?)_m2": r"\1/m2",
        r"(?i)(?<![^\W_])m[ ._·*]?s(?:\^|\*\*)?[-−]1": "m/s",
        rf"(?i)(?<![^\W_])(eur|usd|gbp|chf|dkk|sek|nok|pln|ct|cents?|€)[ _]({PRICED})": r"\1/\2",
        rf"(?i)({_POWER_WORDS})[ _]w(?![^\W_])": r"\1 (W)",
        r"(?i)(?<![^\W_])(k?g|t|lbs?)[ _]?co2\W?(?:eq?)?(?:_| per |_per_)([km]wh)": r"\1/\2",
        r"[(\[]w[)\]]": "(W)",
        r"(?i)(?<![^\W_])(?:deg(?:rees?)?[ _]?)?(c(?=elsius)|f(?=ahrenheit))[a-z]+": r"°\1",
        r"(?i)(?<![^\W_])kelvin(?![^\W_])": "(K)",
    }.items()
]


def respelled(text: str) -> str:
    """``text`` with its units in Latin symbols, and set apart from the words around them."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("º", "°"))
        for script in sorted(cldr.scripts_in(text) - {"LATIN"}):
            text = _translated(text, script)
    for pattern, plain in _RESPELLINGS:
        text = pattern.sub(plain, text)  # type: ignore[call-overload]
    return text


def _translated(text: str, script: str) -> str:
    pattern, symbols = _unit_names(script)

    def symbol(found: re.Match[str]) -> str:
        unit = symbols[_bare(found[1])]
        return unit + "h" * bool(found[2] and unit.endswith("W"))

    return pattern.sub(symbol, text)


@cache
def _unit_names(script: str) -> tuple[re.Pattern[str], dict[str, str]]:
    """A pattern for the names of units in one script, and their symbols by `_bare` name."""
    names = cldr.unit_names(script) | (
        {"Гкал": "Gcal", "ГДж": "GJ"} if script == "CYRILLIC" else {}
    )
    # A name of one letter, such as 瓦 for watt, is also part of other words.
    longest_first = sorted((name for name in names if len(name) > 1), key=len, reverse=True)
    choices = "|".join(re.sub(r"⋅", "[-·⋅∙•*.× ]?", re.escape(name)) for name in longest_first)
    is_spaced = script not in ("CJK", "KATAKANA", "HANGUL", "THAI")
    before, after = (r"(?<![^\W_])", r"(?![^\W_])") if is_spaced else ("", "")
    pattern = re.compile(rf"{before}({choices or '(?!)'})({_HOUR_SIGNS})?{after}", re.IGNORECASE)
    return pattern, {_bare(name): symbol for name, symbol in names.items()}


def _bare(name: str) -> str:
    return re.sub(r"\W", "", name).casefold()


def _prefix(letter: str) -> str:
    return "k" if letter in "kK" else letter.upper()


def in_usual_case(unit: str) -> str:
    """``unit`` with its symbols in their usual case, such as kWh for Kwh."""
    unit = unit.replace("°c", "°C").replace("°f", "°F")
    return re.sub(r"(?i)\b([kmg])w(h?)\b", lambda w: f"{_prefix(w[1])}W{w[2].lower()}", unit)
