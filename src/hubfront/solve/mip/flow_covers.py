"""Flow covers: cuts for a flow that is 0 while off, and at least L(z) while on. z is the design.

Take a row that limits the flow, and write each of its other columns as a distance from one of that
column's bounds. With the distances that raise the flow summed as *surplus*, the row implies

    flow ≤ h(z) + surplus,   surplus ≥ 0

For example, h is the demand of a step, and the surplus is what a store takes beside it. Choose
ρ ≥ 0 such that h(z) ≤ ρ · L(z) for every design in a box. The flow's *floor* is L(z) while the unit
is on, and 0 while it is off. So in that box

    flow ≤ ρ · floor + surplus

since the row gives this while on, and the flow is 0 while off. A relaxation that has no column for
the floor puts the flow in its place, which is no less. Only ρ depends on the box, and nothing on
the caps, so one pool of covers serves a whole front.
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem import Affine, Problem, Range, Switching
from hubfront.solve.problem.propagation import activity_range, implied_bounds, variable_bounds
from hubfront.solve.tolerances import COVER_MARGIN
from hubfront.solve.tuning import TREE


@dataclass(frozen=True)
class FlowCovers:
    """A pool of covers. Each map gives one term of every cover from the columns."""

    flow: Affine
    floor: Affine
    min_load: Affine
    """L(z)."""
    room: Affine
    """h(z)."""
    surplus: Affine

    def __add__(self, other: "FlowCovers") -> "FlowCovers":
        """The covers of both pools, without duplicates."""
        both = [Affine.joined(pair) for pair in zip(self._maps, other._maps, strict=True)]
        probe = np.random.default_rng(0).random(self.flow.matrix.shape[1])
        hashes = sum(number * term(probe) for number, term in enumerate(both, start=1))
        return FlowCovers(*both).keeping(np.sort(np.unique(hashes, return_index=True)[1]))

    def keeping(self, keep: np.ndarray) -> "FlowCovers":
        return FlowCovers(*(term.rows(keep) for term in self._maps))

    def without_dropped_floors(self, kept: np.ndarray) -> "FlowCovers":
        """The covers for a relaxation that has only the ``kept`` columns."""
        lost = abs(self.floor.matrix) @ ~kept > 0
        both = Affine.joined([self.floor, self.flow])
        return replace(self, floor=both.rows(np.arange(len(lost)) + len(lost) * lost))

    def ratios(self, box: Range) -> np.ndarray:
        """Each cover's ρ: the most h over the least L in the box. Infinite if there is no cut."""
        min_load = activity_range(self.min_load.matrix, *box)[0] + self.min_load.offset
        room = activity_range(self.room.matrix, *box)[1] + self.room.offset
        room = (room + COVER_MARGIN).clip(min=0)
        has_min_load = min_load > TREE.min_violation
        ratios = np.divide(room, min_load, out=np.full(len(room), np.inf), where=has_min_load)
        return np.where(ratios < TREE.max_cover_ratio, ratios, np.inf)

    def violations(self, box: Range, x: np.ndarray, floors: np.ndarray) -> np.ndarray:
        ratios, flows = self.ratios(box), self.flow(x)
        excess = flows - ratios.clip(max=TREE.max_cover_ratio) * floors - self.surplus(x)
        is_large = excess > TREE.min_violation + TREE.min_violation_share * flows
        return np.where(np.isfinite(ratios) & is_large, excess, 0)

    def rows(self, box: Range) -> Affine:
        """The cuts that hold in a box, each as a map that is at most 0."""
        ratios = self.ratios(box)
        has_floor = abs(self.floor.matrix - self.flow.matrix).sum(axis=1) > 0
        useful = np.where(has_floor, np.isfinite(ratios), ratios < 1 - TREE.min_violation_share)
        cuts = self.keeping(useful)
        return cuts.flow - cuts.floor.times(ratios[useful]) - cuts.surplus

    @property
    def _maps(self) -> list[Affine]:
        return [getattr(self, field.name) for field in fields(self)]


