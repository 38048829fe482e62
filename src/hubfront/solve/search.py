"""One minimisation by decomposition. The master gives the bound, and a mix of runs the design.

Each round runs the blocks at the master's best guess within a trust region, and at the prices of
the best mix. The run then either improves the mix or cuts the guess off, so the gap closes.
"""

import math
import time

import numpy as np

from hubfront.solve.block import BlockError
from hubfront.solve.decomposition import Decomposition
from hubfront.solve.goal import Blend, Goal
from hubfront.solve.master import Proposal, nearest
from hubfront.solve.mix import best_mix
from hubfront.solve.operation import Run
from hubfront.solve.problem import Range, typical
from hubfront.solve.rounding import rounded
from hubfront.solve.solver import Status

_TIDYING_ROUNDS, _MOST_FAILURES = 4, 5
# A wider gap than this asks only for any design, and says nothing of what is a small amount.
_WIDEST = 0.1
# The factor on the first penalty beyond which a shortfall may be there to stay.
_SEVERE = 30


class Search:
    """It leaves the integers among the shared columns relaxed."""

    whole = False

    def __init__(
        self, parts: Decomposition, goal: Goal, deadline: float, within: Range | None = None
    ) -> None:
        """With a range to stay ``within``, the bound holds only there."""
        self.parts, self.goal, self.deadline = parts, goal, deadline
        self.bound = -math.inf
        self.best: Blend | None = None
        self.prices = np.zeros(len(goal.weights))
        self.duals = self.prices
        """The prices that the bound rests on, where the master is linear."""
        self.box = self._everywhere = within or (parts.top.lower, parts.top.upper)
        """The part of the shared columns' range that is searched now. The bound holds for all."""
        self._floor = -math.inf
        """A bound within the box."""
        self._next: np.ndarray | None = None
        """Where to start in a new box."""
        self._led = math.inf
        self.rounds = self._failures = 0
        self._widths = np.full(len(goal.weights), 0.25)
        self._radius, self._stride, self._severity, self._retreat = 0.2, 0.03, 1.0, 0.3

    @property
    def value(self) -> float:
        return self.best.value if self.best else math.inf

    def meets(self, gap: float) -> bool:
        return self.value - self.bound <= self._tolerance(gap) < math.inf

    def _tolerance(self, gap: float) -> float:
        return max(gap * abs(self.value), self._only_ties) + 1e-7

    @property
    def _only_ties(self) -> float:
        """The value, if all of it is from the weights that break ties, and the aim is at 0."""
        weights = self.goal.weights
        main = int(abs(weights).argmax())
        if self.best is None or main == 0:
            return 0
        own = weights[main] * (self.best.shares @ [run.totals[main] for run in self.best.runs])
        return abs(self.value) if abs(own + self.goal.main_offset) <= 1e-3 * abs(self.value) else 0

    @property
    def _is_guide(self) -> bool:
        """With its integers relaxed, a search only lays cuts. It needs no design of its own."""
        return self.best is not None and not self.whole and bool(self.parts.top.integer.any())

    def _guide_gap(self, gap: float) -> float:
        return gap * self._magnitude(self.value)  # the value itself may be near 0 by chance

    def _magnitude(self, value: float) -> float:
        """Earnings may cancel costs, but the scale of the search is that of either."""
        runs = self.parts.runs
        paid = self._per_unit @ abs(runs[-1].shared) if runs and self.best is None else 0
        paid = self._per_unit @ abs(self.best.shared) if self.best else min(paid, abs(value))
        return max(abs(value), 0.3 * paid)

    def rounded_up(self, shared: np.ndarray) -> np.ndarray | None:
        """The cheapest whole design with the capacities of ``shared``."""
        parts, sums = self.parts, self.parts.capacities
        least = sums @ shared
        # What the master does without is a crumb of the mix, and not worth a unit of its own.
        if (vertex := self._solve("bound", *self.box).shared) is not None:
            least[(sums @ vertex <= 1e-6 * parts.unit) & (least < 0.005 * parts.unit)] = 0
        costs = (self.goal.weights + self.prices) @ parts.shared_accounts * parts.design
        whole = rounded(parts.top, sums, least, costs, parts.options)
        return None if whole is None else np.where(parts.design, whole, shared)

    def looks_infeasible(self, patience: float = 1) -> bool:
        """With more ``patience``, shortfalls must persist under a higher penalty."""
        severe = self._severity > _SEVERE * patience
        return self.best is None and (severe or abs(self.prices).max() > 300)

    def try_design(self, shared: np.ndarray) -> None:
        """Run the blocks near ``shared``. Where a link is NaN, its store starts half full."""
        parts = self.parts
        if len(parts.cuts) and not self.rounds:
            self._take_prices(self._solve("bound", *self._everywhere))
        target = np.where(np.isnan(shared), parts.with_links(shared) / 2, shared)
        for _ in range(10):
            allowed = nearest(parts.top, parts.cuts, target, self.box, parts.options)
            if allowed is None or self._run(allowed) < math.inf:
                return

    def advance(self, gap: float) -> Status | None:
        """One round. Gives a status once there is no more to do."""
        relaxed = self._propose(gap)
        if relaxed.status is Status.INFEASIBLE:
            return Status.INFEASIBLE
        self._floor = max(self.bound, relaxed.bound + self.goal.offset)
        self.bound = self.bound if self.whole else self._floor
        self.duals = self.prices if relaxed.prices is None else relaxed.prices
        self.take_stock()
        if self.meets(gap) or (
            self._is_guide and min(self._led, self.value) - self.bound <= self._guide_gap(gap)
        ):
            return Status.OPTIMAL
        if time.monotonic() > self.deadline:
            return Status.FEASIBLE if self.best else Status.UNKNOWN
        if self.rounds == 0:
            self._take_prices(relaxed)
        self.rounds += 1
        try:
            self._explore(gap, relaxed.shared)
        except BlockError:  # mostly numerical, and gone at a slightly different guess
            self._failures += 1
            self._radius *= 0.77
            if self._failures > _MOST_FAILURES:
                raise
        return None

    def tidy(self, gap: float) -> None:
        """Try to do without what a mix has mere crumbs of, such as 3 kW of a fuel cell."""
        if self.best is None or gap > _WIDEST or not self.meets(gap):
            return
        found, (lower, upper) = self.best, self.box
        shared = found.shared
        sizes = np.array([run.shared for run in self.parts.runs]) - lower
        crumbs = self.parts.design & (shared > lower + 1e-9) & (sizes.min(axis=0) <= 1e-9)
        crumbs &= self._per_size * (shared - lower) < 0.5 * gap * abs(found.value)
        crumbs &= shared - lower < 0.02 * self.parts.unit + 0.01 * sizes.max(axis=0)
        if not crumbs.any():
            return
        self.box = lower, np.where(crumbs | (self.parts.design & (shared <= lower)), lower, upper)
        self.best = None
        try:
            self.take_stock()
            for attempt in range(_TIDYING_ROUNDS):
                if self.meets(gap):
                    break
                if attempt == 0:
                    self.try_design(shared.clip(*self.box))
                else:
                    self._explore(gap, None)
                self.take_stock()
        finally:
            self.box, self.best = (lower, upper), self.best if self.meets(gap) else found

    def settle(self) -> None:
        """Operate the best mix's design anew, which can only improve it."""
        if self.best and len(self.best.runs) > 1:
            parts, goal = self.parts, self.goal
            x = parts.operation.settle(
                self.best.x, goal.weights, 100 * self._penalty, goal.ranges, self.deadline
            )
            run = parts.as_run(x)
            parts.runs.append(run)
            self.best = Blend(goal.weights @ run.totals + goal.offset, [run], np.ones(1))

    def take_stock(self) -> None:
        """Find the best feasible mix within the box."""
        runs = [run for run in self._runs_in_box() if not run.unmet]
        totals = np.array([run.totals for run in runs]).reshape(len(runs), len(self.prices))
        values = totals @ self.goal.weights + self.goal.offset
        mix = best_mix(values, totals, self.goal.ranges, self.parts.options)
        if mix and mix.value < self.value:
            used = np.flatnonzero(mix.shares)
            self.best = Blend(mix.value, [runs[i] for i in used], mix.shares[used])

    def _propose(self, gap: float) -> Proposal:
        return self._solve("bound", *self.box)

    def _take_prices(self, relaxed: Proposal) -> None:
        """The master's duals are a fair start, once its bound is of some worth."""
        if relaxed.prices is not None and relaxed.value + self.goal.offset > 0.3 * abs(self._level):
            self.prices = relaxed.prices
            self._widths = np.maximum(0.3 * abs(self.prices), 0.1)

    @property
    def _level(self) -> float:
        """Roughly the objective's value, by the latest run."""
        runs = self.parts.runs
        return self.goal.weights @ runs[-1].totals + self.goal.offset if runs else 0

    def _runs_in_box(self) -> list[Run]:
        lower, upper = self.box[0] - 1e-9, self.box[1] + 1e-9
        return [
            r for r in self.parts.runs if (lower <= r.shared).all() and (r.shared <= upper).all()
        ]

    def _explore(self, gap: float, relaxed: np.ndarray | None) -> None:
        runs = self._runs_in_box()
        if not runs:
            usual = np.where(self.parts.design, self.parts.unit, np.nan)
            if self._next is not None and self.parts.runs:
                target, self._next = self._next, None
                self.try_design(target)
            elif relaxed is not None and self.parts.runs:
                self._run(relaxed.clip(*self.box))
            else:
                self.try_design(self.best.shared if self.best else usual)
            return
        lead, free = self._lead(runs)
        self._led = lead.value if free else math.inf
        unmet = lead.shares @ [run.unmet for run in lead.runs]
        # Once shortfalls, and not the cuts, make up most of the gap, they are too cheap.
        settled = max(
            0.3 * min(gap, _WIDEST) * abs(lead.value),
            0.05 * min(self.value - lead.value, self._magnitude(lead.value)),
        )
        if unmet and free and lead.value - self._floor <= settled:
            self._severity *= 2 if self._severity < _SEVERE else 4
            lead, _ = self._lead(runs)
        # Leads may close in on a design for ever from the side of too little. Feasible designs
        # are convex, so some of those between the lead and the best one serve all demand.
        behind = self.value - lead.value > max(lead.value - self._floor, self._tolerance(gap))
        if unmet and free and behind and self.best and self.rounds % 2 == 0 and self._holds_best:
            self._run(lead.shared + self._retreat * (self.best.shared - lead.shared))
            short = self.parts.runs[-1].unmet
            self._retreat = min(self._retreat * (2 if short else 0.7), 0.8)
            return
        # The region never reaches sizes far beyond the lead's, which the cuts may still overrate.
        far = lead.value - self._floor > 2 * self._magnitude(lead.value)
        if far and relaxed is not None and self.rounds > 4 and self.rounds % 2 and gap <= _WIDEST:
            worth = self._run(lead.shared + self._stride * (relaxed.clip(*self.box) - lead.shared))
            self._stride = min(self._stride * (3 if worth < lead.value else 1.2), 1)
            return
        guess = self._guess(lead)
        if guess is None or guess.shared is None:
            self._run(lead.shared)
            return
        value = self._run(guess.shared)
        kept = (lead.value - value) / max(lead.value - guess.value - self.goal.offset, 1e-12)
        self._radius = min(self._radius * (1.5 if kept > 0.5 else 1 if kept > 0 else 0.6), 2)

    @property
    def _holds_best(self) -> bool:
        own = set(map(id, self._runs_in_box()))
        return self.best is not None and own.issuperset(map(id, self.best.runs))

    def _lead(self, runs: list[Run]) -> tuple[Blend, bool]:
        """The best mix if shortfalls and overruns are paid for; and whether it has no overrun.

        Its prices are kept near the last ones, since a leap in them costs the blocks much work.
        """
        goal, (lower, upper) = self.goal, self.goal.ranges
        lowest = np.maximum(self.prices - self._widths, np.where(np.isfinite(lower), -np.inf, 0))
        highest = np.minimum(self.prices + self._widths, np.where(np.isfinite(upper), np.inf, 0))
        totals = np.array([run.totals for run in runs])
        values = (
            totals @ goal.weights + goal.offset + self._penalty * np.array([r.unmet for r in runs])
        )
        mix = best_mix(values, totals, goal.ranges, self.parts.options, (lowest, highest))
        if mix is None and len(runs) > 1:  # runs that are far off can upset the solver
            return self._lead([runs[i] for i in values.argsort()[: len(runs) // 2]])
        if mix is None:
            raise ArithmeticError("no mix of runs")
        self.prices = mix.prices.clip(lowest, highest)
        held = (abs(mix.traded) > 1e-7) & (abs(self.prices) > 1e-9)
        narrower = np.maximum(self._widths / 1.5, np.maximum(0.15 * abs(self.prices), 0.05))
        self._widths = np.where(held, 2 * self._widths, narrower)
        used = np.flatnonzero(mix.shares)
        return Blend(mix.value, [runs[i] for i in used], mix.shares[used]), not held.any()

    def _guess(self, lead: Blend) -> Proposal | None:
        """The master's best in a region round the lead that is just wide enough to matter."""
        parts, centre = self.parts, lead.shared
        # A size near zero may move as far as a fiftieth of the objective would pay for.
        worth = 0.02 * self._magnitude(min(abs(lead.value), abs(self.value)))
        floor = np.minimum(worth / np.maximum(self._per_size, 1e-12), 100 * parts.unit)
        reach = parts.with_links(np.maximum(abs(centre), np.maximum(floor, 1e-3 * parts.unit)))
        reach[reach == 0] = parts.unit
        reach[parts.design & ~parts.operative] = np.inf  # the pieces of a cost follow their size
        # The region must promise a good part of the gap, or the cuts would be too close to help.
        wanted = min(0.4 * (lead.value - self._floor), 0.1 * self._magnitude(lead.value))
        for _ in range(12):
            ends = (
                (centre - self._radius * reach).clip(*self.box),
                (centre + self._radius * reach).clip(*self.box),
            )
            guess = self._solve("region", *ends)
            if guess.status is Status.UNBOUNDED:
                return None
            if guess.status.found and lead.value - guess.value - self.goal.offset >= wanted:
                break
            self._radius *= 2
        return guess

    def _run(self, shared: np.ndarray) -> float:
        """Run the blocks, and give the result's worth at the present prices."""
        goal, prices, penalty = self.goal, self.goal.weights + self.prices, self._penalty
        sides = np.where(
            self.prices > 0, goal.ranges[1], np.where(self.prices < 0, goal.ranges[0], 0)
        )
        constant = goal.offset - self.prices @ sides
        run = self.parts.run(shared, prices, penalty, self.deadline)
        if run is None:
            return math.inf
        unpunished = constant + prices @ run.totals
        worth = unpunished + penalty * run.unmet
        if run.unmet and unpunished < self.value and (mended := self.parts.repair(run, prices)):
            return min(worth, constant + prices @ mended.totals)
        return worth

    def _solve(self, purpose: str, lower: np.ndarray, upper: np.ndarray) -> Proposal:
        master = self.parts.master(purpose)
        master.aim(self.goal.weights, self.goal.ranges)
        return master.solve(lower, upper)

    @property
    def _per_unit(self) -> np.ndarray:
        return abs((self.goal.weights + self.prices) @ self.parts.shared_accounts)

    @property
    def _per_size(self) -> np.ndarray:
        """Likewise, but a size whose cost is in its pieces has theirs, on average."""
        top, own = self.parts.top, self._per_unit * ~self.parts.top.integer
        rows = top.matrix[top.row_lower == top.row_upper].astype(bool)
        pieces = rows.T @ (rows @ own) / np.maximum(rows.T @ (rows @ (own > 0).astype(int)), 1)
        return np.where(self.parts.operative & (own == 0), pieces, self._per_unit)

    @property
    def _penalty(self) -> float:
        """To begin with, a unit unmet in one step costs what a unit of size does in a year."""
        sizes = self.parts.operative & ~self.parts.top.integer
        return self._severity * max(typical(self._per_size[sizes]), 30)
