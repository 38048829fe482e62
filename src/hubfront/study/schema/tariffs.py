"""Schema of what a market bills beyond a price per unit of energy."""

from itertools import compress, pairwise
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from hubfront.study.schema.fields import (
    ByMonth,
    ByMonthNonNegative,
    Count,
    Extensive,
    Intensive,
    Month,
    NonNegative,
    Share,
    Strict,
    TechnologyName,
    VaryingShare,
    refuse,
)


class Tier(Strict):
    """A block of a month's energy, or of a peak. Each is filled before the next."""

    price: Intensive[ByMonth]
    """Per unit within this block. It may be a list of 12, by month."""
    up_to: Extensive[ByMonthNonNegative] | None = None
    """Where the block ends, counted from 0. The last has no end."""
    up_to_hours: Intensive[ByMonthNonNegative] | None = None
    """For energy: the block ends at this many hours times the month's highest purchase, as in
    "200 kWh per kW". With `up_to` beside it, the block ends at the lesser of the two."""

    @property
    def ends(self) -> np.ndarray:
        """`up_to` and `up_to_hours` as two rows of 12 months. One that is not given is infinite."""
        given = (self.up_to, self.up_to_hours)
        return np.array([np.broadcast_to(np.inf if end is None else end, 12) for end in given])


_ENDS = ("up_to", "up_to_hours")


def _in_order(tiers: list[Tier]) -> list[Tier]:
    for index, tier in enumerate(tiers):
        given = [key for key in _ENDS if getattr(tier, key) is not None]
        for key in given:
            if isinstance(getattr(tier, key), str):
                refuse("must be a number, or a list of 12.", index, key)
            if index == len(tiers) - 1:
                refuse("leaves no price for what is beyond. Remove it, or add a tier.", index, key)
        if not given and index < len(tiers) - 1:
            refuse("needs an up_to, since another tier follows.", index)
    for index, (early, late) in enumerate(pairwise(tiers[:-1]), start=1):
        # One end may fall where the other rises, since the peak then decides which comes first.
        below = (late.ends < early.ends) & (late.ends <= early.ends).all(axis=0)
        for key in compress(_ENDS, map(np.any, below)):
            refuse("is below that of the tier before. Count it from 0.", index, key)
    return tiers


Tiers = Annotated[list[Tier], Field(max_length=20), AfterValidator(_in_order)]


class Ratchet(Strict):
    """Each month is billed for at least a share of the peaks of other months."""

    share: Share
    months: list[Month] = []
    """The months whose peaks count, all year round. Default: all, unless `last` is given."""
    last: Intensive[Annotated[Count, Field(le=120)]] | None = None
    """The peaks of this many previous months count, wrapping round the year."""


class Peak(Strict):
    """A charge on the highest purchase of any step."""

    price: Intensive[ByMonthNonNegative] = 0
    """Per unit of power. It may be a list of 12, by month."""
    tiers: Tiers = []
    """Prices by the height of the peak, on top of `price`."""
    per: Literal["month", "year"] = "month"
    when: VaryingShare = 1
    """A series that is 1 in the steps that count, and else 0."""
    ratchet: Ratchet | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if "price" not in self.model_fields_set and not self.tiers:
            refuse("charges nothing. Add a price, or tiers.")
        for index, tier in enumerate(self.tiers):
            if tier.up_to_hours is not None:
                message = "is only for tiers of energy. End a tier of a peak with up_to."
                refuse(message, "tiers", index, "up_to_hours")
            if not isinstance(tier.price, str) and np.min(tier.price) < 0:
                refuse("must be at least 0, or a higher peak would pay.", "tiers", index, "price")
        if self.per == "year":
            values = [self.price, *(value for tier in self.tiers for _, value in tier)]
            if self.ratchet or any(isinstance(value, list) for value in values):
                refuse("is year, which leaves no months for a ratchet or a list of 12.", "per")
        return self


class NetMetering(Strict):
    """What is sold earns the price of buying, for as much energy as is bought in the year.

    The market is one meter, which cannot buy and sell at once.
    """

    credit: Share = 1
    """The share of the buying price that is credited."""
    sizes: list[TechnologyName] | None = None
    """The technologies whose output may be credited. Default: all sources of the carrier."""
    max: Extensive[NonNegative] | None = None
    """If their sizes add up to more than this, nothing is credited."""
    netting: Literal["year", "month"] = "year"
    """With `month`, sales are credited up to the purchases of their month, and the tiers count
    the month's net energy."""


class Bill(Strict):
    """What is paid whatever is bought."""

    fixed: Extensive[NonNegative] = 0
    """A fixed charge per month."""
    minimum: Extensive[NonNegative] | None = None
    """The least that a month costs, with its fixed and peak charges, and less its sales."""
    yearly_minimum: Extensive[NonNegative] | None = None
    """The least that a year costs, counted as for `minimum`."""
