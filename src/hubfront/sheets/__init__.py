"""Reading CSV, HTML, JSON, Parquet, workbooks and archives as text cells, by their content."""

from pathlib import Path

from hubfront.errors import InputError
from hubfront.files import decoded
from hubfront.sheets.archives import members
from hubfront.sheets.cells import Sheet
from hubfront.sheets.foreign import refuse_foreign
from hubfront.sheets.json_tables import is_json, json_sheets
from hubfront.sheets.parquet import is_parquet, parquet_sheet
from hubfront.sheets.text import split_again, text_sheet
from hubfront.sheets.workbooks import is_workbook, workbook_sheets


def read_sheet(path: Path) -> Sheet:
    """The file's first sheet that has any cells."""
    files = members(path)
    if len(files) > 1:
        raise InputError(f"{path} holds {len(files)} files. Unpack it, and name the one to read.")
    name, raw = files.popitem()
    return next(iter(sheets_in(path / name, raw).values()), Sheet({}, ""))


def sheets_in(path: Path, raw: bytes) -> dict[str, Sheet]:
    """The non-empty sheets of a file's bytes, by name. A text file has one, named ""."""
    if is_parquet(raw):
        return {"": sheet} if (sheet := parquet_sheet(path, raw)).rows else {}
    if is_workbook(raw):
        sheets = workbook_sheets(path, raw)
    else:
        refuse_foreign(path, raw)
        if is_json(text := decoded(path, raw)):
            return {name: sheet for name, sheet in json_sheets(path, text).items() if sheet.rows}
        sheets = {"": text_sheet(path, text)}
    return {name: split_again(path, sheet) for name, sheet in sheets.items() if sheet.rows}
