"""The repair of shortfalls: solving the steps around them again, with leave to build more.

The neighbourhood widens until it holds a solution. At first only those sizes may grow whose growth
breaks no row, so that all other steps stay feasible. Under on/off rules any size may then change,
and the other steps must be scheduled again.
"""

import time
from dataclasses import replace
from itertools import product

import numpy as np
from scipy import sparse

from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import Problem, Switching
from hubfront.solve.problem.windows import step_range, window, with_soft_rows
from hubfront.solve.request import Options
from hubfront.solve.tuning import HEURISTICS
from hubfront.solve.verify.feasibility import violations


class ShortfallRepair:
    def __init__(self, problem: Problem, budgets: np.ndarray, options: Options) -> None:
        self._problem = problem = problem.keeping_rows(~budgets)
        self._options = replace(options.for_subproblems(), work=HEURISTICS.repair_work)
        self._row_step = step_range(problem)[1]
        self._by_column, entries = sparse.csc_array(problem.matrix), problem.matrix.tocoo()
        side = np.where(entries.data > 0, *problem.sides[::-1, entries.row])
        self._growable = problem.design & ~problem.integer
        self._growable[entries.col[np.isfinite(side) & (self._row_step[entries.row] >= 0)]] = False
        self._sizes = problem.capacity & ~problem.integer
        self._has_schedule = bool(problem.schedule.any())

    def __call__(self, x: np.ndarray, costs: np.ndarray, deadline: float) -> np.ndarray | None:
        """The repaired ``x``, or None. Under on/off rules, it may need to be scheduled again."""
        step, count = self._problem.step, self._problem.step.max(initial=0) + 1
        shortfall = np.bincount(self._row_step + 1, violations(self._problem, x), count + 1)[1:]
        windows = max(HEURISTICS.repair_windows, count // HEURISTICS.steps_per_repair_window)
        for done in range(windows):
            if not shortfall.any():
                break
            # Windows with integers are solved one by one, the worst first.
            worst = np.array([shortfall.argmax()])
            short = worst if self._has_schedule else np.flatnonzero(shortfall)
            may_resize = sorted({False, self._has_schedule})
            for resize, reach in product(may_resize, HEURISTICS.repair_reaches):
                near = np.zeros(count, dtype=bool)
                near[(short[:, None] + np.arange(-reach, reach + 1)) % count] = True
                opened = near[step.clip(min=0)] & (step >= 0)
                is_possible = near.sum() <= HEURISTICS.repair_steps and time.monotonic() < deadline
                found = self._solve(x, opened, resize, costs, deadline) if is_possible else None
                if found is not None:
                    x, shortfall = found, shortfall * ~near
                    break
            else:
                return x if done else None
        return x if self._has_schedule or not violations(self._problem, x).any() else None

    def _solve(
        self, x: np.ndarray, opened: np.ndarray, resize: bool, costs: np.ndarray, deadline: float
    ) -> np.ndarray | None:
        """The best in the ``opened`` columns and the growable sizes, or with ``resize``, in all."""
        problem = self._problem
        free = opened | (problem.design if resize else self._growable)
        rows = np.union1d(self._by_column[:, opened].indices, np.flatnonzero(self._row_step < 0))
        if resize:  # what is online outside the window goes by the old sizes
            outside = (problem.switching > Switching.NONE) & ~free
            rows = rows[abs(problem.matrix[rows]) @ outside == 0]
        lower, sizes = np.where(self._growable, x, problem.lower), self._sizes[free] & resize
        program = window(replace(problem, lower=lower), rows, free, x)
        each_size = sparse.eye_array(len(sizes), format="csr")[sizes]
        program = with_soft_rows(program, each_size, x[free][sizes])
        shrinking = HEURISTICS.shrinking_price * abs(costs[free & ~problem.integer]).max(initial=1)
        prices = np.append(costs[free], np.full(sizes.sum(), shrinking))
        solver = open_solver(program, self._options, prices)
        solver.absolute_gap += HEURISTICS.repair_gap * abs(costs * x)[opened].sum()
        result = solver.solve(0, deadline - time.monotonic())
        if not result.status.found:
            return None
        repaired = x.copy()
        repaired[free] = result.x[: free.sum()]
        return np.where(problem.integer & free, repaired.round(), repaired)
