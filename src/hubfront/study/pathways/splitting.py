"""A study whose technologies are split into units, such as "chp (2025)" and "chp (2030)".

The markers of the schema say what becomes of each key. A name stands for all of its units, and an
intensive number holds for each. An extensive number stays whole beside each unit, as the most that
any one of them can have, and `shared_amounts` lists it so that the model can limit their sum.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from pydantic import BaseModel

from hubfront.errors import Key
from hubfront.study.schema.fields import Marker, markers
from hubfront.study.schema.names import owner
from hubfront.study.schema.sizing import Size
from hubfront.study.schema.study import Study

# The sections that hold technologies, or blocks that name them.
SECTIONS = ("technologies", "limits", "indicators", "outages", "reserves")


class SharedAmount(NamedTuple):
    """An extensive number, such as an inflow, that several units of a technology share."""

    key: Key
    """The number's key in the study before the split."""
    units: list[str]
    value: float | str


def units_by_technology(names: Iterable[str]) -> dict[str, list[str]]:
    units = defaultdict(list)
    for name in names:
        units[owner(name)].append(name)
    return dict(units)


def with_units_named(study: Study) -> Study:
    """The study with each mention of a split technology replaced by the names of its units."""
    units = units_by_technology(study.technologies)
    return study.model_copy(update={key: _renamed(getattr(study, key), units) for key in SECTIONS})


def _renamed(value: Any, units: Mapping[str, list[str]]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(item, units) for key, item in value.items()}
    if isinstance(value, list):
        return [_renamed(item, units) for item in value]
    if not isinstance(value, BaseModel):
        return value
    fields = {
        name: (_spread if Marker.TECHNOLOGY in marked else _renamed)(getattr(value, name), units)
        for name, marked in markers(type(value)).items()
    }
    changes = {name: item for name, item in fields.items() if item != getattr(value, name)}
    return value.model_copy(update=changes) if changes else value


def _spread(named: Any, units: Mapping[str, list[str]]) -> Any:
    """A list or table of technologies, with each entry repeated for each of its units."""
    if named is None:
        return None
    names = {
        unit + dot + part: name
        for name in named
        for technology, dot, part in [name.partition(".")]
        for unit in units[technology]
    }
    return {new: named[old] for new, old in names.items()} if isinstance(named, dict) else [*names]


def shared_amounts(study: Study) -> Iterator[SharedAmount]:
    """Each extensive number that several units share, except sizes, which the vintages divide."""
    split = {n: u for n, u in units_by_technology(study.technologies).items() if len(u) > 1}
    for name, units in split.items():
        for key, marked, value in _extensive(study.technologies[units[0]], ("technologies", name)):
            if Marker.TECHNOLOGY not in marked:
                yield SharedAmount(key, units, value)
    for section in SECTIONS if split else ():
        for key, marked, table in _extensive(getattr(study, section), (section,)):
            for name, units in split.items() if Marker.TECHNOLOGY in marked else ():
                if units[0] in table:
                    yield SharedAmount((*key, name), units, table[units[0]])


def _extensive(value: Any, key: Key) -> Iterator[tuple[Key, set[Marker], Any]]:
    """The key, markers and value of each extensive field that is neither empty nor 0."""
    if isinstance(value, dict | list):
        for part, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _extensive(item, (*key, part))
    elif isinstance(value, BaseModel) and not isinstance(value, Size):
        for name, marked in markers(type(value)).items():
            item = getattr(value, name)
            if Marker.EXTENSIVE not in marked:
                yield from _extensive(item, (*key, name))
            elif item:
                yield (*key, name), marked, item


def share_of(unit: str, study: Study, sizes: Mapping[str, float]) -> float:
    """A unit's share of its technology's total size. If that total is 0, the shares are equal."""
    units = units_by_technology(study.technologies)[owner(unit)]
    whole = sum(sizes[name] for name in units)
    return sizes[unit] / whole if whole else 1 / len(units)
