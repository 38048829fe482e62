"""Benders decomposition in which whole units and the pieces of cost curves stay integer.

The loop works under one *assignment* of the integers at a time. Once the cuts show that it holds
nothing better, the integer master picks another, and that master's bound holds for all.
"""

import math
from dataclasses import replace

import numpy as np

from hubfront.solve.heuristics.rounding import round_up_shared
from hubfront.solve.lp.benders.loop import BendersLoop
from hubfront.solve.lp.benders.master import MasterSolution
from hubfront.solve.lp.benders.subproblems import SubproblemSolution
from hubfront.solve.mip.aggregated_master import AggregatedMaster
from hubfront.solve.problem import Range
from hubfront.solve.request import Status
from hubfront.solve.tolerances import RESOLUTION
from hubfront.solve.tuning import BENDERS


class IntegerBendersLoop(BendersLoop):
    is_integer = True

    def __init__(self, relaxed: BendersLoop) -> None:
        """Goes on from the loop that had the integers relaxed, and has laid the cuts."""
        super().__init__(relaxed.decomposition, relaxed.objective)
        self.bound, self.prices = relaxed.bound, relaxed.prices
        self.queued: list[np.ndarray] = []
        """Shared values whose assignments are tried before the master picks any."""
        self._rounded_at, self._entered_in_round = math.inf, 0
        self._master_work = BENDERS.first_master_work
        self._aggregated: AggregatedMaster | None = None
        if relaxed.best:
            self._queue_rounding(relaxed.best.shared)
        if (start := self.search.incumbent.start) is not None:
            place = 0 if self.search.incumbent else 1
            self.queued.insert(place, start[self.decomposition.blocks.shared])

    def looks_infeasible(self, patience: float = 1) -> bool:
        """A lasting shortfall is mostly the fault of one assignment, so several are tried first."""
        has_tried_several = self.rounds > 4 * BENDERS.rounds_per_assignment
        return has_tried_several and super().looks_infeasible(patience)

    def _solve_master(self) -> MasterSolution:
        """The integer master is slow, so it is solved rarely, and no finer than the gap needs."""
        if (master := self._promising_assignment()) is not None:
            return master
        offset, gap = self.objective.offset, BENDERS.first_master_gap
        if self.best:
            absolute = max(BENDERS.master_gap * self.allowed_gap, (self.value - self.bound) / 3)
            gap = min(absolute / max(abs(self.value - offset), 1e-9), 1)
        chosen = self._solve_integer_master(gap)
        self.bound = max(self.bound, chosen.bound + offset)
        if chosen.shared is None:
            return chosen
        self._enter(chosen.shared)
        master = self.master_in(self.box)
        return master if master.status.found else replace(chosen, shared=None)

    def _promising_assignment(self) -> MasterSolution | None:
        """The master's optimum under this assignment or a queued one, if any may beat the best."""
        while True:
            self.update_best()
            is_hopeless = self.best is None and self._penalty_factor > BENDERS.hopeless_penalty
            is_spent = self.rounds >= self._entered_in_round + BENDERS.rounds_per_assignment
            if self.box is not self._everywhere and not is_spent and not is_hopeless:
                master, gain = self.master_in(self.box), BENDERS.assignment_gain * self.allowed_gap
                if master.bound + self.objective.offset < self.value - gain:
                    return master
            if self.best and not self.queued and self.value < self._rounded_at - self.allowed_gap:
                self._rounded_at, self.box = self.value, self._box_of(self.best.shared)
                self._queue_without_smallest_units(self.best.shared)
                self._queue_rounding(self.best.shared)
            if not self.queued:
                return None
            self._enter(self.queued.pop(0))

    def _queue_rounding(self, shared: np.ndarray) -> None:
        if (rounded := round_up_shared(self, shared)) is not None:
            self.queued.append(rounded)

    def _queue_without_smallest_units(self, shared: np.ndarray) -> None:
        """A unit that cannot shrink by a tenth is at its least size, and may be better unbuilt.

        Among few integers, the master finds that out soon enough.
        """
        if self._has_many_integers and (smaller := round_up_shared(self, 0.9 * shared)) is not None:
            built = self.decomposition.capacity & (shared > RESOLUTION)
            if (smallest := built & np.isclose(smaller, shared)).any():
                self._queue_rounding(np.where(smallest, 0, shared))

    def _solve_integer_master(self, gap: float) -> MasterSolution:
        parts, objective, budget = self.decomposition, self.objective, self.search.budget
        start, work = self.best.shared if self.best else None, self.search.options.work
        if len(parts.cuts) <= BENDERS.many_cuts or not self._has_many_integers:
            master = parts.master("integer", integer=True)
            master.set_objective(objective.weights, objective.ranges)
            return master.solve_integer(gap, budget.seconds_left, work, start)
        self._aggregated = aggregated = self._aggregated or AggregatedMaster(parts)
        prices = objective.weights + self.duals
        aggregated.add_cuts_at_new_designs(prices, budget.deadline)
        chosen = aggregated.solve(objective, gap, min(work, self._master_work), start)
        if chosen.shared is not None:
            aggregated.add_cuts_at(chosen.shared, prices)
        # Branching longer pays once it is the work, and not the cuts, that holds the bound back.
        self._master_work *= 1.5 if chosen.status is Status.FEASIBLE else 1
        return chosen

    @property
    def _has_many_integers(self) -> bool:
        return self.decomposition.shared_rows.integer.sum() > BENDERS.many_integers

    def _enter(self, shared: np.ndarray) -> None:
        self.box, self._box_start = self._box_of(shared), shared
        self._entered_in_round = self.rounds
        if self.best is None:
            self._penalty_factor = min(self._penalty_factor, BENDERS.restart_penalty)

    def _box_of(self, shared: np.ndarray) -> Range:
        rows = self.decomposition.shared_rows
        return rows.bounds_fixing(rows.integer, shared.round())

    def _solutions_in_box(self) -> list[SubproblemSolution]:
        """None until the integers are fixed, since a combination would make them fractional."""
        is_fixed = (self.box[0] == self.box[1])[self.decomposition.shared_rows.integer].all()
        return super()._solutions_in_box() if is_fixed else []
