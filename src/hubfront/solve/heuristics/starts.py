"""First designs from reduced time models: a start for a year, and solutions for a pathway."""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from hubfront.solve.heuristics.reduced_time import ReducedTimeDesign
from hubfront.solve.heuristics.relax_and_fix import RelaxAndFix
from hubfront.solve.heuristics.resizing import resize
from hubfront.solve.heuristics.slope_scaling import design_by_slopes, resize_by_slopes
from hubfront.solve.lp.benders.decomposition import Decomposition
from hubfront.solve.problem import Problem
from hubfront.solve.problem.relaxation import in_all_columns, relax_schedule
from hubfront.solve.request import Screening, Solution
from hubfront.solve.search import Method, Search
from hubfront.solve.tuning import HEURISTICS
from hubfront.solve.verify.feasibility import violations

ReducedModels = Callable[[int], tuple[str, Problem]]
"""Ever finer reduced time models by number, each with its name."""


def start_from_reduced_time(
    search: Search, designer: ReducedTimeDesign, reduced: Problem, solve: Method
) -> None:
    """Suggest the reduced model's design as the start, and record how it fares on all steps."""
    began, design = time.monotonic(), np.flatnonzero(search.problem.design)
    augmented = search.subproblem(search.problem, weights=search.original.augmented(search.weights))
    options = replace(search.options, work=HEURISTICS.reduced_work)

    def best(problem: Problem) -> Solution | None:
        solve(small := augmented.subproblem(problem, options=options))
        return small.incumbent.solution

    for _ in range(HEURISTICS.critical_days + 1 if search.incumbent.start is None else 0):
        found, first = designer.design(reduced, best), search.history.screening
        seconds = first.seconds if first else time.monotonic() - began
        if found is None or (operated := designer.operate(augmented, found)) is None:
            return
        x, shortfall = operated
        screening = Screening(
            reduced=found.values,
            unmet_steps=first.unmet_steps if first else int(np.count_nonzero(shortfall)),
            days_added=len(designer.critical_days),
            operated=np.where(shortfall.any(), np.nan, search.problem.values(x)),
            design=(design, (x * search.original.scale)[design]),
            seconds=seconds,
        )
        search.history.record_screening(screening)
        search.incumbent.suggest_start(np.where(search.problem.design, x, np.nan))
        if not designer.add_critical_days(shortfall):
            return


class PathwayDesigns:
    """Solutions of a pathway from reduced models, after Bornemann et al., section 2.2."""

    def __init__(
        self,
        designer: ReducedTimeDesign,
        models: ReducedModels,
        relaxation: Decomposition,
        relax_and_fix: RelaxAndFix | None,
    ) -> None:
        """The ``relaxation`` is the full problem without any on/off rules."""
        self._designer, self._models = designer, models
        self._relaxation, self._relax_and_fix = relaxation, relax_and_fix
        self._seconds = 0.0
        """The time that the first design took. No other is begun with less time left."""

    def __call__(self, search: Search, number: int) -> None:
        """Design on the reduced model of this ``number``, size on all steps, and schedule."""
        if search.budget.seconds_left < self._seconds:
            return
        began = time.monotonic()
        name, reduced = self._models(number)
        relaxed = self._relaxation.problem
        found = self._designer.design(
            relax_schedule(reduced)[0], lambda problem: design_by_slopes(search, problem)
        )
        if found is None:
            return
        search.history.record("reduced", name, search.objective(found))
        kept, incumbent = np.isin(search.problem.origin, relaxed.origin), search.incumbent
        if plan := resize_by_slopes(search, relaxed, found.x[kept], search.problem):
            plan = replace(plan, x=in_all_columns(plan.x, kept))
        if plan := plan or self._operated(search, found, kept):
            incumbent.suggest_start(plan.x)
            if not search.propose(plan.x, name) and self._relax_and_fix:
                self._relax_and_fix(search, plan, name, first_found=True)
        if incumbent.solution:
            incumbent.suggest_start(incumbent.solution.x)
        self._seconds = self._seconds or time.monotonic() - began

    def _operated(self, search: Search, found: Solution, kept: np.ndarray) -> Solution | None:
        """The design as it is operated on all steps, or resized by Benders if it falls short."""
        if (operated := self._designer.operate(search, found)) is None:
            return None
        x, shortfall = operated
        self._designer.add_critical_days(shortfall)
        search.incumbent.suggest_start(np.where(search.problem.design, x, np.nan))
        if violations(self._relaxation.problem, x[kept]).any():
            resized = resize(self._relaxation, search, x[kept], first_found=not search.incumbent)
            if resized is None:
                return None
            x[kept] = resized
        return replace(found, x=x, duals=None)
