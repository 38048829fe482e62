"""Integer decisions in time for a given design, window by window; and the problem they leave."""

import time
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hubfront.solve.backends import open_solver
from hubfront.solve.problem import Affine, Problem, typical
from hubfront.solve.simplify import fewer_rows
from hubfront.solve.solver import Options
from hubfront.solve.split import step_range
from hubfront.solve.window import elastic, window

_STEPS_AHEAD, _WINDOW_SECONDS = 24, 10


class Scheduler:
    """Each window looks ahead, and ends at the storage levels of a solution that saw the year."""

    def __init__(self, problem: Problem, budgets: np.ndarray, options: Options) -> None:
        self._problem = problem = problem.keeping_rows(~budgets)
        self._options = replace(options.for_parts(), repeated=True)
        self._by_column = sparse.csc_array(problem.matrix)
        self._switches = (problem.switching > 0) | (problem.integer & ~problem.design)
        self._steps = problem.step.max() + 1
        first, last = step_range(problem)
        spans = (last - first)[abs(problem.matrix) @ self._switches > 0]
        self._ahead = max(_STEPS_AHEAD, 2 * spans[spans < self._steps / 2].max(initial=0))

    def __call__(
        self, x: np.ndarray, costs: np.ndarray, tolerance: float, deadline: float
    ) -> np.ndarray | None:
        """``x`` with whole decisions. The windows share ``tolerance`` as their gap."""
        problem, x = self._problem, x.copy()
        unit = typical(costs)
        penalty = max(typical(costs[problem.design]) / unit, 100)
        undecided, length = self._switches.copy(), 3 * self._ahead
        for first in range(0, self._steps, length):
            steps = np.zeros(self._steps, dtype=bool)
            steps[
                np.arange(first, min(first + length, self._steps) + self._ahead) % self._steps
            ] = True
            free = steps[problem.step.clip(min=0)] & ~problem.design
            rows = np.unique(self._by_column[:, free].indices)
            rows = rows[abs(problem.matrix[rows]) @ (undecided & ~free) == 0]
            program, unmet = elastic(window(problem, rows, free, x))
            solver = open_solver(
                program,
                replace(self._options, absolute_gap=tolerance / unit * length / self._steps),
            )
            solver.set_costs(np.append(costs[free] / unit, np.full(len(unmet), penalty)))
            result = solver.solve(0, min(_WINDOW_SECONDS, deadline - time.monotonic()))
            if not result.status.found:
                return None
            x[free] = result.x[: free.sum()]
            undecided &= problem.step >= first + length
        return np.where(problem.integer, x.round(), x)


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
