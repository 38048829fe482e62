"""The building blocks of the schema."""

import glob
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn, Self, TypeVar, get_args
from zoneinfo import ZoneInfo, available_timezones

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)

from hubfront.errors import InputError, Key, OutsideSliceError, suggest
from hubfront.study.schema.names import as_name, why_no_name

T = TypeVar("T")
# A subset of a block's keys. Each maps to True for all that is under it, or to a nested Selection.
Selection = Mapping[str, Any]


def refuse(message: str, *key: str | int) -> NoReturn:
    """Reject a value from inside a validator. ``key`` is relative to what is being validated."""
    raise InputError(message, key)


def shown(value: object) -> str:
    """A value of the study as a message quotes it, so that the text "5" differs from 5."""
    return "empty" if value is None else json.dumps(value, ensure_ascii=False, default=str)[:60]


class Strict(BaseModel):
    """A block of the study file. It is frozen, and refuses unknown keys."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        serialize_by_alias=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if isinstance(data, dict):
            known = [label for _, label in _labels(cls)]
            for key in data:
                if key not in known:
                    refuse(f"is not a known key. {suggest(key, known)}", key)
        return data

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy with changes. Cached properties are dropped, since they may be out of date."""
        copy = super().model_copy(update=update, deep=deep)
        for name in vars(copy).keys() - type(self).model_fields.keys():
            del vars(copy)[name]
        return copy

    def restricted(self, keys: Selection) -> Self:
        """A slice: a copy that has only these keys, and raises when any other is read."""
        copy = self.model_copy()
        for name, value in list(vars(copy).items()):
            if name not in keys:
                del vars(copy)[name]
            elif keys[name] is not True and value is not None:
                vars(copy)[name] = value.restricted(keys[name])
        return copy

    @property
    def selection(self) -> Selection:
        """The keys that this block has, which are all unless it is a slice."""
        present = (
            (name, vars(self)[name]) for name, _ in _labels(type(self)) if name in vars(self)
        )
        return {name: v.selection if isinstance(v, Strict) else True for name, v in present}

    if not TYPE_CHECKING:  # or mypy would accept any attribute

        def __getattr__(self, name: str) -> Any:
            if name in type(self).model_fields:
                raise OutsideSliceError(f"{type(self).__name__}.{name} is not in this job's slice.")
            return super().__getattr__(name)

    def _exactly_one(self, *keys: str) -> None:
        if sum(getattr(self, key) is not None for key in keys) != 1:
            refuse(f"needs exactly one of: {', '.join(keys)}.")


class Marker(Enum):
    """How a key behaves when a technology is split into units, such as vintages.

    Each number of a technology, or of a block that names technologies, is extensive or intensive.
    Nodes and samples split nothing: a technology stands at one node, and each sample is a version
    of the whole year, so it has the whole of every number.
    """

    EXTENSIVE = auto()
    """An amount that the units share, such as a size, a stock, a start level or an inflow."""
    INTENSIVE = auto()
    """The same for each unit, such as an efficiency, a price or the size of a module."""
    TECHNOLOGY = auto()
    """A name that stands for all units of a technology."""


# Wrap a type in one of these, as in `Extensive[NonNegative]`. Shares and ratios need neither.
Extensive = Annotated[T, Marker.EXTENSIVE]
Intensive = Annotated[T, Marker.INTENSIVE]


@cache
def markers(block: type[BaseModel]) -> dict[str, set[Marker]]:
    """The markers in the type of each field. Of extensive and intensive, the outer one counts."""

    def within(annotation: Any) -> list[Marker]:
        if isinstance(annotation, Marker):
            return [annotation]
        return [marker for part in get_args(annotation) for marker in within(part)]

    found = {}
    for name, field in block.model_fields.items():
        listed = [marker for part in (field.annotation, *field.metadata) for marker in within(part)]
        extents = [marker for marker in listed if marker is not Marker.TECHNOLOGY]
        found[name] = {*listed} - {*extents} | {*extents[-1:]}
    return found


@dataclass(frozen=True)
class Range:
    """The values that a number may take."""

    low: float = -math.inf
    high: float = math.inf
    above_low: bool = False
    """Whether ``low`` itself is excluded."""

    def holds(self, value: float) -> bool:
        above = value > self.low if self.above_low else value >= self.low
        return math.isfinite(value) and above and value <= self.high

    def __str__(self) -> str:
        limits = []
        if math.isfinite(self.low):
            limits.append(f"{'above' if self.above_low else 'at least'} {self.low:g}")
        if math.isfinite(self.high):
            limits.append(f"at most {self.high:g}")
        return " and ".join(limits) or "a finite number"


class SeriesName(str):
    """The name of a series in place of a number. The series' values must lie in ``range``."""

    range: Range


def _varying(allowed: Range, in_series: Range | None = None) -> PlainValidator:
    """A validator of a number in ``allowed``, or a series in ``in_series`` (default: the same)."""

    def validate(value: Any) -> float | SeriesName:
        if isinstance(value, str):
            name = SeriesName(value)
            name.range = in_series or allowed
            return name
        if isinstance(value, bool) or not isinstance(value, int | float):
            refuse(f"is {shown(value)}, but must be a number or the name of a series.")
        if not allowed.holds(value):
            refuse(f"is {value}, but must be {allowed}.")
        return float(value)

    return PlainValidator(validate)


