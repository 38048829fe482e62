"""A sheet, split into its notes, its headings and its rows of data."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NoReturn

import numpy as np
import pandas as pd

from hubfront.errors import InputError, suggest
from hubfront.series.clock.dates import Stamps, parse_stamps
from hubfront.series.tables.across import refuse_time_across
from hubfront.series.tables.layout import NUMBER, first_data_row, stamp_texts
from hubfront.sheets.cells import Sheet


class NoColumnError(InputError):
    """A file lacks the column that was asked for."""


@dataclass
class Table:
    """A sheet's data as text, with its headings, notes and time stamps."""

    path: Path
    separator: str
    notes: list[list[str]]
    """The rows above the headings and below the data."""
    head: dict[int, list[str]]
    """The rows of headings and units, by line number. Empty if the file has none."""
    cells: pd.DataFrame
    """The rows of data as text, indexed by line number."""
    times: pd.Series | None
    """The text of each row's stamp. None if the table has no stamps."""
    time_columns: list[int]
    overflow: dict[int, list[str]] = field(default_factory=dict)
    """The cells beyond the last heading, by line number."""
    unstamped: list[int] = field(default_factory=list)
    """The lines of rows of numbers that have no stamp, if they are too many to be totals."""
    standard_time: bool = False
    """Whether the format keeps standard time all year."""
    site_zone: str | None = None
    """The site's time zone, if the file states one separately from that of the stamps."""
    whole: "Table | None" = None
    """The table from which these rows were selected, if they were."""
    _stamps: dict[str | None, Stamps] = field(default_factory=dict)

    @classmethod
    def of(
        cls, path: Path, headings: list[str], rows: list[list[str]], lines: list[int]
    ) -> "Table":
        """A table from rows that each start with their stamp. Rows may share a line number."""
        cells = pd.DataFrame(rows, lines, dtype="str")
        return cls(path, ",", [], {0: headings}, cells, cells[0], [0])

    @classmethod
    def parse(cls, path: Path, sheet: Sheet) -> "Table":
        """A table from a sheet of unknown layout, by finding its headings, data and stamps."""
        refuse_time_across(path, sheet)
        lines, rows = list(sheet.rows), list(sheet.rows.values())
        first = first_data_row(rows)
        if first == 0 and len(rows) > 1 and not any(map(NUMBER.fullmatch, rows[0])):
            first = 0 if re.search(r"\d", "".join(rows[0])) else 1
        if first >= len(rows):
            raise InputError(f"{path} has no rows of numbers.")
        top = _top_of_head(rows, first)
        head = dict(zip(lines[top:first], rows[top:first], strict=True))
        body = {n: row for n, row in sheet.rows.items() if n >= lines[first] and row[0][:1] != "#"}
        width = max(map(len, head.values() or rows[first : first + 100]))
        padded = [
            row if len(row) == width else row[:width] + [""] * (width - len(row))
            for row in body.values()
        ]
        cells = pd.DataFrame(padded, list(body), range(width), dtype="str")
        table = cls(path, sheet.separator, rows[:top], head, cells, None, [])
        if found := stamp_texts(cells, table.headings):
            table.times, table.time_columns = found
            table.cells = cells.loc[table.times.index]
        if table.cells.empty:
            raise InputError(f"{path} has no rows with a time stamp like 2021-03-31 14:00.")
        table.notes += [body[n] for n in cells.index[cells.index > table.cells.index[-1]][:100]]
        table._find_overflow(body)
        table._find_unstamped(cells)
        return table

    @property
    def headings(self) -> list[str]:
        """The topmost label of each column."""
        return [next(iter(self.labels(column)), "") for column in self.cells]

    @property
    def value_headings(self) -> list[str]:
        return [name for n, name in enumerate(self.headings) if name and n not in self.time_columns]

    def name(self, column: int) -> str:
        """What a study can call a column: its heading, or else its number from 1."""
        headings = self.headings
        return headings[column] if ["", *headings].count(headings[column]) == 1 else str(column + 1)

    def only(self, rows: np.ndarray) -> "Table":
        """The table with only the rows that the mask ``rows`` marks."""
        if rows.all():
            return self
        times = None if self.times is None else self.times[rows]
        return replace(
            self, cells=self.cells[rows], times=times, whole=self.whole or self, _stamps={}
        )

    def labels(self, column: int) -> list[str]:
        """The non-empty heading cells above a column, such as its name and its unit."""
        return [row[column] for row in self.head.values() if any(row[column : column + 1])]

    def find(self, column: str) -> int:
        """The index of a column: by exact heading, then by loose heading, then by number from 1.

        The loose match ignores case, spacing and a unit in brackets.
        """
        for normalise in (str.strip, _plain):
            if (found := self._named(column, normalise(column), normalise)) is not None:
                return found
        if (found := self._named(column, _plain(column), _without_unit)) is not None:
            return found
        values = [n for n in self.cells if n not in self.time_columns]
        if column.isdecimal() and int(column) - 1 in values:
            return int(column) - 1
        if not values:
            remedy = "It needs a column of values beside its time stamps."
        elif not self.head:
            remedy = f"It has no headings, so give the column's number, such as {values[0] + 1}."
        else:
            remedy = suggest(column, self.value_headings)
        raise NoColumnError(f'{self.path} has no column "{column}". {remedy}')

    def stamps(self, order: str | None) -> Stamps:
        """The parsed stamps, cached for each date order."""
        assert self.times is not None
        if order not in self._stamps:
            self._stamps[order] = parse_stamps(self.times.tolist(), order, self.refuse)
        return self._stamps[order]

    def check_width(self) -> None:
        """Refuse rows wider than the header: a separator inside a value shifts later cells."""
        if self.separator and self.overflow:
            raise InputError(
                f"{self.path}:{min(self.overflow)} has more cells than the header. If numbers have "
                "decimal commas, separate the columns with semicolons."
            )

    def refuse(self, bad: np.ndarray, why: str, column: int | None = None) -> NoReturn:
        """Raise for the first of the ``bad`` rows, quoting its stamp or its cell in ``column``."""
        row = int(np.argmax(bad))
        text = self.times if column is None and self.times is not None else self.cells[column or 0]
        raise InputError(f'{self.path}:{self.cells.index[row]}: "{text.iloc[row][:80]}" {why}.')

    def _named(self, column: str, wanted: str, normalise: Callable[[str], str]) -> int | None:
        for line, row in self.head.items():
            found = [n for n, cell in enumerate(row) if cell and normalise(cell) == wanted]
            if len(found) > 1:
                numbers = " or ".join(str(n + 1) for n in found)
                raise InputError(
                    f'{self.path}:{line} has {len(found)} columns "{column}". '
                    f"Give the column's number: {numbers}."
                )
            if found:
                return found[0]
        return None

    def _find_unstamped(self, cells: pd.DataFrame) -> None:
        lost = cells.loc[: self.cells.index[-1]].drop(self.cells.index)
        least = max(len(self.cells) / 3, 10)
        if len(lost) >= least:
            has_number = lost.map(lambda cell: bool(NUMBER.fullmatch(cell))).any(axis=1)
            if has_number.sum() >= least:
                self.unstamped = lost.index[has_number].tolist()

    def _find_overflow(self, body: dict[int, list[str]]) -> None:
        if not self.head:
            return
        width = len(self.cells.columns)
        named = max((n + 1 for n in self.cells if self.labels(n)), default=width)
        if max(map(len, body.values())) <= named:
            return
        for line in self.cells.index.tolist():
            row = body[line]
            split = self.separator == "," and any(map(str.isdigit, row[named:]))
            if split or any(row[width:]):
                self.overflow[line] = row[named:]


def _top_of_head(rows: list[list[str]], first: int) -> int:
    """The index of the first row of headings, where ``first`` is that of the first row of data.

    Headings are the rows just above the data that are about as wide. Titles are narrower.
    """
    width = sum(map(bool, rows[first]))
    top = first
    for place in range(first - 1, max(first - 5, -1), -1):
        row = rows[place]
        filled = sum(map(bool, row))
        fits = len(row) >= min(width, 2) and (filled > 1 or not row[0] or width == 1)
        if top < first:
            # A further row of headings: as long as the last, and no table of the site's figures.
            alike = abs(len(row) - len(rows[top])) <= 1 and not row[0].startswith("#")
            if not (fits and alike and filled >= width - 1) or any(map(NUMBER.fullmatch, row)):
                break
            if row[0].endswith(":") or width == 1:
                break
        if fits:
            top = place
    return top


def _plain(heading: str) -> str:
    return re.sub(r"[\s_\u200b]+|^#", "", unicodedata.normalize("NFKC", heading)).casefold()


def _without_unit(heading: str) -> str:
    return _plain(re.sub(r"\s*\[.*|(?:\s+|(?<=[^\x00-\x7f]))\(.*|\uff08.*", "", heading))
