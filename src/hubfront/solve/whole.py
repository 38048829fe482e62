"""A search in which whole units and the pieces of cost curves are whole.

It works in one *box* at a time, in which the integers are held. Once the cuts show that a box holds
nothing better, the master picks another, and so gives the bound for all.
"""

import math
import time
from dataclasses import replace

import numpy as np

from hubfront.solve.decomposition import Decomposition
from hubfront.solve.goal import Goal
from hubfront.solve.master import Proposal
from hubfront.solve.operation import Run
from hubfront.solve.outline import Outline
from hubfront.solve.problem import Range
from hubfront.solve.search import Search
from hubfront.solve.solver import Status

_ROUNDS_PER_BOX = 10
# With more of both than this, a solver cannot branch on the master, and gets its outline.
_MOST_CUTS, _FEW_INTEGERS = 500, 50
# Factors on the first penalty: a box that still falls short at the one is left, and the next
# starts from the other.
_HOPELESS, _AFRESH = 100, 16


class WholeSearch(Search):
    whole = True

    def __init__(self, parts: Decomposition, goal: Goal, deadline: float) -> None:
        super().__init__(parts, goal, deadline)
        self.planned: list[np.ndarray] = []
        """Designs whose integers are to be tried before the master picks any."""
        self._rounded_at, self._entered = math.inf, 0
        self._outline: Outline | None = None
        self._patience = 15.0

    def plan_rounding(self, shared: np.ndarray) -> None:
        if (whole := self.rounded_up(shared)) is not None:
            self.planned.append(whole)

    def looks_infeasible(self, patience: float = 1) -> bool:
        """A shortfall that stays is mostly the fault of one box, so several are tried first."""
        return self.rounds > 4 * _ROUNDS_PER_BOX and super().looks_infeasible(patience)

    def _propose(self, gap: float) -> Proposal:
        """Picking takes long, so it is done rarely, and no more exactly than the gap calls for."""
        if (within := self._promising(gap)) is not None:
            return within
        offset, share = self.goal.offset, 0.1
        if self.best:
            slack = max(0.55 * self._tolerance(gap), (self.value - self.bound) / 3)
            share = min(slack / max(abs(self.value - offset), 1e-9), 1)
        chosen = self._pick(share)
        if chosen.status is not Status.INFEASIBLE:
            self.bound = max(self.bound, chosen.bound + offset)
        if chosen.shared is None:
            return chosen
        self._enter(chosen.shared)
        within = self._solve("bound", *self.box)
        return within if within.status.found else replace(chosen, shared=None)

    def _promising(self, gap: float) -> Proposal | None:
        """The master's best in this box or a planned one, if any may hold a better design."""
        while True:
            self.take_stock()
            tolerance = self._tolerance(gap) if self.best else 0
            spent = self.rounds >= self._entered + _ROUNDS_PER_BOX or self._falls_short
            if self.box is not self._everywhere and not spent:
                within = self._solve("bound", *self.box)
                promising = within.bound + self.goal.offset < self.value - 0.4 * tolerance
                if promising and within.status is not Status.INFEASIBLE:
                    return within
            if self.best and not self.planned and self.value < self._rounded_at - tolerance:
                self._rounded_at, self.box = self.value, self._box_of(self.best.shared)
                self._plan_without_crumbs(self.best.shared)
                self.plan_rounding(self.best.shared)
            if not self.planned:
                return None
            self._enter(self.planned.pop(0))

    def _plan_without_crumbs(self, shared: np.ndarray) -> None:
        """A unit that stays at its least size would rather not be built at all.

        Among few integers, the master finds that out soon enough.
        """
        parts = self.parts
        many = parts.top.integer.sum() > _FEW_INTEGERS
        if many and (smaller := self.rounded_up(0.9 * shared)) is not None:
            crumbs = parts.operative & (shared > 1e-6) & (abs(smaller - shared) < 1e-6)
            if crumbs.any():
                self.plan_rounding(np.where(crumbs, 0, shared))

    @property
    def _falls_short(self) -> bool:
        return self.best is None and self._severity > _HOPELESS

    def _pick(self, gap: float) -> Proposal:
        """The master's best with all integers free."""
        parts, goal = self.parts, self.goal
        best = self.best.shared if self.best else None
        if len(parts.cuts) <= _MOST_CUTS or parts.top.integer.sum() <= _FEW_INTEGERS:
            start = None if best is None else self._solve("bound", *self._box_of(best)).x
            master = parts.master("whole", whole=True)
            master.aim(goal.weights, goal.ranges)
            return master.solve(*self._everywhere, gap, self.deadline - time.monotonic(), start)
        self._outline = outline = self._outline or Outline(parts)
        prices = goal.weights + self.duals
        outline.catch_up(prices, self.deadline)
        seconds = min(self.deadline - time.monotonic(), self._patience)
        chosen = outline.solve(goal.weights, goal.ranges, gap, seconds, best)
        if chosen.shared is not None:
            outline.learn(chosen.shared, prices)
        # Branching longer pays once it is the time, and not the cuts, that holds the bound back.
        if chosen.status is Status.FEASIBLE:
            self._patience *= 1.5
        return chosen

    def _enter(self, shared: np.ndarray) -> None:
        self.box, self._next, self._entered = self._box_of(shared), shared, self.rounds
        if self.best is None:
            self._severity = min(self._severity, _AFRESH)

    def _box_of(self, shared: np.ndarray) -> Range:
        fixed, (lower, upper) = self.parts.top.integer, self._everywhere
        return np.where(fixed, shared.round(), lower), np.where(fixed, shared.round(), upper)

    def _runs_in_box(self) -> list[Run]:
        """A mix must not split what is whole."""
        held = (self.box[0] == self.box[1])[self.parts.top.integer].all()
        return super()._runs_in_box() if held else []
