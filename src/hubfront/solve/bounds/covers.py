"""Cuts for a flow that is 0 while off, and at least L(z) while on. z is the design.

Take a row that holds the flow, and put in it each other column's distance from one of its bounds:

    flow ≤ h(z) + surplus,   surplus ≥ 0

such as the demand of a step, and what a store takes beside it. Let h(z) ≤ ρ · L(z) for every design
in a box, with ρ ≥ 0. The flow's *floor* is L(z) while on and 0 while off, so in that box

    flow ≤ ρ · floor + surplus

A relaxation that has no floor puts the flow in its place, which is no less. These are flow covers.
Only ρ depends on the box, and nothing on the caps, so one pool of them serves a whole front.
"""

from dataclasses import dataclass, fields, replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem import Affine, Problem, Range
from hubfront.solve.problem.ranges import activity_range, implied, size_limits

# A breach is worth a row if it is above this in scaled units, and this share of its flow.
_TRACE, _LEAST_SHARE = 1e-2, 0.02
# With a larger ρ, a cut says less than the unit's own size does.
_STEEPEST = 100
# A longer row sums over many steps, and would make a dense and weak cut.
_MOST_ENTRIES = 60
# Added to h(z), so that no rounding makes a cut too deep.
_MARGIN = 1e-4


@dataclass(frozen=True)
class Covers:
    """Each map has a row for every cut."""

    flow: Affine
    floor: Affine
    least: Affine
    """L(z)."""
    room: Affine
    """h(z)."""
    surplus: Affine

    def __add__(self, other: "Covers") -> "Covers":
        """Without repeats."""
        both = [Affine.joined(pair) for pair in zip(self._maps, other._maps, strict=True)]
        probe = np.random.default_rng(0).random(self.flow.matrix.shape[1])
        marks = sum(number * own(probe) for number, own in enumerate(both, start=1))
        return Covers(*both).keeping(np.sort(np.unique(marks, return_index=True)[1]))

    def keeping(self, keep: np.ndarray) -> "Covers":
        return Covers(*(own.rows(keep) for own in self._maps))

    def within(self, kept: np.ndarray) -> "Covers":
        """For a relaxation that has only the ``kept`` columns."""
        lost = abs(self.floor.matrix) @ ~kept > 0
        both = Affine.joined([self.floor, self.flow])
        return replace(self, floor=both.rows(np.arange(len(lost)) + len(lost) * lost))

    def ratios(self, box: Range) -> np.ndarray:
        """ρ, which is infinite where the box allows no cut."""
        least = activity_range(self.least.matrix, *box)[0] + self.least.offset
        room = activity_range(self.room.matrix, *box)[1] + self.room.offset
        room = (room + _MARGIN).clip(min=0)
        ratios = np.divide(room, least, out=np.full(len(room), np.inf), where=least > _TRACE)
        return np.where(ratios < _STEEPEST, ratios, np.inf)

    def breaches(self, box: Range, x: np.ndarray, floors: np.ndarray) -> np.ndarray:
        ratios, flows = self.ratios(box), self.flow(x)
        excess = flows - ratios.clip(max=_STEEPEST) * floors - self.surplus(x)
        return np.where(np.isfinite(ratios) & (excess > _TRACE + _LEAST_SHARE * flows), excess, 0)

    def rows(self, box: Range) -> Affine:
        """The cuts that hold in a box, each as a map that is at most 0."""
        ratios = self.ratios(box)
        has_floor = abs(self.floor.matrix - self.flow.matrix).sum(axis=1) > 0
        useful = np.where(has_floor, np.isfinite(ratios), ratios < 1 - _LEAST_SHARE)
        own = self.keeping(useful)
        return own.flow - own.floor.times(ratios[useful]) - own.surplus

    @property
    def _maps(self) -> list[Affine]:
        return [getattr(self, field.name) for field in fields(self)]


class Separator:
    """Finds the covers that a relaxation's solution breaks."""

    def __init__(self, problem: Problem) -> None:
        count = len(problem.thresholds.offset)
        flows, floor, least = (problem.thresholds.rows(np.arange(k, count, 3)) for k in range(3))
        # Presolve leaves each such flow a multiple of one column, unless it is fixed.
        plain = (np.diff(flows.matrix.indptr) == 1) & (flows.offset == 0)
        plain &= (flows.matrix.sum(axis=1) > 0) & (abs(least.matrix) @ ~problem.design == 0)
        self._column, per_flow = flows.matrix[plain].indices, 1 / flows.matrix[plain].data
        self._floor, self._least = (own.rows(plain).times(per_flow) for own in (floor, least))

        problem = problem.keeping_rows(abs(problem.matrix) @ (problem.switching > 0) == 0)
        self._design, count = problem.design, len(problem.lower)
        self._lower, self._upper = implied(problem)
        limits, flow, size, room, share = size_limits(problem, upper=True)
        shares = sparse.csr_array((share, (flow, size)), (count, count))
        self._limit = Affine(shares, np.full(count, np.inf))
        self._limit.offset[flow] = room
        usable = np.diff(problem.matrix.indptr) <= _MOST_ENTRIES
        usable[limits] = False
        # Each side of a row as "≤". A flow's own upper bound is one too.
        same = sparse.eye_array(count, format="csr")[self._column]
        rows = sparse.vstack([problem.matrix[usable], -problem.matrix[usable], same], format="csr")
        sides = np.r_[problem.row_upper[usable], -problem.row_lower[usable]]
        sides = np.r_[sides, problem.upper[self._column]]
        self._rows, self._sides = rows[np.isfinite(sides)], sides[np.isfinite(sides)]
        self._by_column = sparse.csc_array(self._rows.maximum(0))
        self._by_column.eliminate_zeros()

    def __call__(self, x: np.ndarray, kept: np.ndarray) -> Covers:
        """For each flow that is not fully on, the cover that it breaks most.

        A floor that is not in the ``kept`` columns is taken as half of what it could be.
        """
        flows, least = x[self._column], self._least(x)
        lost = abs(self._floor.matrix) @ ~kept > 0
        floors = np.where(lost, np.minimum(flows, least / 2), self._floor(x))
        low = np.flatnonzero((flows > _TRACE) & (floors < (1 - _LEAST_SHARE) * least))
        at = self._by_column[:, self._column[low]].tocoo()
        own = low[at.col]
        covers = self._covers(x, own, at.row, at.data, floors[own] / least[own])
        broken = covers.breaches((x, x), x, floors[own])
        order = np.lexsort((-broken, own))
        worst = order[np.unique(own[order], return_index=True)[1]]
        return covers.keeping(worst[broken[worst] > 0])

    def _covers(
        self, x: np.ndarray, own: np.ndarray, rows: np.ndarray, entry: np.ndarray, on: np.ndarray
    ) -> Covers:
        """Of the flows ``own``, each from a row in which it has this ``entry``."""
        column, count = self._column[own], len(own)
        shape = count, len(x)
        at = (sparse.diags_array(-1 / entry) @ self._rows[rows]).tocoo()
        rest = at.col != column[at.row]
        row, other, gain = at.row[rest], at.col[rest], at.data[rest]

        # A column that raises the flow is surplus above its lower end, or else room up to its
        # upper end: whichever x breaks more. For one that lowers the flow, the ends swap.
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
        return Covers(
            Affine(flow, np.zeros(count)),
            self._floor.rows(own),
            self._least.rows(own),
            room=sizes + at_ends(~is_size),
            surplus=terms(is_surplus) - at_ends(is_surplus),
        )
