"""Schema of the sections that help to choose among the points of a front."""

from typing import Annotated, Literal

from pydantic import Field

from hubfront.study.schema.fields import Label, Name, NonNegative, Number, Strict

PointRule = (
    Literal["knee", "prices", "weights", "budget"] | Annotated[int, Field(strict=True, ge=0)]
)


class Choose(Strict):
    """Rules that each pick a point. The knee is always picked."""

    prices: dict[Name, NonNegative] = {}
    """Per unit of each later objective, in the unit of the first: a carbon price, say."""
    weights: dict[Name, NonNegative] = {}
    """Of objectives that are each scaled from 0 at their best to 1 at their worst."""
    budget: dict[Name, Number] = {}
    """Within these, the best in the first objective that is not named."""


class Alternatives(Strict):
    """The least and the most of each size among designs nearly as good as one point."""

    point: PointRule = "knee"
    """A point's number, or the rule that picks it: knee, prices, weights or budget."""
    slack: NonNegative = 0.05
    """The share by which the first objective may be worse. No other may be."""
    sizes: list[Label] = []
    """Default: all that can vary."""
