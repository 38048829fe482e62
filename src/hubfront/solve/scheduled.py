"""The optimiser for long horizons with integer decisions in time.

A relaxation gives the bound and a first design. Windows give that design a schedule. With the
schedule held, the linear problem that remains gives the sizes and flows that are reported.
"""

import math
import time
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import numpy as np

from hubfront.solve.decomposed import Decomposed
from hubfront.solve.lift import lifted_bound
from hubfront.solve.optimiser import ANY_GAP, Optimiser, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.schedule import Scheduler, following, relaxed
from hubfront.solve.solver import Options, Status
from hubfront.solve.split import split

_MOST_SCHEDULES = 3
# A schedule is only a guess, so it is not worth many rounds, nor a proof that it cannot work.
_ROUNDS_PER_SCHEDULE = 40
# Lifting a bound takes minutes, so a narrower gap than this is left as it is.
_WORTH_LIFTING = 0.01


class Scheduled(Optimiser):
    is_exact = False

    def __init__(self, problem: Problem, options: Options, budgets: np.ndarray) -> None:
        super().__init__(problem, options)
        lean, self._kept = relaxed(problem)
        self._relaxation = Decomposed(lean, options, split(lean, options.block_steps))
        self._schedule = Scheduler(problem, budgets, options)
        self.lifted = False
        """Whether the latest bound is more than the relaxation's."""

    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        problem, options = self.problem, self.options
        deadline = time.monotonic() + (options.time_limit or math.inf)
        best, self.lifted = self._if_feasible(start, caps), False
        lean_start = None if start is None else start[self._kept]
        # A design needs its share of the time. If there is more, the relaxation goes on after it.
        with self._relaxing(best, weights, (options.time_limit or math.inf) / 3):
            relaxed = self._relaxation.minimise(weights, caps, lean_start)
        if relaxed.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            return relaxed
        if best and relaxed.bound < options.enough and not self._has_whole_sizes:
            best = self._follow(best.x, weights, caps, deadline) or best
            options.progress(weights @ best.values, relaxed.bound)

        scheduled, took = math.inf, (options.time_limit or 0) / 4
        for share in (0.5, 1, 0):
            value = weights @ relaxed.values if relaxed.status.found else math.inf
            if value + options.gap / 5 * abs(value) < scheduled:
                began, scheduled = time.monotonic(), value
                best = self._improve(best, relaxed, weights, caps, deadline)
                took = time.monotonic() - began
            seconds = share * (deadline - time.monotonic() - 1.1 * took)
            if not seconds > 1 or self._gap(best, weights, relaxed.bound) <= options.gap:
                break
            with self._relaxing(best, weights, seconds):
                further = self._relaxation.resume()
            if further is None or further.status in (Status.INFEASIBLE, Status.UNBOUNDED):
                break
            relaxed = further
        # What is too short for another schedule still serves the bound.
        if self._gap(best, weights, relaxed.bound) > options.gap and time.monotonic() < deadline:
            with self._relaxing(best, weights, deadline - time.monotonic()):
                further = self._relaxation.resume()
            if further and relaxed.bound < further.bound < math.inf:
                relaxed = replace(relaxed, bound=further.bound)
        if best is None:
            return Solution(Status.UNKNOWN, relaxed.bound)
        bound, x = relaxed.bound, problem.trimmed(best.x)
        wide = self._gap(best, weights, bound) > max(options.gap, _WORTH_LIFTING)
        self.lifted = options.lift and wide and weights[0] >= 1 and time.monotonic() < deadline
        if self.lifted and relaxed.prices is not None and best.prices is not None:
            # The best prices lie between the relaxation's and the design's own.
            prices = np.where(np.isfinite(caps), (relaxed.prices + best.prices) / 2, 0).clip(min=0)
            aim, ends = (weights, caps, prices), (bound, weights @ best.values)
            with self._relaxation.using(
                replace(options.until(deadline), gap=options.gap / 20, enough=math.inf)
            ):
                bound = lifted_bound(problem, self._kept, self._relaxation, aim, ends, deadline)
        self.lifted = bound > relaxed.bound
        status = (
            Status.OPTIMAL if self._gap(best, weights, bound) <= options.gap else Status.FEASIBLE
        )
        return Solution(status, bound, x, problem.values(x))

    def verified(
        self, x: np.ndarray, weights: np.ndarray, caps: np.ndarray, priced: np.ndarray
    ) -> Solution | None:
        deadline = time.monotonic() + (self.options.time_limit or math.inf)
        # A schedule that leaves much unmet is past mending, so the design is enlarged first.
        if self._relaxation.problem.violation(x[self._kept]) > 1e-6:
            with self._relaxation.using(self.options):
                enlarged = self._relaxation.enlarged(weights, caps, x[self._kept])
            if enlarged is None:
                return None
            x = self._widened(enlarged)
        costs = priced @ self.problem.costs
        for left in reversed(range(_MOST_SCHEDULES)):
            if (planned := self._schedule(x, costs, math.inf, deadline)) is None:
                break
            if works := self._if_feasible(planned, caps):
                return works
            # A margin mends a shortfall much sooner than sizing anew under the schedule does.
            if not (left and self._has_whole_sizes and self.problem.violation(planned) > 1e-5):
                with self.using(replace(self.options, gap=ANY_GAP)):
                    return self._follow(planned, weights, caps, deadline)
            x = self._widened(self._relaxation.with_margin(x[self._kept], weights, caps))
        return None

    def memory(self) -> Any:
        return self._relaxation.memory()

    def recall(self, memory: Any) -> None:
        self._relaxation.recall(memory)

    @property
    def _has_whole_sizes(self) -> bool:
        """Then a schedule also holds which units are built, and cannot find others."""
        return bool((self.problem.integer & self.problem.design).any())

    def _relaxing(
        self, best: Solution | None, weights: np.ndarray, seconds: float
    ) -> AbstractContextManager[None]:
        options, known = self.options, weights @ best.values if best else math.inf

        def progress(_: float, bound: float) -> None:  # a relaxation's own value is no design's
            options.progress(known, bound)

        own = replace(options, gap=options.gap / 5, progress=progress)
        if best and self._has_whole_sizes:
            own = replace(own, enough=min(options.enough, known - 0.95 * options.gap * abs(known)))
        return self._relaxation.using(own.until(time.monotonic() + seconds))

    def _improve(
        self,
        best: Solution | None,
        relaxed: Solution,
        weights: np.ndarray,
        caps: np.ndarray,
        deadline: float,
    ) -> Solution | None:
        """Schedule the relaxation's design or the best so far, for as long as that gains."""
        bound, plain = relaxed.bound, weights @ self.problem.costs
        tolerance = 0.2 * self.options.gap * abs(weights @ relaxed.values)
        x, costs = self._widened(relaxed.x), self._spread(relaxed, self._kept, weights)
        # While the relaxation is far from settled, a design that works soon is worth most.
        hasty = self._has_whole_sizes and relaxed.status is not Status.OPTIMAL
        own_turn, short = self._has_whole_sizes, hasty
        for _ in range(_MOST_SCHEDULES):
            gap = self._gap(best, weights, bound)
            if gap <= 0.95 * self.options.gap:
                break
            if best and best.priced_costs is not None and not own_turn:
                x, costs = best.x, best.priced_costs
            elif short:
                x = self._widened(self._relaxation.with_margin(x[self._kept], weights, caps))
            planned = self._schedule(x, costs, math.inf if hasty else tolerance, deadline)
            if planned is None:
                break
            works = self._if_feasible(planned, caps)
            found = (hasty and works) or self._follow(planned, weights, caps, deadline) or works
            if not found and (own_turn or not best):
                # It falls short, or it cannot meet the caps. So press harder on those.
                costs, short = plain + 4 * (costs - plain), self._has_whole_sizes
                x = x if short else planned
                continue
            if found and (new := self._gap(found, weights, bound)) < gap:
                best = found
                self.options.progress(weights @ found.values, bound)
            if not found or new > 0.9 * gap or hasty:
                break
            own_turn = short = False
        return best

    def _widened(self, lean: np.ndarray) -> np.ndarray:
        x = np.zeros(len(self._kept))
        x[self._kept] = lean
        return x

    def _follow(
        self, x: np.ndarray, weights: np.ndarray, caps: np.ndarray, deadline: float
    ) -> Solution | None:
        linear, expand = following(self.problem, x)
        options = replace(
            self.options.until(deadline),
            gap=self.options.gap / 5,
            progress=Options.progress,
            enough=math.inf,
        )
        parts, kept = (
            split(linear, options.block_steps),
            np.isin(self.problem.origin, linear.origin),
        )
        optimiser = Decomposed(linear, options, parts, _ROUNDS_PER_SCHEDULE)
        if np.array_equal(kept, self._kept) and np.array_equal(
            parts.column_block, self._relaxation.split.column_block
        ):
            optimiser.inherit(self._relaxation)
        found = optimiser.minimise(weights, caps, x[kept])
        checked = self._if_feasible(expand(found.x), caps) if found.status.found else None
        return checked and replace(
            checked, prices=found.prices, priced_costs=self._spread(found, kept, weights)
        )

    def _spread(self, solution: Solution, kept: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The priced costs of a problem in the ``kept`` columns, for all columns."""
        costs = weights @ self.problem.costs
        if solution.priced_costs is not None:
            costs[kept] = solution.priced_costs
        return costs

    def _if_feasible(self, x: np.ndarray | None, caps: np.ndarray) -> Solution | None:
        problem = self.problem
        if x is None or np.isnan(x).any() or problem.violation(x) > 1e-5:
            return None
        if abs(x - x.round())[problem.integer].max(initial=0) > 1e-6:
            return None
        values = problem.values(x)
        within = (values <= caps + 1e-7 * abs(caps) + self.resolution).all()
        return Solution(Status.FEASIBLE, x=x, values=values) if within else None

    @staticmethod
    def _gap(solution: Solution | None, weights: np.ndarray, bound: float) -> float:
        return solution.gap(weights, bound) if solution else math.inf
