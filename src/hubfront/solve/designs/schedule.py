"""Integer decisions in time for a given design, window by window."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.backends import Options, open_solver
from hubfront.solve.designs.diving import dive_in_time, held, tightened
from hubfront.solve.gate import Gate
from hubfront.solve.problem import Problem, Program, typical
from hubfront.solve.problem.parts import elastic, horizons, window

# A window looks a day ahead, and decides three. The solver's search gains little after this time.
_STEPS_AHEAD, _WINDOW_SECONDS = 24, 10
# With more integers in a step than this, a window of that length would take too long.
_FEW_SWITCHES = 3
# A unit unmet costs at least so many usual prices.
_LEAST_PENALTY = 100
# The solver's search gets so many windows to show that it wins back this share of rounding's loss.
_TRIAL_WINDOWS, _WORTHWHILE = 4, 0.1


class Scheduler:
    """Each window looks ahead, and ends at the storage levels of a solution that saw the year."""

    def __init__(self, problem: Problem, budgets: np.ndarray, options: Options) -> None:
        self._problem, self._horizons = problem, horizons(problem, budgets)
        self._options = replace(options.for_parts(), repeated=True)

    def __call__(
        self, x: np.ndarray, costs: np.ndarray, tolerance: float, gate: Gate, again: bool
    ) -> np.ndarray | None:
        """``x`` with whole decisions. A window that loses more than its share of ``tolerance``
        in the rounding goes to the solver, for as long as there is time to spare.

        If ``x`` is scheduled ``again``, in other sizes, its decisions stay where they still work.
        """
        problem, costs, steps = self._problem, costs / gate.scale, self._problem.step.max() + 1
        self._gate, self._again, self._gap_per_step = gate, again, tolerance / gate.scale / steps
        # Half of the time is for the linear problem that follows.
        self._seconds_per_step = gate.left / 2 * self._options.workers / steps
        sizes, flows = typical(costs[problem.operative]), typical(costs[~problem.design])
        self._penalty = max(sizes, _LEAST_PENALTY * flows)

        def schedule(horizon: tuple[np.ndarray, np.ndarray]) -> np.ndarray | None:
            rows, own = horizon
            if not own.any():
                return x[own]
            small, expand = tightened(problem.keeping_rows(rows).fixing(~own, x)[0])
            small = replace(small, step=small.step - problem.step[own].min())
            prices = costs[own] @ expand.matrix
            found = self._windows(small, prices, x[own][small.origin])
            return None if found is None else expand(found)

        planned, order = x.copy(), self._horizons[::-1]  # later stages have more units
        for (_, own), found in zip(order, self._options.each(schedule, order), strict=True):
            if found is None:
                return None
            planned[own] = found
        return np.where(problem.integer, planned.round(), planned)

    def _windows(self, problem: Problem, costs: np.ndarray, x: np.ndarray) -> np.ndarray | None:
        step, count = problem.step, problem.step.max(initial=-1) + 1
        undecided = (problem.switching > 0) | problem.integer
        by_column, ahead = sparse.csc_array(problem.matrix), _ahead(problem, step, undecided)
        length = 3 * ahead
        polish: list[float] = []
        for first in range(0, count, length):
            steps = np.zeros(count, dtype=bool)
            steps[np.arange(first, min(first + length, count) + ahead) % count] = True
            free = steps[step]
            rows = np.unique(by_column[:, free].indices)
            rows = rows[abs(problem.matrix[rows]) @ (undecided & ~free) == 0]
            part, unmet = elastic(window(problem, rows, free, x))
            prices = np.append(costs[free], np.full(len(unmet), self._penalty))
            order = np.append((step[free] - first) % count, 0 * unmet)
            if self._gate.left <= 0:
                return None
            found = held(part, prices, x[free], self._options) if self._again else None
            if found is None:
                found = self._window(part, prices, order, polish)
            if found is None:
                return None
            self._gate.report()
            x[free] = found[: free.sum()]
            undecided &= step >= first + length
        return x

    def _window(
        self, program: Program, costs: np.ndarray, step: np.ndarray, polish: list[float]
    ) -> np.ndarray | None:
        """``polish`` has what the solver won in earlier windows, less what it should."""
        length, left = step.max(initial=0) + 1, self._gate.left
        gap = self._gap_per_step * length
        relaxation, dived = dive_in_time(program, costs, step, self._options)
        loss = dived.objective - relaxation.objective if dived else math.inf
        if dived and (loss <= gap or (len(polish) >= _TRIAL_WINDOWS and sum(polish) <= 0)):
            return dived.x
        solver = open_solver(program, self._options, costs)
        solver.absolute_gap = min(gap, 1e20)
        seconds = min(_WINDOW_SECONDS, self._seconds_per_step * length if dived else left)
        result = solver.solve(0, seconds, start := dived.x if dived else None)
        if dived:
            polish.append(max(dived.objective - result.objective, 0) - _WORTHWHILE * loss)
        better = result.status.found and not (dived and dived.objective < result.objective)
        return result.x if better else start


def _ahead(program: Program, step: np.ndarray, switches: np.ndarray) -> int:
    """Steps to look ahead: twice as far as any rule reaches, and few if each has many switches."""
    rows = program.matrix[abs(program.matrix) @ switches > 0]
    steps, starts = step[rows.indices], rows.indptr[:-1]
    spans = np.maximum.reduceat(steps, starts) - np.minimum.reduceat(steps, starts)
    count = step.max(initial=0) + 1
    least = _STEPS_AHEAD if program.integer.sum() <= _FEW_SWITCHES * count else _STEPS_AHEAD // 4
    return int(max(least, 2 * spans[2 * spans < count].max(initial=0)))
