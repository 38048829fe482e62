"""Which column and which rows of a meter file hold the load."""

import hashlib
import re
from pathlib import Path

from hubfront.errors import InputError, UnsetKeyError, as_yaml
from hubfront.files import read_bytes
from hubfront.series.providers.channel_table import ChannelTable
from hubfront.series.providers.day_rows import day_columns
from hubfront.series.tables.contents import contents
from hubfront.series.tables.layout import NUMBER
from hubfront.series.tables.table import Table
from hubfront.series.words.channel_words import is_export
from hubfront.series.words.unit_words import quantity_of, unit_in

# Words that mark consumption, in several languages.
_LOAD = re.compile(
    r"load|consum|import|usage|demand|bezug|verbrauch|last|conso|afname|offtake|levering|verbruik"
    r"|pr[ée]l[eè]v|preliev|soutir|forbru|förbruk|kulutus|1\.8\.\d|需要|使用量",
    re.IGNORECASE,
)
_NEM12_IMPORT = re.compile(r"E\d")


def load_columns(path: Path) -> tuple[list[str], list[str]]:
    """The columns that may be the load or its parts, and all columns of numbers."""
    parts = contents(path, hashlib.sha256(read_bytes(path)).digest(), None).values()
    tables = [part for part in parts if isinstance(part, Table)]
    if not tables:
        errors = (part for part in parts if isinstance(part, InputError))
        raise next(errors, InputError(f"{path} is no meter file."))
    tables = [table for table in tables if table.times is not None] or tables
    names = list(dict.fromkeys(name for table in tables for name in _numeric_columns(table)))
    if len(names) == 1:
        return names, names
    if isinstance(tables[0], ChannelTable):
        return list(filter(_NEM12_IMPORT.fullmatch, names)), names
    possible = [name for name in names if not is_export(name) and _quantity(name) != "other"]
    named = list(filter(_LOAD.search, possible))
    return named or [name for name in possible if _quantity(name) == "energy"] or possible, names


def load_rows(error: UnsetKeyError) -> dict[str, object]:
    """The `where` that ``error`` advises, if its rows are evidently those of a load."""
    for remedy in error.remedies:
        if remedy.key == "where" and isinstance(where := remedy.values[0], dict):
            text = as_yaml(list(where.values()))
            if (_LOAD.search(text) or _quantity(text) == "energy") and not is_export(text):
                return {"where": where}
    return {}


def _numeric_columns(table: Table) -> list[str]:
    """The columns of numbers. The columns of a row for each day count as one."""
    if isinstance(table, ChannelTable):
        return table.value_headings
    numeric = []
    for column in (n for n in table.cells if n not in table.time_columns):
        # The part of a load that a tariff counts may be empty for most of the time.
        cells = table.cells[column].head(2000)
        if (cells := cells[cells != ""].head(200)).map(NUMBER.fullmatch).notna().mean() > 0.5:
            numeric.append((column, cells.nunique() > 1))
    # A column that never changes holds a meter's number or the like.
    columns = [n for n, varies in numeric if varies] or [n for n, _ in numeric]
    if len(columns) > 20 and (day := day_columns(table, columns[len(columns) // 2], None, None)):
        columns = day.columns[:1]
    return [table.name(column) for column in columns]


def _quantity(text: str) -> str:
    """What the unit in ``text`` measures: "energy", "other", or "" if there is none."""
    if not (word := unit_in(text)):
        return ""
    return "energy" if quantity_of(word.text) == "energy" else "other"
