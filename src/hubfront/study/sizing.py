"""Schema of what every built technology has: a size, costs and impacts."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from hubfront.study.fields import Name, NonNegative, Number, Positive, Strict, Varying, refuse


class Size(Strict):
    """The range of a size. A bare number in its place is a fixed, existing size."""

    max: NonNegative | None = None
    """The largest total, with what exists. Default: no limit."""
    existing: NonNegative = 0
    """What is there already, and pays no investment."""
    unit: str | None = None
    """A label for sizes that are not power or energy, such as m²."""

    @property
    def largest(self) -> float:
        return math.inf if self.max is None else self.max

    @property
    def can_grow(self) -> bool:
        return self.largest > self.existing

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.existing > self.largest:
            refuse(f"is {self.max:g}, but must include the existing {self.existing:g}.", "max")
        return self


def _fixed_size(value: Any) -> Any:
    if isinstance(value, dict | Size):
        return value
    if type(value) not in (int, float) or not 0 <= value < math.inf:
        refuse(f"is {value}, but must be a number of at least 0 or a block such as {{max: 100}}.")
    return {"existing": value, "max": value}


SizeOrNumber = Annotated[
    Size, BeforeValidator(_fixed_size, json_schema_input_type=Size | NonNegative)
]


class Cost(Strict):
    """Money for building and running a technology."""

    invest: NonNegative = 0
    """Per unit of size added."""
    fixed_om: NonNegative = 0
    """Share of the investment per year. Existing size pays it too."""
    variable: Varying = 0
    """Per unit of energy of the main flow."""


class Impacts(Strict):
    """Life-cycle impacts, each by category."""

    build: dict[Name, Number] = {}
    """Per unit of size added, spread over the lifetime."""
    operation: dict[Name, Varying] = {}
    """Per unit of energy of the main flow, such as process emissions."""


class Asset(Strict):
    """Something that is sized, paid for and worn out."""

    size: SizeOrNumber = Size()
    cost: Cost = Cost()
    lifetime: Positive | None = None
    """Years. Needed with an investment or a build impact."""
    impacts: Impacts = Impacts()

    @model_validator(mode="after")
    def _has_lifetime(self) -> Self:
        if (
            self.lifetime is None
            and self.size.can_grow
            and (self.cost.invest or self.impacts.build)
        ):
            refuse("needs a lifetime in years, to spread its investment and build impacts over.")
        return self
