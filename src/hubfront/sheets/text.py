"""A sheet from delimited text, or from a web page's table."""

import csv
import io
import re
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path

from hubfront.errors import InputError
from hubfront.sheets.cells import Sheet, check_size, non_empty_rows


def text_sheet(path: Path, text: str) -> Sheet:
    check_size(path, max(text.count("\n"), text.count("\r")))
    if text.lstrip().startswith("<"):
        check_size(path, *(text.count(tag) + text.count(tag.upper()) for tag in ("<tr", "<td")))
        page = _Page()
        page.feed(text)
        if not page.rows:
            root = re.search(r"<(?:\w+:)?([A-Za-z][\w.-]*)", text)
            what = f"XML of a kind that is not read ({root[1]})" if root else "no table"
            if root and re.search(r"<(html|body|div)\b", text, re.IGNORECASE):
                what = "a web page with no table"
            raise InputError(f"{path} is {what}. Export the data as CSV.")
        return Sheet(non_empty_rows(path, page.rows.items()), "")
    lines = io.StringIO(text, newline=None).readlines()
    separator = _separator(lines)
    return Sheet(non_empty_rows(path, _split(path, lines, separator)), separator)


def _separator(lines: list[str]) -> str:
    """The delimiter: the first of semicolon, tab, bar and comma that is common in the data.

    The comma comes last, since it may be a decimal mark. If none is common, a space may be.
    """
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
    """The line number and the cells of each CSV record."""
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


def split_again(path: Path, sheet: Sheet) -> Sheet:
    """The sheet split into columns, if each row is a whole CSV line in a single cell.

    Excel leaves such rows when it opens a CSV with a separator that it does not expect.
    """
    if all(not any(row[1:]) for row in sheet.rows.values()):
        lines = [sheet.rows.get(n, [""])[0] + "\n" for n in range(1, max(sheet.rows) + 1)]
        separator = _separator(lines)
        if separator != " " and separator in lines[min(sheet.rows) - 1]:
            return Sheet(non_empty_rows(path, _split(path, lines, separator)), separator)
    return sheet


class _Page(HTMLParser):
    """Collects the table rows of a web page, which some portals serve as an .xls file."""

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
