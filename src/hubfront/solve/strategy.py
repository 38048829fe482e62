"""The table from a problem's traits to the steps that solve it.

The steps take their turns until the gap is closed or the time is up. So a later step runs only
where the earlier ones have failed.
"""

import logging
import math
from collections.abc import Callable, Sequence
from enum import Enum

import numpy as np

from hubfront.solve.lp.ipm.method import InteriorPoint
from hubfront.solve.lp.ipm.warm_start import WarmStarts
from hubfront.solve.lp.solver import SolverError
from hubfront.solve.problem import Problem
from hubfront.solve.request import Options
from hubfront.solve.search import Search
from hubfront.solve.steps import SmallerModels, Steps
from hubfront.solve.tuning import STRATEGY

_log = logging.getLogger("hubfront")
Step = Callable[[Steps, Search], None]


class Kind(Enum):
    WHOLE = "a small or entangled problem"
    LONG_LP = "a long LP"
    TREE_ASKED = "integers in the design, under method staircase"
    BLOCKS = "a long problem without on/off decisions"
    ON_OFF_FEW_UNITS = "on/off decisions, and few integers in the design"
    ON_OFF = "on/off decisions"
    ON_OFF_PATHWAY = "a pathway with on/off decisions"


def benders_where_tree_failed(steps: Steps, search: Search) -> None:
    if search.gap == math.inf:
        _run([Steps.announce_fallback, *_RELAX_AND_SCHEDULE], steps, search)


_BENDERS = Steps.first_pathway, Steps.benders, Steps.further_pathways
_RESUME = (
    Steps.resume_benders_until_next_schedule,
    Steps.schedule_relaxed_solution,
    Steps.resume_benders,
    Steps.improve_schedule,
)
_RELAX_AND_SCHEDULE = (
    Steps.benders_on_relaxation,
    Steps.schedule_of_start,
    Steps.schedules_of_neighbours,
    Steps.schedule_relaxed_solution,
    *_RESUME,
)
_FINAL = Steps.ray_search, Steps.last_resort
_FOR_PATHWAYS = Steps.first_pathway, Steps.further_pathways

TABLE: dict[Kind, Sequence[Step]] = {
    Kind.WHOLE: (Steps.solver, Steps.ray_search),
    Kind.LONG_LP: (
        Steps.interior_point,
        Steps.interior_point_with_far_limits,
        Steps.announce_fallback,
        *_BENDERS,
        *_FINAL,
    ),
    Kind.TREE_ASKED: (Steps.design_tree, Steps.announce_fallback, *_BENDERS, *_FINAL),
    Kind.BLOCKS: (*_BENDERS, *_FINAL),
    Kind.ON_OFF_FEW_UNITS: (
        Steps.schedule_of_start,
        Steps.design_tree,
        Steps.schedules_of_neighbours,
        Steps.improve_schedule,
        benders_where_tree_failed,
        Steps.improve_schedule_until_time_limit,
        *_FINAL,
    ),
    Kind.ON_OFF: (
        *_RELAX_AND_SCHEDULE,
        Steps.design_tree_within_cuts,
        Steps.improve_schedule_until_time_limit,
        *_FINAL,
    ),
    # In a pathway most of the gap is in the bound, which so comes before any better schedule.
    Kind.ON_OFF_PATHWAY: (
        Steps.first_pathway,
        Steps.schedule_of_start,
        Steps.benders_on_relaxation,
        Steps.schedule_relaxed_solution,
        Steps.schedules_of_neighbours,
        *_RESUME,
        Steps.design_tree_within_cuts,
        Steps.further_pathways,
        Steps.improve_schedule_until_time_limit,
        *_FINAL,
    ),
}


def _kind_of(steps: Steps, is_pathway: bool) -> Kind:
    problem, options = steps.problem, steps.options
    if not problem.integer.any() and steps.interior_point_method:
        return Kind.LONG_LP
    if not problem.schedule.any() and problem.integer.any() and options.method == "staircase":
        return Kind.TREE_ASKED
    if not steps.is_worth_decomposing:
        return Kind.WHOLE
    if not problem.schedule.any():
        return Kind.BLOCKS
    if options.method == "staircase":
        return Kind.ON_OFF_FEW_UNITS
    if is_pathway:
        return Kind.ON_OFF_PATHWAY
    has_few = (problem.integer & problem.design).sum() <= STRATEGY.tree_first_integers
    is_fast = has_few and InteriorPoint.if_suited(steps.relaxation[0], options)
    return Kind.ON_OFF_FEW_UNITS if is_fast else Kind.ON_OFF


class Strategy:
    """The row of the table for one scaled problem, as a method of a search."""

    def __init__(
        self,
        problem: Problem,
        options: Options,
        models: SmallerModels | None = None,
        scale: np.ndarray | None = None,
        warm_starts: WarmStarts | None = None,
    ) -> None:
        """The smaller ``models`` are unscaled, so they need the ``scale`` of the original."""
        models = models if len(problem.lower) else None  # with no columns, nothing is smaller
        is_pathway = bool(models and models.aggregated)
        scale = problem.scale if scale is None else scale
        self.steps = Steps(problem, options, _solve_once, models, scale, warm_starts)
        self.kind = _kind_of(self.steps, is_pathway)
        self._row = [step for step in TABLE[self.kind] if is_pathway or step not in _FOR_PATHWAYS]
        if models and not is_pathway:
            self._row.insert(0, Steps.start_from_reduced_time)

    def __str__(self) -> str:
        return f"For {self.kind.value}: {', '.join(step.__name__ for step in self._row)}."

    @property
    def is_exact(self) -> bool:
        """Whether caps can be held to the last digit at little cost."""
        return self.kind is Kind.WHOLE

    @property
    def shares_cuts(self) -> bool:
        """Whether one request leaves Benders cuts that speed up the next."""
        return self.kind in (Kind.BLOCKS, Kind.ON_OFF, Kind.ON_OFF_PATHWAY)

    def __call__(self, search: Search) -> None:
        spare = 0.0
        if self.steps.keeps_time_for_solver and not self.is_exact:
            spare = STRATEGY.last_resort_time * (self.steps.options.time_limit or 0)
        with search.budget.limited_to(search.budget.seconds_left - spare):
            _run([step for step in self._row if step not in _FINAL], self.steps, search)
        _run([step for step in self._row if step in _FINAL], self.steps, search)


def _run(row: Sequence[Step], steps: Steps, search: Search) -> None:
    for step in row:
        if search.is_over:
            return
        try:
            step(steps, search)
        except SolverError as error:
            _log.warning("The step %s gave up, and the next takes over: %s", step.__name__, error)
        if not search.parent:
            value, bound = search.incumbent.value, search.bound
            _log.info("After %s: value %.8g, bound %.8g.", step.__name__, value, bound)


def _solve_once(search: Search) -> None:
    if not search.is_over:
        Strategy(search.problem, search.options)(search)
