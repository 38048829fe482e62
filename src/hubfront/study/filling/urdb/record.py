"""One record of the Utility Rate Database, under the API's names however its file spells them."""

import json
import math
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from hubfront.errors import InputError, suggest
from hubfront.files import read_text
from hubfront.study.schema.tariff_file import TariffFile

Data = dict[str, Any]
# The API's name for each field that the bulk download, or another version, names otherwise.
_API_NAMES = {
    "id": "label",
    "ratename": "name",
    "energyratestrux": "energyratestructure",
    "energyweekdaysched": "energyweekdayschedule",
    "energyweekendsched": "energyweekendschedule",
    "energykeyvals": "energyattrs",
    "flatdemandstrux": "flatdemandstructure",
    "flatdemandunits": "flatdemandunit",
    "demandratestrux": "demandratestructure",
    "demandrateunits": "demandrateunit",
    "demandweekdaysched": "demandweekdayschedule",
    "demandweekendsched": "demandweekendschedule",
    "demandreactpwrcharge": "demandreactivepowercharge",
    "demandkeyvals": "demandattrs",
    "coincidentratestrux": "coincidentratestructure",
    "coincidentrateunits": "coincidentrateunit",
    "coincidentsched": "coincidentrateschedule",
    "coincidentschedule": "coincidentrateschedule",
    "fixedkeyvals": "fixedattrs",
}
# Keys under which the API, and an input file of REopt, keep the records.
_WRAPPERS = ("items", "electrictariff", "urdbresponse")
# The bulk download is a dump of MongoDB, which may write a value as {"$numberInt": "3"}.
_MONGO_NUMBERS = ("$numberInt", "$numberLong", "$numberDouble", "$numberDecimal")


def api_name(spelling: str) -> str:
    """The API's name for a field, however the file spells it."""
    name = re.sub(r"[\s_]", "", spelling).lower()
    return _API_NAMES.get(name, name)


def is_empty(value: Any) -> bool:
    """Whether a value is null, false, 0 or blank, or holds nothing but such values."""
    return not any(leaf.strip() if isinstance(leaf, str) else leaf for leaf in leaves(value))


def leaves(value: Any) -> Iterator[Any]:
    """The numbers, texts and flags anywhere within a value."""
    pending = [value]
    while pending:
        item = pending.pop()
        if isinstance(item, list | dict):
            pending += reversed(item.values() if isinstance(item, dict) else item)
        else:
            yield item


def as_number(value: Any) -> float:
    """The value as a number, or else NaN."""
    try:
        return float(value)
    except (ValueError, TypeError, OverflowError):
        return math.nan


def excerpt(value: Any) -> str:
    """The start of a value, for a message."""
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:79]}…"


