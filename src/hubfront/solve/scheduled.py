"""The optimiser for long horizons with integer decisions in time.

A relaxation gives the bound and a first design. Windows give that design a schedule. With the
schedule held, the linear problem that remains gives the sizes and flows that are reported.
"""

import math
import time
from dataclasses import replace
from typing import Any

import numpy as np

from hubfront.solve.decomposed import Decomposed
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.schedule import Scheduler, following
from hubfront.solve.solver import Options, Status
from hubfront.solve.split import split

_MOST_SCHEDULES = 3


class Scheduled(Optimiser):
    is_exact = False

    def __init__(self, problem: Problem, options: Options) -> None:
        super().__init__(problem, options)
        self._kept = (problem.switching != 2) | problem.costs.any(axis=0)
        lean = problem.keeping_rows(abs(problem.matrix) @ ~self._kept == 0)
        lean = replace(lean, integer=lean.integer & lean.design)
        lean, _ = lean.fixing(~self._kept, np.zeros(len(self._kept)))
        self._split = split(lean, options.block_steps)
        self._relaxation = Decomposed(lean, options, self._split)
        self._schedule = Scheduler(problem, split(problem, options.block_steps).budgets, options)

    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        problem, options = self.problem, self.options
        deadline = time.monotonic() + (options.time_limit or math.inf)
        # The relaxation may take half of the time: a design needs the rest.
        half = options.time_limit and options.time_limit / 2
        self._relaxation.options = replace(options, gap=options.gap / 5, time_limit=half)
        relaxed = self._relaxation.minimise(
            weights, caps, None if start is None else start[self._kept]
        )
        if relaxed.status in (Status.INFEASIBLE, Status.UNBOUNDED):
            return relaxed

        best = self._if_feasible(start, caps)
        x, costs = np.zeros(len(self._kept)), weights @ problem.costs
        if relaxed.status.found:
            x[self._kept] = relaxed.x
            if relaxed.priced_costs is not None:
                costs[self._kept] = relaxed.priced_costs
        value = weights @ best.values if best else math.inf
        for _ in range(_MOST_SCHEDULES if relaxed.status.found else 0):
            if value - relaxed.bound <= 0.9 * options.gap * abs(value) < math.inf:
                break
            tolerance = 0.2 * options.gap * abs(weights @ relaxed.values)
            if (planned := self._schedule(x, costs, tolerance, deadline)) is None:
                break
            found = self._follow(planned, weights, caps, deadline)
            if not found.status.found:  # the schedule cannot meet the caps, so press harder
                x, costs = planned, costs + 3 * (costs - weights @ problem.costs)
                continue
            gain, x = value - weights @ found.values, found.x
            if gain > 0:
                best, value = found, weights @ found.values
                options.progress(value, relaxed.bound)
            if gain < 0.1 * (value - relaxed.bound):
                break
        if best is None:
            return Solution(Status.UNKNOWN, relaxed.bound)
        met = value - relaxed.bound <= options.gap * abs(value)
        return Solution(
            Status.OPTIMAL if met else Status.FEASIBLE, relaxed.bound, best.x, best.values
        )

    def memory(self) -> Any:
        return self._relaxation.memory()

    def recall(self, memory: Any) -> None:
        self._relaxation.recall(memory)

    def _follow(
        self, x: np.ndarray, weights: np.ndarray, caps: np.ndarray, deadline: float
    ) -> Solution:
        linear, expand = following(self.problem, x)
        options = replace(
            self.options.until(deadline), gap=self.options.gap / 5, progress=Options.progress
        )
        parts = split(linear, options.block_steps)
        optimiser = Decomposed(linear, options, parts)
        same = np.array_equal(parts.column_block, self._split.column_block)
        if same and np.array_equal(linear.origin, self._relaxation.problem.origin):
            optimiser.inherit(self._relaxation)
        found = optimiser.minimise(weights, caps, x[np.isin(self.problem.origin, linear.origin)])
        return (found.status.found and self._if_feasible(expand(found.x), caps)) or Solution(
            Status.UNKNOWN
        )

    def _if_feasible(self, x: np.ndarray | None, caps: np.ndarray) -> Solution | None:
        problem = self.problem
        if x is None or np.isnan(x).any() or problem.violation(x) > 1e-5:
            return None
        values = problem.values(x)
        within = (values <= caps + 1e-7 * abs(caps) + self.resolution).all()
        return Solution(Status.FEASIBLE, x=x, values=values) if within else None
