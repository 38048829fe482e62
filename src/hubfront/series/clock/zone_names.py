"""The time zone that a file names in its stamps, headings or notes."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from hubfront.errors import InputError
from hubfront.series.clock.dates import Stamps
from hubfront.series.clock.places import zone_with
from hubfront.series.reading import FORMAT, Finding
from hubfront.series.statements.notes import fact, figure, is_pvgis, note_lines, stated_position
from hubfront.series.statements.passages import heading_place, labelled, line_place
from hubfront.series.tables.table import Table
from hubfront.series.words.zone_words import CLOCK_LABEL, JOINED_UTC, UNIVERSAL

# Hours ahead of UTC, by abbreviation. CST and IST are left out, since each names several zones.
_HOURS = {
    "Z": 0,
    "UTC": 0,
    "GMT": 0,
    "WET": 0,
    "WEST": 1,
    "BST": 1,
    "CET": 1,
    "CEST": 2,
    "MEZ": 1,
    "MESZ": 2,
    "EET": 2,
    "EEST": 3,
    "EST": -5,
    "EDT": -4,
    "MST": -7,
    "MDT": -6,
    "PST": -8,
    "PDT": -7,
    "AEST": 10,
    "AEDT": 11,
    "JST": 9,
}

# Abbreviations of standard time that files also use for the local clock with its summer time.
CHANGING = {
    "WET": "Europe/Lisbon",
    "CET": "Europe/Brussels",
    "MEZ": "Europe/Berlin",
    "EET": "Europe/Helsinki",
}

ZONE_NAME = (
    r"(?<![A-Za-z])((?:Africa|America|Asia|Atlantic|Australia|Europe|Pacific|Etc)/[\w/+-]+"
    r"|(?:UTC|GMT)(?:\s?[+-]\d\d?(?::?\d\d)?)?|(?:[CEW]ET|MEZ)(?:[/_][A-Z]{4})?"
    r"|(?-i:CEST|MESZ|EEST|AEST|[EMP]ST|JST|LST))(?![A-Za-z])"
)


def zone_named(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(f'"{name}" is not a time zone like Europe/Zurich.') from None


def stated_zone(table: Table, stamps: Stamps, rows: np.ndarray, utc: np.ndarray) -> str | None:
    """The zone that a file names or its offsets suggest, from the result of `to_utc`.

    None if the file gives neither, and so was read in the user's zone.
    """
    if table.site_zone:
        return table.site_zone
    if not (name := stamps.zones[0] or _stated_zone_name(table)):
        return None
    if re.match(r"[A-Z][a-z]+/", name):
        return name
    some = np.linspace(0, len(rows) - 1, 9).astype(int)
    ahead = ((stamps.days + stamps.clocks)[rows[some]] - utc[some]) / 60
    moments = (datetime.fromtimestamp(0, UTC) + timedelta(minutes=int(m)) for m in utc[some])
    return zone_with(dict(zip(moments, ahead.tolist(), strict=True)))


def offset_minutes(text: str) -> int | None:
    """The minutes ahead of UTC of an offset or a known abbreviation; otherwise None."""
    if found := re.fullmatch(r"(?:UTC|GMT)?\s?([+-])(\d\d?):?(\d\d)?", text.upper()):
        minutes = int(f"{found[1]}1") * (60 * int(found[2]) + int(found[3] or 0))
        return minutes if abs(minutes) <= 14 * 60 else None
    return 60 * _HOURS[text.upper()] if text.upper() in _HOURS else None


def candidate_zones(table: Table, written: str, user_zone: tzinfo) -> list[tzinfo]:
    """Each zone that the file's name for its zone may mean; the user's zone if it names none."""
    name = written or _stated_zone_name(table)
    if name is None and table.standard_time:
        offsets = (user_zone.utcoffset(datetime(2021, month, 1)) or timedelta() for month in (1, 7))
        return [timezone(min(offsets))]
    if name is None:
        return [user_zone]
    if (standard := name[:3].upper()) in CHANGING:
        fixed = [_fixed_zone(60 * _HOURS[standard])] if len(name) == 3 else []
        return [ZoneInfo(CHANGING[standard]), *fixed]
    if (minutes := offset_minutes(name)) is None:
        return [zone_named(name)]
    # A heading that says GMT+1 often means the local clock on the day of the export.
    seasons = {user_zone.utcoffset(datetime(2021, month, 1)) for month in (1, 7)}
    return [_fixed_zone(minutes), *([user_zone] if timedelta(minutes=minutes) in seasons else [])]


def named_zone(table: Table) -> Finding | None:
    """The zone or offset that the table's headings or notes give for its stamps, if any."""
    found = next(_statements(table), None)
    name = found and _resolve_solar_time(table, found.value)
    return Finding(name, found.place) if found and name else None


