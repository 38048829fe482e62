"""From a solution that leaves a little unmet to one that leaves nothing."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.backends import open_solver
from hubfront.solve.problem import Problem
from hubfront.solve.solver import Options
from hubfront.solve.window import window

# Steps reopened on each side of a shortfall, in turn; and the most that may be open at once.
_REACHES = (12, 72)
_MOST_STEPS = 1500


class Repair:
    """Operate again around the shortfalls, with leave to enlarge the design.

    Only design columns whose growth can break no row may grow, so all other steps stay valid.
    """

    def __init__(self, problem: Problem, budgets: np.ndarray, options: Options) -> None:
        self._problem = problem = problem.keeping_rows(~budgets)
        self._options = options
        self._by_column = sparse.csc_array(problem.matrix)
        at = problem.matrix.tocoo()
        operating = np.bincount(at.row, ~problem.design[at.col], len(problem.row_lower)) > 0
        side = np.where(at.data > 0, problem.row_upper[at.row], problem.row_lower[at.row])
        self._growable = problem.design & ~problem.integer
        self._growable[at.col[np.isfinite(side) & operating[at.row]]] = False
        self._design_rows = np.flatnonzero(~operating)

    def __call__(self, x: np.ndarray, short: np.ndarray, costs: np.ndarray) -> np.ndarray | None:
        """``short`` are the steps at which something is unmet."""
        step = self._problem.step
        for reach in _REACHES:
            near = np.zeros(step.max() + 1, dtype=bool)
            near[(short[:, None] + np.arange(-reach, reach + 1)) % len(near)] = True
            if near.sum() > _MOST_STEPS:
                break
            if (mended := self._reopen(x, near[step.clip(min=0)] & (step >= 0), costs)) is not None:
                return mended
        return None

    def _reopen(self, x: np.ndarray, opened: np.ndarray, costs: np.ndarray) -> np.ndarray | None:
        problem, free = self._problem, opened | self._growable
        rows = np.union1d(self._by_column[:, opened].indices, self._design_rows)
        lower = np.where(self._growable, x, problem.lower)
        program = window(replace(problem, lower=lower), rows, free, x)
        solver = open_solver(program, self._options)
        solver.set_costs(costs[free])
        result = solver.solve()
        if not result.status.found:
            return None
        mended = x.copy()
        mended[free] = result.x
        return mended if problem.violation(mended) < 1e-5 else None
