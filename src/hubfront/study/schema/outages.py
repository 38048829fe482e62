"""Schema of outages and reserves."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hubfront.study.schema.clock import ClockUse
from hubfront.study.schema.fields import (
    Extensive,
    Intensive,
    NonNegative,
    Positive,
    Strict,
    TechnologyName,
    VaryingNonNegative,
    VaryingShare,
    refuse,
)
from hubfront.study.schema.groups import each_as_one

Hours = Annotated[float, Field(gt=0, le=8760)]


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | int) else value


def _starts(value: Any) -> Any:
    hours = [value] if type(value) is int else value
    whole = isinstance(hours, list) and all(type(hour) is int and hour > 0 for hour in hours)
    if value not in ("peaks", "all", "auto") and not (whole and hours):
        refuse("must be peaks, all, or a list of whole hours, of which the first is 1.")
    return hours


Names = Annotated[
    list[TechnologyName], BeforeValidator(_listed, json_schema_input_type=str | list[str])
]


class Outage(Strict):
    """Some technologies fail. Each design's survival is found, and it may be designed for."""

    of: Annotated[Names, Field(min_length=1)]
    """What fails, such as the grid."""
    critical: Annotated[dict[TechnologyName, VaryingShare], BeforeValidator(each_as_one)] | None = (
        None
    )
    """By demand, the share that must still be served. Default: all of every demand."""
    survive_hours: Annotated[Intensive[NonNegative], Field(le=8760)] = 0
    """For this many hours from each of the `starts`, no critical load may be lost."""
    lost_load: Intensive[NonNegative] | None = None
    """The price of each unit of critical energy that is lost."""
    hours: Annotated[
        dict[Hours, Intensive[NonNegative]],
        BeforeValidator(lambda v: {v: 1} if type(v) in (int, float) else v),
    ] = {}
    """By duration in hours, how often a year it occurs. Each is priced at its worst start."""
    starts: Annotated[
        list[Intensive[int]] | Literal["peaks", "all", "auto"], BeforeValidator(_starts)
    ] = "auto"
    """When the outage may start: a list of hours of the horizon, from 1; `all`; or `peaks`.

    `peaks` is each month's start with the most critical load. `auto` is `all` for a short
    `survive_hours`, and else `peaks`.
    """
    stocks: dict[TechnologyName, Extensive[NonNegative]] = {}
    """By market, the most energy that it gives in one outage, such as the fuel in a tank."""
    start_levels: dict[TechnologyName, Extensive[VaryingNonNegative]] = {}
    """By storage, the energy that it starts with. Default: its level in normal operation."""

    @property
    def clock_use(self) -> ClockUse:
        """Listed starts are counted from the horizon's start, and peaks are those of months."""
        if not self.durations or self.starts == "all":
            return ClockUse.NONE
        return ClockUse.START if isinstance(self.starts, list) else ClockUse.DATES

    @property
    def durations(self) -> dict[float, float]:
        """The durations in hours that the model includes, with how often a year each is priced."""
        priced = {} if self.lost_load is None else self.hours
        covered = self.survive_hours <= max(priced, default=0)
        return dict(sorted(priced.items())) | ({} if covered else {self.survive_hours: 0})

    @model_validator(mode="after")
    def _priced(self) -> Self:
        if self.lost_load is not None and not self.hours:
            refuse("needs hours beside it, such as {8: 0.5} for 8 h every other year.", "lost_load")
        if self.lost_load is None and max(self.hours, default=0) > self.survive_hours:
            refuse("has no effect. Add lost_load, or raise survive_hours.", "hours")
        if self.critical == {}:
            refuse("names no demand. For all of them, leave it out.", "critical")
        return self


class Reserve(Strict):
    """Spare power that must be at hand in every step."""

    covers: Annotated[dict[TechnologyName, Intensive[VaryingNonNegative]], Field(min_length=1)]
    """By demand or source, the share of its flow to hold in reserve. All are of one carrier."""
    by: Names | None = None
    """What may hold it. Default: the other sources, converters and stores of that carrier."""
    hours: Intensive[Positive] = 1
    """How long a storage must be able to give its part, also through converters and lines."""
