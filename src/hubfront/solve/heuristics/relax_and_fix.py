"""Relax and fix: from a *plan*, a solution of the relaxed on/off rules, to a feasible solution.

The plan's directions, or else a rolling horizon, give it a schedule. With that schedule fixed, an
LP chooses the sizes and flows anew.
"""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from hubfront.solve.heuristics.directions import schedule_by_directions
from hubfront.solve.heuristics.fix_and_solve import fix_and_solve
from hubfront.solve.heuristics.repair import ShortfallRepair
from hubfront.solve.heuristics.resizing import resize
from hubfront.solve.heuristics.rolling_horizon import RollingHorizon, ScheduleRequest
from hubfront.solve.lp.benders.decomposition import Decomposition, MasterObjective
from hubfront.solve.problem import Problem
from hubfront.solve.problem.relaxation import in_all_columns
from hubfront.solve.request import Options, Solution
from hubfront.solve.search import Search
from hubfront.solve.tuning import HEURISTICS

# The name of these solutions in bounds.csv.
SOURCE = "decomposition"
# A share of the gap that any solution meets, once there is a bound at all.
_ANY_GAP = 1e6


class RelaxAndFix:
    def __init__(
        self,
        problem: Problem,
        options: Options,
        budgets: np.ndarray,
        relaxation: Callable[[], Decomposition],
    ) -> None:
        """``relaxation`` gives the decomposed problem without its on/off rules, when needed."""
        self._problem, self._options, self._budgets = problem, options, budgets
        self._relaxation, self._roll = relaxation, RollingHorizon(problem, budgets, options)
        self.has_integer_design = bool((problem.integer & problem.design).any())
        """Then fixing the integers also fixes which units are built."""
        self._with_duals: tuple[Solution, Solution] | None = None
        """An incumbent, and a solution about as good that has duals."""
        self._last_plan: tuple[Search | None, float] = None, math.inf
        """The latest search that got a solution, and the value of the plan behind it."""
        self.seconds = 0.0
        """The time that the latest solution took."""

    def __call__(
        self,
        search: Search,
        plan: Solution,
        source: str = SOURCE,
        first_found: bool = False,
        has_schedule: bool = False,
    ) -> Solution | None:
        """Schedule a plan, and propose the result. With ``first_found``, any solution will do."""
        problem, objective, began = self._problem, search.objective, time.monotonic()
        duals = np.full(len(self._budgets), np.nan) if plan.duals is None else plan.duals
        charges = np.nan_to_num(duals * self._budgets) @ problem.matrix
        costs = (objective.with_prices(plan) @ problem.costs - charges) / objective.scale
        loss = (
            math.inf
            if first_found
            else HEURISTICS.gap_share * objective.allowed_gap(objective(plan))
        )
        request = ScheduleRequest(search, costs, loss / objective.scale, has_schedule=has_schedule)
        found = None if has_schedule else self._by_directions(search, plan, source, loss)
        tries = 1 if has_schedule else HEURISTICS.schedule_tries
        if not found and np.isfinite(duals[~self._budgets]).any():
            x = self._roll(plan.x, replace(request, duals=duals / objective.scale))
            found = None if x is None else self.fix_and_solve(search, x, source)
            tries = 0 if search.incumbent else tries
        found = found or self._at_planned_levels(plan.x, request, source, tries)
        if found:
            self.seconds = time.monotonic() - began
            self._last_plan = search, float(search.weights @ problem.values(plan.x))
        return found

    def is_promising(self, search: Search, value: float) -> bool:
        """Whether a plan of this value is enough better than the last that the search scheduled."""
        last_search, last_value = self._last_plan
        return last_search is not search or last_value - value >= HEURISTICS.min_gain * search.gap

    def reuse_start(self, search: Search) -> None:
        """Fix and solve under the schedule of the start, which may miss the caps."""
        start = search.incumbent.start
        if start is not None and np.isfinite(start).all() and search.contains(start):
            self.fix_and_solve(search, start)

    def reuse_neighbours(self, search: Search) -> None:
        """Fix and solve under the schedules of the nearest solutions on each side of the caps."""
        capped, start = np.isfinite(search.caps), search.incumbent.start
        known = [other for other in search.known if capped.any() and search.contains(other.x)]
        if not known or search.budget.is_paused:
            return
        values = np.array([other.values[capped] for other in known])
        beyond = (values - search.caps[capped]) / np.maximum(abs(values).max(axis=0), 1e-300)
        order, misses = np.argsort(abs(beyond).sum(axis=1), kind="stable"), (beyond > 0).any(axis=1)
        for index in [*order[misses[order]][:1], *order[~misses[order]][:1]]:
            is_start = start is not None and np.allclose(known[index].x, start)
            if not (search.is_closed or is_start):
                self.fix_and_solve(search, known[index].x)

    def improve(self, search: Search) -> None:
        """Schedule the incumbent anew, for as long as that gains."""
        if search.budget.is_paused:  # it would be done again when the search goes on
            return
        best = search.incumbent.solution
        if best and search.contains(best.x) and self._incumbent_with_duals(search) is None:
            self.fix_and_solve(search, best.x)
        for _ in range(HEURISTICS.improvements):
            if search.is_closed or (plan := self._incumbent_with_duals(search)) is None:
                return
            before = search.incumbent.value
            self(search, plan, has_schedule=True)
            if before - search.incumbent.value < HEURISTICS.min_gain * (before - search.bound):
                return

    def fix_and_solve(
        self, search: Search, x: np.ndarray, source: str = SOURCE, first_found: bool = False
    ) -> Solution | None:
        """The best sizes and flows under the schedule of ``x``."""
        share, incumbent = _ANY_GAP if first_found else HEURISTICS.gap_share, search.incumbent
        found = fix_and_solve(search, self._problem, x, source, share)
        if found and incumbent.solution:
            worse = search.objective(found) - incumbent.value
            if worse <= share * search.objective.allowed_gap(incumbent.value):
                self._with_duals = incumbent.solution, found
        return found

    def _incumbent_with_duals(self, search: Search) -> Solution | None:
        incumbent, with_duals = self._with_duals or (None, None)
        return with_duals if incumbent is search.incumbent.solution else None

    def _by_directions(
        self, search: Search, plan: Solution, source: str, loss: float
    ) -> Solution | None:
        """The solution that keeps the plan's directions, if that costs no more than ``loss``."""
        if (x := schedule_by_directions(self._problem, plan.x)) is None:
            return None
        found = self.fix_and_solve(search, x, source, first_found=loss == math.inf)
        return found if found and search.weights @ (found.values - plan.values) <= loss else None

    def _at_planned_levels(
        self, x: np.ndarray, request: ScheduleRequest, source: str, tries: int
    ) -> Solution | None:
        """Schedules that keep to the plan's levels, with shortfalls and overruns repaired."""
        search, first_found = request.search, request.tolerance == math.inf
        reserve: np.ndarray | float = 0
        for tries_left in reversed(range(tries)):
            if (scheduled := self._roll(x, request)) is None:
                break
            repaired = self._repair(scheduled, request.costs, search.budget.deadline)
            x = scheduled if repaired is None else repaired
            found = search.propose(x, source)
            # Where units are whole, another schedule works much sooner than the LP does.
            if not (first_found and (found or (tries_left and self.has_integer_design))):
                found = (
                    self.fix_and_solve(search, x if found else scheduled, source, first_found)
                    or found
                )
            if found:
                return found
            parts = self._relaxation()
            kept = np.isin(self._problem.origin, parts.problem.origin)
            overrun = MasterObjective(parts, search).overrun(scheduled[kept])
            request = replace(request, has_schedule=True, keeps_schedule=not overrun.any())
            reserve = reserve + HEURISTICS.overrun_reserve * overrun
            if not overrun.any() and x is scheduled:
                break
            if overrun.any() and tries_left:
                resized = resize(parts, search, x[kept], reserve)
                x = x if resized is None else in_all_columns(resized, kept, x)
        return None

    @cached_property
    def _repair(self) -> ShortfallRepair:
        return ShortfallRepair(self._problem, self._budgets, self._options)
