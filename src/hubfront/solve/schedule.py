"""Integer decisions in time for a given design, window by window; and the problem they leave."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hubfront.solve.backends import open_solver
from hubfront.solve.diving import dive_in_time, held, tightened
from hubfront.solve.problem import Affine, Problem, Program, typical
from hubfront.solve.simplify import fewer_rows
from hubfront.solve.solver import Options
from hubfront.solve.split import horizons, step_range
from hubfront.solve.window import elastic, window

_STEPS_AHEAD, _WINDOW_SECONDS, _MOST_MENDS = 24, 10, 8


class Terms(NamedTuple):
    """What all windows of one schedule share."""

    penalty: float
    """For a unit that is unmet."""
    gap_per_step: float
    seconds_per_step: float
    deadline: float
    again: bool
    progress: Callable[[float, float], None]


@dataclass
class Polish:
    """Whether the solver's search wins back a fair part of what rounding loses."""

    tries: int = 0
    balance: float = 0

    @property
    def pays(self) -> bool:
        return self.tries < 4 or self.balance > 0

    def note(self, lost: float, won: float) -> None:
        self.tries, self.balance = self.tries + 1, self.balance + won - 0.1 * lost


def relaxed(problem: Problem) -> tuple[Problem, np.ndarray]:
    """The problem without its integer decisions in time; and the columns that it keeps."""
    kept = (problem.switching != 2) | problem.costs.any(axis=0)
    lean = problem.keeping_rows(abs(problem.matrix) @ ~kept == 0)
    lean = replace(lean, integer=lean.integer & lean.design)
    return lean.fixing(~kept, np.zeros(len(kept)))[0], kept


class Scheduler:
    """Each window looks ahead, and ends at the storage levels of a solution that saw the year."""

    def __init__(self, problem: Problem, budgets: np.ndarray, options: Options) -> None:
        self._problem, self._horizons = problem, horizons(problem, budgets)
        self._options = replace(options.for_parts(), repeated=True)

    def __call__(
        self, x: np.ndarray, costs: np.ndarray, tolerance: float, options: Options, again: bool
    ) -> np.ndarray | None:
        """``x`` with whole decisions. A window that loses more than its share of ``tolerance``
        in the rounding goes to the solver, for as long as ``options`` have time to spare.

        If ``x`` is scheduled ``again``, in other sizes, its decisions stay where they still work.
        """
        problem, unit, deadline = self._problem, typical(costs), options.deadline()
        steps = problem.step.max() + 1
        # Half of the time is for the linear problem that follows.
        spare = (deadline - time.monotonic()) / 2 * self._options.workers
        penalty = max(
            typical(costs[problem.operative]) / unit, 100 * typical(costs[~problem.design]) / unit
        )
        terms = Terms(
            penalty, tolerance / unit / steps, spare / steps, deadline, again, options.progress
        )

        def schedule(horizon: tuple[np.ndarray, np.ndarray]) -> np.ndarray | None:
            rows, own = horizon
            if not own.any():
                return x[own]
            small, expand = tightened(problem.keeping_rows(rows).fixing(~own, x)[0])
            small = replace(small, step=small.step - problem.step[own].min())
            prices = costs[own] / unit @ expand.matrix
            found = self._windows(small, prices, x[own][small.origin], terms)
            return None if found is None else expand(found)

        planned, order = x.copy(), self._horizons[::-1]  # later stages have more units
        for (_, own), found in zip(order, self._options.each(schedule, order), strict=True):
            if found is None:
                return None
            planned[own] = found
        return np.where(problem.integer, planned.round(), planned)

    def _windows(
        self, problem: Problem, costs: np.ndarray, x: np.ndarray, terms: Terms
    ) -> np.ndarray | None:
        step, count = problem.step, problem.step.max(initial=-1) + 1
        undecided = (problem.switching > 0) | problem.integer
        by_column, ahead = sparse.csc_array(problem.matrix), _ahead(problem, step, undecided)
        length, polish = 3 * ahead, Polish()
        for first in range(0, count, length):
            steps = np.zeros(count, dtype=bool)
            steps[np.arange(first, min(first + length, count) + ahead) % count] = True
            free = steps[step]
            rows = np.unique(by_column[:, free].indices)
            rows = rows[abs(problem.matrix[rows]) @ (undecided & ~free) == 0]
            part, unmet = elastic(window(problem, rows, free, x))
            prices = np.append(costs[free], np.full(len(unmet), terms.penalty))
            order = np.append((step[free] - first) % count, 0 * unmet)
            if time.monotonic() > terms.deadline:
                return None
            found = held(part, prices, x[free], self._options) if terms.again else None
            if found is None:
                found = self._window(part, prices, order, terms, polish)
            if found is None:
                return None
            terms.progress(math.inf, -math.inf)
            x[free] = found[: free.sum()]
            undecided &= step >= first + length
        return _mended(problem, costs, x, terms.penalty, length, self._options, terms.deadline)

    def _window(
        self, program: Program, costs: np.ndarray, step: np.ndarray, terms: Terms, polish: Polish
    ) -> np.ndarray | None:
        length, left = step.max(initial=0) + 1, terms.deadline - time.monotonic()
        gap = terms.gap_per_step * length
        relaxation, dived = dive_in_time(program, costs, step, 1e-6, self._options)
        loss = dived.objective - relaxation.objective if dived else math.inf
        if dived and (loss <= gap or not polish.pays):
            return dived.x
        solver = open_solver(program, replace(self._options, absolute_gap=min(gap, 1e20)))
        solver.set_costs(costs)
        seconds = min(_WINDOW_SECONDS, terms.seconds_per_step * length if dived else left)
        result = solver.solve(0, seconds, start := dived.x if dived else None)
        if dived:
            polish.note(loss, dived.objective - min(result.objective, dived.objective))
        better = result.status.found and not (dived and dived.objective < result.objective)
        return result.x if better else start


