"""What solving a pathway needs beyond its full problem: smaller models, or one stage at a time."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from hubfront.errors import InputError
from hubfront.front.anchors import anchor
from hubfront.front.points import Point
from hubfront.model.pathway import PathwayParts
from hubfront.model.readout import Readout
from hubfront.solve.api import Optimiser, Options, SmallerModels, Solution, Status
from hubfront.solve.problem import Problem
from hubfront.study.pathways.fleet import Fleet
from hubfront.study.pathways.stages import Aggregation
from hubfront.study.schema.settings import TimeSettings
from hubfront.time.methods import model_time
from hubfront.time.steps import Time
from hubfront.workflow.runtime.processes import spread_over

# The typical days of the first reduced model, and those added in each next (Bornemann, Table 2).
_TYPICAL_DAYS, _MORE_DAYS = 5, 4
# The segments of a typical day. The paper has 24, but the first design is to come soon.
_SEGMENTS = 8


@dataclass(frozen=True)
class Staging:
    """What a pathway's solve job needs to build its smaller models."""

    fleet: Fleet
    investments: tuple[Problem, Readout]
    series: list[pd.DataFrame]
    times: list[tuple[Time, Time]]
    """For each stage, the time that is reported on, and the study's own."""
    parts: PathwayParts | None
    """Kept for a myopic pathway."""

    def smaller_models(self, day: int, threads: int) -> SmallerModels:
        study = self.fleet.study

        def problem(times: list[Time], aggregation: Aggregation) -> Problem:
            from hubfront.model.staging import build_stages  # PyPSA, which few solves need

            spread = spread_over(threads)
            return build_stages(self.fleet, self.investments, times, aggregation, spread)[
                0
            ].joined()[0]

        @cache
        def reduced(number: int) -> tuple[str, Problem]:
            if number == 0 and not self.times[0][1].is_full:
                return "the study's time", problem([stated for _, stated in self.times], "mean")
            count = _TYPICAL_DAYS + _MORE_DAYS * number
            days = TimeSettings(
                method="typical_days", count=count, storage="superposed", segments=_SEGMENTS
            )
            if not math.isclose(day * self.times[0][0].step_hours, 24):
                days = TimeSettings(method="segments", count=count * day)
            times = [model_time(t, study.used_series, days, study.samples) for t in self.series]
            return f"{count} typical days", problem(times, "mean")

        def aggregated() -> Problem:
            return problem([reported for reported, _ in self.times], "best")

        common = -self.investments[0].step.min(initial=0)
        return SmallerModels(day, reduced, aggregated, common, self.fleet.pathway.bounds)


def myopic(parts: PathwayParts, whole: Problem, options: Options) -> Point:
    """Stage by stage. It proves nothing of the best pathway, so it has no bound."""
    columns = np.zeros(parts.books.starts[-1])
    for number, stage in enumerate(parts.books.stages):
        problem, expand, decided = parts.myopic_stage(number, columns)
        try:
            point = anchor(Optimiser(problem, options), 0)
        except InputError as error:
            raise InputError(f"In {stage.year}, after what was built before: {error}") from None
        columns[decided] = expand(point.solution.x)[decided]
    x = columns[whole.origin]
    solution = Solution(Status.FEASIBLE, x=x, values=whole.values(x))
    return Point.of(whole, np.ones(1), np.full(1, np.inf), solution)
