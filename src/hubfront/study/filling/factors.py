"""Filling a study's impacts in from its factor table, with the units checked."""

import math
import re
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from hubfront.errors import InputError, Key, blame, suggest
from hubfront.files import sha256
from hubfront.sheets import read_sheet
from hubfront.sheets.cells import NUMBER_PATTERNS
from hubfront.study.schema.fields import find
from hubfront.study.schema.lca import Item
from hubfront.study.schema.study import Study

COLUMNS = ("item", "per", "category", "value", "unit")
_PREFIXES = {"": 1, "k": 1e3, "M": 1e6, "G": 1e9, "T": 1e12}
# By unit: its base unit (W, J or kg), and its size in that base unit.
_UNITS = {
    prefix + unit: (kind, size * factor)
    for unit, kind, size in (("W", "W", 1), ("Wp", "W", 1), ("Wh", "J", 3600), ("J", "J", 1))
    for prefix, factor in _PREFIXES.items()
} | {"g": ("kg", 1e-3), "kg": ("kg", 1), "t": ("kg", 1e3)}
_UNITS |= {"kilowatt": _UNITS["kW"], "megajoule": _UNITS["MJ"], "kilogram": _UNITS["kg"]}


class Factor(NamedTuple):
    """One row of the factor table: an impact of ``value`` ``unit`` for each ``per`` of an item."""

    line: int
    per: str
    value: float
    unit: str


def with_factors(study: Study) -> Study:
    """The study with the impacts of its items filled in. Impacts that it states itself win."""
    items = list(find(study.technologies, Item, ("technologies",)))
    if not items:
        return study
    if study.lca.file is None:
        raise InputError("names an item, but there is no factor table. Set lca.file.", items[0][0])
    with blame("lca", "file"):
        table = read_factors(study.lca.file, sha256(study.lca.file))
    data, units = study.model_dump(mode="json"), {"ghg": "kg CO2-eq"} | study.units.impacts
    for key, item in items:
        if item.name not in table:
            remedy = suggest(item.name, table)
            raise InputError(
                f'is "{item.name}", which is not in {study.lca.file.name}. {remedy}', key
            )
        impacts, wanted = _impacts_at(data, study, key)
        for category, factor in table[item.name].items():
            plain = re.sub(r"[^\w+-]+", "_", category).strip("_+-")
            name = study.lca.categories.get(category) or plain
            unit = study.lca.same_units.get(factor.unit, factor.unit)
            target = data["units"]["impacts"][name] = units.setdefault(name, unit)
            where = f"{study.lca.file.name}:{factor.line}"
            if (rate := _ratio(unit, target)) is None:
                message = f'has {name} in "{unit}" ({where}), but the study has it in "{target}".'
                raise InputError(f"{message} If they are the same, say so in lca.same_units.", key)
            impacts.setdefault(
                name, rate * factor.value * _amount(item, factor, wanted, where, key)
            )
    return Study.model_validate(data)


def _impacts_at(data: dict[str, Any], study: Study, key: Key) -> tuple[dict[str, float], str]:
    """The table of impacts that the item at ``key`` fills, and the unit that they are per."""
    block: Any = data
    is_trade = key[-1] == "item"
    for part in key[: -1 if is_trade else -2]:
        block = block[part]
    if is_trade or key[-1] == "operation":
        return block["impacts" if is_trade else "operation"], study.units.energy
    return block[key[-1]], study.size_unit(".".join(map(str, key[1:-3])))


def _amount(item: Item, factor: Factor, wanted: str, where: str, key: Key) -> float:
    """How many of the factor's ``per`` go with one ``wanted`` unit of size or energy."""
    if item.amount is not None:
        return item.amount
    # Such as "1.0 MJ", or "kWh capacity (LHV)".
    count, unit = re.findall(r"([\d.]+\s)?\s*(\S*)", factor.per.replace("kilowatt hour", "kWh"))[0]
    if (rate := _ratio(wanted, unit)) is None or not float(count or 1):
        message = f'is per "{factor.per}" ({where}), but is needed per {wanted}. Say how many'
        raise InputError(f"{message} go with one: {{name: {item.name}, amount: 2.5}}.", key)
    return rate / float(count or 1)