_NumberOrSeries = Annotated[
    float | str,
    WithJsonSchema({"type": ["number", "string"]}),
]
_as_given = PlainSerializer(lambda value: str(value) if isinstance(value, str) else value)
Varying = Annotated[_NumberOrSeries, _varying(Range()), _as_given]
VaryingNonNegative = Annotated[_NumberOrSeries, _varying(Range(0)), _as_given]
# As a series, a Ratio may be 0 and a NetPower negative in some steps. As a constant, neither may.
Ratio = Intensive[
    Annotated[_NumberOrSeries, _varying(Range(0, above_low=True), Range(0)), _as_given]
]
VaryingShare = Intensive[Annotated[_NumberOrSeries, _varying(Range(0, 1)), _as_given]]
NetPower = Annotated[_NumberOrSeries, _varying(Range(0), Range()), _as_given]


def _by_month(allowed: Range) -> PlainValidator:
    """A validator of a number, a series, or a list of 12 numbers."""
    single: Any = _varying(allowed).func

    def validate(value: Any) -> Any:
        if not isinstance(value, list):
            return single(value)
        if len(value) != 12 or any(isinstance(item, str) for item in value):
            refuse(f"has {len(value)} entries, but a list needs a number for each of 12 months.")
        return [single(item) for item in value]

    return PlainValidator(validate)


_Monthly = Annotated[
    float | str | list[float], WithJsonSchema({"type": ["number", "string", "array"]})
]
ByMonth = Annotated[_Monthly, _by_month(Range()), _as_given]
ByMonthNonNegative = Annotated[_Monthly, _by_month(Range(0)), _as_given]

Number = Annotated[float, Field(strict=True)]
NonNegative = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
Share = Intensive[Annotated[Number, Field(ge=0, le=1)]]
Efficiency = Intensive[Annotated[Number, Field(gt=0, le=1)]]
Count = Annotated[int, Field(strict=True, ge=1)]
Year = Intensive[Annotated[int, Field(ge=1900, le=2200)]]
Month = Intensive[Annotated[int, Field(ge=1, le=12)]]
Hour = Intensive[Annotated[Number, Field(ge=0, le=24)]]


def _name(value: str) -> str:
    if reason := why_no_name(value):
        refuse(f'"{value}" is not a usable name. {reason}')
    return as_name(value)


class InheritedText(str):
    """A string from an extended study in another folder. As a path, it starts at ``folder``."""

    folder: Path


def _in_its_folder(value: Any) -> Any:
    return value.folder / Path(value).expanduser() if isinstance(value, InheritedText) else value


def _file(value: Path, info: ValidationInfo) -> Path:
    if info.context is None:  # a study that was resolved before
        return value
    path = (info.context["folder"] / value.expanduser()).resolve()
    if not path.is_file():
        siblings = [p.name for p in path.parent.glob(f"*{glob.escape(path.suffix)}")]
        remedy = suggest(path.name, siblings) if siblings else ""
        refuse(f"names {path}, which does not exist (paths start at the study file). {remedy}")
    return path


def _timezone(value: str) -> str:
    try:
        ZoneInfo(value)
    except (KeyError, ValueError, OSError):
        remedy = suggest(
            value, sorted(available_timezones()), "Write it like Europe/Zurich or UTC."
        )
        refuse(f'is "{value}", which is not a time zone. {remedy}')
    return value


Label = Annotated[str, BeforeValidator(lambda value: str(value) if type(value) is int else value)]
Name = Annotated[Label, AfterValidator(_name)]
TechnologyName = Annotated[Name, Marker.TECHNOLOGY]
# A technology, or a part of one such as "chp.heat" or "battery.power".
TechnologyPart = Annotated[Label, Marker.TECHNOLOGY]
File = Annotated[Path, BeforeValidator(_in_its_folder), AfterValidator(_file)]
Timezone = Annotated[str, AfterValidator(_timezone)]


# Types that `find` skips for speed. They make up most of a study, and hold nothing.
_PLAIN = {float, int, bool, str, type(None)}


@cache
def _labels(model: type[BaseModel]) -> list[tuple[str, str]]:
    """Each field's name in Python, and its key in the study file."""
    return [(name, field.alias or name) for name, field in model.model_fields.items()]


def find(value: Any, kind: type[T], key: Key = ()) -> Iterator[tuple[Key, T]]:
    """Every value of one type anywhere in a part of the study, with its key."""
    if kind in type(value).__mro__:  # isinstance is slow for pydantic's classes
        yield key, value
        return
    parts: Iterable[tuple[Any, Any]] = ()
    if type(value) is dict:
        parts = value.items()
    elif type(value) is list:
        parts = enumerate(value)
    elif isinstance(value, BaseModel):
        fields = vars(value)
        parts = ((label, fields.get(name)) for name, label in _labels(type(value)))
    for part, item in parts:
        if type(item) not in _PLAIN:
            yield from find(item, kind, (*key, part))