def _mended(
    problem: Problem,
    costs: np.ndarray,
    x: np.ndarray,
    penalty: float,
    reach: int,
    options: Options,
    deadline: float,
) -> np.ndarray:
    """Where a few steps are left short, the solver searches anew on both sides of each."""
    count, by_column = problem.step.max(initial=0) + 1, sparse.csc_array(problem.matrix)
    row_step, tried = step_range(problem)[1], np.zeros(count, dtype=bool)
    for _ in range(_MOST_MENDS):
        activity = problem.matrix @ x
        lacking = np.maximum(problem.row_lower - activity, activity - problem.row_upper).clip(min=0)
        short = row_step[(lacking > 1e-6) & ~tried[row_step]]
        if not 0 < len(np.unique(short // reach)) <= _MOST_MENDS or time.monotonic() > deadline:
            break
        near = np.isin(np.arange(count), (short[0] + np.arange(-2 * reach, reach)) % count)
        free, tried = near[problem.step], tried | near
        rows = np.unique(by_column[:, free].indices)
        part, unmet = elastic(window(problem, rows, free, x))
        prices = np.append(costs[free], np.full(len(unmet), penalty))
        start = np.append(x[free], lacking[rows[unmet]])
        slack = 0.1 * penalty * lacking[rows].sum()
        solver = open_solver(part, replace(options, repeated=False, absolute_gap=slack))
        solver.set_costs(prices)
        result = solver.solve(0, min(_WINDOW_SECONDS, deadline - time.monotonic()), start)
        if result.status.found and result.objective < prices @ start:
            x[free] = result.x[: free.sum()]
    return x


def _ahead(program: Program, step: np.ndarray, switches: np.ndarray) -> int:
    """Steps to look ahead: twice as far as any rule reaches, and few if each has many switches."""
    rows = program.matrix[abs(program.matrix) @ switches > 0]
    steps, starts = step[rows.indices], rows.indptr[:-1]
    spans = np.maximum.reduceat(steps, starts) - np.minimum.reduceat(steps, starts)
    count = step.max(initial=0) + 1
    least = _STEPS_AHEAD if program.integer.sum() <= 3 * count else _STEPS_AHEAD // 4
    return int(max(least, 2 * spans[2 * spans < count].max(initial=0)))


def following(problem: Problem, x: np.ndarray) -> tuple[Problem, Affine]:
    """The linear problem that keeps the integer decisions of ``x``, but frees all sizes and flows.

    What is measured in a unit's size, such as the size that is online, follows that size.
    """
    continuous = np.flatnonzero((problem.switching > 0) & ~problem.integer)
    leader = _leaders(problem, continuous)
    scaled, leader = continuous[leader >= 0], leader[leader >= 0]
    ratios = np.divide(x[scaled], x[leader], out=np.zeros(len(scaled)), where=x[leader] > 1e-6)
    x = np.where((problem.switching > 0) & (abs(x) < 1e-6), 0, x)
    ratios = np.where(abs(ratios - ratios.round()) < 1e-5, ratios.round(), ratios)
    kept = problem.design | ((problem.switching == 0) & ~problem.integer)
    held = np.where(kept, 0, x)
    held[scaled] = 0
    matrix = sparse.eye_array(len(x)) + sparse.csr_array((ratios, (scaled, leader)), (len(x),) * 2)
    old = Affine(sparse.csr_array(matrix)[:, kept], held)
    lower, upper = (np.where(problem.integer, x, end) for end in (problem.lower, problem.upper))
    linear = replace(problem, lower=lower, upper=upper, integer=problem.integer & False)
    return fewer_rows(linear.substituted(old, kept)), old


def _leaders(problem: Problem, columns: np.ndarray) -> np.ndarray:
    """For each column, the one size that it and its like share rows with, or -1."""
    present = problem.matrix.astype(bool).astype(float)
    others = ~problem.design & ~problem.integer
    others[columns] = False
    own = present[present @ others == 0]
    _, group = connected_components(own[:, columns].T @ own[:, columns], directed=False)
    sizes = np.flatnonzero(problem.design & ~problem.integer)
    column, size = (own[:, columns].T @ own[:, sizes]).nonzero()
    pairs = np.unique([group[column], sizes[size]], axis=1)
    leader = np.full(len(columns), -1)
    leader[pairs[0]] = pairs[1]
    leader[np.bincount(pairs[0], minlength=len(columns)) != 1] = -1
    return leader[group]