class Fields:
    """The fields of a record, or of one of its tiers. It keeps track of which have been read."""

    def __init__(self, path: Path, data: Data, ignore: Collection[str], within: str = "") -> None:
        self._path, self._ignore, self._within = path, ignore, within
        self._values: Data = {}
        self._spellings: dict[str, str] = {}
        self._read: set[str] = set()
        self._parts: list[Fields] = []
        for spelling, value in data.items():
            if (name := api_name(spelling)) in ignore or value is None or value == "":
                continue
            is_repeated = name in self._values and name not in ("label", "name")
            if is_repeated and self._values[name] != value:
                self.refuse(name, f"differs from {spelling}, which means the same. Remove one")
            self._values[name], self._spellings[name] = value, spelling

    def part(self, data: Data, place: str) -> "Fields":
        """The fields of a block within this one. ``place`` names it in messages."""
        self._parts.append(Fields(self._path, data, self._ignore, f"{place}."))
        return self._parts[-1]

    def unread(self) -> Iterator[tuple["Fields", str]]:
        """Each field that says something but has not been read, with the block that holds it."""
        for name, value in self._values.items():
            if name not in self._read and not is_empty(value):
                yield self, name
        for part in self._parts:
            yield from part.unread()

    def spelling(self, name: str) -> str:
        """The field's name in the file."""
        return self._spellings.get(name, name)

    def place(self, name: str) -> str:
        """The field's full path in the file, for messages."""
        return self._within + self.spelling(name)

    def get(self, name: str) -> Any:
        self._read.add(name)
        return self._values.get(name)

    def skip(self, *names: str) -> None:
        """Count as read the fields that have no bearing on this bill."""
        self._read.update(names)

    def number(self, name: str, low: float = -math.inf, high: float = math.inf) -> float:
        """The field's number, or 0 if it is absent."""
        given = self.get(name) or 0
        if isinstance(given, bool) or not math.isfinite(value := as_number(given)):
            self.refuse(name, f"is {excerpt(given)}, but must be a number")
        if not low <= value <= high:
            limit = f"at least {low:g}" if value < low else f"at most {high:g}"
            self.refuse(name, f"is {value:g}, but must be {limit}")
        return value

    def array(self, name: str, shape: tuple[int, ...]) -> np.ndarray:
        try:
            values = np.array(self.get(name), dtype=float)
        except (ValueError, TypeError, OverflowError):
            values = np.zeros(0)
        if values.shape != shape or not np.isfinite(values).all():
            self.refuse(name, f"must have {' × '.join(map(str, shape))} numbers")
        return values

    def by_month(self, name: str) -> np.ndarray:
        """The field's 12 numbers, or zeros if it is absent."""
        return np.zeros(12) if is_empty(self.get(name)) else self.array(name, (12,))

    def choice(self, name: str, choices: Collection[str]) -> str | None:
        """The one of ``choices`` that the field holds, whatever its case and spaces."""
        if not (given := self.get(name)):
            return None
        known = {api_name(choice): choice for choice in choices}
        if api_name(str(given)) not in known:
            self.refuse(name, f"is {given}, but must be one of {', '.join(choices)}")
        return known[api_name(str(given))]

    def refuse(self, name: str, why: str) -> NoReturn:
        raise InputError(f"in {self._path}, {self.place(name)} {why}.")


def read_record(tariff: TariffFile) -> Fields:
    """The one record of the tariff's file, or the one that `tariff.label` picks."""
    path = tariff.file
    try:
        data = json.loads(read_text(path), object_pairs_hook=_from_pairs)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}.") from None
    for wrapper in _WRAPPERS:
        if isinstance(data, dict):
            data = next((value for key, value in data.items() if api_name(key) == wrapper), data)
    records = data if isinstance(data, list) else [data]
    if not records or not all(isinstance(record, dict) for record in records):
        raise InputError(f"{path} must hold one tariff of the Utility Rate Database.")
    if tariff.label is not None:
        known = [label for record in records for label in _labels(record)]
        records = [record for record in records if tariff.label in _labels(record)]
        if not records:
            remedy = suggest(tariff.label, known[:20]) if known else "Remove tariff.label."
            raise InputError(f'{path} has no record with the label "{tariff.label}". {remedy}')
    if len(records) > 1:
        first = "; ".join(" = ".join(_labels(record)) or "unnamed" for record in records[:3])
        raise InputError(
            f"{path} has {len(records)} records that could be meant, starting with {first}. "
            "Choose one tariff by its label, with tariff.label."
        )
    return Fields(path, records[0], {api_name(name) for name in tariff.ignore})


def _from_pairs(pairs: list[tuple[str, Any]]) -> Any:
    """A JSON object, or the plain value that MongoDB wrote as one."""
    if len(pairs) == 1 and pairs[0][0] in _MONGO_NUMBERS:
        return as_number(pairs[0][1])
    if len(pairs) == 1 and pairs[0][0] == "$oid":
        return pairs[0][1]
    data = dict(pairs)
    for key, value in pairs:
        if data[key] is not value and data[key] != value:
            raise ValueError(f'"{key}" is given twice, with different values')
    return data


def _labels(record: Data) -> list[str]:
    return [str(value) for key, value in record.items() if api_name(key) in ("label", "name")]
