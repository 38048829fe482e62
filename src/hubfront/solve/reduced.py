"""Designing on a reduced model, and trying that on every step (Bornemann section 2.2.1)."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.backends import open_solver
from hubfront.solve.optimiser import Solution
from hubfront.solve.problem import Problem, typical
from hubfront.solve.rounding import capacities, rounded
from hubfront.solve.schedule import relaxed
from hubfront.solve.solver import Options
from hubfront.solve.split import horizons, split, step_range
from hubfront.solve.window import elastic, window


class Trial:
    """The full problem, with on/off decisions relaxed, and the days on which designs fell short."""

    def __init__(self, problem: Problem, day: int, options: Options, common: float = math.inf):
        """``day`` is in steps. The first ``common`` design decisions mean the same when reduced."""
        self._lean, self._kept = relaxed(problem)
        self._day, self._common, self._options = day, common, options.for_parts()
        self._first, self._last = step_range(self._lean)
        self._horizons = horizons(self._lean, split(self._lean, options.block_steps).budgets)
        self.days: list[int] = []

    def design(self, reduced: Problem, solve: Callable[[Problem], Solution]) -> Solution:
        """The reduced model's best that also serves those days, with ``x`` for the full problem.

        All that the reduced model does not decide is NaN.
        """
        (own, theirs), lean = self._design_columns(reduced), self._lean
        found = solve(self._serving(reduced))
        if not found.status.found:
            return found
        x = np.full(len(lean.lower), np.nan)
        x[own] = found.x[theirs]
        return replace(found, x=self._spread(x))

    def operate(
        self, x: np.ndarray, weights: np.ndarray, seconds: float
    ) -> tuple[np.ndarray, np.ndarray] | None:
        """A design with its operation, and what that leaves unmet in each step."""
        lean, x = self._lean, x[self._kept]
        costs, undecided = weights @ lean.costs, lean.design & np.isnan(x)
        unit, x = typical(costs[~lean.design]), np.nan_to_num(x)

        of_design = (self._last < 0) & (abs(lean.matrix) @ undecided > 0)

        def run(horizon: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, ...] | None:
            rows = np.flatnonzero(horizon[0] | of_design)
            free = horizon[1] | undecided
            program, short = elastic(window(replace(lean, integer=0 * free != 0), rows, free, x))
            solver = open_solver(program, self._options)
            solver.set_costs(np.append(costs[free] / unit, np.full(len(short), 1e4)))
            result = solver.solve(seconds=seconds)
            return (free, rows[short], result.x) if result.status.found else None

        operated, unmet = np.where(undecided, -np.inf, x), np.zeros(lean.step.max(initial=0) + 1)
        for answer in self._options.each(run, self._horizons[::-1]):
            if answer is None:
                return None
            free, rows, values = answer
            values, slack = np.split(values, [free.sum()])
            operated[free] = np.where(undecided[free], np.maximum(operated[free], values), values)
            np.add.at(unmet, self._last[rows], np.where(slack > 1e-5, slack, 0))
        if (undecided & lean.integer).any():
            top = window(lean, np.flatnonzero(self._last < 0), lean.design, x)
            sums = capacities(lean)[:, lean.design]
            least = sums @ operated[lean.design]
            whole = rounded(top, sums, least, costs[lean.design], self._options)
            operated[lean.design] = operated[lean.design] if whole is None else whole
        return self._spread(operated, 0), unmet

    def add_worst_days(self, unmet: np.ndarray) -> bool:
        """One of each sample or stage. Says whether any is new."""
        known = len(self.days)
        for _, own in self._horizons:
            steps = np.unique(self._lean.step[own])
            by_day = np.bincount(steps // self._day, unmet[steps], 1)
            if by_day.any() and by_day.argmax() not in self.days:
                self.days.append(int(by_day.argmax()))
        return len(self.days) > known

    def _spread(self, x: np.ndarray, other: float = np.nan) -> np.ndarray:
        full = np.full(len(self._kept), float(other))
        full[self._kept] = x
        return full

    def _design_columns(self, reduced: Problem) -> tuple[np.ndarray, np.ndarray]:
        """The same decisions, as columns of the full and of the reduced problem."""
        labels, own, theirs = np.intersect1d(self._lean.step, reduced.step, return_indices=True)
        same = (labels < 0) & (-labels <= self._common)
        return own[same], theirs[same]

    def _serving(self, reduced: Problem) -> Problem:
        """With rows of the full problem. Their steps are free, and start at any storage level."""
        full, (own, theirs) = self._lean, self._design_columns(reduced)
        # Also what the original steps ask of the design alone, such as a lone boiler's peak.
        first, last = self._first // self._day, self._last // self._day
        rows = (self._last < 0) | (first == last) & np.isin(first, self.days)
        lower, upper = reduced.lower.copy(), reduced.upper.copy()
        lower[theirs], upper[theirs] = full.lower[own], full.upper[own]
        new = abs(full.matrix[rows]).sum(axis=0) > 0
        new[own] = False
        spread = sparse.csr_array((np.ones(len(own)), (own, theirs)), (len(new), len(lower)))
        blocks = [[reduced.matrix, None], [full.matrix[rows] @ spread, full.matrix[rows][:, new]]]
        zeros = np.zeros(new.sum(), dtype=int)
        later = reduced.step.max() + 1 + np.unique(full.step[new], return_inverse=True)[1]
        return replace(
            reduced,
            matrix=sparse.block_array(blocks, format="csr"),
            row_lower=np.append(reduced.row_lower, full.row_lower[rows]),
            row_upper=np.append(reduced.row_upper, full.row_upper[rows]),
            lower=np.append(lower, full.lower[new]),
            upper=np.append(upper, full.upper[new]),
            integer=np.append(reduced.integer, zeros != 0),
            costs=np.pad(reduced.costs, ((0, 0), (0, len(zeros)))),
            step=np.append(
                reduced.step, np.where(full.design[new], full.step[new] + reduced.step.min(), later)
            ),
            switching=np.append(reduced.switching, zeros),
            origin=np.append(reduced.origin, zeros - 1),
        )
