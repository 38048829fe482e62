"""What in a table bears out the clock that its stamps were read by, and what speaks against it."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from hubfront.series.clock.dates import DAY, STAMP, Stamps
from hubfront.series.clock.places import hours_ahead
from hubfront.series.clock.zone_names import named_zone, offset_minutes
from hubfront.series.reading import FORMAT, ClockFacts, Finding
from hubfront.series.statements import passages
from hubfront.series.statements.passages import column_place, heading_place, line_place
from hubfront.series.tables.table import Table
from hubfront.series.words.zone_words import CLOCK_LABEL, ClockWord, clocks_in

_SAMPLES = 25  # the number of rows at which two clocks are compared


def clock_evidence(
    table: Table, stamps: Stamps, rows: np.ndarray, utc: np.ndarray, zone: str
) -> ClockFacts:
    """What a table shows of its clock, from the result of `to_utc`.

    ``zone`` is the user's, which applies if the file names none.
    """
    if written := stamps.zones[0]:
        place = FORMAT if 0 in table.head else "its stamps"
        is_mixed = len(set(stamps.zones)) > 1
        return ClockFacts(Finding("offsets from UTC" if is_mixed else _named(written), place))
    ahead = (stamps.days + stamps.clocks)[rows] - utc
    change = _clock_change(ahead, utc, stamps.days[rows])
    some = np.linspace(0, len(utc) - 1, _SAMPLES).astype(int)
    used = {
        datetime.fromtimestamp(0, UTC) + timedelta(minutes=int(utc[n])): int(ahead[n]) for n in some
    }
    named = named_zone(table)
    if table.standard_time and not named:
        return ClockFacts(Finding("standard time all year", FORMAT))
    support, doubts = change, []
    for word, place, is_labelled in _mentions(table):
        if not _agrees(word, used, bool(change), zone):
            if not named or (is_labelled and word.zones and place != named.place):
                doubts.append(Finding(word.text, place))
        elif not word.is_dated:
            support = support or f"{place} says {word.text}"
    if not named:
        return ClockFacts(None, support, tuple(dict.fromkeys(doubts)))
    has_summer = change and offset_minutes(named.value) is not None
    found = Finding(_named(named.value) + " with summer time" * bool(has_summer), named.place)
    may_be_local = _may_be_local(named.value, used, zone)
    return ClockFacts(found, "", tuple(dict.fromkeys(doubts)), may_be_local)


def _may_be_local(name: str, used: dict[datetime, int], zone: str) -> bool:
    """Whether a name like GMT+1 is that of the user's zone in a season that the file lacks."""
    minutes = offset_minutes(name) if name.upper().startswith(("UTC", "GMT")) else None
    if not minutes or minutes / 60 not in hours_ahead(zone):
        return False
    local = {moment.astimezone(ZoneInfo(zone)).utcoffset() for moment in used}
    return timedelta(minutes=minutes) not in local


def _named(zone: str) -> str:
    return "UTC" if offset_minutes(zone) == 0 else f"UTC{zone}" if zone[0] in "+-" else zone


def _clock_change(ahead: np.ndarray, utc: np.ndarray, days: np.ndarray) -> str:
    """Words for a change of the clock across which the rows run on without a gap, if any."""
    distances = np.diff(utc)
    if not distances.size or (step := np.median(distances)) >= DAY - 60:
        return ""
    changes = np.flatnonzero((np.diff(ahead) != 0) & (distances == step))
    if not changes.size:
        return ""
    day = np.datetime64(int(days[changes[0]]), "m").astype("M8[D]")
    return f"its stamps follow the clock change of {day}"


def _agrees(word: ClockWord, used: dict[datetime, int], has_change: bool, user_zone: str) -> bool:
    """Whether a clock's name fits the minutes by which stamps were taken to be ahead of UTC.

    Files that follow a clock change often go by the name of only one of their two seasons.
    """
    if word.kind:
        is_standard = {*used.values()} == {60 * min(hours_ahead(user_zone))}
        return word.kind == "local" or has_change or is_standard

    def fits(zone: tzinfo) -> bool:
        same = [m.astimezone(zone).utcoffset() == timedelta(minutes=n) for m, n in used.items()]
        return (
            any(same) if has_change and isinstance(zone, timezone) else sum(same) > 0.9 * len(same)
        )

    return any(map(fits, word.zones))


def _mentions(table: Table) -> Iterator[tuple[ClockWord, str, bool]]:
    """Each name of a clock in the table's words, its place, and whether it is labelled as one."""
    for label in (label for n in table.time_columns for label in table.labels(n)):
        yield from ((word, heading_place(table, label), True) for word in clocks_in(label, True))
    labelled = list(passages.labelled(table, CLOCK_LABEL))
    beside = passages.text_columns(table)
    for column, heading in enumerate(table.headings):
        if re.fullmatch(CLOCK_LABEL, heading, re.IGNORECASE):
            texts = beside.pop(column, None) or [table.cells[column].iloc[0]]
            labelled.append(Finding("/".join(texts[:1]), column_place(table, column)))
    for one in (one for one in labelled if one.value):
        yield from ((word, one.place, True) for word in _labelled_clocks(one.value))
    for column, texts in beside.items():
        for word in (word for text in texts for word in clocks_in(text)):
            yield word, column_place(table, column), False
    for row in passages.note_rows(table):
        line = " ".join(filter(None, row))
        yield from ((word, line_place(line, word.text), False) for word in clocks_in(line))
    first = table.cells.iloc[0].tolist()
    for column in table.cells:
        # A second column of stamps, or of Unix times, may well be on another clock.
        is_time = STAMP.fullmatch(first[column]) or re.fullmatch(r"\d{10,13}", first[column])
        if column not in table.time_columns and not is_time:
            for label in table.labels(column):
                yield from ((w, heading_place(table, label), False) for w in clocks_in(label))


def _labelled_clocks(value: str) -> list[ClockWord]:
    """The clocks in the value of a label such as "Time zone". An unknown value is one too."""
    if words := list(clocks_in(value, True)):
        return words
    if re.fullmatch(r"local|lokal", value, re.IGNORECASE):
        return [ClockWord(value, kind="local")]
    offsets = [offset_minutes(value if value[0] in "+-" else f"+{value}")]
    if re.fullmatch(r"[-+]?\d+(?:\.\d+)?", value):  # in hours, minutes or seconds
        offsets = [round(float(value) * minutes) for minutes in (60, 1, 1 / 60)]
    valid = (n for n in offsets if n is not None and abs(n) <= 14 * 60)
    return [ClockWord(value, tuple(timezone(timedelta(minutes=n)) for n in valid))]
