"""A sheet, the limits on its size, and how numbers are written in its cells."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from hubfront.errors import InputError

MAX_ROWS = 2_000_000
MAX_CELLS = 30_000_000


def _number(decimal: str, group: str) -> str:
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+)"
    return rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"


NUMBER_PATTERNS = {"point": _number(".", ","), "comma": _number(",", ".")}
"""The regular expression for a number, by decimal mark."""


@dataclass(frozen=True)
class Sheet:
    """The cells of one table, as text."""

    rows: dict[int, list[str]]
    """The non-empty rows, by line number."""
    separator: str
    """The delimiter of a text file. Empty for a workbook or a web page."""
    notes: list[list[str]] = field(default_factory=list)
    """What the file's metadata say, each as a name and a value."""
    labels: list[list[str]] = field(default_factory=list)
    """Further rows of headings from the metadata, such as units."""


class Column(NamedTuple):
    """A column of a format that keeps headings apart from values."""

    heading: str
    cells: list[str]
    unit: str = ""
    full_name: str = ""
    """Another name by which the column is found."""


def sheet_of(path: Path, columns: list[Column], notes: list[list[str]]) -> Sheet:
    """A sheet whose rows are numbered from 1, below the headings."""
    rows = enumerate(map(list, zip(*(column.cells for column in columns), strict=True)), start=1)
    labels = [
        [column.full_name * (column.full_name != column.heading) for column in columns],
        [column.unit and f"[{column.unit}]" for column in columns],
    ]
    filled = non_empty_rows(path, rows)
    head = {-1: [column.heading for column in columns]} if filled else {}
    return Sheet(head | filled, "", notes, [row for row in labels if any(row)])


class TooLargeError(InputError):
    """A file exceeds one of the limits on size."""

    def __init__(self, path: Path, limit: str) -> None:
        super().__init__(f"{path} is past the limit of {limit}. Keep only what the study uses.")


def check_size(path: Path, rows: int, cells: int = 0) -> None:
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise TooLargeError(path, f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells")


def non_empty_rows(path: Path, rows: Iterable[tuple[int, list[str]]]) -> dict[int, list[str]]:
    """The non-empty rows by line number, with cells stripped. Raises past the size limits."""
    filled, cells = {}, 0
    for line, row in rows:
        cells += len(row)
        check_size(path, line, cells)
        if any(row := [cell.strip() for cell in row]):
            filled[line] = row
    return filled
