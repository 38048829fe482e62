"""From a relaxation's design to one with whole decisions in every step.

Windows give the design a schedule. With that held, a linear problem may size it anew.
"""

import math
import time

import numpy as np

from hubfront.solve.backends import Options
from hubfront.solve.bounds.relaxation import Relaxation, widened
from hubfront.solve.decomposition.method import Decomposed
from hubfront.solve.decomposition.split import split
from hubfront.solve.decomposition.state import Goal
from hubfront.solve.designs.following import following
from hubfront.solve.designs.mend import Mender
from hubfront.solve.designs.schedule import Scheduler
from hubfront.solve.designs.sizing import resized
from hubfront.solve.gate import ANY_GAP, Gate, Solution
from hubfront.solve.problem import Problem

# Schedules of one design until it works; and of ever better designs, while each gains this share
# of the gap.
_MOST_TRIES, _MOST_TURNS, _LEAST_GAIN = 5, 3, 0.1
# Times the overrun of a cap, which the next design keeps in hand for its schedule.
_RESERVE = 1.5
# A schedule is only a guess, so it is not worth many rounds, nor a proof that it cannot work.
_ROUNDS_PER_SCHEDULE = 40
# Of the gap: what rounding may lose, and what sizing under a schedule may.
_GAP_SHARE = 0.2


class Fitter:
    def __init__(
        self, problem: Problem, options: Options, budgets: np.ndarray, relaxation: Relaxation
    ) -> None:
        self._problem, self._relaxation = problem, relaxation
        self._schedule = Scheduler(problem, budgets, options)
        self._mend = Mender(problem, budgets, options.for_parts())
        self._has_whole_sizes = bool((problem.integer & problem.design).any())
        """Then a schedule also holds which units are built, and cannot find others."""
        self._latest: Solution | None = None
        """The relaxation's design that was last scheduled."""
        self.seconds = 0.0
        """How long the latest design took to find."""

    def __call__(self, gate: Gate) -> None:
        """Schedule the relaxation's design, and then the best so far, for as long as that gains."""
        kept, own = self._relaxation.kept, self._relaxation.gate
        if own.best is None or own.best is self._latest:
            return
        self._latest, best = own.best, gate.best if gate.best and gate.holds(gate.best.x) else None
        if best and not self._has_whole_sizes:
            best = self.followed(gate, best.x, "decomposition", gate.options.gap) or best
        # While the relaxation is far from settled, a design that works soon is worth most.
        hasty = self._has_whole_sizes and not own.is_closed
        tolerance = math.inf if hasty else _GAP_SHARE * gate.allowance(own.value)
        for _ in range(1 if hasty else _MOST_TURNS):
            if gate.is_closed:
                return
            before = gate.value
            if best and best.priced_costs is not None:
                best = self.fit(gate, best.x, best.priced_costs, tolerance=tolerance, tries=1)
            else:
                x, costs = widened(own.best.x, kept), _priced(own.best, kept, gate)
                best = self.fit(gate, x, costs, tolerance=tolerance)
            if not best or before - gate.value < _LEAST_GAIN * (before - gate.bound) < math.inf:
                return

    def fit(
        self,
        gate: Gate,
        x: np.ndarray,
        costs: np.ndarray,
        source: str = "decomposition",
        tolerance: float = math.inf,
        tries: int = _MOST_TRIES,
    ) -> Solution | None:
        """``costs`` charge the caps at their prices.

        Without a ``tolerance`` for what rounding may lose, the first design that works will do.
        """
        parts, kept = self._relaxation.method.parts, self._relaxation.kept
        began, hasty = time.monotonic(), tolerance == math.inf
        reserve, again = np.zeros(len(parts.scales)), False
        for left in reversed(range(tries)):
            if (planned := self._schedule(x, costs, tolerance, gate, again)) is None:
                break
            mended = self._mend(planned, costs / gate.scale, gate.deadline)
            x = planned if mended is None else mended
            found = gate.offer(x, source)
            # Where units are whole, another schedule works much sooner than sizing anew does.
            if not (hasty and (found or (left and self._has_whole_sizes))):
                gap = ANY_GAP if hasty else gate.options.gap
                found = self.followed(gate, x if found else planned, source, gap) or found
            if found:
                self.seconds = time.monotonic() - began
                return found
            beyond = Goal(parts, gate).overrun(planned[kept])
            again, reserve = not beyond.any(), reserve + _RESERVE * beyond
            if again and (mended is None or mended is planned):
                break
            if left and not again and (lean := resized(parts, gate, x[kept], reserve)) is not None:
                x = widened(lean, kept, x)
        return None

    def followed(self, gate: Gate, x: np.ndarray, source: str, gap: float) -> Solution | None:
        """The best sizes and flows under the schedule of ``x``."""
        linear, expand = following(self._problem, x)
        own = gate.aside(linear, gap=_GAP_SHARE * gap)
        kept, parts = np.isin(self._problem.origin, linear.origin), self._relaxation.method.parts
        blocks = split(linear, own.options.block_steps)
        method = Decomposed(linear, own.options, blocks, _ROUNDS_PER_SCHEDULE)
        # Cuts hold for any restriction of their problem that has the same blocks and accounts.
        same = np.array_equal(kept, self._relaxation.kept)
        same &= np.array_equal(blocks.column_block, parts.split.column_block)
        same &= method.parts.accounts.shape == parts.accounts.shape
        if same and not (method.parts.accounts != parts.accounts).nnz:
            method.parts.cuts += parts.cuts
        own.start = x[kept]
        own.offer(own.start, "start")
        method(own)
        if own.best is None:
            return None
        costs = _priced(own.best, kept, gate)
        return gate.offer(expand(own.best.x), source, prices=own.best.prices, priced_costs=costs)


def _priced(solution: Solution, kept: np.ndarray, gate: Gate) -> np.ndarray:
    """The priced costs of a problem in the ``kept`` columns, for all columns."""
    costs = gate.weights @ gate.problem.costs
    return costs if solution.priced_costs is None else widened(solution.priced_costs, kept, costs)
