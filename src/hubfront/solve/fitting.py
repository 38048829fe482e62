"""From a relaxation's design to a solution with whole decisions in every step.

Windows give the design a schedule. With that held, a linear problem may size it anew.
"""

import math
import time
from dataclasses import replace

import numpy as np

from hubfront.solve.decomposed import Decomposed
from hubfront.solve.optimiser import ANY_GAP, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.resizing import overrun, with_margin, with_reserve
from hubfront.solve.schedule import Scheduler, following, relaxed
from hubfront.solve.solver import Options, Status
from hubfront.solve.split import split

_MOST_TRIES = 5
# On all sizes, where a schedule falls short. It doubles with each try.
_MARGIN = 0.01
# Times the overrun of a cap, which the next design keeps in hand for its schedule.
_RESERVE = 1.5
# A schedule is only a guess, so it is not worth many rounds, nor a proof that it cannot work.
_ROUNDS_PER_SCHEDULE = 40


class Fitter:
    """The ``options`` that its methods take give the time that is left, and the listener."""

    def __init__(self, problem: Problem, options: Options, budgets: np.ndarray) -> None:
        self._problem, self._schedule = problem, Scheduler(problem, budgets, options)
        lean, self.kept = relaxed(problem)
        self.relaxation = Decomposed(lean, options, split(lean, options.block_steps))
        self.has_whole_sizes = bool((problem.integer & problem.design).any())
        """Then a schedule also holds which units are built, and cannot find others."""
        self.seconds = 0.0
        """How long the latest solution took to find."""

    def fitted(
        self,
        x: np.ndarray,
        costs: np.ndarray,
        aim: tuple[np.ndarray, np.ndarray],
        options: Options,
        tolerance: float = math.inf,
        tries: int = _MOST_TRIES,
    ) -> Solution | None:
        """``aim`` is weights and caps, and ``costs`` charge the caps at their prices.

        Without a ``tolerance`` for what rounding may lose, the first solution that works will do.
        """
        (weights, caps), deadline, kept = aim, options.deadline(), self.kept
        began, hasty, plain = time.monotonic(), tolerance == math.inf, weights @ self._problem.costs
        parts, goal = self.relaxation.parts, self.relaxation.goal(weights, caps)[0]
        margin, reserve, again = _MARGIN, np.zeros(len(parts.scales)), False
        for left in reversed(range(tries)):
            planned = self._schedule(x, costs, tolerance, options.until(deadline), again)
            if planned is None:
                break
            found, x = self.checked(planned, caps), planned.copy()
            # Where units are whole, the mends below work much sooner than sizing anew does.
            if not (hasty and (found or (left and self.has_whole_sizes))):
                gap = ANY_GAP if hasty else options.gap
                found = self.followed(x, aim, replace(options.until(deadline), gap=gap)) or found
            if found or not left:
                self.seconds = time.monotonic() - began
                return found
            beyond = overrun(parts, goal, x[kept])
            again = self.has_whole_sizes and not beyond.any()
            if again:
                x[kept], margin = with_margin(parts, goal, x[kept], margin), 2 * margin
            elif self.has_whole_sizes:
                reserve += _RESERVE * beyond
                x[kept] = with_reserve(parts, goal, x[kept], reserve, options.until(deadline))
            else:  # it is the caps that the schedule cannot meet, so press harder on those
                costs = plain + 4 * (costs - plain)
        return None

    def followed(
        self, x: np.ndarray, aim: tuple[np.ndarray, np.ndarray], options: Options
    ) -> Solution | None:
        """The best sizes and flows under the schedule of ``x``."""
        linear, expand = following(self._problem, x)
        own = replace(options, gap=options.gap / 5, progress=Options.progress, enough=math.inf)
        parts, kept = split(linear, own.block_steps), np.isin(self._problem.origin, linear.origin)
        optimiser = Decomposed(linear, own, parts, _ROUNDS_PER_SCHEDULE)
        if np.array_equal(kept, self.kept) and np.array_equal(
            parts.column_block, self.relaxation.split.column_block
        ):
            optimiser.inherit(self.relaxation)
        found = optimiser.minimise(*aim, x[kept])
        checked = self.checked(expand(found.x), aim[1]) if found.status.found else None
        return checked and replace(
            checked, prices=found.prices, priced_costs=self.priced(found, kept, aim[0])
        )

    def checked(self, x: np.ndarray | None, caps: np.ndarray) -> Solution | None:
        """``x`` as a solution, if it is one."""
        problem = self._problem
        if x is None or np.isnan(x).any() or problem.violation(x) > 1e-5:
            return None
        if abs(x - x.round())[problem.integer].max(initial=0) > 1e-6:
            return None
        values = problem.values(x)
        within = (values <= caps + 1e-7 * abs(caps) + problem.resolution).all()
        return Solution(Status.FEASIBLE, x=x, values=values) if within else None

    def widened(self, lean: np.ndarray) -> np.ndarray:
        """A solution of the relaxation, in all columns."""
        x = np.zeros(len(self.kept))
        x[self.kept] = lean
        return x

    def priced(self, solution: Solution, kept: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The priced costs of a problem in the ``kept`` columns, for all columns."""
        costs = weights @ self._problem.costs
        if solution.priced_costs is not None:
            costs[kept] = solution.priced_costs
        return costs
