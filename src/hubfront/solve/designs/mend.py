"""The one way to mend a shortfall: operate the steps round it again, with leave to build more.

The neighbourhood widens until it holds a solution. First only those sizes may grow whose growth
breaks no row, so that all other steps stay valid. Under on/off rules any size may then change, and
the other steps must be scheduled again.
"""

import time
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse

from hubfront.solve.backends import Options, open_solver
from hubfront.solve.gate import breaches
from hubfront.solve.problem import Problem
from hubfront.solve.problem.parts import step_range, window, wishing

# Steps reopened on each side of a shortfall, in turn: a night's storage, then a few days'.
_REACHES = (12, 72)
# With more steps open at once, a mend takes longer than a new run of all blocks.
_MOST_STEPS = 1500
# Integer windows are solved one by one, the worst first. Each gets so much work, and this gap.
_MOST_WINDOWS, _WORK, _GAP = 8, 10, 0.02
# Times the dearest size. The other steps need what is built, so it shrinks only if it must.
_SHRINKING = 10


class Mender:
    def __init__(self, problem: Problem, budgets: np.ndarray, options: Options) -> None:
        self._problem = problem = problem.keeping_rows(~budgets)
        self._options, self._row_step = options, step_range(problem)[1]
        self._by_column, at = sparse.csc_array(problem.matrix), problem.matrix.tocoo()
        side = np.where(at.data > 0, problem.row_upper[at.row], problem.row_lower[at.row])
        self._growable = problem.design & ~problem.integer
        self._growable[at.col[np.isfinite(side) & (self._row_step[at.row] >= 0)]] = False
        self._sizes = problem.operative & ~problem.integer
        self._switches = bool((problem.integer & ~problem.design).any())

    def __call__(self, x: np.ndarray, costs: np.ndarray, deadline: float) -> np.ndarray | None:
        """None if nothing helps. Under on/off rules, the result is only a design to schedule."""
        step, count = self._problem.step, self._problem.step.max(initial=0) + 1
        lacking = np.bincount(self._row_step + 1, breaches(self._problem, x), count + 1)[1:]
        for done in range(_MOST_WINDOWS):
            if not lacking.any():
                break
            short = np.array([lacking.argmax()]) if self._switches else np.flatnonzero(lacking)
            for anew, reach in product(sorted({False, self._switches}), _REACHES):
                near = np.zeros(count, dtype=bool)
                near[(short[:, None] + np.arange(-reach, reach + 1)) % count] = True
                opened = near[step.clip(min=0)] & (step >= 0)
                possible = near.sum() <= _MOST_STEPS and time.monotonic() < deadline
                found = self._reopen(x, opened, anew, costs, deadline) if possible else None
                if found is not None:
                    x, lacking = found, lacking * ~near
                    break
            else:
                return x if done else None
        return x if self._switches or not breaches(self._problem, x).any() else None

    def _reopen(
        self, x: np.ndarray, opened: np.ndarray, anew: bool, costs: np.ndarray, deadline: float
    ) -> np.ndarray | None:
        problem = self._problem
        free = opened | (problem.design if anew else self._growable)
        rows = np.union1d(self._by_column[:, opened].indices, np.flatnonzero(self._row_step < 0))
        if anew:  # what is online outside the window goes by the old sizes
            rows = rows[abs(problem.matrix[rows]) @ ((problem.switching > 0) & ~free) == 0]
        lower, sizes = np.where(self._growable, x, problem.lower), self._sizes[free] & anew
        program = window(replace(problem, lower=lower), rows, free, x)
        program = wishing(program, sparse.eye_array(len(sizes)).tocsr()[sizes], x[free][sizes])
        shrinking = _SHRINKING * abs(costs[free & ~problem.integer]).max(initial=1)
        prices = np.append(costs[free], np.full(sizes.sum(), shrinking))
        solver = open_solver(program, replace(self._options, work=_WORK), prices)
        solver.absolute_gap += _GAP * abs(costs * x)[opened].sum()
        result = solver.solve(0, deadline - time.monotonic())
        if not result.status.found:
            return None
        mended = x.copy()
        mended[free] = result.x[: free.sum()]
        return np.where(problem.integer & free, mended.round(), mended)
