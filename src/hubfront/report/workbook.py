"""All result tables in one workbook.

An .xlsx file is a zip of XML parts (ECMA-376). The sheets are written here a column at a time,
since libraries go cell by cell and take seconds for the dispatch of one year.
"""

import math
import re
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape, quoteattr

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from hubfront.files import atomic

# Excel's limit on the rows of a sheet, rounded down.
_MOST_ROWS = 1_000_000
# Excel's limit on the characters in a cell.
_MOST_LETTERS = 32_767
# Rows that are held as XML at once.
_BLOCK = 20_000
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel stores a time as the days since this date.
_DAY_ZERO = np.datetime64("1899-12-30")

_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
# A cell's style attribute, which is an index into `cellXfs` below.
_PLAIN, _BOLD, _TIME = "", ' s="1"', ' s="2"'
_STYLES = f"""<styleSheet xmlns="{_MAIN}">
<numFmts count="1"><numFmt numFmtId="164" formatCode="yyyy-mm-dd h:mm:ss"/></numFmts>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill>
<fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="0" fontId="1" fillId="0" borderId="0" xfId="0" applyFont="1"/>
<xf numFmtId="164" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>"""


def write_workbook(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    """Write a sheet for each table that has rows. A table that is too long takes several."""
    sheets = {
        f"{name} {part + 1}" if part else name: table.iloc[first : first + _MOST_ROWS]
        for name, table in tables.items()
        for part, first in enumerate(range(0, len(table), _MOST_ROWS))
    }
    with (
        atomic(path) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as book,
    ):
        parts = {name: iter([xml]) for name, xml in _package_parts(list(sheets)).items()}
        for number, table in enumerate(sheets.values(), start=1):
            parts[f"xl/worksheets/sheet{number}.xml"] = _sheet(table)
        for name, pieces in parts.items():
            with book.open(name, "w") as file:
                file.write(_DECLARATION.encode())
                file.writelines(map(str.encode, pieces))


def _package_parts(names: list[str]) -> dict[str, str]:
    """The XML of every part but the sheets, by its path in the zip."""
    # Each part of the workbook, with its kind.
    parts = {f"worksheets/sheet{n + 1}.xml": "worksheet" for n in range(len(names))}
    parts["styles.xml"] = "styles"
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="application/vnd.openxmlformats-'
        f'officedocument.spreadsheetml.{kind}+xml"/>'
        for part, kind in (parts | {"workbook.xml": "sheet.main"}).items()
    )
    listed = "".join(
        f'<sheet name={quoteattr(name)} sheetId="{n}" r:id="rId{n}"/>'
        for n, name in enumerate(names, start=1)
    )
    return {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f'<Default Extension="xml" ContentType="application/xml"/>{types}</Types>',
        "_rels/.rels": _relationships({"xl/workbook.xml": "officeDocument"}),
        "xl/workbook.xml": f'<workbook xmlns="{_MAIN}" xmlns:r="{_RELATIONS}"><bookViews>'
        f"<workbookView/></bookViews><sheets>{listed}</sheets></workbook>",
        "xl/_rels/workbook.xml.rels": _relationships(parts),
        "xl/styles.xml": _STYLES,
    }


def _relationships(kinds: Mapping[str, str]) -> str:
    entries = "".join(
        f'<Relationship Id="rId{n}" Type="{_RELATIONS}/{kind}" Target="{part}"/>'
        for n, (part, kind) in enumerate(kinds.items(), start=1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{entries}</Relationships>'


def _sheet(table: pd.DataFrame) -> Iterator[str]:
    """A sheet's XML in pieces, with frozen bold headings and columns sized to the first rows."""
    yield (
        f'<worksheet xmlns="{_MAIN}"><sheetViews><sheetView workbookViewId="0">'
        '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
        "</sheetView></sheetViews><cols>"
    )
    for number, (heading, column) in enumerate(table.head(200).items(), start=1):
        texts = [heading, *(value for value in column.tolist() if isinstance(value, str))]
        width = min(max(18 if heading == "time" else 12, *map(len, texts)) + 2, 110)
        yield f'<col min="{number}" max="{number}" width="{width}" customWidth="1"/>'
    headings = "".join(_cell(heading, _BOLD) for heading in table.columns)
    yield f'</cols><sheetData><row r="1">{headings}</row>'
    for first in range(0, len(table), _BLOCK):
        block = table.iloc[first : first + _BLOCK]
        numbers = pa.array(np.arange(len(block)) + first + 2).cast(pa.string())
        cells = (_cells(column) for _, column in block.items())
        yield "".join(_joined('<row r="', numbers, '">', *cells, "</row>").to_pylist())
    yield "</sheetData></worksheet>"


def _cells(column: pd.Series) -> pa.Array:
    """The XML of each cell of a column."""
    values, cell_style = column.to_numpy(), _PLAIN
    if values.dtype.kind == "M":
        values, cell_style = (values - _DAY_ZERO) / np.timedelta64(1, "D"), _TIME
    if values.dtype.kind in "iuf" and not np.isinf(values).any():
        digits = pa.array(values, from_pandas=True).cast(pa.string())
        return _joined(f"<c{cell_style}><v>", digits, "</v></c>").fill_null(_cell(None))
    if isinstance(column.dtype, pd.StringDtype):
        codes, texts = column.factorize(use_na_sentinel=False)
        return pa.array(map(_cell, texts.tolist()), pa.string()).take(codes)
    return pa.array(map(_cell, column.tolist()), pa.string())


def _joined(*parts: pa.Array | str) -> pa.Array:
    return compute.binary_join_element_wise(*parts, "")


def _cell(value: Any, cell_style: str = _PLAIN) -> str:
    """The XML of one cell. Text is never read as a formula, even if it starts with =."""
    if pd.isna(value):
        return "<c/>"
    if isinstance(value, bool | np.bool_):
        return f'<c t="b"><v>{int(value)}</v></c>'
    if isinstance(value, int | float | np.number) and math.isfinite(value):
        return f"<c><v>{value}</v></c>"
    text = escape(_NOT_IN_XML.sub("", str(value))[:_MOST_LETTERS])
    return f'<c t="inlineStr"{cell_style}><is><t xml:space="preserve">{text}</t></is></c>'
