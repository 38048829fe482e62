"""A rolling horizon: a schedule for a given design, window by window.

Each window looks ahead, and aims for the storage levels of a *plan*, which is a relaxed solution
that saw the whole year.
"""

from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from scipy import sparse

from hubfront.solve.heuristics.diving import WindowSolver, keep_decisions
from hubfront.solve.problem import Problem, Program, Switching, typical
from hubfront.solve.problem.fixing import with_online_sizes_substituted
from hubfront.solve.problem.windows import elastic, horizons, window, with_slacks
from hubfront.solve.request import Options
from hubfront.solve.search import Search
from hubfront.solve.tuning import HEURISTICS


@dataclass(frozen=True)
class ScheduleRequest:
    """What a schedule is to achieve, in usual prices."""

    search: Search
    costs: np.ndarray
    """The columns' costs, with the caps and budgets charged at their prices."""
    tolerance: float
    """What rounding may lose in all. If it is infinite, speed counts most."""
    duals: np.ndarray | None = None
    """With the plan's duals, windows may trade levels, and the result need not be feasible."""
    has_schedule: bool = False
    """Whether the plan has a schedule, which then stays in each window unless one is better."""
    keeps_schedule: bool = False
    """Whether that schedule stays in each window where it is still feasible."""
    variant: int = 0
    """Each number gives the windows another length, and so other borders."""


class RollingHorizon:
    def __init__(self, problem: Problem, budgets: np.ndarray, options: Options) -> None:
        self._problem, self._horizons = problem, horizons(problem, budgets)
        # The windows are presolved here already, and HiGHS's presolve can crash on them.
        self._options = replace(options.for_subproblems(), repeated=True, presolve=False)

    def __call__(self, plan: np.ndarray, request: ScheduleRequest) -> np.ndarray | None:
        """The ``plan``'s design with a schedule and its flows, which may fall short."""
        problem, x = self._problem, plan.copy()
        sizes = typical(request.costs[problem.capacity])
        flows = typical(request.costs[~problem.design])
        penalty = max(sizes, HEURISTICS.min_penalty * flows)
        per_step = request.tolerance * (1 / (problem.step.max() + 1))
        for rows, columns in self._horizons:
            if not columns.any():
                continue
            part = problem.keeping_rows(rows).fixing(~columns, plan)[0]
            part, expand = with_online_sizes_substituted(part)
            part = replace(part, step=part.step - problem.step[columns].min())
            costs, duals = request.costs[columns] @ expand.matrix, request.duals
            duals = None if duals is None else np.append(duals, np.nan)[part.row_origin]
            for_part = replace(request, costs=costs, tolerance=per_step, duals=duals)
            found = _Horizon(part, for_part, penalty, self._options)(plan[columns][part.origin])
            if found is None:
                return None
            x[columns] = expand(found)
        return np.where(problem.integer, x.round(), x)


