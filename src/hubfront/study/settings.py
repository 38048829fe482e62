"""Schema of the sections that say how a study is solved and shown."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from hubfront.study.fields import Count, Name, Number, Positive, Strict, Timezone, refuse


class Calendar(Strict):
    """The original time steps."""

    year: Annotated[int, Field(ge=1900, le=2200)] | None = None
    """The year to model. Default: the period of the first series that comes from a file."""
    timezone: Timezone = "UTC"
    """The local clock, for standard profiles, figures and stamps that carry no zone."""
    step_hours: Annotated[Number, Field(ge=1 / 60, le=24)] | None = None
    """The length of an original step. Default: the shortest in any file, or 1."""


class TimeSettings(Calendar):
    """The original time steps, and how to reduce them."""

    method: Literal["full", "resample", "segments"] = "full"
    hours: Positive | None = None
    """For `resample`, the length of a step."""
    count: Count | None = None
    """For `segments`, how many."""

    @model_validator(mode="after")
    def _keys_fit_method(self) -> Self:
        needs = {"resample": "hours", "segments": "count"}.get(self.method)
        if needs and getattr(self, needs) is None:
            refuse(f"is {self.method}, which needs time.{needs} beside it.", "method")
        for key in ("hours", "count"):
            if key != needs and getattr(self, key) is not None and self.method != "full":
                refuse(f"has no meaning for method {self.method}. Remove it.", key)
        return self


class FrontSettings(Strict):
    """Which points of the front to find."""

    points: Annotated[Count, Field(ge=2, le=1000)] = 11
    """How many, with both ends."""
    batches: Count = 2
    """How many jobs share the points between the ends."""


class SolveSettings(Strict):
    """How each point is solved."""

    solver: Literal["highs", "gurobi"] = "highs"
    gap: Annotated[Number, Field(ge=0, lt=1)] = 0.001
    """The relative gap at which a point counts as optimal."""
    certify: bool = True
    """Prove each design on every original step. If false, report the reduced model's figures."""
    time_limit: Positive | None = None
    """Seconds for each optimisation."""
    threads: Count = 1
    """Threads for each solve job."""


class FigureSettings(Strict):
    """How results are drawn."""

    colours: dict[Name, Annotated[str, Field(pattern=r"^#[0-9a-fA-F]{6}$")]] = {}
    """Colours such as "#0072b2", by technology."""