class CoverSeparator:
    """Finds the covers that the solution of a relaxation violates."""

    def __init__(self, problem: Problem) -> None:
        count = len(problem.semicontinuous.offset)
        triples = problem.semicontinuous
        flows, floor, min_load = (triples.rows(np.arange(k, count, 3)) for k in range(3))
        # Presolve leaves each such flow a multiple of one column, unless it is fixed.
        plain = (np.diff(flows.matrix.indptr) == 1) & (flows.offset == 0)
        plain &= (flows.matrix.sum(axis=1) > 0) & (abs(min_load.matrix) @ ~problem.design == 0)
        self._column, per_flow = flows.matrix[plain].indices, 1 / flows.matrix[plain].data
        self._floor = floor.rows(plain).times(per_flow)
        self._min_load = min_load.rows(plain).times(per_flow)

        switching = problem.switching > Switching.NONE
        problem = problem.keeping_rows(abs(problem.matrix) @ switching == 0)
        self._design, count = problem.design, len(problem.lower)
        self._lower, self._upper = implied_bounds(problem)
        limits, flow, size, room, share = variable_bounds(problem, upper=True)
        shares = sparse.csr_array((share, (flow, size)), (count, count))
        self._limit = Affine(shares, np.full(count, np.inf))
        self._limit.offset[flow] = room
        usable = np.diff(problem.matrix.indptr) <= TREE.max_cover_entries
        usable[limits] = False
        # Each side of a row as "≤". A flow's own upper bound is one too.
        same = sparse.eye_array(count, format="csr")[self._column]
        rows = sparse.vstack([problem.matrix[usable], -problem.matrix[usable], same], format="csr")
        sides = np.r_[problem.row_upper[usable], -problem.row_lower[usable]]
        sides = np.r_[sides, problem.upper[self._column]]
        self._rows, self._sides = rows[np.isfinite(sides)], sides[np.isfinite(sides)]
        self._by_column = sparse.csc_array(self._rows.maximum(0))
        self._by_column.eliminate_zeros()

    def __call__(self, x: np.ndarray, kept: np.ndarray) -> FlowCovers:
        """For each flow that is not fully on, the cover that it violates most.

        A floor that is not in the ``kept`` columns is taken as half of what it could be.
        """
        flows, min_load = x[self._column], self._min_load(x)
        lost = abs(self._floor.matrix) @ ~kept > 0
        floors = np.where(lost, np.minimum(flows, min_load / 2), self._floor(x))
        is_partly_on = floors < (1 - TREE.min_violation_share) * min_load
        low = np.flatnonzero((flows > TREE.min_violation) & is_partly_on)
        at = self._by_column[:, self._column[low]].tocoo()
        chosen = low[at.col]
        covers = self._covers(x, chosen, at.row, at.data, floors[chosen] / min_load[chosen])
        violated = covers.violations((x, x), x, floors[chosen])
        order = np.lexsort((-violated, chosen))
        worst = order[np.unique(chosen[order], return_index=True)[1]]
        return covers.keeping(worst[violated[worst] > 0])

    def _covers(
        self, x: np.ndarray, flows: np.ndarray, rows: np.ndarray, entry: np.ndarray, on: np.ndarray
    ) -> FlowCovers:
        """A cover for each of the ``flows``, from its row, in which it has this ``entry``."""
        column, count = self._column[flows], len(flows)
        shape = count, len(x)
        at = (sparse.diags_array(-1 / entry) @ self._rows[rows]).tocoo()
        rest = at.col != column[at.row]
        row, other, gain = at.row[rest], at.col[rest], at.data[rest]

        # A column that raises the flow is surplus above its lower bound, or else room up to its
        # upper bound: whichever x violates more. For one that lowers the flow, the bounds swap.
        limit, is_size = self._limit(x)[other], self._design[other]
        ends = np.array([self._lower[other], np.minimum(limit, self._upper[other])])
        near, far = np.where(gain > 0, ends, ends[::-1])
        with np.errstate(invalid="ignore"):
            nearer = ~(abs(x[other] - near) > on[row] * abs(far - near))
        is_surplus = np.isfinite(near) & nearer & ~is_size
        at_upper = (gain > 0) != is_surplus
        by_size = at_upper & (limit < self._upper[other])
        end = np.where(at_upper, self._upper[other], self._lower[other])
        end = np.where(by_size, self._limit.offset[other], end)

        def terms(which: np.ndarray) -> Affine:
            entries = gain[which], (row[which], other[which])
            return Affine(sparse.csr_array(entries, shape), np.zeros(count))

        def at_ends(which: np.ndarray) -> Affine:
            constant = np.bincount(row[which], (gain * end)[which], count)
            return Affine(terms(which & by_size).matrix @ self._limit.matrix, constant)

        flow = sparse.csr_array((np.ones(count), (np.arange(count), column)), shape)
        sizes = Affine(terms(is_size).matrix, self._sides[rows] / entry)
        return FlowCovers(
            Affine(flow, np.zeros(count)),
            self._floor.rows(flows),
            self._min_load.rows(flows),
            room=sizes + at_ends(~is_size),
            surplus=terms(is_surplus) - at_ends(is_surplus),
        )
