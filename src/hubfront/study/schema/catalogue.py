"""PyPSA's technology-data, and the schema of where a study finds it."""

import re
import unicodedata
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, Self

from pydantic import model_validator
from pydantic.json_schema import SkipJsonSchema

from hubfront.download import fetch
from hubfront.errors import InputError
from hubfront.files import sha256
from hubfront.sheets import read_sheet
from hubfront.sheets.cells import NUMBER_PATTERNS
from hubfront.study.schema.fields import File, Positive, Strict, Year, refuse

_ADDRESS = (
    "https://raw.githubusercontent.com/PyPSA/technology-data/"
    "634cdc1a5613ebe2afd2a1fbed7b46653599fcf5/outputs/costs_{}.csv"
)
_CHECKSUMS = {2030: "3627e68f550e46cfff80e8a7624d276c2c36178306cf3745cc3a98a6e5cf9dee"}
# The pinned version gives all money in euros of this year, inflated from each source's year.
EURO_YEAR = 2025
_NEEDED = ("technology", "parameter", "value", "unit")
_OPTIONAL = ("source", "further description", "currency year")
_CAPITALISED = {name.casefold(): name for name in ("FOM", "VOM", "CF", "CO2 intensity")}
_NO_VALUE = ("", "nan", "inf")


class CatalogueRow(NamedTuple):
    """One row of the catalogue's table."""

    value: float
    unit: str
    source: str
    currency_year: str
    description: str = ""
    rival_lines: tuple[int, ...] = ()
    """Two lines of the file that give this parameter different values, if there are any."""


class Citation(Strict):
    """A number that a study took from the catalogue."""

    key: str
    value: float
    entry: str
    source: str
    currency_year: str


class Catalogue(Strict):
    """Where `like` looks: PyPSA's technology-data, as a pinned download."""

    year: Year = 2030
    """The year that the costs are for."""
    file: File | None = None
    """A table in that format in place of the download, such as that of another year."""
    exchange_rate: Positive | None = None
    """The study's currency per euro, unless that is the euro."""
    cited: SkipJsonSchema[list[Citation]] = []
    """Filled in on loading: each number that was taken from the catalogue."""
    doubts: SkipJsonSchema[dict[str, list[str]]] = {}
    """Filled in on loading: the warnings from `like`, by technology."""

    @property
    def origin(self) -> str:
        """The table's name, for citing it."""
        pinned = f"PyPSA technology-data for {self.year} (CC BY 4.0), in EUR of {EURO_YEAR}"
        return self.file.name if self.file else pinned

    def entries(self) -> dict[str, dict[str, CatalogueRow]]:
        """The table's rows, by technology and parameter."""
        path = self.file or fetch(_ADDRESS.format(self.year), _CHECKSUMS[self.year])
        return _read(path, sha256(path) if path.is_file() else "")

    @model_validator(mode="after")
    def _is_pinned(self) -> Self:
        if self.file is None and self.year not in _CHECKSUMS:
            known = ", ".join(map(str, _CHECKSUMS))
            remedy = f"Get {_ADDRESS.format(self.year)}, and name it as catalogue.file."
            refuse(f"is {self.year}, but only {known} is pinned. {remedy}", "year")
        return self


@lru_cache(maxsize=4)
def _read(path: Path, checksum: str) -> dict[str, dict[str, CatalogueRow]]:
    """Parse the table. ``checksum`` only keeps the cache from answering for a changed file."""
    rows = _rows(path)
    mark = _decimal_mark(path, {line: row["value"] for line, row in rows.items()})
    table: dict[str, dict[str, CatalogueRow]] = {}
    first_lines: dict[tuple[str, str], int] = {}
    for line, row in rows.items():
        digits = row["value"].replace(" ", "").replace("." if mark == "comma" else ",", "")
        year = re.split(r"[.,]", row["currency year"])[0]
        value = float(digits.replace(",", "."))
        entry = CatalogueRow(value, row["unit"], row["source"], year, row["further description"])
        name, parameter = row["technology"], row["parameter"].casefold().rstrip(".")
        parameter = _CAPITALISED.get(parameter, parameter)
        first = first_lines.setdefault((name, parameter), line)
        earlier = table.setdefault(name, {}).setdefault(parameter, entry)
        if (earlier.value, earlier.unit) != (entry.value, entry.unit):
            table[name][parameter] = earlier._replace(rival_lines=(first, line))
    return table


def _rows(path: Path) -> dict[int, dict[str, str]]:
    """By line, the rows below the header that have a value."""
    header: list[str] = []
    rows = {}
    for line, written in read_sheet(path).rows.items():
        cells = [" ".join(unicodedata.normalize("NFKC", cell).split()) for cell in written]
        headings = [cell.casefold().replace("_", " ") for cell in cells]
        if {*_NEEDED} <= {*headings}:
            header = headings
            continue
        row = dict.fromkeys([*_NEEDED, *_OPTIONAL], "") | dict(zip(header, cells, strict=False))
        if row["value"].casefold() in _NO_VALUE:
            continue
        if not (row["technology"] and row["parameter"]):
            raise InputError(f"{path}:{line} has a value, but no technology or parameter. Add it.")
        rows[line] = row | {"value": row["value"].replace("\N{MINUS SIGN}", "-")}
    if not header:
        raise InputError(f"{path} needs a header with the columns {', '.join(_NEEDED)}.")
    return rows


def _decimal_mark(path: Path, values: dict[int, str]) -> str:
    """The decimal mark, "point" or "comma", that all values fit. If both do, it is the point."""
    misfits = {
        mark: [line for line, text in values.items() if not re.fullmatch(pattern, text)]
        for mark, pattern in NUMBER_PATTERNS.items()
    }
    mark = min(misfits, key=lambda mark: len(misfits[mark]))
    for line in misfits[mark]:
        raise InputError(f'{path}:{line}: "{values[line]}" is not a number with a decimal {mark}.')
    if mark == "point" and not misfits["comma"]:
        for line in (line for line, text in values.items() if "," in text):
            raise InputError(
                f'{path}:{line}: the comma in "{values[line]}" may mark decimals or thousands. '
                "Write it with a decimal point and no other mark."
            )
    return mark
