"""Words that name a clock, and the time zones that they may stand for."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache
from typing import NamedTuple
from zoneinfo import ZoneInfo, available_timezones

from hubfront.series.words import cldr

CLOCK_LABEL = (
    r"time[ _]?(?:zone|reference|standard|base|basis|system)(?:[ _]?(?:name|id))?|tz|zeitzone"
    r"|(?:utc|gmt|tz)[ _]?offset"
    r"|zeit(?:basis|bezug)|fuseau(?: horaire)?|zona horaria|huso horario|fuso (?:orario|horário)"
    r"|tijdzone|tidszone?|tidssone|aikavyöhyke|strefa czasowa|časové pásmo|часовой пояс"
    r"|タイムゾーン|时区|時區|시간대"
)
JOINED_UTC = r"(?<![do])utc|(?<![a-z])gmt|(?-i:UTC|Utc|GMT|Gmt)"
"""UTC or GMT anywhere in a heading, as in HourUTC, but not in "Dutch", "outcome" or "mgmt"."""
UNIVERSAL = (
    r"(?:coordinated )?universal time|(?-i:UTC?|TU)|zulu|weltzeit|temps universel"
    r"|tiempo universal|tempo universale?|協定世界時|协调世界时"
)
_LOCAL = (
    r"local(?:[ _]?(?:clock|prevailing))?[ _]?(?:date)?time|(?:time|stamp|date)[ _(\[]*local"
    r"|ortszeit|lokal\w* ?(?:zeit|tid|tijd)|heure l[ée]gale|heure locale|h?ora locale?"
    r"|местное время|現地時間|本地时间|当地时间"
)
_STANDARD = (
    r"(?:local )?standard time|(?-i:LST)|normalzeit|winterzeit|winter time|heure d'hiver|normaltid"
    r"|(?:no|without|not adjusted for|ignor\w+) (?:daylight[- ]sav\w+|DST|summer time)"
    r"|(?:ohne|keine) sommerzeit"
)
_SOLAR = r"solar time|(?-i:TST)|sonnenzeit|wahre ortszeit|(?-i:WOZ|MOZ)|temps solaire"
# A text without any of these has no spelled-out name of a zone, so the CLDR need not be loaded.
_SPELLED = re.compile(
    r"(?:standard|daylight|summer|mean|european?|eastern|central|mountain|pacific|atlantic|western"
    r"|alaska|hawaii|moscow|zealand) (?:prevailing )?time|europäische"
    r"|heure (?:normale|d.été|d.europe)"
    r"|hora (?:estándar|de verano|de europa)|ora (?:standard|legale|dell.europa)|europese|europeisk"
    r"|europæisk|московск|標準時|标准时间|표준시",
    re.IGNORECASE,
)
_IANA = r"(?:Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|Etc|US|Canada)/[\w/+-]+"
_OFFSET = r"(?:UTC|GMT)(?:\s?([+−-])\s?(\d\d?)(?::?(\d\d))?)?"
# Abbreviations that mean nothing else. Others, such as IST or CT, count only beside a time.
_ABBREVIATION = r"[CEW]ET|[CE]EST|MES?Z|[ECMP][SD]T|[EP]PT|A[ECW][SD]T|NZ[SD]T|AK[SD]T|[BJKH]ST|MSK"
_REGIONS = {
    "E": "America/New_York",
    "C": "America/Chicago",
    "M": "America/Denver",
    "P": "America/Los_Angeles",
}
_SAME_AS = {"MEZ": "CET", "MESZ": "CEST"}
_SEASONS = [datetime(2024, month, 15, tzinfo=UTC) for month in (1, 7)]


class ClockWord(NamedTuple):
    """The name of a clock, as it is found in a text."""

    text: str
    zones: tuple[tzinfo, ...] = ()
    """The clocks that it may mean. Empty if it is not understood, or if ``kind`` says all."""
    kind: str = ""
    """"local" or "standard" for the site's clock with or without summer time; else empty."""
    is_dated: bool = False
    """Whether it follows a time of day, and so may be only the clock of the download."""