def _stated_zone_name(table: Table) -> str | None:
    return found.value if (found := named_zone(table)) else None


def _statements(table: Table) -> Iterator[Finding]:
    """What a table says of its clock in so many words, the most direct statement first."""
    labels = [label for n in table.time_columns[:4] for label in table.labels(n)]
    for label in labels:
        if found := re.search(ZONE_NAME, label, re.IGNORECASE):
            yield Finding(found[1], heading_place(table, label))
    for name, minutes in (("utc_offset_seconds", 1 / 60), ("time ?zone", 60)):
        if (count := figure(table, name)) is not None:
            yield Finding(_offset_text(count * minutes), _place_of(table, name))
    label = "time[ _]?zone|zeitzone"
    if found := re.search(ZONE_NAME, fact(table, label) or "", re.IGNORECASE):
        yield Finding(found[1], _place_of(table, label))
    heading = re.escape(table.headings[table.time_columns[0]]) or "time"
    for subject in (rf"{heading}", r"(?:times?|time ?stamps?|dates|hours|zeiten|zeitstempel)\b.*?"):
        pattern = rf"(?<!\w){subject}(?: in| are|:) (?:{ZONE_NAME}|(?:{UNIVERSAL})\b)"
        for line in note_lines(table):
            if found := re.search(pattern, line, re.IGNORECASE):
                yield Finding(found[1] or "UTC", line_place(line, found[1] or found[0]))
    if is_pvgis(table):
        yield Finding("UTC", FORMAT)
    for label in labels:
        if re.search(
            rf"(?:{JOINED_UTC})(?!\s?[+-]\d|\W?offset)|\((?:{UNIVERSAL})\)", label, re.IGNORECASE
        ):
            yield Finding("UTC", heading_place(table, label))
    for one in labelled(table, CLOCK_LABEL):
        pattern = rf"\W*(?:{ZONE_NAME}|(?:{UNIVERSAL})(?: \(UTC?\))?)\W*"
        if found := re.fullmatch(pattern, one.value, re.IGNORECASE):
            yield Finding(found[1] or "UTC", one.place)


def _place_of(table: Table, label: str) -> str:
    """Words that name the first note with the pattern ``label``."""
    found = (re.search(label, line, re.IGNORECASE) for line in note_lines(table))
    return next((line_place(one.string, one[0]) for one in found if one), "the notes")


def _resolve_solar_time(table: Table, name: str) -> str | None:
    """``name``, with LST replaced by the offset of the site's longitude (None if unknown)."""
    if name != "LST":
        return name
    longitude = stated_position(table)[1]  # local solar time, to the whole hour
    return None if longitude is None else _offset_text(60 * round(longitude / 15))


def _offset_text(minutes: float) -> str:
    return "{}{:02}:{:02}".format("-" if minutes < 0 else "+", *divmod(abs(round(minutes)), 60))


def _fixed_zone(minutes: int) -> tzinfo:
    return timezone(timedelta(minutes=minutes))
