"""Whether a table says that its stamps mark the starts or the ends of intervals."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hubfront.series.clock.dates import DATE, DAY, Stamps, clock_minutes
from hubfront.series.reading import FORMAT, Finding
from hubfront.series.statements.notes import note_lines
from hubfront.series.statements.passages import (
    column_place,
    heading_place,
    line_place,
    text_columns,
)
from hubfront.series.tables.layout import END, START
from hubfront.series.tables.table import Table
from hubfront.series.words.stamp_words import END_HEADING, hint_in, sides_in

_RANGE = re.compile(r"(?<![\d:])(\d\d?:\d\d) ?[-–] ?(\d\d?:\d\d)$")
_COMPARED = 12  # the number of rows in which ranges are compared with the stamps


def stamp_marks(table: Table, stamps: Stamps, given: str | None) -> tuple[str, Finding | None]:
    """What the stamps are taken to mark, and what the file shows. ``given`` is the user's word."""
    if evident := _evident_stamp(table, stamps):
        return evident.value, evident
    shown = _stated_stamp(table) or _start_heading(table) or _range_beside(table, stamps)
    return given or (shown.value if shown else "start"), shown


def _evident_stamp(table: Table, stamps: Stamps) -> Finding | None:
    """What the stamps themselves or their heading show, which no key of a study overrules."""
    if stamps.lengths is not None:
        return Finding("range", FORMAT if 0 in table.head else "its stamps")
    for heading in (table.headings[n] for n in table.time_columns):
        if END.search(heading):
            return Finding("end", heading_place(table, heading))
    return Finding("end", "its times, which run up to 24:00") if stamps.ends else None


def _stated_stamp(table: Table) -> Finding | None:
    """The side that the notes or the headings name; None if they name neither or both."""
    said = {one.value: one for one in _statements(table)}
    if said:
        return said.popitem()[1] if len(said) == 1 else None
    labels = (label for n in table.time_columns for label in table.labels(n))
    ending = next((n for n in labels if END_HEADING.search(n) and not START.search(n)), None)
    return Finding("end", heading_place(table, ending)) if ending else None


def _start_heading(table: Table) -> Finding | None:
    labels = (label for n in table.time_columns for label in table.labels(n))
    starting = next(filter(START.search, labels), None)
    return Finding("start", heading_place(table, starting)) if starting else None


def _range_beside(table: Table, stamps: Stamps) -> Finding | None:
    """The side of a column of ranges, such as "22:00 - 22:15", that the stamps are on."""
    first = table.cells.head(_COMPARED)
    for column in (n for n in table.cells if n not in table.time_columns):
        ranges = [_RANGE.search(cell) for cell in first[column]]
        for side, group in (("start", 1), ("end", 2)) if all(ranges) else ():
            clocks = np.array([clock_minutes(one[group]) for one in ranges if one])
            if not ((clocks - stamps.clocks[:_COMPARED]) % DAY).any():
                return Finding(side, column_place(table, column))
    return None


def stamp_doubts(table: Table) -> Iterator[Finding]:
    """The words in a table that suggest that its stamps are not the starts of intervals."""
    for line in _lines(table):
        if (words := sides_in(line).get("end")) and not re.search(r"\d[-./]\d", line):
            yield Finding(words, line_place(line, words))
    for row, below in pairwise([*table.notes, []]):
        line = " ".join(filter(None, row))
        for place, cell in enumerate(row):
            # A label whose value is a date gives the span of the download.
            values = [*row[place + 1 : place + 2], *below[place : place + 1]]
            if not any(map(DATE.match, values)) and (words := hint_in(cell)):
                yield Finding(words, line_place(line, words))
    for column, texts in text_columns(table).items():
        for words in filter(None, map(hint_in, texts)):
            yield Finding(words, column_place(table, column))
    for label in (label for n in table.time_columns for label in table.labels(n)):
        if words := hint_in(label):
            yield Finding(words, heading_place(table, label))


def _statements(table: Table) -> Iterator[Finding]:
    for line in _lines(table):
        yield from (Finding(side, line_place(line, w)) for side, w in sides_in(line).items())


def _lines(table: Table) -> list[str]:
    heads = (cell for row in list(table.head.values())[:-1] for cell in row)
    bracketed = (label for label in table.headings if re.search(r"\(.*hour.(end|beg)", label, re.I))
    return [*note_lines(table), *heads, *bracketed]
