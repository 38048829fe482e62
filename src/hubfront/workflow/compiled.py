"""What the build job hands to the solve jobs."""

import math
from dataclasses import dataclass

from hubfront.solve.api import Optimiser, Options, SmallerModels
from hubfront.solve.problem import Problem
from hubfront.workflow.pathways import Staging


@dataclass(frozen=True)
class Compiled:
    problem: Problem
    day: int = 0
    """The original steps in a day."""
    reduced: Problem | None = None
    """The study's own time model, if it is only a means of search."""
    staging: Staging | None = None
    decisions: float = math.inf
    """The number of design columns that are chosen, and do not follow from the operation."""

    def optimiser(self, options: Options) -> Optimiser:
        models, reduced = None, self.reduced
        if self.staging and self.staging.times[0][0].is_full:
            models = self.staging.smaller_models(self.day, options.threads)
        elif reduced:
            models = SmallerModels(
                self.day, lambda _: ("the study's time", reduced), common=self.decisions
            )
        return Optimiser(self.problem, options, models)
