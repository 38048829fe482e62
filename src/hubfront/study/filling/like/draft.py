"""A technology's data while it is filled in, and the catalogue's record that it is filled from."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NoReturn

from hubfront.errors import InputError, Key, blame, dotted, suggest
from hubfront.study.filling.like.units import is_money
from hubfront.study.schema.catalogue import Catalogue, CatalogueRow
from hubfront.study.schema.study import Units

Data = dict[str, Any]
Path = tuple[str, ...]


def is_number(value: Any) -> bool:
    return type(value) in (int, float)


@dataclass(frozen=True)
class Record:
    """All rows of one name in the catalogue."""

    name: str
    rows: dict[str, CatalogueRow]
    """The rows, by parameter."""
    like: Key
    """The `like` key of the study that led to this record. Errors are reported there."""
    named: str
    """The value of that key, which differs from `name` for a store's charger."""

    def quote(self, parameter: str) -> str:
        """A parameter with its value and unit, for messages."""
        row = self.rows[parameter]
        return f"{parameter}: {row.value:.6g} {row.unit}".strip()

    def sentence(self, clause: str) -> str:
        """A message about the `like` key, with a clause that describes this record."""
        sibling = "" if self.name == self.named else f'which goes with "{self.name}", '
        return f'is "{self.named}", {sibling}{clause}'

    def refuse(self, clause: str) -> NoReturn:
        raise InputError(self.sentence(clause), self.like)


@dataclass
class Draft:
    """One technology's data while it is filled in. Keys that the study sets are never changed."""

    tech: Data
    key: Key
    study: Data
    catalogue: Catalogue
    units: Units
    cited: list[Data] = field(default_factory=list)
    """The citation of each number that was taken from the catalogue."""
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def table(self) -> dict[str, dict[str, CatalogueRow]]:
        return self.catalogue.entries()

    def record(self, name: str, *, beside: Record | None = None, inner: Path = ()) -> Record:
        """The record that `like` names in the block ``inner``, or a sibling of ``beside``."""
        like = beside.like if beside else (*self.key, *inner, "like")
        with blame(*like):
            table = self.table
        record = Record(name, table.get(name, {}), like, beside.named if beside else name)
        if not beside and "investment" not in record.rows:
            priced = [other for other in table if "investment" in table[other]]
            remedy = suggest(name, priced, "`hubfront catalogue WORD` lists them.")
            record.refuse(f"which the catalogue has no costs for. {remedy}")
        for parameter, row in record.rows.items():
            if row.rival_lines:
                lines = " and ".join(map(str, row.rival_lines))
                record.refuse(
                    f"whose {parameter} differs between lines {lines} of "
                    f"{self.catalogue.origin}. Keep one row for each parameter."
                )
        return record

    def get(self, *path: str) -> Any:
        """The value at a path of keys within the technology, or None."""
        value: Any = self.tech
        for part in path:
            value = value.get(part) if isinstance(value, dict) else None
        return value

    def states(self, *path: str) -> bool:
        """Whether the key at a path has a value, from the study or from earlier filling."""
        return self.get(*path) is not None

    def states_investment(self, *inner: str) -> bool:
        return self.states(*inner, "cost", "invest") or bool(self.get(*inner, "cost", "curve"))

    def put(self, path: Path, value: float, *origins: tuple[Record, str]) -> None:
        """Set a key that is not stated, and cite the records and parameters that it comes from."""
        if self.states(*path):
            return
        block = self.tech
        for part in path[:-1]:
            block = block.setdefault(part, {})
            if not isinstance(block, dict):  # the schema will report this
                return
        block[path[-1]] = value = float(f"{value:.10g}")
        for record, parameter in origins:
            row = record.rows[parameter]
            self.cited.append(
                {
                    "key": dotted((*self.key[1:], *path)),
                    "value": value,
                    "entry": f"{record.name}, {record.quote(parameter)}",
                    "source": row.source,
                    "currency_year": row.currency_year if is_money(row) else "",
                }
            )

    def take(
        self,
        path: Path,
        record: Record,
        parameter: str,
        read: Callable[[CatalogueRow], float | None],
    ) -> None:
        """Set a key from one parameter, if the record has it and the study does not state it."""
        if parameter in record.rows and not self.states(*path):
            self.put(path, parameter_value(record, parameter, read, path), (record, parameter))

    def require(self, paths: Collection[Path], record: Record, clause: str) -> None:
        """Refuse the record, for the reason in ``clause``, unless the study states these keys."""
        if missing := [dotted(path) for path in paths if not self.states(*path)]:
            record.refuse(f"{clause} Give {' and '.join(missing)}.")

    def warn(self, record: Record, clause: str) -> None:
        self.warnings.append(record.sentence(clause))


def parameter_value(
    record: Record, parameter: str, read: Callable[[CatalogueRow], float | None], answer: Path
) -> float:
    """A parameter's value. If its unit is not understood, the error asks for the key ``answer``."""
    value = read(record.rows[parameter])
    if value is None:
        record.refuse(f"{not_understood_clause(record, parameter)} Give {dotted(answer)}.")
    return value


def not_understood_clause(record: Record, parameter: str) -> str:
    return f'whose row "{record.quote(parameter)}" is not understood.'
