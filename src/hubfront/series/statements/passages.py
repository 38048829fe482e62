"""The pieces of text around a table's numbers, each with words that say where it stands."""

# ruff: noqa: RUF001  # letters of other scripts are meant

import re
from collections.abc import Iterator
from itertools import pairwise

from hubfront.series.clock.dates import CLOCK, STAMP
from hubfront.series.reading import FORMAT, Finding
from hubfront.series.tables.layout import NUMBER
from hubfront.series.tables.table import Table

_QUOTED = 60  # the most letters of a line that a message quotes
_SAMPLED = 200  # the number of rows in which the cells beside the data are looked at
_MOST_TEXTS = 4  # a column with more different texts than this holds data, and not a description


def heading_place(table: Table, label: str) -> str:
    """Words that name a heading. A provider's table has headings that its file does not show."""
    return FORMAT if 0 in table.head else f'the heading "{_excerpt(label)}"'


def column_place(table: Table, column: int) -> str:
    if 0 in table.head:
        return FORMAT
    heading = table.headings[column]
    return f'the column "{_excerpt(heading)}"' if heading else f"column {column + 1}"


def line_place(line: str, word: str = "") -> str:
    """Words that name a line above or below the data, by quoting its part around ``word``."""
    return f'the line "{_excerpt(line, word)}"'


def note_rows(table: Table) -> list[list[str]]:
    """The titles and footnotes, and all rows of headings but the last, which may be titles too."""
    return [*table.notes, *list(table.head.values())[:-1]]


def labelled(table: Table, label: str) -> Iterator[Finding]:
    """Each value that the notes give under a label: after it, in the next cell, or below it.

    ``label`` is a regular expression.
    """
    whole = re.compile(rf"\W*(?:{label})\W*", re.IGNORECASE)
    leading = re.compile(
        rf"(?:^\W*|[,;/|(\[（]\s*|\s\s)(?:{label})\s*(?:[:=：]|(?=[(\[（【]))\s*(\S[^;|]*)",
        re.IGNORECASE,
    )
    for row, below in pairwise([*note_rows(table), []]):
        line = " ".join(filter(None, row))
        for place, cell in enumerate(row):
            if found := leading.search(cell):
                yield Finding(found[1].strip(), line_place(line, found[0]))
            elif whole.fullmatch(cell) and not (place == 0 and _is_row_of_headings(table, row)):
                right, under = ("".join(c) for c in (row[place + 1 : place + 2], below[place:][:1]))
                # A list has its labels in the first column, and a small table in its first row.
                is_list = cell.endswith(":") or (place == 0 and sum(map(bool, row)) == 2)
                if under and not is_list:
                    yield Finding(under, f'"{cell}" in the table above the data')
                elif right:
                    yield Finding(right, line_place(line, cell))


def text_columns(table: Table) -> dict[int, list[str]]:
    """By column, the few texts of each column that has words, and neither numbers nor stamps."""
    columns = {}
    for column, cells in enumerate(table.cells.head(_SAMPLED).to_numpy().T):
        first = next(filter(None, cells), "")
        if column in table.time_columns or not first or NUMBER.fullmatch(first):
            continue
        texts = [text for text in dict.fromkeys(cells) if text]
        is_time = STAMP.fullmatch(first) or CLOCK.fullmatch(first)
        if len(texts) <= _MOST_TEXTS and not is_time:
            columns[column] = texts
    return columns


def _is_row_of_headings(table: Table, row: list[str]) -> bool:
    """Whether ``row`` has a cell for each of several columns, as a row of their units has."""
    return sum(map(bool, row)) > 2 and any(row is one for one in table.head.values())


def _excerpt(line: str, word: str = "") -> str:
    line = " ".join(line.lstrip("# ").split())
    if len(line) <= _QUOTED:
        return line
    start = min(max(line.find(word.strip()) - _QUOTED // 3, 0), len(line) - _QUOTED)
    return "…" * bool(start) + line[start : start + _QUOTED] + "…" * (start + _QUOTED < len(line))