def clocks_in(text: str, is_about_time: bool = False) -> Iterator[ClockWord]:
    """The clocks that ``text`` names.

    If it ``is_about_time``, as the heading of stamps is, short and unknown names count too.
    """
    text = re.sub(r"(?<=[A-Za-z])(?=(?:UTC|Utc|GMT|Gmt|CET|Local)(?![a-z]))", " ", text)
    if is_about_time:
        text = re.sub(rf"(?<=_)(?i:{_ABBREVIATION})(?![^_])", lambda word: word[0].upper(), text)
    named = [*_named_zones(text, is_about_time)]
    for word in named:
        is_dated = re.search(rf"\d:\d\d(?: ?[AP]M)?\W*{re.escape(word.text)}", text)
        yield word._replace(is_dated=bool(is_dated))
    for kind, pattern in (("", _SOLAR), ("standard", _STANDARD), ("local", _LOCAL)):
        if not named and (found := _search(pattern, text)):
            yield ClockWord(found[0], kind=kind)
            return


def _search(pattern: str, text: str) -> re.Match[str] | None:
    return re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", text, re.IGNORECASE)


def _named_zones(text: str, is_about_time: bool) -> Iterator[ClockWord]:
    for name in re.findall(_IANA, text):
        with suppress(KeyError, ValueError, OSError):
            yield ClockWord(name, (ZoneInfo(name),))
    if found := _search(_OFFSET, text):
        ahead = timedelta(hours=int(found[2] or 0), minutes=int(found[3] or 0))
        valid = (timezone(ahead if found[1] == "+" else -ahead),) if ahead.days == 0 else ()
        yield ClockWord(found[0], valid)
    elif found := _search(UNIVERSAL if is_about_time else UNIVERSAL.replace("|TU", ""), text):
        yield ClockWord(found[0], (UTC,))
    short = r"[A-Z]{1,4}T|MES?Z|MSK|WI(?:B|TA)" if is_about_time else _ABBREVIATION
    for word in re.findall(rf"(?<![A-Za-z])(?:{short})(?![A-Za-z])", text):
        is_bracketed = f"({word})" in text or f"[{word}]" in text
        if word not in ("GMT", "UT", "LST", "DST", "LT") and (_abbreviated(word) or is_bracketed):
            yield ClockWord(word, _abbreviated(word))
    region = is_about_time and _search("eastern|central|mountain|pacific", text)
    if _SPELLED.search(text) and (spelled := _spelled_out(text)):
        yield spelled
    elif region:
        yield ClockWord(region[0], (ZoneInfo(_REGIONS[region[0][0].upper()]),))


def _abbreviated(word: str) -> tuple[tzinfo, ...]:
    if re.fullmatch(r"[ECMP]P?T", word):  # prevailing time
        return (ZoneInfo(_REGIONS[word[0]]),)
    if not re.fullmatch(r"[A-Z]{3,4}", word):
        return ()
    offsets = _abbreviations().get(_SAME_AS.get(word, word), ())
    return tuple(timezone(offset) for offset in sorted(offsets))


@cache
def _abbreviations() -> dict[str | None, set[timedelta]]:
    """The offsets from UTC that each abbreviation has in the tz database."""
    offsets = defaultdict(set)
    for zone in map(ZoneInfo, available_timezones()):
        for local in (moment.astimezone(zone) for moment in _SEASONS):
            offsets[local.tzname()].add(local.utcoffset() or timedelta())
    return offsets


def _spelled_out(text: str) -> ClockWord | None:
    """The longest name of a zone in ``text``, such as Central European Time or 日本標準時."""
    words = cldr.plain(text).replace("prevailing ", "")
    names = {
        n: z for s in cldr.scripts_in(text) for n, z in cldr.zone_names(s).items() if n in words
    }
    if not names:
        return None
    name = max(names, key=len)
    zones: set[tzinfo] = set()
    for key, season in names[name]:
        with suppress(KeyError, ValueError, OSError):
            offsets = [m.astimezone(ZoneInfo(key)).utcoffset() or timedelta() for m in _SEASONS]
            fixed = timezone(max(offsets) if season == "daylight" else min(offsets))
            zones.add(ZoneInfo(key) if season == "generic" else fixed)
    written = re.search(r"\W+".join(map(re.escape, name.split())), text, re.IGNORECASE)
    return ClockWord(written[0] if written else name, tuple(zones))
