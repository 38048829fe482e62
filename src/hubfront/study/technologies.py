"""Schema of the kinds of technology."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hubfront.errors import suggest
from hubfront.study.fields import (
    Efficiency,
    Name,
    Number,
    Positive,
    Strict,
    Varying,
    VaryingNonNegative,
    VaryingPositive,
    refuse,
)
from hubfront.study.sizing import Asset

Decay = Annotated[Number, Field(ge=0, lt=1)]


class Demand(Strict):
    """Power that must be supplied."""

    kind: Literal["demand"]
    carrier: Name
    profile: VaryingNonNegative
    """Power in each step."""


class Trade(Strict):
    """One direction of a market."""

    price: Varying = 0
    """Per unit of energy: paid when buying, earned when selling."""
    max: VaryingNonNegative | None = None
    """The highest power."""
    impacts: dict[Name, Varying] = {}
    """Per unit of energy. A credit is a negative number."""


class Purchase(Trade):
    """Buying from a market."""

    imported: bool = True
    """Whether it counts towards `imports`."""


class Market(Strict):
    """A place to buy or sell a carrier. Selling at price 0 allows dumping."""

    kind: Literal["market"]
    carrier: Name
    buy: Purchase | None = None
    sell: Trade | None = None

    @model_validator(mode="after")
    def _trades(self) -> Self:
        if self.buy is None and self.sell is None:
            refuse("neither buys nor sells. Add buy, sell or both, such as buy: {price: 0.2}.")
        return self


class Source(Asset):
    """Supply from outside the system's carriers, such as sun or wind."""

    kind: Literal["source"]
    carrier: Name
    availability: VaryingNonNegative = 1
    """Power per unit of size."""


class Converter(Asset):
    """Turns carriers into others."""

    kind: Literal["converter"]
    inputs: Annotated[dict[Name, VaryingPositive], Field(min_length=1)]
    """Carriers taken, in proportion to each other and to the outputs."""
    outputs: Annotated[dict[Name, VaryingPositive], Field(min_length=1)]
    """Carriers given. With an input of 1, these are efficiencies."""
    rated_on: Name | None = None
    """The flow that size and costs refer to. Default: the first output."""

    @property
    def rated(self) -> str:
        return self.rated_on or next(iter(self.outputs))

    @model_validator(mode="after")
    def _flows(self) -> Self:
        for carrier in self.inputs.keys() & self.outputs.keys():
            refuse("is an input too. Keep the net flow, on one side only.", "outputs", carrier)
        flows = [*self.inputs, *self.outputs]
        if self.rated not in flows:
            mend = suggest(self.rated, flows)
            refuse(f'is "{self.rated}", which is not one of its flows. {mend}', "rated_on")
        return self


class Storage(Asset):
    """Holds energy, and ends the horizon at the level where it began."""

    kind: Literal["storage"]
    carrier: Name
    charge_efficiency: Efficiency = 1
    discharge_efficiency: Efficiency = 1
    loss_per_hour: Decay = 0
    """Share of the level lost in an hour."""
    hours_to_fill: Positive | None = None
    """Charge and discharge are each at most size ÷ this. Default: no limit."""


AnyTechnology = Demand | Market | Source | Converter | Storage
Technology = Annotated[AnyTechnology, Field(discriminator="kind")]
