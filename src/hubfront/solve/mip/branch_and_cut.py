"""The solver's branch and cut on a whole problem, and the search for a ray."""

import math
from dataclasses import replace

import numpy as np

from hubfront.solve.heuristics.fix_and_solve import fix_and_solve
from hubfront.solve.lp.direct import DirectSolve
from hubfront.solve.lp.interface import simplex, solve_lp
from hubfront.solve.lp.solver import Solver
from hubfront.solve.problem import Problem
from hubfront.solve.problem.relaxation import recession_cone
from hubfront.solve.request import Options
from hubfront.solve.search import Method, Search
from hubfront.solve.tuning import STRATEGY
from hubfront.solve.verify.bounds import Prover


class BranchAndCut(DirectSolve):
    def __init__(self, problem: Problem, options: Options, patience: float = math.inf) -> None:
        """``patience`` is the most work once a solution is known. With 0, it only seeks a first."""
        super().__init__(problem, options)
        self._patience = patience

    def __call__(self, search: Search) -> None:
        if self._patience or not _has_solution(search) or search.bounds.refuted:
            super().__call__(search)

    def _is_exhausted(self, search: Search, solver: Solver, value: float = math.inf) -> bool:
        is_tired = solver.work > (self._patience or STRATEGY.last_resort_work)
        has_solution = value < math.inf or _has_solution(search)
        return (is_tired and has_solution) or super()._is_exhausted(search, solver)

    def _on_rejection(self, search: Search, x: np.ndarray) -> None:
        """Beside a big-M, nearly integer may not do. So round, and solve the rest again."""
        super()._on_rejection(search, x)
        if self._problem.integer.any():
            problem = self._problem.with_rows_numbered()
            fix_and_solve(search, problem, x, Prover.SOLVER, engines=[simplex], is_schedule=False)


def _has_solution(search: Search) -> bool:
    return min(search.incumbent.value, search.bounds.best_known) < math.inf


def seek_ray(search: Search, solve: Method) -> None:
    """Where nothing gave a bound, look for an improving ray, and then for any solution."""
    if search.bound > -math.inf:
        return
    cone, caps = recession_cone(search.problem), np.where(np.isinf(search.caps), np.inf, 0)
    exact = replace(search.options, gap=0)
    ray = solve_lp(search, cone, [simplex], options=exact, caps=caps).solution
    if ray is None or not search.propose_ray(ray.x) or search.is_unbounded:
        return
    solve(feasibility := search.subproblem(search.problem, weights=0 * search.weights))
    if feasibility.incumbent.solution:
        search.propose(feasibility.incumbent.solution.x, Prover.RAY_SEARCH)
    elif feasibility.bound == math.inf:
        search.propose_bound(math.inf, Prover.RAY_SEARCH)
