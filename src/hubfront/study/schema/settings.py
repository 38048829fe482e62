"""Schema of the sections that say how a study is solved and shown."""

import math
from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from hubfront.study.schema.fields import (
    Count,
    Name,
    NonNegative,
    Number,
    Positive,
    Share,
    Strict,
    Timezone,
    Year,
    refuse,
    shown,
)

# The most cells in a grid of caps. Each is held in memory and checked against the solved points.
MOST_CELLS = 1_000_000
# For data that name no year. It has 365 days.
DEFAULT_YEAR = 2021


class Calendar(Strict):
    """The original time steps."""

    year: Year | None = None
    """The year to model. Default: the period of the first series that comes from a file."""
    timezone: Timezone = "UTC"
    """The local clock, for schedules, profiles, days, months and stamps that carry no zone."""
    step_hours: Annotated[Number, Field(ge=1 / 60, le=24)] | None = None
    """The length of an original step. Default: the shortest in any file, or 1."""

    @property
    def has_timezone(self) -> bool:
        """Whether the study names its zone, even if that is UTC."""
        return "timezone" in self.model_fields_set

    @model_serializer(mode="wrap")
    def _without_unset_zone(self, serialize: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        """Leave an unset zone out of a dump, so that jobs and stages still see it as unset.

        There is no return type, since pydantic would put that in place of this block's schema.
        """
        data = serialize(self)
        if not self.has_timezone:
            data.pop("timezone", None)
        return data


class Extremes(Strict):
    """Series whose extreme periods are kept as they are, beside the typical ones."""

    peak: list[Name] = []
    """The period with the highest value."""
    trough: list[Name] = []
    """The period with the lowest value."""
    highest_total: list[Name] = []
    lowest_total: list[Name] = []


# The keys that each method of reduction reads. The first is required.
_KEYS_OF_METHOD = {
    "resample": ["hours", "first_hours"],
    "segments": ["count"],
    "typical_days": [
        "count",
        "days",
        "clustering",
        "segments",
        "extremes",
        "storage",
        "repeated",
        "seed",
    ],
}


class TimeSettings(Calendar):
    """The original time steps, and how to reduce them."""

    method: Literal["full", "resample", "segments", "typical_days"] = "full"
    hours: Positive | None = None
    """For `resample`, the length of a step."""
    first_hours: Positive | None = None
    """The length of the first step, if it differs: 6 beside 12 `hours` gives days and nights."""
    count: Count | None = None
    """How many segments, or typical periods."""
    days: Count = 1
    """The length of a typical period: 7 gives typical weeks."""
    clustering: Literal["k_means", "k_medoids", "hierarchical"] = "hierarchical"
    segments: Count | None = None
    """Steps within a typical period. Default: all."""
    extremes: Extremes = Extremes()
    storage: Literal["independent", "linked", "hourly", "superposed"] = "linked"
    """How typical periods follow each other."""
    repeated: list[Name] = []
    """With `storage: hourly`, the technologies whose main flow repeats that of the typical day."""
    seed: Annotated[int, Field(strict=True, ge=0, lt=2**32)] = 0
    """The random seed for `k_means`."""

    @model_validator(mode="after")
    def _keys_fit_method(self) -> Self:
        # Any key may stay beside `full`, so that a scenario need only change the method.
        if allowed := _KEYS_OF_METHOD.get(self.method):
            if getattr(self, allowed[0]) is None:
                refuse(f"is {self.method}, which needs time.{allowed[0]} beside it.", "method")
            for key in sorted({k for keys in _KEYS_OF_METHOD.values() for k in keys} - {*allowed}):
                if getattr(self, key) != type(self).model_fields[key].default:
                    refuse(f"has no meaning for method {self.method}. Remove it.", key)
        if self.storage == "hourly" and self.segments:
            refuse("cannot apply with storage: hourly, which keeps every step.", "segments")
        if self.repeated and self.storage != "hourly":
            refuse("needs storage: hourly. Otherwise every flow is repeated.", "repeated")
        return self


def _count_or_all(value: Any) -> Any:
    if value != "all" and not (type(value) is int and 2 <= value <= 1000):
        refuse(f"is {shown(value)}, but must be a whole number from 2 to 1000, or all.")
    return value


class FrontSettings(Strict):
    """Which points of the front to find."""

    points: Annotated[int | Literal["all"], BeforeValidator(_count_or_all)] = 11
    """How many caps on each later objective, with both ends. Or `all`, for an integer problem."""
    spacing: Literal["even", "adaptive"] = "even"
    """If adaptive, `points` is the total, and each goes where the front is least known."""
    caps: dict[Name, list[Number]] = {}
    """By objective, caps to use in place of even ones."""
    reductions: dict[Name, list[Share]] = {}
    """By objective, caps as shares of the way from its worst to its best, in place of even ones."""
    within: dict[Name, tuple[Number, Number]] = {}
    """By objective, the range to zoom into."""
    batches: Count = 2
    """How many jobs share the points between the ends."""

    @property
    def is_sequential(self) -> bool:
        """Whether each cap follows from the answers so far."""
        return self.points == "all" or self.spacing == "adaptive"

    def cells(self, objectives: Sequence[str]) -> int:
        """The number of combinations of caps in the grid; 0 where the points need no grid."""
        if self.is_sequential:
            return 0
        listed = (
            len({*self.caps.get(name, ())}) + len({*self.reductions.get(name, ())})
            for name in objectives[1:]
        )
        return math.prod(count or int(self.points) for count in listed)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        for key in ("caps", "reductions", "within"):
            if self.points == "all" and getattr(self, key):
                refuse("has no meaning with points: all. Remove it.", key)
        for name in self.within.keys() & {*self.caps, *self.reductions}:
            refuse("has listed caps too. Keep one of the two.", "within", name)
        return self


class SolveSettings(Strict):
    """How each point is solved."""

    solver: Literal["highs", "gurobi"] = "highs"
    gap: Annotated[Number, Field(ge=0, lt=1)] = 0.001
    """The relative gap at which a point counts as optimal."""
    absolute_gap: NonNegative = 0
    """An absolute gap that is also enough, in the first objective's unit. For totals near 0."""
    certify: bool = True
    """Prove each design on every original step. If false, report the reduced model's figures."""
    method: Literal["auto", "direct", "decomposition", "staircase"] = "auto"
    """`direct` passes the whole problem to the solver, `decomposition` splits it into blocks of
    time, and `staircase` is the interior-point method. Default: by the problem."""
    time_limit: Positive | None = None
    """Seconds for each optimisation."""
    threads: Count = 1
    """Threads for each solve job."""


class Outputs(Strict):
    """For which points the large files are written: all, the recommended one, or none."""

    networks: Literal["all", "chosen", "none"] = "all"
    """The solved PyPSA networks."""
    dispatch: Literal["all", "chosen", "none"] = "all"
    """The tables of operation by time step."""
