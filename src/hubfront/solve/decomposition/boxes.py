"""A descent in which whole units and the pieces of cost curves are whole.

It works in one *box* at a time, in which the integers are held. Once the cuts show that a box holds
nothing better, the master picks another, and so gives the bound for all.
"""

import math
from dataclasses import replace

import numpy as np

from hubfront.solve.backends import RESOLUTION, Status
from hubfront.solve.decomposition.descent import Descent
from hubfront.solve.decomposition.master import Proposal
from hubfront.solve.decomposition.operation import Run
from hubfront.solve.decomposition.outline import Outline
from hubfront.solve.problem import Range

_ROUNDS_PER_BOX = 10
# With more of both than this, a solver cannot branch on the master, and gets its outline.
_MOST_CUTS, _FEW_INTEGERS = 500, 50
# Factors on the first penalty: a box that still falls short at the one is left, and the next
# starts from the other.
_HOPELESS, _AFRESH = 100, 16
# Of the tolerance: a box is worth rounds if it may gain the one, and the master may be off by the
# other. Together they are under 1, so the gap closes.
_BOX_SHARE, _MASTER_SHARE = 0.4, 0.55
# The master's first gap, and the work that its outline first gets.
_FIRST_GAP, _FIRST_WORK = 0.1, 15.0


class Boxes(Descent):
    whole = True

    def __init__(self, guide: Descent) -> None:
        """The ``guide`` had the integers relaxed, and has laid the cuts."""
        super().__init__(guide.parts, guide.goal)
        self.bound, self.prices = guide.bound, guide.prices
        self.planned: list[np.ndarray] = []
        """Designs whose integers are to be tried before the master picks any."""
        self._rounded_at, self._entered, self._patience = math.inf, 0, _FIRST_WORK
        self._outline: Outline | None = None
        if guide.best:
            self._plan_rounding(guide.best.shared)

    def looks_infeasible(self, patience: float = 1) -> bool:
        """A shortfall that stays is mostly the fault of one box, so several are tried first."""
        return self.rounds > 4 * _ROUNDS_PER_BOX and super().looks_infeasible(patience)

    def _plan_rounding(self, shared: np.ndarray) -> None:
        if (whole := self.rounded_up(shared)) is not None:
            self.planned.append(whole)

    def _propose(self) -> Proposal:
        """Picking takes long, so it is done rarely, and no more exactly than the gap calls for."""
        if (within := self._promising()) is not None:
            return within
        offset, gap = self.goal.offset, _FIRST_GAP
        if self.best:
            slack = max(_MASTER_SHARE * self.tolerance, (self.value - self.bound) / 3)
            gap = min(slack / max(abs(self.value - offset), 1e-9), 1)
        chosen = self._pick(gap)
        self.bound = max(self.bound, chosen.bound + offset)
        if chosen.shared is None:
            return chosen
        self._enter(chosen.shared)
        within = self._solve("bound", *self.box)
        return within if within.status.found else replace(chosen, shared=None)

    def _promising(self) -> Proposal | None:
        """The master's best in this box or a planned one, if any may hold a better design."""
        while True:
            self.take_stock()
            hopeless = self.best is None and self._severity > _HOPELESS
            spent = self.rounds >= self._entered + _ROUNDS_PER_BOX or hopeless
            if self.box is not self._everywhere and not spent:
                within = self._solve("bound", *self.box)
                if within.bound + self.goal.offset < self.value - _BOX_SHARE * self.tolerance:
                    return within
            if self.best and not self.planned and self.value < self._rounded_at - self.tolerance:
                self._rounded_at, self.box = self.value, self._box_of(self.best.shared)
                self._plan_without_least_units(self.best.shared)
                self._plan_rounding(self.best.shared)
            if not self.planned:
                return None
            self._enter(self.planned.pop(0))

    def _plan_without_least_units(self, shared: np.ndarray) -> None:
        """A unit that cannot shrink by a tenth is at its least size, and would rather not be built.

        Among few integers, the master finds that out soon enough.
        """
        many = self.parts.top.integer.sum() > _FEW_INTEGERS
        if many and (smaller := self.rounded_up(0.9 * shared)) is not None:
            least = self.parts.operative & (shared > RESOLUTION) & np.isclose(smaller, shared)
            if least.any():
                self._plan_rounding(np.where(least, 0, shared))

    def _pick(self, gap: float) -> Proposal:
        """The master's best with all integers free."""
        parts, goal, gate = self.parts, self.goal, self.goal.gate
        best = self.best.shared if self.best else None
        if len(parts.cuts) <= _MOST_CUTS or parts.top.integer.sum() <= _FEW_INTEGERS:
            master = parts.master("whole", whole=True)
            master.aim(goal.weights, goal.ranges)
            return master.pick(gap, gate.left, gate.options.work, best)
        self._outline = outline = self._outline or Outline(parts)
        prices = goal.weights + self.duals
        outline.catch_up(prices, gate.deadline)
        chosen = outline.pick(goal, gap, min(gate.options.work, self._patience), best)
        if chosen.shared is not None:
            outline.learn(chosen.shared, prices)
        # Branching longer pays once it is the work, and not the cuts, that holds the bound back.
        self._patience *= 1.5 if chosen.status is Status.FEASIBLE else 1
        return chosen

    def _enter(self, shared: np.ndarray) -> None:
        self.box, self._next, self._entered = self._box_of(shared), shared, self.rounds
        if self.best is None:
            self._severity = min(self._severity, _AFRESH)

    def _box_of(self, shared: np.ndarray) -> Range:
        return self.parts.top.holding(self.parts.top.integer, shared.round())

    def _runs_in_box(self) -> list[Run]:
        """A mix must not split what is whole."""
        held = (self.box[0] == self.box[1])[self.parts.top.integer].all()
        return super()._runs_in_box() if held else []
