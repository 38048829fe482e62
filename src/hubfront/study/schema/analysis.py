"""Schema of the sections that test how robust a result is: `sensitivity` and `stress`."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hubfront.errors import suggest
from hubfront.study.schema.decisions import PointRule
from hubfront.study.schema.fields import Count, Label, Name, Number, Strict, refuse


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _labelled(value: Any) -> Any:
    plain = isinstance(value, list) and all(isinstance(key, str) for key in value)
    return {key: key for key in value} if plain else value


Keys = Annotated[
    list[str],
    Field(min_length=1),
    BeforeValidator(_as_list, json_schema_input_type=str | list[str]),
]


class Sweep(Strict):
    """One parameter taken through several values, to show how the sizes that are built respond."""

    parameter: Keys
    values: Annotated[list[Number], Field(min_length=2)]
    unit: str = ""
    """The parameter's unit, for the axis."""


class GlobalSensitivity(Strict):
    """All `parameters` at once, sampled and analysed by SALib."""

    method: Literal["morris", "sobol"] = "morris"
    samples: Annotated[Count, Field(ge=2)] = 8
    """With k parameters, Morris takes samples × (k + 1) solves, and Sobol samples × (k + 2)."""
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**31)] = 0
    ranges: dict[Label, tuple[Number, Number]] = {}
    """By parameter, its lowest and highest factor. Default: 1 − change and 1 + change."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.method == "sobol" and self.samples & (self.samples - 1):
            refuse("must be a power of two for Sobol, such as 64.", "samples")
        for label, (low, high) in self.ranges.items():
            if low >= high:
                refuse("must go from a lower factor to a higher one.", "ranges", label)
        return self


class Sensitivity(Strict):
    """The base study designed anew, with its parameters changed."""

    parameters: Annotated[
        dict[Label, Keys],
        BeforeValidator(_labelled, json_schema_input_type=list[str] | dict[str, str | list[str]]),
    ] = {}
    """Dotted keys, each scaled down and up on its own. Or labels, each for one or several keys."""
    change: Annotated[Number, Field(gt=0, le=1)] = 0.1
    point: PointRule = 0
    """The point whose caps on the later objectives apply: its number, or the rule that picks it."""
    sweeps: dict[Name, Sweep] = {}
    global_: Annotated[GlobalSensitivity | None, Field(alias="global")] = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if not self.parameters and (self.global_ or not self.sweeps):
            refuse("changes nothing. Add parameters.")
        for label in self.global_.ranges if self.global_ else ():
            if label not in self.parameters:
                remedy = suggest(label, self.parameters)
                refuse(f"is not one of the parameters. {remedy}", "global", "ranges", label)
        return self


class Stress(Strict):
    """One design of the base study, operated as it is under other conditions."""

    point: PointRule = "knee"
    cases: Annotated[dict[Name, dict[str, Any]], Field(min_length=1)]
    """Each changes the study as a scenario does: another weather year, say, or other prices."""
