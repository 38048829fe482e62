"""The cells of a table as text, from CSV, HTML or a workbook, whatever the file is called."""

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from html.parser import HTMLParser
from pathlib import Path
from typing import Any

from hubfront.errors import InputError
from hubfront.files import read_bytes, read_text

MAX_ROWS = 2_000_000
MAX_CELLS = 30_000_000
MAX_UNPACKED_BYTES = 500_000_000
_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed. Unpack it",
    b"%PDF": "a PDF. Export the table as CSV",
}
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_Rows = Iterable[tuple[int, list[str]]]


@dataclass(frozen=True)
class Sheet:
    rows: dict[int, list[str]]
    """By line, without those that are empty."""
    separator: str
    """Empty for a workbook."""


def read_sheet(path: Path) -> Sheet:
    """The first sheet that has any cells."""
    return next(iter(read_sheets(path).values()), Sheet({}, ""))


def read_sheets(path: Path) -> dict[str, Sheet]:
    """By name, the sheets that have any cells. A text file has one, with no name."""
    raw = read_bytes(path)
    for magic, what in _OTHER_FORMATS.items():
        if raw.startswith(magic):
            raise InputError(f"{path} is {what}.")
    sheets = _workbook(path, raw) if is_workbook(raw) else {"": _text(path, read_text(path))}
    return {name: _unpacked(path, sheet) for name, sheet in sheets.items() if sheet.rows}


def is_workbook(raw: bytes) -> bool:
    return raw.startswith(b"PK\3\4")


def _text(path: Path, text: str) -> Sheet:
    if max(text.count("\n"), text.count("\r")) > MAX_ROWS:
        raise _too_large(path, f"{MAX_ROWS:,} rows")
    if text.lstrip().startswith("<"):
        page = _Page()
        page.feed(text)
        if not page.rows:
            raise InputError(f"{path} is a web page or XML with no table. Export the data as CSV.")
        return Sheet(_kept(path, page.rows.items()), "")
    lines = io.StringIO(text, newline=None).readlines()
    separator = _separator(lines)
    return Sheet(_kept(path, _split(path, lines, separator)), separator)


def _separator(lines: list[str]) -> str:
    """The first mark that most rows of data contain. The comma is late, since it may be decimal."""
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\n', lines[0])):
        return declared[1]
    sample = lines if len(lines) < 400 else lines[-400:]
    sample = [re.sub(r'"[^"]*"', "0", line[:2000]) for line in sample if line.strip()]
    # Titles and footnotes have their own punctuation.
    figures = [s for s in sample if sum(map(str.isdigit, s)) > sum(map(str.isalpha, s))]
    sample = figures or sample
    counts = {mark: sum(mark in line for line in sample) for mark in ";\t|,"}
    most = max(counts.values())
    if 4 * most > len(sample):
        return next(mark for mark, count in counts.items() if 2 * count > most)
    return " " if 2 * sum(" " in line.strip() for line in sample) > len(sample) else ","


def _split(path: Path, lines: list[str], separator: str) -> Iterator[tuple[int, list[str]]]:
    if separator == " ":
        lines = [line.strip() + "\n" for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num - line > 10:
                raise csv.Error("a quotation mark is not closed")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}:{line} is not CSV: {error}. Check its quotes.") from None


def _unpacked(path: Path, sheet: Sheet) -> Sheet:
    """Excel keeps each line in one cell when it opens a CSV with another separator."""
    if all(not any(row[1:]) for row in sheet.rows.values()):
        lines = [sheet.rows.get(n, [""])[0] + "\n" for n in range(1, max(sheet.rows) + 1)]
        separator = _separator(lines)
        if separator != " " and separator in lines[min(sheet.rows) - 1]:
            return Sheet(_kept(path, _split(path, lines, separator)), separator)
    return sheet


def _kept(path: Path, rows: _Rows) -> dict[int, list[str]]:
    kept, cells = {}, 0
    for line, row in rows:
        cells += len(row)
        if line > MAX_ROWS or cells > MAX_CELLS:
            raise _too_large(path, f"{MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
        if any(row := [cell.strip() for cell in row]):
            kept[line] = row
    return kept


def _too_large(path: Path, limit: str) -> InputError:
    return InputError(f"{path} is past the limit of {limit}. Keep only what the study uses.")


def _workbook(path: Path, raw: bytes) -> dict[str, Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise _too_large(path, f"{MAX_UNPACKED_BYTES / 1e6:g} MB unpacked")
        sheets = {}
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
            for page in sorted(book.worksheets, key=lambda page: page.sheet_state != "visible"):
                page.reset_dimensions()  # some programs state too few rows
                rows = ([_cell(value) for value in row] for row in page.values)
                sheets[page.title] = Sheet(_kept(path, enumerate(rows, start=1)), "")
    except (InputError, MemoryError):
        raise
    except Exception:  # A damaged archive fails in many ways, and they all mean the same.
        raise InputError(
            f"{path} is an archive, but not a whole .xlsx workbook. "
            "Unpack it, or save it as .xlsx or CSV."
        ) from None
    return sheets


def _cell(value: Any) -> str:
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # how Excel keeps 24:00
        value -= datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, float) and _LIKE_THOUSANDS.fullmatch(str(value)):
        return f"{value}0"  # a true number must not be taken for 1234 with a thousands mark
    return "" if value is None else str(value)


class _Page(HTMLParser):
    """Some portals call a web page with a table .xls."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[int, list[str]] = {}
        self.span = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "td", "th"):
            self.handle_endtag(tag)
        if tag == "tr":
            self.rows[len(self.rows) + 1] = []
        elif tag in ("td", "th") and self.rows:
            span = dict(attrs).get("colspan") or ""
            self.span = max(1, int(span)) if re.fullmatch(r"\d{1,3}", span) else 1
            self.rows[len(self.rows)].append("")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("tr", "td", "th", "table") and self.span:
            self.rows[len(self.rows)] += [""] * (self.span - 1)
            self.span = 0

    def handle_data(self, data: str) -> None:
        if self.span:
            self.rows[len(self.rows)][-1] += data
