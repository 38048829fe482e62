"""What a carrier's name, or a word in the catalogue, says that a flow consists of.

A name that mentions no substance, such as "bus_1", may be any.
"""

import re
from functools import cache

ELECTRICITY, HEAT, COLD, FUEL = "electricity", "heat", "cold", "fuel"


def _word(words: str) -> str:
    return rf"(?<![a-z])({words})(?![a-z])"


_FUELS = {
    "hydrogen": rf"hydrog[eè]n|wasserstoff|{_word('l?h2')}|氢|水素",
    "gas": rf"gas(?!olin|oil|if)|methan(?!ol)|{_word('ch4|[lcs]?ng|gaz')}|燃气",
    "oil": rf"(?<![bs])oil|öl|diesel|petrol|gasolin|kerosene|naphtha|{_word('ft')}",
    "coal": r"(?<!char)coal|lignite|kohle",
    "biomass": r"biomass|wood|holz|pellet|straw|crop",
    "biochar": r"biochar|charcoal",
    "ammonia": r"ammonia|nh3",
    "methanol": r"methanol|meoh",
    "ethanol": rf"(?<!m)ethanol|{_word('eth')}",
}
_PATTERNS = _FUELS | {
    ELECTRICITY: rf"[eé]le[ck](?!tro)|power|strom|{_word('el?|ac|dc')}|电|電",
    HEAT: r"(?<!w)heat|w(ä|ae)rme|therm|steam|dampf|chaleur|calor|(hot|warm).?wa(t|ss)er|热|熱|"
    + _word("th|dhw"),
    COLD: r"cold|cool|chill|k(ä|ae)lte|froid|冷",
    "CO2": r"co2|carbon.?dioxid",
    "nitrogen": rf"nitrogen|{_word('n2')}",
}


@cache
def substances(name: str) -> frozenset[str]:
    """All substances that a name mentions."""
    return frozenset(s for s, words in _PATTERNS.items() if re.search(words, name, re.IGNORECASE))


def substance(name: str) -> str:
    """The one substance that a name mentions, or "" if it mentions none or several."""
    found = substances(name)
    return next(iter(found)) if len(found) == 1 else ""


def names(carrier: str, wanted: str) -> bool:
    """Whether the carrier's name says that it is the wanted substance."""
    if wanted == FUEL:
        return bool(substances(carrier) & _FUELS.keys())
    if wanted in _PATTERNS:
        return wanted in substances(carrier)
    return bool(wanted) and wanted.casefold() in carrier.casefold()


def may_be(carrier: str, wanted: str) -> bool:
    """Whether the carrier's name leaves it possible that it is the wanted substance."""
    return not wanted or not substances(carrier) or names(carrier, wanted)


def resembles(carrier: str, wanted: str) -> bool:
    """Whether a carrier `may_be` the substance, where all fuels are alike and cold is as heat."""
    wider = FUEL if wanted in _FUELS else COLD if wanted == HEAT else wanted
    return may_be(carrier, wanted) or names(carrier, wider)
