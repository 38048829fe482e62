"""The master problem: all that the cuts so far say about the shared columns."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import sparse

from hubfront.solve.backends import Options, Status, open_solver
from hubfront.solve.decomposition.cuts import Cuts
from hubfront.solve.problem import Program, Range
from hubfront.solve.problem.parts import wishing
from hubfront.solve.problem.scaling import USUAL, row_scales

# A range is widened by this, for the solver's tolerance.
_MARGIN = 1e-3


@dataclass(frozen=True)
class Proposal:
    status: Status
    bound: float
    value: float = math.inf
    shared: np.ndarray | None = None
    prices: np.ndarray | None = None
    cut_duals: np.ndarray | None = None
    row_duals: np.ndarray | None = None
    x: np.ndarray | None = None


class Master:
    """Its columns are the shared ones, then each block's part of each account, in its ``unit``."""

    def __init__(
        self, top: Program, accounts: sparse.csr_array, ranges: Range, unit: float, options: Options
    ) -> None:
        """``top`` and ``accounts`` are in the shared columns; ``ranges`` by block and account."""
        blocks, self._accounts = ranges[0].shape
        self._shared, self._unit, self._top = len(top.lower), unit, top
        parts = [sparse.eye_array(self._accounts)] * blocks
        self._totals = sparse.hstack([accounts / unit, *parts], "csr")
        own, free = top.matrix.copy(), np.full(self._accounts, np.inf)
        own.resize(len(top.row_lower), self._totals.shape[1])
        program = Program(
            sparse.vstack([self._totals, own], format="csr"),
            np.concatenate([-free, top.row_lower]),
            np.concatenate([free, top.row_upper]),
            np.concatenate([top.lower, ranges[0].ravel() / unit]),
            np.concatenate([top.upper, ranges[1].ravel() / unit]),
            np.concatenate([top.integer, np.zeros(ranges[0].size, bool)]),
        )
        self._solver, self._rows = open_solver(program, options), len(program.row_lower)
        self._cut_scales = np.zeros(0)

    def aim(self, weights: np.ndarray, ranges: Range) -> None:
        """Minimise weights · accounts, with each account in its range."""
        self._solver.set_costs(USUAL * weights @ self._totals)
        self._solver.set_row_bounds(np.arange(self._accounts), *np.array(ranges) / self._unit)

    def catch_up(self, pool: Cuts) -> None:
        """Add the cuts at the end of the pool that are new here."""
        cuts = pool[np.arange(len(self._cut_scales), len(pool))]
        if not len(cuts):
            return
        rows, at = np.nonzero(cuts.prices)
        entries = self._unit * cuts.prices[rows, at], (rows, cuts.block[rows] * self._accounts + at)
        parts = sparse.csr_array(entries, (len(cuts), self._totals.shape[1] - self._shared))
        matrix = sparse.hstack([-cuts.slopes, parts], format="csr")
        scale = row_scales(matrix, np.ones(matrix.shape[1]), np.zeros(matrix.shape[1], bool))
        matrix = sparse.csr_array(matrix / scale[:, None])
        self._solver.add_rows(matrix, cuts.constant / scale, np.full(len(cuts), np.inf))
        self._cut_scales = np.append(self._cut_scales, scale)

    def solve(
        self,
        lower: np.ndarray,
        upper: np.ndarray,
        gap: float = 0,
        seconds: float = math.inf,
        start: np.ndarray | None = None,
    ) -> Proposal:
        """The best by the cuts, with the shared columns in a box. ``start`` is a proposal's x."""
        self._solver.set_bounds(np.arange(self._shared), lower, upper)
        result, unit = self._solver.solve(gap, seconds, start), self._unit / USUAL
        if not result.status.found:
            return Proposal(result.status, result.bound * unit)
        shared = result.x[: self._shared].clip(lower, upper)
        shared = np.where(self._top.integer, shared.round(), shared)
        bound, value = result.bound * unit, result.objective * unit
        proposal = Proposal(result.status, bound, value, shared, x=result.x)
        if not len(duals := result.row_duals * unit):
            return proposal
        of_accounts, of_rows, of_cuts = np.split(duals, [self._accounts, self._rows])
        prices, of_cuts = -of_accounts / self._unit, of_cuts.clip(min=0) / self._cut_scales
        return replace(proposal, prices=prices, cut_duals=of_cuts, row_duals=of_rows)

    def pick(self, gap: float, seconds: float, work: float, start: np.ndarray | None) -> Proposal:
        """The best anywhere, with the integers whole. ``start`` is in the shared columns."""
        top, x, self._solver.most_work = self._top, None, work
        if start is not None:
            x = self.solve(*top.holding(top.integer, start.round()), seconds=seconds).x
        return self.solve(top.lower, top.upper, gap, seconds, x)

    def by_block(self, proposal: Proposal) -> np.ndarray:
        """A row per block, with its part of each account."""
        assert proposal.x is not None
        return proposal.x[self._shared :].reshape(-1, self._accounts) * self._unit

    def reach(self, columns: np.ndarray, weights: np.ndarray, value: float) -> Range:
        """The range of some shared columns while weights · accounts ≤ value. Spoils this master."""
        row = sparse.csr_array([weights @ self._totals])
        self._solver.add_rows(row, np.array([-np.inf]), np.array([value / self._unit]))
        ends = np.zeros((2, len(columns)))
        for (side, sign), (index, column) in product(enumerate((1, -1)), enumerate(columns)):
            self._solver.set_costs(1.0 * sign * (np.arange(row.shape[1]) == column))
            least = self._solver.solve().bound
            ends[side, index] = sign * (least - _MARGIN if least < math.inf else -math.inf)
        return ends[0], ends[1]


def nearest(
    top: Program, pool: Cuts, target: np.ndarray, box: Range, options: Options
) -> np.ndarray | None:
    """The shared values closest to ``target`` that meet their own rows and the unpriced cuts."""
    rules, same = pool[np.flatnonzero(~pool.prices.any(axis=1))], sparse.eye_array(len(target))
    program = replace(top, lower=box[0], upper=box[1], integer=top.integer & False)
    program = program.with_rows(-rules.slopes, rules.constant, np.inf)
    program = wishing(program, sparse.vstack([same, -same]), np.append(target, -target))
    result = open_solver(program, options, np.repeat([0.0, 1, 1], len(target))).solve()
    return result.x[: len(target)].clip(*box) if result.status.found else None
