"""Schema of what every built technology has: a size, costs and impacts."""

import math
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from hubfront.study.schema.economics import Escalation, Rate, WriteOff
from hubfront.study.schema.fields import (
    Count,
    Extensive,
    Intensive,
    Label,
    Name,
    NonNegative,
    Number,
    Positive,
    Share,
    Strict,
    Varying,
    Year,
    refuse,
    shown,
)
from hubfront.study.schema.lca import NamedItem


class Size(Strict):
    """The range of a size. A bare number in its place is a fixed, existing size."""

    max: Extensive[NonNegative] | None = None
    """The largest total, with what exists. Default: no limit. Where it falls, plant closes."""
    existing: Extensive[NonNegative] = 0
    """What is there already, and pays no investment."""
    min: Intensive[NonNegative] = 0
    """The least that is added, if anything is."""
    step: Intensive[Positive] | None = None
    """Size is added in whole units of this."""
    unit: str | None = None
    """A label for sizes that are not power or energy, such as m²."""
    fixed: bool = False
    """In a pathway, add nothing even once what exists has retired. A bare number sets this."""

    @property
    def largest(self) -> float:
        return math.inf if self.max is None else self.max

    @property
    def can_grow(self) -> bool:
        return self.largest > self.existing

    @property
    def existing_step(self) -> float | None:
        """The step, if the existing size is whole units of it."""
        units = self.existing / (self.step or math.inf)
        return self.step if math.isclose(units, round(units)) else None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.existing > self.largest:
            refuse(f"is {self.max:g}, but must include the existing {self.existing:g}.", "max")
        if self.fixed and self.can_grow:
            refuse("leaves nothing to add. Write the size as a bare number.", "fixed")
        room = self.largest - self.existing
        for key, least in (("min", self.min), ("step", self.step or 0)):
            if self.can_grow and least > room * (1 + 1e-9):
                refuse(f"is {least:g}, but max leaves room for only {room:g}. Raise max.", key)
        return self


def in_whole_steps(size: float, step: float | None) -> float:
    """A size rounded down to a multiple of ``step``, if there is a step."""
    return step * math.floor(size / step + 1e-9) if step else size


def _fixed_size(value: Any) -> Any:
    if isinstance(value, dict | Size):
        return value
    if type(value) not in (int, float) or not 0 <= value < math.inf:
        refuse(
            f"is {shown(value)}, but must be a number of at least 0 "
            f"or a block such as {{max: 100}}."
        )
    return {"existing": value, "max": value, "fixed": True}


SizeOrNumber = Annotated[
    Size, BeforeValidator(_fixed_size, json_schema_input_type=Size | NonNegative)
]


class Piece(Strict):
    """A piece of an investment curve, which starts where the last one ends."""

    up_to: Intensive[Positive]
    """The added size at which it ends."""
    invest: Intensive[NonNegative]
    """Per unit of the whole added size."""
    fixed: Intensive[Number] = 0
    """Paid once, if the added size is in this piece."""


class Scaling(Strict):
    """Economy of scale: investment = invest × reference × (size ÷ reference) ^ exponent."""

    reference: Intensive[Positive]
    """The size at which a unit costs `invest`."""
    exponent: Intensive[Positive]
    pieces: Intensive[Annotated[Count, Field(le=50)]] = 4
    """How many straight pieces stand for the curve."""


class Cost(Strict):
    """Money for building and running a technology."""

    invest: Intensive[NonNegative] = 0
    """Per unit of size added."""
    fixed: Intensive[NonNegative] = 0
    """Once, if any size is added."""
    curve: list[Piece] = []
    """A piecewise investment, in place of `invest` and `fixed`."""
    scaling: Scaling | None = None
    learning: Escalation = 0
    """In a pathway, the investment falls by exp(−learning × years since its start)."""
    discount_rate: Rate | None = None
    """For the annuity of this investment alone. Default: `economics.discount_rate`."""
    fixed_om: Intensive[NonNegative] = 0
    """Share of the investment per year. Existing size pays it too."""
    replacement: Intensive[NonNegative] = 1
    """With `economics.project_years`, the share of the investment paid at each replacement."""
    replace_in: list[Intensive[Positive]] | None = None
    """With `economics.project_years`, the years of replacement. Default: after every lifetime."""
    replace_existing: bool | None = None
    """Whether the existing size pays for those replacements too. Default: no, with a warning."""
    rebate: Intensive[NonNegative] = 0
    """Per unit of size added, received with the investment and not taxed."""
    tax_credit: Share = 0
    """Share of the investment, received after a year."""
    depreciation: WriteOff | None = None
    variable: Intensive[Varying] = 0
    """Per unit of energy of the main flow."""

    @property
    def has_investment(self) -> bool:
        return bool(self.invest or self.fixed or self.curve)

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.curve and (self.invest or self.fixed or self.scaling):
            refuse("replaces invest, fixed and scaling. Remove those, or the curve.", "curve")
        if any(a.up_to >= b.up_to for a, b in pairwise(self.curve)):
            refuse("must have its pieces in rising order of up_to.", "curve")
        if self.scaling and not self.invest:
            refuse("needs invest beside it: the cost per unit at the reference size.", "scaling")
        return self


class ImpactItems(Strict):
    """The items of `lca.file` that give the factors of each phase."""

    build: NamedItem | None = None
    replacement: NamedItem | None = None
    operation: NamedItem | None = None


class Impacts(Strict):
    """Life-cycle impacts, each by category."""

    build: dict[Name, Intensive[Number]] = {}
    """Per unit of size added, spread over the lifetime."""
    operation: dict[Name, Intensive[Varying]] = {}
    """Per unit of energy of the main flow, such as process emissions."""
    replacement: dict[Name, Intensive[Number]] = {}
    """Per unit of size added, each time that a part such as a stack is renewed."""
    replacement_years: Intensive[Positive] | None = None
    """How long that part lasts."""
    items: ImpactItems = ImpactItems()
    complete: bool = False
    """Say that a category which is not named is 0 here, and not missing."""

    @model_validator(mode="after")
    def _renewed(self) -> Self:
        if (self.replacement or self.items.replacement) and self.replacement_years is None:
            refuse("needs replacement_years beside it.", "replacement")
        return self


class Asset(Strict):
    """Something that is sized, paid for and worn out."""

    like: Label | None = None
    """An entry of the catalogue, for the costs, lifetime and efficiency that are not given."""
    size: SizeOrNumber = Size()
    cost: Cost = Cost()
    lifetime: Intensive[Positive] | None = None
    """Years. Needed with an investment or a build impact."""
    degradation: Rate = 0
    """The share of yield or size lost each year, in a pathway or with `economics.levelise`."""
    build_year: Year | None = None
    """In a pathway, when the existing size was built. Default: at its start."""
    impacts: Impacts = Impacts()

    @property
    def is_sized(self) -> bool:
        """Whether the study gives the asset a size, an investment or a build impact."""
        return self.size != Size() or self.cost.has_investment or bool(self.impacts.build)

    @property
    def is_all_or_nothing(self) -> bool:
        """Whether building anything at all is a binary decision, as with a minimum size."""
        cost = self.cost
        return self.size.can_grow and bool(
            self.size.min or cost.fixed or cost.curve or cost.scaling
        )

    @model_validator(mode="after")
    def _has_lifetime(self) -> Self:
        spread = self.cost.has_investment or self.impacts.build or self.impacts.replacement
        if self.lifetime is None and self.size.can_grow and spread:
            refuse("needs a lifetime in years, to spread its investment and build impacts over.")
        return self
