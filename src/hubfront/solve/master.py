"""The master problem: all that the cuts so far say about the shared columns."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import sparse

from hubfront.solve.backends import open_solver
from hubfront.solve.cuts import Cuts
from hubfront.solve.problem import Program, Range
from hubfront.solve.solver import Options, Status

# A range that takes longer to find is left open.
_REACH_SECONDS = 2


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
    """Its columns are the shared ones, then each block's part of each account.

    Both are held in units that bring them near 1, since a solver's tolerances are absolute.
    """

    def __init__(
        self,
        top: Program,
        accounts: sparse.csr_array,
        ranges: Range,
        units: tuple[np.ndarray, float],
        options: Options,
    ) -> None:
        """``top`` and ``accounts`` are in the shared columns; ``ranges`` by block and account.

        ``units`` are those of the shared columns, and of a block's part of an account.
        """
        blocks, self._accounts = ranges[0].shape
        self._shared, self._account_unit = len(top.lower), units[1]
        self._units = np.append(units[0], np.full(ranges[0].size, units[1]))
        self._totals = sparse.hstack(
            [accounts, *[sparse.eye_array(self._accounts)] * blocks], "csr"
        )
        own = top.matrix.copy()
        own.resize(len(top.row_lower), len(self._units))
        rows, scale = self._scaled(own)
        sums = self._totals @ sparse.diags_array(self._units / self._account_unit)
        free = np.full(self._accounts, np.inf)
        self._base = Program(
            sparse.vstack([sums, rows], format="csr"),
            np.concatenate([-free, top.row_lower * scale]),
            np.concatenate([free, top.row_upper * scale]),
            np.concatenate([top.lower, ranges[0].ravel()]) / self._units,
            np.concatenate([top.upper, ranges[1].ravel()]) / self._units,
            np.concatenate([top.integer, np.zeros(ranges[0].size, bool)]),
        )
        self._solver, self._row_scales = open_solver(self._base, options), scale
        self._cut_scales = np.zeros(0)

    def aim(self, weights: np.ndarray, ranges: Range) -> None:
        """Minimise weights · accounts, with each account in its range."""
        unit = self._account_unit
        self._solver.set_costs(weights @ self._totals * self._units / unit)
        self._solver.set_row_bounds(np.arange(self._accounts), ranges[0] / unit, ranges[1] / unit)

    def catch_up(self, pool: Cuts) -> None:
        """Add the cuts at the end of the pool that are new here."""
        cuts = pool[np.arange(len(self._cut_scales), len(pool))]
        if not len(cuts):
            return
        rows, at = np.nonzero(cuts.prices)
        entries = cuts.prices[rows, at], (rows, cuts.block[rows] * self._accounts + at)
        parts = sparse.csr_array(entries, (len(cuts), len(self._units) - self._shared))
        matrix, scale = self._scaled(sparse.hstack([-cuts.slopes, parts], format="csr"))
        self._solver.add_rows(matrix, cuts.constant * scale, np.full(len(cuts), np.inf))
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
        units, unit = self._units[: self._shared], self._account_unit
        self._solver.set_bounds(np.arange(self._shared), lower / units, upper / units)
        result = self._solver.solve(gap, seconds, start)
        if not result.status.found:
            return Proposal(result.status, result.bound * unit)
        shared = (result.x[: self._shared] * units).clip(lower, upper)
        shared = np.where(self._base.integer[: self._shared], shared.round(), shared)
        bound, value = result.bound * unit, result.objective * unit
        proposal = Proposal(result.status, bound, value, shared, x=result.x)
        if not len(duals := result.row_duals):
            return proposal
        of_cuts = duals[len(self._base.row_lower) :][: len(self._cut_scales)].clip(min=0)
        return replace(
            proposal,
            prices=-duals[: self._accounts],
            cut_duals=of_cuts * self._cut_scales * unit,
            row_duals=duals[self._accounts : len(self._base.row_lower)] * self._row_scales * unit,
        )

    def by_block(self, proposal: Proposal) -> np.ndarray:
        """A row per block, with its part of each account."""
        assert proposal.x is not None
        return proposal.x[self._shared :].reshape(-1, self._accounts) * self._account_unit

    def reach(self, columns: np.ndarray, weights: np.ndarray, value: float) -> Range:
        """The range of some shared columns while weights · accounts ≤ value. Spoils this master."""
        row, scale = self._scaled(sparse.csr_array([weights @ self._totals]))
        self._solver.add_rows(row, np.array([-np.inf]), value * scale)
        ends = np.zeros((2, len(columns)))
        for (side, sign), (index, column) in product(enumerate((1, -1)), enumerate(columns)):
            self._solver.set_costs(sign * (np.arange(len(self._units)) == column).astype(float))
            least = self._solver.solve(seconds=_REACH_SECONDS).bound
            ends[side, index] = (
                sign * (least - 1e-5 if least < math.inf else -math.inf) * self._units[column]
            )
        return ends[0], ends[1]

    def _scaled(self, rows: sparse.csr_array) -> tuple[sparse.csr_array, np.ndarray]:
        """Rows in the columns' units, each with 100 as its largest entry."""
        rows = sparse.csr_array(rows @ sparse.diags_array(self._units))
        largest = np.zeros(rows.shape[0])
        np.maximum.at(largest, rows.tocoo().row, abs(rows.data))
        scale = 100 / np.where(largest > 0, largest, 1)
        return sparse.csr_array(sparse.diags_array(scale) @ rows), scale


def nearest(
    top: Program, pool: Cuts, target: np.ndarray, box: Range, options: Options
) -> np.ndarray | None:
    """The shared values closest to ``target`` that meet their own rows and the unpriced cuts."""
    rules, same = pool[np.flatnonzero(~pool.prices.any(axis=1))], sparse.eye_array(len(target))
    rows = sparse.vstack([top.matrix, -rules.slopes])
    zeros = np.zeros(2 * len(target))
    program = Program(
        sparse.block_array([[rows, None, None], [same, same, -same]], format="csr"),
        np.concatenate([top.row_lower, rules.constant, target]),
        np.concatenate([top.row_upper, np.full(len(rules), np.inf), target]),
        np.append(box[0], zeros),
        np.append(box[1], zeros + np.inf),
        np.zeros(3 * len(target), bool),
    )
    solver = open_solver(program, replace(options, log=None))
    solver.set_costs(np.append(0 * target, zeros + 1))
    result = solver.solve()
    return result.x[: len(target)].clip(*box) if result.status.found else None
