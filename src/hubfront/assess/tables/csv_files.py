"""Tables as CSV files in which a spreadsheet finds no formula, and which read back as they were.

Text that starts like a formula gets a ' before it. So does text after a semicolon, where
spreadsheets in much of Europe start a new cell.
"""

import csv
import io
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from hubfront.files import atomic

# Where a spreadsheet may start a cell.
_START = r"(?:^|(?<=[;\t\r\n]))"
# What a spreadsheet takes for the start of a formula.
_FORMULA = r"""(?=['"\s]*[=+\-@\uff1d\uff0b\uff0d\uff20])"""
_UNESCAPED, _ESCAPED = re.compile(_START + _FORMULA), re.compile(f"{_START}'{_FORMULA}")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Write a table as CSV, atomically and with formulas escaped."""
    table = _map_text(table, escape_formulas)
    for place, dtype in enumerate(table.dtypes):
        if dtype.kind == "M":  # a long table repeats its times, and each is slow to write
            codes, times = table.iloc[:, place].factorize(use_na_sentinel=False)
            table.isetitem(place, times.astype(str)[codes])
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False)


def read_table(path: Path | io.StringIO, text: Iterable[str]) -> pd.DataFrame:
    """A table that `write_table` wrote.

    The columns in ``text`` stay text, even if they look like numbers or missing values.
    """
    types = dict.fromkeys(text, str)
    table = pd.read_csv(path, dtype=types, keep_default_na=False, na_values="", low_memory=False)
    return _map_text(table, lambda cell: _ESCAPED.sub("", cell))


def read_tables(paths: Iterable[Path], text: Collection[str]) -> dict[Path, pd.DataFrame]:
    """Many tables by path. Files with the same header are parsed as one, to save 1 ms each."""
    alike: dict[str, dict[Path, str]] = defaultdict(dict)
    for path in paths:
        file = io.StringIO(path.read_bytes().decode("utf-8"), newline="")
        next(csv.reader(file))
        whole, end = file.getvalue(), file.tell()
        alike[whole[:end]][path] = whole[end:]
    tables = {}
    for headings, bodies in alike.items():
        table, first = read_table(io.StringIO("\n".join([headings, *bodies.values()])), text), 0
        for path, body in bodies.items():
            count = sum(map(bool, csv.reader(io.StringIO(body, newline=""))))
            tables[path] = table.iloc[first : first + count]
            tables[path].index, first = pd.RangeIndex(count), first + count
    return tables


def escape_formulas(text: str) -> str:
    """The text with a ' before anything that a spreadsheet would run. Numbers are unchanged."""
    return text if _NUMBER.fullmatch(text) else _UNESCAPED.sub("'", text)


def _map_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    """A copy of the table with ``change`` applied to its headings and text cells.

    Each distinct text of a column is tried once, since most tables have few and need no change.
    """

    def changes(values: Any) -> dict[str, str]:
        texts = (value for value in set(values.tolist()) if isinstance(value, str))
        return {text: new for text in texts if (new := change(text)) != text}

    table = table.rename(columns=new) if (new := changes(table.columns)) else table.copy(deep=False)
    for place, (_, column) in enumerate(table.items()):
        if column.dtype.kind == "O" and (new := changes(column)):
            table.isetitem(place, [new.get(value, value) for value in column.tolist()])
    return table
