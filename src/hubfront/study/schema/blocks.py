"""Schema of the blocks that shape how a technology runs."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from hubfront.study.schema.clock import ClockUse
from hubfront.study.schema.fields import (
    Extensive,
    Hour,
    Intensive,
    NonNegative,
    Number,
    Positive,
    Ratio,
    Share,
    Strict,
    VaryingNonNegative,
    VaryingShare,
    refuse,
)


class Commitment(Strict):
    """On/off rules and ramps. With `size.step`, each whole unit is switched on its own."""

    min_load: Share = 0
    """The least load while on, as a share of the size."""
    min_up_hours: Intensive[NonNegative] = 0
    min_down_hours: Intensive[NonNegative] = 0
    start_cost: Intensive[NonNegative] = 0
    """Per start and unit of size."""
    ramp_per_hour: Intensive[Positive] | None = None
    """The most that the load changes in an hour, as a share of the size."""


class FullLoadHours(Strict):
    """A range for the energy of the main flow in a year, divided by the size."""

    min: Intensive[Annotated[Number, Field(ge=0, le=8760)]] | None = None
    """The fewest hours per year, in each sample."""
    max: Intensive[NonNegative] | None = None
    """The most hours per year, in each sample."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min is None and self.max is None:
            refuse("limits nothing. Add min, max or both.")
        if self.min is not None and self.max is not None and self.min > self.max:
            refuse(f"is {self.max:g}, which is below min.", "max")
        return self


class CurveLine(Strict):
    """First output = slope × first input + per_size × size + when_on, while on."""

    slope: Ratio
    """Where a series is 0, the converter stands still."""
    per_size: Intensive[Number] = 0
    when_on: Intensive[Number] = 0


class PartLoad(Strict):
    """A part-load curve. In a list of them, each is a size class."""

    lines: Annotated[list[CurveLine], Field(min_length=1)]
    """One line is the curve itself. Of several, the lowest limits the output."""
    min_size: Intensive[NonNegative] = 0
    """The smallest size of this class."""
    max_size: Intensive[Positive] | None = None
    """The largest size of this class."""
    min_load: Share = 0
    """While on, the rated flow is at least min_load × size + min_offset."""
    min_offset: Intensive[Number] = 0
    max_load: Share = 1
    """The rated flow is at most max_load × size + max_offset, and never above the size."""
    max_offset: Intensive[Number] = 0

    @property
    def has_offsets(self) -> bool:
        """Whether the curve has constant terms, which do not scale with the size."""
        return bool(self.min_offset or self.max_offset or any(x.when_on for x in self.lines))

    @property
    def has_no_load_loss(self) -> bool:
        """Whether being on lowers the output, whatever the input."""
        return any(line.per_size < 0 or line.when_on < 0 for line in self.lines)

    @property
    def needs_switch(self) -> bool:
        """Whether idling differs from being off."""
        return self.has_offsets or self.min_load > 0 or min(x.per_size for x in self.lines) != 0

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.max_size is not None and self.min_size > self.max_size:
            refuse(f"is {self.max_size:g}, which is below min_size.", "max_size")
        return self


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


SizeClasses = Annotated[
    list[PartLoad], BeforeValidator(_listed, json_schema_input_type=PartLoad | list[PartLoad])
]


class MixShare(Strict):
    """The share of one carrier in a mix, by energy, in every step."""

    min: Share = 0
    max: Share = 1

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.min > self.max:
            refuse(f"is {self.max:g}, which is below min.", "max")
        return self


class Flexible(Strict):
    """A demand that may be met at any time of the day. Per unit of size, if it has one."""

    daily_energy: Extensive[Ratio]
    """Energy per day. Of a series, each day takes the value at noon of the date it starts on."""
    max_power: Extensive[VaryingNonNegative] | None = None
    """A series of kind `daily` makes this a charging window. Default: no limit."""
    min_power: Extensive[VaryingNonNegative] = 0
    day_starts: Hour | None = None
    """The hour of the local clock at which a day starts: 12 lets a night's charging cross midnight.

    Default: the hour at which the horizon starts, or 0 if `daily_energy` is a series.
    """

    @property
    def first_hour(self) -> float | None:
        """The hour at which each day starts, or None for the hour at which the horizon starts."""
        by_date = self.day_starts is None and isinstance(self.daily_energy, str)
        return 0 if by_date else self.day_starts

    @property
    def clock_use(self) -> ClockUse:
        return ClockUse.DATES


class Shift(Strict):
    """A part of a profile that may be served earlier or later."""

    hours: Intensive[Positive]
    """The most hours by which demand may be moved."""
    share: VaryingShare = 1
    """The share of the profile that may be moved, in each step."""
    earlier: bool = True
    """False if demand can only be put off."""
    max_power: Extensive[VaryingNonNegative] | None = None
    """Shifting may raise the demand up to this. Default: the profile's peak."""


class Shed(Strict):
    """A part of a profile that may go unserved."""

    price: Intensive[VaryingNonNegative]
    """Per unit of energy that is not served."""
    share: VaryingShare = 1
    """The share of the profile that may go unserved, in each step."""
