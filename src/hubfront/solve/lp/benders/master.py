"""The Benders master: the least weighted sum of the accounts that the cuts so far allow.

Every feasible solution meets the master's rows, so the master's optimum is a lower bound.
"""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy import sparse

from hubfront.solve.lp.benders.cuts import Cuts
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import Program, Range
from hubfront.solve.problem.scaling import USUAL, row_scales
from hubfront.solve.problem.windows import with_soft_rows
from hubfront.solve.request import Options, Status
from hubfront.solve.tolerances import RANGE_MARGIN


@dataclass(frozen=True)
class MasterSolution:
    status: Status
    bound: float
    value: float = math.inf
    shared: np.ndarray | None = None
    prices: np.ndarray | None = None
    """The duals of the accounts' ranges."""
    cut_duals: np.ndarray | None = None
    row_duals: np.ndarray | None = None
    x: np.ndarray | None = None


class Master:
    """Its columns are the shared ones, then each block's part of each account, in its ``unit``."""

    def __init__(
        self,
        shared_rows: Program,
        accounts: sparse.csr_array,
        ranges: Range,
        unit: float,
        options: Options,
    ) -> None:
        """``accounts`` are in the shared columns, and ``ranges`` by block and account."""
        blocks, self._accounts = ranges[0].shape
        self._shared, self._unit, self._shared_rows = len(shared_rows.lower), unit, shared_rows
        parts = [sparse.eye_array(self._accounts)] * blocks
        self._totals = sparse.hstack([accounts / unit, *parts], "csr")
        rows, free = shared_rows.matrix.copy(), np.full(self._accounts, np.inf)
        rows.resize(len(shared_rows.row_lower), self._totals.shape[1])
        program = Program(
            sparse.vstack([self._totals, rows], format="csr"),
            np.concatenate([-free, shared_rows.row_lower]),
            np.concatenate([free, shared_rows.row_upper]),
            np.concatenate([shared_rows.lower, ranges[0].ravel() / unit]),
            np.concatenate([shared_rows.upper, ranges[1].ravel() / unit]),
            np.concatenate([shared_rows.integer, np.zeros(ranges[0].size, bool)]),
        )
        self._solver, self._rows = open_solver(program, options), len(program.row_lower)
        self._cut_scales = np.zeros(0)

    def set_objective(self, weights: np.ndarray, ranges: Range) -> None:
        """Minimise weights · accounts, with each account in its range."""
        self._solver.set_costs(USUAL * weights @ self._totals)
        self._solver.set_row_bounds(np.arange(self._accounts), *np.array(ranges) / self._unit)

    def add_new_cuts(self, pool: Cuts) -> None:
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
    ) -> MasterSolution:
        """The optimum with the shared columns in a box. ``start`` is an earlier solution's x."""
        self._solver.set_bounds(np.arange(self._shared), lower, upper)
        result, unit = self._solver.solve(gap, seconds, start), self._unit / USUAL
        if not result.status.found:
            return MasterSolution(result.status, result.bound * unit)
        shared = result.x[: self._shared].clip(lower, upper)
        shared = np.where(self._shared_rows.integer, shared.round(), shared)
        bound, value = result.bound * unit, result.objective * unit
        solution = MasterSolution(result.status, bound, value, shared, x=result.x)
        if not len(duals := result.row_duals * unit):
            return solution
        of_accounts, of_rows, of_cuts = np.split(duals, [self._accounts, self._rows])
        prices, of_cuts = -of_accounts / self._unit, of_cuts.clip(min=0) / self._cut_scales
        return replace(solution, prices=prices, cut_duals=of_cuts, row_duals=of_rows)

    def solve_integer(
        self, gap: float, seconds: float, work: float, start: np.ndarray | None
    ) -> MasterSolution:
        """The optimum over all assignments of the integers. ``start`` is in the shared columns."""
        shared_rows, x, self._solver.max_work = self._shared_rows, None, work
        if start is not None:
            box = shared_rows.bounds_fixing(shared_rows.integer, start.round())
            x = self.solve(*box, seconds=seconds).x
        return self.solve(shared_rows.lower, shared_rows.upper, gap, seconds, x)

    def by_block(self, solution: MasterSolution) -> np.ndarray:
        """A row per block, with its part of each account."""
        assert solution.x is not None
        return solution.x[self._shared :].reshape(-1, self._accounts) * self._unit

    def column_ranges(self, columns: np.ndarray, weights: np.ndarray, value: float) -> Range:
        """Optimality-based bounds on shared columns, under weights · accounts ≤ value.

        That row stays, so this master is of no use afterwards.
        """
        row = sparse.csr_array([weights @ self._totals])
        self._solver.add_rows(row, np.array([-np.inf]), np.array([value / self._unit]))
        ends = np.zeros((2, len(columns)))
        for (side, sign), (index, column) in product(enumerate((1, -1)), enumerate(columns)):
            self._solver.set_costs(1.0 * sign * (np.arange(row.shape[1]) == column))
            least = self._solver.solve().bound
            ends[side, index] = sign * (least - RANGE_MARGIN if least < math.inf else -math.inf)
        return ends[0], ends[1]


def nearest_feasible(
    shared_rows: Program, pool: Cuts, target: np.ndarray, box: Range, options: Options
) -> np.ndarray | None:
    """The shared values nearest to ``target`` that meet their rows and the feasibility cuts."""
    cuts, same = pool[np.flatnonzero(pool.is_feasibility)], sparse.eye_array(len(target))
    program = shared_rows.with_bounds(box).lp_relaxation()
    program = program.with_rows(-cuts.slopes, cuts.constant, np.inf)
    program = with_soft_rows(program, sparse.vstack([same, -same]), np.append(target, -target))
    result = open_solver(program, options, np.repeat([0.0, 1, 1], len(target))).solve()
    return result.x[: len(target)].clip(*box) if result.status.found else None