def _ratio(unit: str, target: str) -> float | None:
    """How many of ``target`` make one of ``unit``, or None if they measure different things."""
    kinds, sizes = [], []
    for text in (unit, target):
        first, _, rest = text.strip().partition(" ")
        kind, size = _UNITS.get(first, (first, 1))
        kinds.append(
            re.sub(r"[\W_]", "", (kind + rest).replace("²", "2").replace("³", "3")).casefold()
        )
        sizes.append(size)
    return sizes[0] / sizes[1] if kinds[0] == kinds[1] else None


@lru_cache(maxsize=4)
def read_factors(path: Path, checksum: str = "") -> dict[str, dict[str, Factor]]:
    """The factor table, by item and category. Rows with no value are skipped.

    ``checksum`` only keeps the cache from answering for a file that has changed.
    """
    sheet = read_sheet(path)
    table: dict[str, dict[str, Factor]] = {}
    lowered = {line: [cell.casefold() for cell in row] for line, row in sheet.rows.items()}
    header = next((line for line, row in lowered.items() if {*COLUMNS} <= {*row}), None)
    if header is None:
        raise InputError(f"{path} needs a header with the columns {', '.join(COLUMNS)}.")
    places, width = [lowered[header].index(name) for name in COLUMNS], len(lowered[header])
    rows = {n: [(row + [""] * width)[place] for place in places] for n, row in sheet.rows.items()}
    shown = {_only_mark(row[3]) for line, row in rows.items() if line > header} - {""}
    for line, (item, per, category, text, unit) in rows.items():
        if line <= header or not (item and category) or text.casefold() in ("", "-", "na", "n/a"):
            continue
        if any(sheet.rows[line][width:]):
            raise InputError(f"{path}:{line} has more cells than the header.")
        if category in table.setdefault(item, {}):
            raise InputError(f"{path}:{line} gives {category} of {item} a second time.")
        where = f"{path}:{line}"
        # Such as "1.000 kWh".
        if count := re.match(r"\d+[.,][\d.,]+(?=\s)", per):
            per = f"{_number(count[0], shown, sheet.separator, where):.15g}{per[count.end() :]}"
        table[item][category] = Factor(
            line, per, _number(text, shown, sheet.separator, where), unit
        )
    return table


def _marks(text: str) -> list[str]:
    """The decimal marks that a number may have."""
    plain = _plain(text)
    return [mark for mark, pattern in NUMBER_PATTERNS.items() if re.fullmatch(pattern, plain)]


def _only_mark(text: str) -> str:
    """The decimal mark that a number must have, or "" if its text does not decide that."""
    return marks[0] if len(marks := _marks(text)) == 1 else ""


def _plain(text: str) -> str:
    return re.sub(r"['’\s]", " ", text.replace("−", "-"))


def _number(text: str, shown: set[str], separator: str, where: str) -> float:
    """Parse a number. ``shown``, the decimal marks in the table, decide a case such as 1.590."""
    marks = _marks(text)
    if len(marks) == 2 and re.search("[.,]", text):
        # Semicolons are the separator of those who write decimal commas.
        usual = ("comma", ",") if separator == ";" else ("point", ".")
        marks = list(shown) or ([usual[0]] if usual[1] in text else marks)
        if len(marks) > 1:
            raise InputError(
                f'{where}: "{text}" may have a decimal mark or a thousands mark. '
                f"Write it as {re.sub('[.,]', '', text)} or as {text}0."
            )
    if marks:
        digits = re.sub("[, ]" if marks[0] == "point" else "[. ]", "", _plain(text))
        if math.isfinite(value := float(digits.replace(",", "."))):
            return value
    raise InputError(f'{where}: "{text}" is not a number. Write it like 1234.5.')
