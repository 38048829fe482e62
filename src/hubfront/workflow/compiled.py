"""What the build job hands to the solve jobs."""

from dataclasses import dataclass

from hubfront.solve.choose import open_optimiser
from hubfront.solve.optimiser import Optimiser
from hubfront.solve.problem import Problem
from hubfront.solve.rigorous import Rigorous
from hubfront.solve.screen import Screened
from hubfront.solve.solver import Options
from hubfront.workflow.pathways import Staging


@dataclass(frozen=True)
class Compiled:
    problem: Problem
    day: int = 0
    """In original steps."""
    reduced: Problem | None = None
    """The study's own time model, if it is only a means of search."""
    staging: Staging | None = None

    def optimiser(self, options: Options) -> Optimiser:
        if self.staging and self.staging.times[0][0].is_full:
            return Rigorous(self.problem, options, self.staging.aids(self.day, options.threads))
        optimiser = open_optimiser(self.problem, options)
        return Screened(optimiser, self.reduced, self.day) if self.reduced else optimiser
