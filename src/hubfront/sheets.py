"""The cells of a table as text, from CSV or from a workbook, whatever the file is called."""

import csv
from dataclasses import dataclass
from pathlib import Path

from hubfront.errors import InputError
from hubfront.files import read_text


@dataclass(frozen=True)
class Sheet:
    rows: dict[int, list[str]]
    """By line, without those that are empty."""
    separator: str
    """Empty for a workbook."""


def read_sheet(path: Path) -> Sheet:
    with path.open("rb") as file:
        is_workbook = file.read(4) == b"PK\3\4"
    if is_workbook:
        import openpyxl

        with path.open("rb") as file:
            cells = (
                openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets[0].values
            )
            rows = [["" if cell is None else str(cell).strip() for cell in row] for row in cells]
        return Sheet({n: row for n, row in enumerate(rows, start=1) if any(row)}, "")
    lines = read_text(path).splitlines()
    sample = [line for line in lines[-200:] if line.strip()]
    separator = next((m for m in ";\t|" if 2 * sum(m in s for s in sample) > len(sample)), ",")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        numbered = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}:{reader.line_num} is not CSV: {error}.") from None
    return Sheet({n: row for n, row in numbered if any(row)}, separator)
