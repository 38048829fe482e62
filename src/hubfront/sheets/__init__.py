"""Reading CSV, HTML, workbooks and archives as cells of text. The content decides the format."""

from pathlib import Path

from hubfront.errors import InputError
from hubfront.files import decoded
from hubfront.sheets.archives import members
from hubfront.sheets.cells import Sheet
from hubfront.sheets.text import split_again, text_sheet
from hubfront.sheets.workbooks import is_workbook, workbook_sheets

_OTHER_FORMATS = {
    (b"7z\xbc\xaf", b"Rar!\x1a", b"\xfd7zXZ", b"BZh91AY"): "no zip or gzip archive. Unpack it",
    (b"%PDF",): "a PDF. Export the table as CSV",
}


def read_sheet(path: Path) -> Sheet:
    """The file's first sheet that has any cells."""
    files = members(path)
    if len(files) > 1:
        raise InputError(f"{path} holds {len(files)} files. Unpack it, and name the one to read.")
    name, raw = files.popitem()
    return next(iter(sheets_in(path / name, raw).values()), Sheet({}, ""))


def sheets_in(path: Path, raw: bytes) -> dict[str, Sheet]:
    """The non-empty sheets of a file's bytes, by name. A text file has one, named ""."""
    for starts, what in _OTHER_FORMATS.items():
        if raw.startswith(starts):
            raise InputError(f"{path} is {what}.")
    if is_workbook(raw):
        sheets = workbook_sheets(path, raw)
    else:
        sheets = {"": text_sheet(path, decoded(path, raw))}
    return {name: split_again(path, sheet) for name, sheet in sheets.items() if sheet.rows}
