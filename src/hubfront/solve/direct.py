"""Hand the whole problem to the solver."""

import math

import numpy as np
from scipy import sparse

from hubfront.solve.backends import open_solver
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.solver import Options


class Direct(Optimiser):
    """One solver, with a row per objective, that stays warm from one cap to the next."""

    def __init__(self, problem: Problem, options: Options) -> None:
        super().__init__(problem, options)
        self._open = np.full(len(problem.objectives), np.inf)
        self._cap_rows = len(problem.row_lower) + np.arange(len(problem.objectives))
        rows = sparse.csr_array(problem.costs / problem.scales[:, None])
        self.solver = open_solver(problem.with_rows(rows, -self._open, self._open), options)

    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        problem, solver = self.problem, self.solver
        scale = float(abs(weights) @ problem.scales) or 1.0
        solver.set_costs(weights @ problem.costs / scale, weights @ problem.offsets / scale)
        solver.set_row_bounds(
            self._cap_rows, -self._open, (caps - problem.offsets) / problem.scales
        )
        # Some of the gap is kept for the augmentation and the lexicographic tolerance.
        if start is not None and np.isnan(start).any():
            start = None
        result = solver.solve(0.8 * self.options.gap, self.options.time_limit or math.inf, start)
        if not result.status.found:
            return Solution(result.status, result.bound * scale)
        x = problem.trimmed(result.x)
        prices = None
        if len(result.row_duals):
            prices = -result.row_duals[self._cap_rows] * scale / problem.scales
        return Solution(result.status, result.bound * scale, x, problem.values(x), prices)