class _Horizon:
    """One sample or stage. The request's tolerance is for one step here."""

    def __init__(
        self, problem: Problem, request: ScheduleRequest, penalty: float, options: Options
    ) -> None:
        self._problem, self._request = problem, request
        self._penalty, self._options = penalty, options
        self._by_column = sparse.csc_array(problem.matrix)
        self._steps = problem.step.max(initial=-1) + 1
        self._switching = (problem.switching > Switching.NONE) | problem.integer
        self._lookahead = _lookahead(problem, self._switching, request.duals is not None)
        self._length = HEURISTICS.window_length * self._lookahead
        self._length += request.variant * self._lookahead // 2

    def __call__(self, x: np.ndarray) -> np.ndarray | None:
        """Stretches run side by side. The last window of each then joins it to the next."""
        step, firsts = self._problem.step, np.arange(0, self._steps, self._length)
        is_long = len(firsts) >= HEURISTICS.stretches * HEURISTICS.min_stretch_windows
        stretches = np.array_split(firsts, HEURISTICS.stretches if is_long else 1)
        roll = partial(self._roll, x=x, undecided=self._switching)
        results = self._options.map(roll, [stretch[:-1] for stretch in stretches])
        x, undecided = x.copy(), self._switching.copy()
        spans = pairwise([*(stretch[0] for stretch in stretches if len(stretch)), self._steps])
        for (start, end), stretch, found in zip(spans, stretches, results, strict=False):
            if found is None:
                return None
            x = np.where((start <= step) & (step < end), found, x)
            undecided &= (step < start) | (step >= stretch[-1])
        return self._roll(np.concatenate([stretch[-1:] for stretch in stretches]), x, undecided)

    def _roll(self, firsts: np.ndarray, x: np.ndarray, undecided: np.ndarray) -> np.ndarray | None:
        """Decide the windows that start at ``firsts``, one after another."""
        problem = self._problem
        request = self._request
        step = self._problem.step
        count = self._steps
        plan, x, undecided = x, x.copy(), undecided.copy()
        solve, budget = WindowSolver(self._options), request.search.budget
        for first in firsts:
            steps, end = np.zeros(count, dtype=bool), min(first + self._length, count)
            steps[np.arange(first, end + self._lookahead) % count] = True
            free = steps[step]
            rows = np.unique(self._by_column[:, free].indices)
            rows = rows[abs(problem.matrix[rows]) @ (undecided & ~free) == 0]
            program, costs = self._window(rows, free, x)
            order = np.pad((step[free] - first) % count, (0, len(costs) - free.sum()))
            if budget.is_spent:
                return None
            found = None
            if request.has_schedule:
                found = keep_decisions(program, costs, plan[free], self._options)
            if found is None or not request.keeps_schedule:
                gap = request.tolerance * (end - first)
                new = solve(program, costs, order, gap, budget.seconds_left)
                found = min((f for f in (found, new) if f is not None), key=costs.dot, default=None)
            if found is None:
                return None
            request.search.report()
            x[free] = found[: free.sum()]
            undecided &= (step < first) | (step >= end)
        return x

    def _window(
        self, rows: np.ndarray, free: np.ndarray, x: np.ndarray
    ) -> tuple[Program, np.ndarray]:
        """A window and its costs, with slacks for shortfalls and for trading boundary levels."""
        problem, duals = self._problem, self._request.duals
        program, shortfalls = elastic(window(problem, rows, free, x))
        costs = np.append(self._request.costs[free], np.full(len(shortfalls), self._penalty))
        if duals is None:
            return program, costs
        entries = abs(problem.matrix[rows])
        is_equation = problem.row_lower[rows] == problem.row_upper[rows]
        boundary = is_equation & (entries @ ~free > 0) & (entries @ self._switching == 0)
        boundary = np.flatnonzero(boundary & np.isfinite(duals[rows]))
        prices = duals[rows[boundary]]
        spread = HEURISTICS.price_spread * abs(prices) + HEURISTICS.min_price_spread
        program = with_slacks(program, np.tile(boundary, 2), np.repeat([1.0, -1], len(boundary)))
        return program, np.r_[costs, spread + prices, spread - prices]


def _lookahead(problem: Problem, switching: np.ndarray, may_trade: bool) -> int:
    """The steps to look ahead: twice as far as any rule reaches, and few among many binaries."""
    rows, step = problem.matrix[abs(problem.matrix) @ switching > 0], problem.step
    steps, starts = step[rows.indices], rows.indptr[:-1]
    spans = np.maximum.reduceat(steps, starts) - np.minimum.reduceat(steps, starts)
    count = step.max(initial=0) + 1
    has_few = problem.integer.sum() <= HEURISTICS.few_binaries * count
    least = HEURISTICS.lookahead_steps // (1 + may_trade if has_few else 4)
    return int(max(least, 2 * spans[2 * spans < count].max(initial=0)))
