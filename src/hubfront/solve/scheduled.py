"""The optimiser for long horizons with integer decisions in time.

A relaxation gives the bound and designs. It takes turns with fitting a schedule to those.
"""

import math
import time
from contextlib import AbstractContextManager
from dataclasses import replace
from typing import Any

import numpy as np

from hubfront.solve.fitting import Fitter
from hubfront.solve.lift import lifted_bound
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.solver import Options, Status

_MOST_SCHEDULES = 3
# Lifting a bound takes minutes, so a narrower gap than this is left as it is.
_WORTH_LIFTING = 0.01


class Scheduled(Optimiser):
    is_exact = False

    def __init__(self, problem: Problem, options: Options, budgets: np.ndarray) -> None:
        super().__init__(problem, options)
        self._fitter = Fitter(problem, options, budgets)
        self._relaxation, self._kept = self._fitter.relaxation, self._fitter.kept
        self.lifted = False
        """Whether the latest bound is more than the relaxation's."""

    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        problem, options, fitter = self.problem, self.options, self._fitter
        deadline, limit = options.deadline(), options.time_limit or math.inf
        best, self.lifted = fitter.checked(start, caps), False
        lean_start = None if start is None else start[self._kept]
        # A design needs its share of the time. If there is more, the relaxation goes on after it.
        with self._relaxing(best, weights, limit / 3):
            relaxed = self._relaxation.minimise(weights, caps, lean_start)
        if relaxed.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            return relaxed
        if best and relaxed.bound < options.enough and not fitter.has_whole_sizes:
            best = fitter.followed(best.x, (weights, caps), options.until(deadline)) or best
            options.progress(weights @ best.values, relaxed.bound)

        scheduled = math.inf
        # The first turn leaves time for another schedule. What that leaves still serves the bound.
        for room in (1.5, 0):
            value = _value(relaxed, weights)
            if value + options.gap / 5 * abs(value) < scheduled:
                best, scheduled = self._improve(best, relaxed, (weights, caps), deadline), value
            took = fitter.seconds or (options.time_limit or 0) / 4
            seconds = deadline - time.monotonic() - room * took
            if seconds > 1 and _gap(best, weights, relaxed.bound) > options.gap:
                with self._relaxing(best, weights, seconds):
                    further = self._relaxation.resume()
                relaxed = further if further and abs(further.bound) < math.inf else relaxed
        if best is None:
            return Solution(Status.UNKNOWN, relaxed.bound)
        bound, x = self._lift(best, relaxed, (weights, caps), deadline), problem.trimmed(best.x)
        self.lifted = bound > relaxed.bound
        status = Status.OPTIMAL if _gap(best, weights, bound) <= options.gap else Status.FEASIBLE
        return Solution(status, bound, x, problem.values(x))

    def verified(
        self, x: np.ndarray, weights: np.ndarray, caps: np.ndarray, priced: np.ndarray
    ) -> Solution | None:
        deadline, fitter = self.options.deadline(), self._fitter
        # A schedule that leaves much unmet is past mending, so the design is sized anew first.
        with self._relaxation.using(self.options):
            if (lean := self._relaxation.serving(x[self._kept], weights, caps)) is None:
                return None
        costs, options = priced @ self.problem.costs, self.options.until(deadline)
        return fitter.fitted(fitter.widened(lean), costs, (weights, caps), options)

    def memory(self) -> Any:
        return self._relaxation.memory()

    def recall(self, memory: Any) -> None:
        self._relaxation.recall(memory)

    def _relaxing(
        self, best: Solution | None, weights: np.ndarray, seconds: float
    ) -> AbstractContextManager[None]:
        options, known = self.options, _value(best, weights)

        def progress(_: float, bound: float) -> None:  # a relaxation's own value is no design's
            options.progress(known, bound)

        own = replace(options, gap=options.gap / 5, progress=progress)
        if best and self._fitter.has_whole_sizes:
            own = replace(own, enough=min(options.enough, known - 0.95 * options.gap * abs(known)))
        return self._relaxation.using(own.until(time.monotonic() + seconds))

    def _improve(
        self,
        best: Solution | None,
        relaxed: Solution,
        aim: tuple[np.ndarray, np.ndarray],
        deadline: float,
    ) -> Solution | None:
        """Schedule the relaxation's design or the best so far, for as long as that gains."""
        fitter, weights, bound = self._fitter, aim[0], relaxed.bound

        def tell(*_: float) -> None:
            self.options.progress(_value(best, weights), bound)

        # While the relaxation is far from settled, a design that works soon is worth most.
        hasty = fitter.has_whole_sizes and relaxed.status is not Status.OPTIMAL
        tolerance = math.inf if hasty else 0.2 * self.options.gap * abs(weights @ relaxed.values)
        for turn in range(1 if hasty else _MOST_SCHEDULES):
            if _gap(best, weights, bound) <= 0.95 * self.options.gap:
                break
            options = replace(self.options.until(deadline), progress=tell)
            if best and best.priced_costs is not None and (turn or not fitter.has_whole_sizes):
                found = fitter.fitted(best.x, best.priced_costs, aim, options, tolerance, tries=1)
            else:
                costs = fitter.priced(relaxed, self._kept, weights)
                found = fitter.fitted(fitter.widened(relaxed.x), costs, aim, options, tolerance)
            # Not by their relative gaps: above a negative bound, the better has the wider.
            old, new = _value(best, weights), _value(found, weights)
            if new < old:
                best = found
                tell()
            if not found or new - bound > 0.9 * (old - bound):
                break
        return best

    def _lift(
        self, best: Solution, relaxed: Solution, aim: tuple[np.ndarray, np.ndarray], deadline: float
    ) -> float:
        """The relaxation's bound, lifted if that is worth its time."""
        (weights, caps), options, bound = aim, self.options, relaxed.bound
        wide = best.gap(weights, bound) > max(options.gap, _WORTH_LIFTING)
        worth = options.lift and wide and weights[0] >= 1 and time.monotonic() < deadline
        if not worth or relaxed.prices is None or best.prices is None:
            return bound
        self.lifted = True
        # The best prices lie between the relaxation's and the design's own.
        prices = np.where(np.isfinite(caps), (relaxed.prices + best.prices) / 2, 0).clip(min=0)
        priced, ends = (weights, caps, prices), (bound, weights @ best.values)
        own = replace(options.until(deadline), gap=options.gap / 20, enough=math.inf)
        with self._relaxation.using(own):
            return lifted_bound(self.problem, self._kept, self._relaxation, priced, ends, deadline)


def _value(solution: Solution | None, weights: np.ndarray) -> float:
    return float(weights @ solution.values) if solution and solution.status.found else math.inf


def _gap(solution: Solution | None, weights: np.ndarray, bound: float) -> float:
    return solution.gap(weights, bound) if solution else math.inf
