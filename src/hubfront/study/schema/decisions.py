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
    """A price on each later objective, in the unit of the first: a carbon price, say."""
    weights: dict[Name, NonNegative] = {}
    """Weights of the objectives, which are each scaled from 0 at their best to 1 at their worst."""
    budget: dict[Name, Number] = {}
    """Upper limits on objectives. Within them, picks the best in the first objective not named."""


class Alternatives(Strict):
    """The least and the most of each size among designs nearly as good as one point."""

    point: PointRule = "knee"
    """A point's number, or the rule that picks it: knee, prices, weights or budget."""
    slack: NonNegative = 0.05
    """The share by which the first objective may be worse. No other objective may be worse."""
    sizes: list[Label] = []
    """The sizes to find ranges for. Default: all that can vary."""
