"""Schema of what spans several technologies: limits, indicators, samples and extensions."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from hubfront.study.schema.clock import ClockUse
from hubfront.study.schema.fields import (
    Extensive,
    File,
    Intensive,
    Name,
    Number,
    Positive,
    Strict,
    TechnologyPart,
    Varying,
    refuse,
)


def each_as_one(value: Any) -> Any:
    """Turn a list of names into weights of 1. Any other value passes unchanged."""
    plain = isinstance(value, list) and all(isinstance(name, str | int) for name in value)
    return dict.fromkeys(value, 1) if plain else value


SizeWeights = Annotated[
    dict[TechnologyPart, Intensive[Number]],
    BeforeValidator(each_as_one, json_schema_input_type=dict[str, float] | list[str]),
]
FlowWeights = Annotated[
    dict[TechnologyPart, Intensive[Varying]],
    BeforeValidator(each_as_one, json_schema_input_type=dict[str, float | str] | list[str]),
]


class Limit(Strict):
    """A range for a weighted sum of sizes, such as a roof, or of energies, such as a budget."""

    sizes: SizeWeights | None = None
    """Technologies with their weights. In a list, each weighs 1."""
    flows: FlowWeights | None = None
    """Flows with their weights, as in `sizes`. A technology stands for its main flow, and
    `technology.flow` for another."""
    per: Literal["year", "day"] = "year"
    """For flows, the period over which they are summed."""
    min: Extensive[Number] | None = None
    max: Extensive[Number] | None = None

    @property
    def clock_use(self) -> ClockUse:
        return ClockUse.DATES if self.per == "day" else ClockUse.NONE

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self._exactly_one("sizes", "flows")
        if not (self.sizes or self.flows):
            refuse("names no technology. Add one.")
        if self.min is None and self.max is None:
            refuse("limits nothing. Add min, max or both.")
        if self.min is not None and self.max is not None and self.min > self.max:
            refuse(f"is {self.max:g}, which is below min.", "max")
        if self.sizes and self.per != "year":
            refuse("has no meaning for sizes. Remove it.", "per")
        return self


class Indicator(Strict):
    """A weighted sum of energies per year, to minimise, to cap or just to report."""

    flows: FlowWeights = {}
    """As in a limit. Leave it empty for an account that an extension fills."""
    unit: str | None = None
    """Default: the study's unit of energy."""


class Sample(Strict):
    """One of several versions of the horizon, which share one design."""

    weight: Positive = 1
    """Relative to the other samples."""
    series: dict[Name, Name] = {}
    """For a series that the technologies name, the one that this sample uses instead."""


class Extension(Strict):
    """A Python function of yours that adds to the model."""

    file: File
    """Relative to the study file."""
    function: str = "extend"
