"""Designing on a reduced time model, and trying that on all steps (Bornemann et al., 2.2.1).

Where a design falls short, its worst day joins the reduced model as a *critical day* to be served.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy import sparse

from hubfront.solve.heuristics.rounding import round_up
from hubfront.solve.lp.benders.partition import partition
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem.arrays import Affine, Problem, stacked
from hubfront.solve.problem.propagation import big_m_rows, tightened
from hubfront.solve.problem.relaxation import in_all_columns
from hubfront.solve.problem.windows import elastic, horizons, step_range, window
from hubfront.solve.request import Options, Solution
from hubfront.solve.search import Search
from hubfront.solve.tuning import HEURISTICS


class ReducedTimeDesign:
    """The full problem without its on/off rules, and its critical days so far."""

    def __init__(
        self,
        relaxed: Problem,
        kept: np.ndarray,
        scale: np.ndarray,
        day: int,
        options: Options,
        common: float,
    ) -> None:
        """``relaxed`` and ``kept`` are from `relax_schedule`, and ``day`` is in steps.

        The first ``common`` design columns mean the same in the full and the reduced model.
        """
        self._full, self._kept = relaxed, kept
        self._scale, self._day, self._common = scale[self._kept], day, common
        self._first, self._last = step_range(self._full)
        self._options = options.for_subproblems()
        self.critical_days: list[int] = []

    def in_same_units(self, other: Problem) -> Problem:
        """Another model, scaled with the full problem's units and range of designs."""
        (ours, theirs), scale = self._design_columns(other), other.scale.copy()
        scale[theirs] = self._scale[ours]
        other = replace(other, scale=scale).scaled()
        other.lower[theirs], other.upper[theirs] = self._full.bounds[:, ours]
        return (tightened(other) if big_m_rows(other).any() else None) or other

    def design(
        self, reduced: Problem, solve: Callable[[Problem], Solution | None]
    ) -> Solution | None:
        """The reduced model's best that also serves the critical days, as an x of the full problem.

        All that the reduced model does not decide is NaN.
        """
        reduced = self.in_same_units(reduced)
        if (found := solve(self._with_critical_days(reduced))) is None:
            return None
        (ours, theirs), x = self._design_columns(reduced), np.full(len(self._full.lower), np.nan)
        x[ours] = found.x[theirs]
        return replace(found, x=in_all_columns(x, self._kept, np.nan))

    def start_for(self, other: Problem, x: np.ndarray) -> np.ndarray:
        """The design of the full problem's ``x``, as a start for a model `in_same_units`."""
        ours, theirs = self._design_columns(other)
        start = np.where(other.design, np.clip(0, other.lower, other.upper), np.nan)
        start[theirs] = x[self._kept][ours]
        return start

    def operate(self, search: Search, found: Solution) -> tuple[np.ndarray, np.ndarray] | None:
        """A design as operated on all steps at its prices, and its shortfall in each step."""
        full, x, weights = self._full, found.x[self._kept], search.objective.with_prices(found)
        costs = weights @ full.costs / (weights @ full.cost_scale or 1)
        undecided, x = full.design & np.isnan(x), np.nan_to_num(x)
        design_rows = (self._last < 0) & (abs(full.matrix) @ undecided > 0)

        def solve(horizon: tuple[np.ndarray, np.ndarray]) -> tuple[np.ndarray, ...] | None:
            rows, free = np.flatnonzero(horizon[0] | design_rows), horizon[1] | undecided
            program, short = elastic(window(full.lp_relaxation(), rows, free, x))
            prices = np.append(costs[free], np.full(len(short), HEURISTICS.shortfall_penalty))
            solver = open_solver(program, self._options, prices)
            result = solver.solve(seconds=search.budget.seconds_left)
            return (free, rows[short], result.x) if result.status.found else None

        operated = np.where(undecided, -np.inf, x)
        shortfall = np.zeros(full.step.max(initial=0) + 1)
        for answer in self._options.map(solve, self._horizons[::-1]):
            if answer is None:
                return None
            free, rows, values = answer
            values, slack = np.split(values, [free.sum()])
            operated[free] = np.where(undecided[free], np.maximum(operated[free], values), values)
            np.add.at(shortfall, self._last[rows], slack * (slack > HEURISTICS.negligible_flow))
        if (undecided & full.integer).any():
            design, sums = full.design, full.capacity_sums[:, full.design]
            program = window(full, np.flatnonzero(self._last < 0), design, x)
            rounded = round_up(program, sums, sums @ operated[design], costs[design], self._options)
            operated[design] = operated[design] if rounded is None else rounded
        return in_all_columns(operated, self._kept), shortfall

    def add_critical_days(self, shortfall: np.ndarray) -> bool:
        """Add the worst day of each sample or stage. Returns whether any is new."""
        known = len(self.critical_days)
        for _, columns in self._horizons:
            steps = np.unique(self._full.step[columns])
            by_day = np.bincount(steps // self._day, shortfall[steps], 1)
            if by_day.any() and by_day.argmax() not in self.critical_days:
                self.critical_days.append(int(by_day.argmax()))
        return len(self.critical_days) > known

    @cached_property
    def _horizons(self) -> list[tuple[np.ndarray, np.ndarray]]:
        return horizons(self._full, partition(self._full, self._options.block_steps).budgets)

    def _design_columns(self, reduced: Problem) -> tuple[np.ndarray, np.ndarray]:
        """The common design columns, in the full and in the reduced problem."""
        labels, ours, theirs = np.intersect1d(self._full.step, reduced.step, return_indices=True)
        same = (labels < 0) & (-labels <= self._common)
        return ours[same], theirs[same]

    def _with_critical_days(self, reduced: Problem) -> Problem:
        """The reduced model with those days' rows, at no cost and from any storage level."""
        ours, theirs = self._design_columns(reduced)
        # Also what the original steps ask of the design alone, such as a lone boiler's peak.
        first, last = self._first // self._day, self._last // self._day
        rows = (self._last < 0) | (first == last) & np.isin(first, self.critical_days)
        days, width = self._full.keeping_rows(rows), len(reduced.lower)
        new = abs(days.matrix).sum(axis=0) > 0
        step = np.unique(np.where(new & ~days.design, days.step, 0), return_inverse=True)[1]
        step, free = np.where(days.design, days.step, step), 0 * days.costs
        both = stacked([reduced, replace(days, step=step, costs=free, offsets=0 * days.offsets)])
        new[ours] = False
        kept = np.append(np.ones(width, bool), new)
        same = sparse.csr_array((np.ones(len(ours)), (width + ours, theirs)), (len(kept),) * 2)
        expand = sparse.csr_array(sparse.eye_array(len(kept)) + same)[:, kept]
        return both.substituted(Affine(expand, np.zeros(len(kept))), kept)
