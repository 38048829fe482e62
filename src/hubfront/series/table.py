"""From the text of a CSV file to one column of numbers and the cells beside it."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from hubfront.errors import InputError, suggest

_EMPTY = {"", "-", "–", "na", "n/a", "n/e", "nan", "null", "none", "#n/a"}


@dataclass(frozen=True)
class Table:
    """The rows below the header as text, indexed by their line in the file."""

    path: Path
    cells: pd.DataFrame
    column: int
    separator: str

    @classmethod
    def parse(cls, path: Path, text: str, column: str) -> "Table":
        lines = text.splitlines()
        separator = _separator(lines)
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        try:
            numbered = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error as error:
            raise InputError(f"{path}:{reader.line_num} is not CSV: {error}.") from None
        rows = {n: row for n, row in numbered if any(row) and not row[0].startswith("#")}
        header, position = _find_header(path, rows, column)
        body = {n: row for n, row in rows.items() if n > header}
        if not body:
            raise InputError(f"{path} has no rows below its header.")
        for n, row in body.items():
            if any(row[len(rows[header]) :]):
                raise InputError(
                    f"{path}:{n} has more cells than the header. If numbers have decimal commas, "
                    "separate the columns with semicolons."
                )
        cells = pd.DataFrame(list(body.values()), index=list(body))
        return cls(
            path, cells.reindex(columns=range(len(rows[header]))).fillna(""), position, separator
        )

    def numbers(self) -> np.ndarray:
        """The chosen column, with NaN where it is empty."""
        text = self.cells[self.column].astype(str).str.replace("−", "-")
        text = text.where(~text.str.casefold().isin(_EMPTY))
        commas = text.dropna()[lambda cells: cells.str.contains(",")]
        if not commas.empty:
            thousands = commas.str.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?").all()
            if not thousands:
                grouped = text.str.fullmatch(r"-?[1-9]\d{0,2}(\.\d{3})+(,\d*)?").fillna(False)
                self._refuse(
                    text.str.contains(".", regex=False).fillna(False) & ~grouped,
                    "has a decimal point, but other rows have decimal commas",
                )
                text = text.str.replace(".", "").str.replace(",", ".")
            elif text.str.contains(".", regex=False).any():
                text = text.str.replace(",", "")
            elif self.separator == ";":  # the separator of those who write decimal commas
                text = text.str.replace(",", ".")
            else:
                self._refuse(
                    text.index.isin(commas.index), "may have a decimal comma or a thousands mark"
                )
        values = pd.to_numeric(text, errors="coerce").astype(float)
        self._refuse(text.notna() & ~np.isfinite(values), "is not a number")
        return values.to_numpy()

    def _refuse(self, bad: "pd.Series | np.ndarray", why: str) -> None:
        if bad.any():
            line = self.cells.index[np.asarray(bad, dtype=bool)][0]
            cell = self.cells.loc[line, self.column]
            raise InputError(f'{self.path}:{line}: "{cell}" {why}. Write it like 1234.5.')


def _separator(lines: list[str]) -> str:
    """The first mark that most rows contain. The comma is last, since it may be decimal."""
    sample = [line for line in lines[-200:] if line.strip()]
    for mark in ";\t|":
        if 2 * sum(mark in line for line in sample) > len(sample):
            return mark
    return ","


def _find_header(path: Path, rows: dict[int, list[str]], column: str) -> tuple[int, int]:
    def plain(heading: str) -> str:
        return re.sub(r"\s+", " ", heading).strip().casefold()

    top = list(rows.items())[:100]
    for same in (str.strip, plain):
        for line, row in top:
            found = [i for i, cell in enumerate(row) if same(cell) == same(column)]
            if len(found) > 1:
                raise InputError(f'{path}:{line} has {len(found)} columns "{column}". Rename one.')
            if found and len(row) > 1:
                return line, found[0]
    widths = Counter(len(row) for _, row in top).most_common(1)
    headings = next((row for _, row in top if len(row) >= widths[0][0]), [])
    if len(headings) < 2:
        raise InputError(f"{path} needs a column of time stamps beside a column of values.")
    raise InputError(f'{path} has no column "{column}". {suggest(column, filter(None, headings))}')
