"""The sheets of an .xlsx, .xls or .ods workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from hubfront.errors import InputError
from hubfront.sheets.cells import Sheet, TooLargeError, check_size, non_empty_rows
from hubfront.sheets.markup import elements

MAX_UNPACKED_BYTES = 500_000_000
ZIP = b"PK\3\4"
_XLS = b"\xd0\xcf\x11\xe0"
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_Pages = Iterator[tuple[str, Iterable[Iterable[Any]]]]
"""The name and the rows of each sheet, the visible ones first."""


def is_workbook(raw: bytes) -> bool:
    workbook_parts = (
        name.startswith("xl/") or name == "META-INF/manifest.xml" for name in _parts(raw)
    )
    return raw.startswith(_XLS) or (any(workbook_parts) and "xl/workbook.bin" not in _parts(raw))


def unpacked_bytes(raw: bytes) -> int:
    return sum(_parts(raw).values())


def check_unpacked(path: Path, size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise TooLargeError(path, f"{MAX_UNPACKED_BYTES / 1e6:g} MB unpacked")


def workbook_sheets(path: Path, raw: bytes) -> dict[str, Sheet]:
    sheets = {}
    try:
        if is_ods := "content.xml" in _parts(raw):
            _check_ods(path, zipfile.ZipFile(io.BytesIO(raw)).read("content.xml"))
        with warnings.catch_warnings(action="ignore"):  # about styles, which are not read
            for name, values in (
                _calamine_pages(raw) if is_ods or raw.startswith(_XLS) else _xlsx_pages(raw)
            ):
                rows = ([cell_text(value) for value in row] for row in values)
                sheets[name] = Sheet(non_empty_rows(path, enumerate(rows, start=1)), "")
    except (InputError, MemoryError, ImportError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # Damage shows in many ways, and a panic in Rust is no Exception.
        raise InputError(
            f"{path} is not a whole .xlsx, .xls or .ods workbook, or needs a password. "
            "Save it again without one, or as CSV."
        ) from None
    return sheets


def _parts(raw: bytes) -> dict[str, int]:
    """The unpacked size of each file in a zip; none if it is no zip, or a damaged one."""
    if not raw.startswith(ZIP):
        return {}
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            return {part.filename: part.file_size for part in archive.infolist()}
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        return {}


def _xlsx_pages(raw: bytes) -> _Pages:
    """The sheets of an .xlsx, streamed: calamine would allocate all cells up to a stray one."""
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    for page in sorted(book.worksheets, key=lambda page: page.sheet_state != "visible"):
        page.reset_dimensions()  # some programs state too few rows
        yield page.title, page.values


def _calamine_pages(raw: bytes) -> _Pages:
    """The sheets of an .xls or .ods workbook."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    for page in sorted(book.sheets_metadata, key=lambda p: p.visible != SheetVisibleEnum.Visible):
        if page.typ == SheetTypeEnum.WorkSheet:
            rows = book.get_sheet_by_name(page.name).to_python(skip_empty_area=False)
            yield page.name, (map(_int_if_whole, row) for row in rows)


def _check_ods(path: Path, content: bytes) -> None:
    """Refuse an .ods whose repeat counts would expand it past the size limits.

    Empty rows and columns count only if a value follows them.
    """
    row = column = width = height = earlier = 0
    filled = False
    for element in elements(path, content):
        attributes = {key.rpartition(":")[2]: value for key, value in element.attributes.items()}
        if element.name in ("table-cell", "covered-table-cell"):
            column += int(attributes.get("number-columns-repeated", 1))
            if "value-type" in attributes or "formula" in attributes:
                width, filled = max(width, column), True
        elif element.name == "table-row":
            row += int(attributes.get("number-rows-repeated", 1))
            height, column, filled = row if filled else height, 0, False
            check_size(path, height, earlier + height * width)
        elif element.name == "table":
            earlier += height * width
            row = width = height = 0


def _int_if_whole(value: Any) -> Any:
    """A whole float as an int: .xls and .ods store years, hours and codes as floats."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def cell_text(value: Any) -> str:
    """A cell's value as the text that a CSV would hold."""
    if isinstance(value, datetime.date) and not isinstance(value, datetime.datetime):
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.datetime) and value.year <= 1900:  # how Excel keeps 24:00
        value -= datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.timedelta):
        return "{:02}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, float) and _LIKE_THOUSANDS.fullmatch(str(value)):
        return f"{value}0"  # so that 1.234 is not read as 1234 with a thousands mark
    return "" if value is None else str(value)
