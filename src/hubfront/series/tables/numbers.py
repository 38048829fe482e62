"""Parsing a column of text into numbers, with any decimal and thousands marks."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from hubfront.errors import Remedy, advising
from hubfront.series.statements.notes import stated_missing
from hubfront.series.statements.stated_units import CELL_UNIT
from hubfront.series.tables.table import Table
from hubfront.sheets.cells import NUMBER_PATTERNS

_EMPTY = (
    *("", "-", "--", "---", "–", "—", ".", "..", "...", "?", "nan", "null", "none", "missing"),
    *("na", "n/a", "n.a.", "n/e", "n/d", "nd", "k.a.", "#n/a", "#nv", "<na>", "\\n"),
    *("unavailable", "unknown"),
)
# Numbers that files commonly write for a missing value.
_MISSING_MARKS = (-999, -999.9, -999.99, -9900, -9999, -9999.9, -99999, 999.9, 9999, 9999.9, 99999)


def numbers(
    table: Table, column: int, decimal: str | None, missing: Sequence[float | str] | None
) -> np.ndarray:
    """A column's values; NaN where a cell is empty or holds a mark for a missing value."""
    text = table.cells[column]
    # Most files are plain, and a number like 0.5 or 12.25 shows that its point is decimal.
    plain = text.str.fullmatch(r"-?\d{1,15}(\.\d+)?").all() and decimal != "comma"
    if plain and text.str.contains(r"^-?0\.|\.(?:\d\d?|\d{4,})$").any():
        values = text.astype(float).to_numpy()
    else:
        values = _parse_formatted(table, column, decimal, missing or ())
    if missing is None:
        missing = [*stated_missing(table), *_far_off_marks(values)]
    marks = [mark for mark in missing if not isinstance(mark, str)]
    return np.where(np.isin(values, marks), np.nan, values)


def _parse_formatted(
    table: Table, column: int, decimal: str | None, missing: Sequence[float | str]
) -> np.ndarray:
    """The values of a column that may have units, thousands marks or decimal commas."""
    text = _tidy(table.cells[column])
    words = [*_EMPTY, *(mark.lower() for mark in missing if isinstance(mark, str))]
    present = ~(text.str.lower().isin(words) | table.cells[column].str.lower().isin(words))
    units = text[present & text.str.contains("[^0-9.,+ -]")].str.extract(CELL_UNIT)[0]
    if units.nunique() == 1:
        text = text.str.removesuffix(units.dropna().iloc[0]).str.strip()
    fits = {
        mark: (text.str.fullmatch(p) | ~present).to_numpy() for mark, p in NUMBER_PATTERNS.items()
    }
    if (bad := ~(fits["point"] | fits["comma"])).any():
        marks = [*missing, *table.cells[column][bad].unique()]
        # Many different words are no marks, but a column of something else.
        listed = [marks] if len(marks) <= len(missing) + 5 and (present & ~bad).any() else []
        with advising(Remedy("missing", listed, "If it stands for no value, set missing: {}.")):
            table.refuse(bad, "is not a number", column)
    decimal = decimal or _decimal_mark(table, column, text.where(present, ""), fits)
    if not fits[decimal].all():
        why = f"is not written with a decimal {decimal}, as the rest of its column is taken to be"
        table.refuse(~fits[decimal], why, column)
    text = text.str.replace("[, ]" if decimal == "point" else "[. ]", "", regex=True)
    values = text.str.replace(",", ".").where(present).astype(float).to_numpy()
    if np.isinf(values).any():
        table.refuse(np.isinf(values), "is too large a number", column)
    return values


def _tidy(text: pd.Series) -> pd.Series:
    """The cells with plain minus signs and spaces, and without currency signs or Excel's quotes."""
    if text.str.contains("[\uff10-\uff19]").any():  # full-width digits
        text = text.str.normalize("NFKC")
    text = text.str.replace("^[−–]([0-9])", r"-\1", regex=True)
    text = text.str.replace('^\'|^="|"$|\u200b|^[€$£]|[€$£]$', "", regex=True)
    return text.str.replace("['’\u00a0\u202f\u2009]", " ", regex=True).str.strip()


def _decimal_mark(table: Table, column: int, text: pd.Series, fits: dict[str, np.ndarray]) -> str:
    """The column's decimal mark, "point" or "comma". Refuses a column that is ambiguous."""
    marked = text.str.contains("[.,]").to_numpy()
    if not (fits["point"].all() and fits["comma"].all() and marked.any()):
        return max(fits, key=lambda mark: fits[mark].sum())
    # Every number looks like 1.234 or 1,234. Other cells may tell which mark is the decimal.
    shown = _marks_shown(table) or _marks_shown(table.whole or table)
    has_commas = text.str.contains(",").any()
    # Not for a workbook, whose numeric cells have points whatever its text cells have.
    if len(shown) == 1 and table.separator:
        return shown[0]
    dotted_dates = table.times is not None and re.match(r"\d\d?\.", table.times.iloc[0])
    if has_commas and table.separator == ";" and dotted_dates:
        return "comma"
    plain = table.separator == "," or (table.separator != ";" and not dotted_dates)
    if has_commas or not plain or "comma" in shown:
        with advising(Remedy("decimal", ["point", "comma"], "Set decimal to {}.", every=True)):
            table.refuse(marked, "may have a decimal mark or a thousands mark", column)
    return "point"


def _marks_shown(table: Table) -> list[str]:
    """The decimal marks of those numbers in the table's first rows that can be read in one way."""
    others = table.cells.drop(columns=table.time_columns).head(2000)
    cells = _tidy(pd.Series(others.to_numpy().ravel(), dtype="str"))
    point, comma = (cells.str.fullmatch(pattern) for pattern in NUMBER_PATTERNS.values())
    return [m for m, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()]


def _far_off_marks(values: np.ndarray) -> list[float]:
    """The common marks for a missing value that cannot be real values of this column.

    -999 may be a true flow, but not if no other value comes even halfway to it.
    """
    others = values[~np.isin(values, _MISSING_MARKS) & ~np.isnan(values)]
    return [mark for mark in _MISSING_MARKS if not (others / mark > 0.5).any()]
