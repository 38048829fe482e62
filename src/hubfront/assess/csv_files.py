"""Tables as CSV files in which a spreadsheet finds no formula, and which read back as they were.

Text that starts like a formula gets a ' before it. So does text after a semicolon, where
spreadsheets in much of Europe start a new cell.
"""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from hubfront.files import atomic

_START, _FORMULA = r"(?:^|(?<=[;\t\r\n]))", r"""(?=['"\s]*[=+\-@\uff1d\uff0b\uff0d\uff20])"""
_BARE, _MARKED = re.compile(_START + _FORMULA), re.compile(f"{_START}'{_FORMULA}")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def write_table(table: pd.DataFrame | None, path: Path) -> None:
    """With no table, an earlier run's file goes."""
    if table is None:
        path.unlink(missing_ok=True)
        return
    table = _each_text(table, marked)
    for place, dtype in enumerate(table.dtypes):
        if dtype.kind == "M":  # a long table repeats its times, and each is slow to write
            codes, times = table.iloc[:, place].factorize(use_na_sentinel=False)
            table.isetitem(place, times.astype(str)[codes])
    with atomic(path) as scratch:
        table.to_csv(scratch, index=False)


def read_table(path: Path, text: Iterable[str]) -> pd.DataFrame:
    """``text`` are the columns that stay text even if they look like numbers or gaps."""
    table = pd.read_csv(path, dtype=dict.fromkeys(text, str), keep_default_na=False, na_values="")
    return _each_text(table, lambda own: _MARKED.sub("", own))


def marked(text: str) -> str:
    return text if _NUMBER.fullmatch(text) else _BARE.sub("'", text)


def _each_text(table: pd.DataFrame, change: Callable[[str], str]) -> pd.DataFrame:
    """Most tables have nothing to change, and few distinct texts to look at."""

    def changes(values: Any) -> dict[str, str]:
        texts = (value for value in set(values.tolist()) if isinstance(value, str))
        return {text: new for text in texts if (new := change(text)) != text}

    table = table.rename(columns=new) if (new := changes(table.columns)) else table.copy(deep=False)
    for place, dtype in enumerate(table.dtypes):
        if dtype.kind == "O" and (new := changes(column := table.iloc[:, place])):
            table.isetitem(place, [new.get(value, value) for value in column.tolist()])
    return table
