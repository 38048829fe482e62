"""Relax and fix: from a *plan*, a solution of the relaxed on/off rules, to a feasible solution.

The plan's directions, or else a rolling horizon, give it a schedule. With that schedule fixed, an
LP chooses the sizes and flows anew.
"""

import itertools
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
from hubfront.solve.heuristics.schedule_mixing import mix_schedules
from hubfront.solve.lp.benders.decomposition import Decomposition, MasterObjective
from hubfront.solve.problem import Problem
from hubfront.solve.problem.relaxation import in_all_columns
from hubfront.solve.request import Options, Solution
from hubfront.solve.search import Search
from hubfront.solve.tuning import HEURISTICS

# The name that bounds.csv has for any scheduled solution.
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
        self, search: Search, plan: Solution, source: str = SOURCE, first_found: bool = False
    ) -> Solution | None:
        """Schedule a plan, and propose the result. With ``first_found``, any solution will do."""
        began, request = time.monotonic(), self._request(search, plan, first_found)
        loss = request.tolerance * search.objective.scale
        found = self._by_directions(search, plan, source, loss)
        # A schedule that keeps to the plan's levels is a solution without any LP, and so sooner.
        may_trade = request.duals is not None and not first_found
        if not found and may_trade and (x := self._roll(plan.x, request)) is not None:
            found = self.fix_and_solve(search, x, source)
        if not found and not (may_trade and search.incumbent):
            found = self._at_planned_levels(plan.x, replace(request, duals=None), source)
        if found:
            self.seconds = time.monotonic() - began
            self._last_plan = search, float(search.weights @ self._problem.values(plan.x))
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
        """Schedule the incumbent anew, for as long as that closes a good part of the gap."""
        for variant in range(HEURISTICS.improvements):
            gap = search.gap
            if not self._reschedule(search, variant) > HEURISTICS.min_gain * gap:
                return

    def improve_until_deadline(self, search: Search) -> None:
        """Schedule the incumbent anew, for as long as that gains anything."""
        fruitless = 0
        for variant in itertools.count(HEURISTICS.improvements):
            fruitless = 0 if self._reschedule(search, variant) > 0 else fruitless + 1
            if fruitless >= HEURISTICS.fruitless_improvements:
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

    def _request(
        self, search: Search, plan: Solution, first_found: bool = False
    ) -> ScheduleRequest:
        """What to ask of a schedule, at the plan's prices. It has duals if the plan's levels do."""
        problem, objective = self._problem, search.objective
        duals = np.full(len(self._budgets), np.nan) if plan.duals is None else plan.duals
        charges = np.nan_to_num(duals * self._budgets) @ problem.matrix
        costs = (objective.with_prices(plan) @ problem.costs - charges) / objective.scale
        loss = HEURISTICS.gap_share * objective.allowed_gap(objective(plan)) / objective.scale
        of_levels = duals / objective.scale if np.isfinite(duals[~self._budgets]).any() else None
        return ScheduleRequest(search, costs, math.inf if first_found else loss, of_levels)

    def _reschedule(self, search: Search, variant: int) -> float:
        """Propose a new schedule of the incumbent, or the parts that gain. Returns the gain."""
        best, before = search.incumbent.solution, search.incumbent.value
        # A paused search would do this again when it goes on.
        if best is None or search.is_over or search.budget.is_paused or not search.contains(best.x):
            return 0
        if self._incumbent_with_duals(search) is None:
            self.fix_and_solve(search, best.x)
        if search.is_over or (plan := self._incumbent_with_duals(search)) is None:
            return 0

        def is_better(x: np.ndarray) -> bool:
            value = search.incumbent.value
            found = None if search.is_over else self.fix_and_solve(search, x)
            return found is not None and search.objective(found) < value

        request = replace(self._request(search, plan), has_schedule=True, variant=variant)
        if request.duals is None:
            self._at_planned_levels(plan.x, request, SOURCE, tries=1)
        elif (x := self._roll(plan.x, request)) is not None and not is_better(x):
            mix_schedules(self._problem, plan.x, x, is_better)
        gain = before - search.incumbent.value
        return gain if gain > search.objective.noise(before, best) else 0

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
        self, x: np.ndarray, request: ScheduleRequest, source: str, tries: int | None = None
    ) -> Solution | None:
        """Schedules that keep to the plan's levels, with shortfalls and overruns repaired."""
        search, first_found = request.search, request.tolerance == math.inf
        reserve: np.ndarray | float = 0
        for tries_left in reversed(range(tries or HEURISTICS.schedule_tries)):
            if (scheduled := self._roll(x, request)) is None:
                break
            repaired = self._repair(scheduled, request.costs, search.budget.deadline)
            x = scheduled if repaired is None else repaired
            found = search.propose(x, source)
            # Where units are whole, another schedule works much sooner than the LP does.
            if not (first_found and (found or (tries_left and self.has_integer_design))):
                fixed = x if found else scheduled
                found = self.fix_and_solve(search, fixed, source, first_found) or found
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
