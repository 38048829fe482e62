"""Running every block for given shared columns, and what that says about all others."""

import time
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from hubfront.solve.backends import open_solver
from hubfront.solve.cuts import Cuts
from hubfront.solve.limits import Limits, by_block
from hubfront.solve.problem import Problem, Program
from hubfront.solve.simplify import activity_range
from hubfront.solve.solver import Options, Status
from hubfront.solve.split import Split, step_range


class BlockError(RuntimeError):
    """A block has no optimum."""

    def __init__(self, status: Status) -> None:
        super().__init__(status.value)
        self.status = status


@dataclass(frozen=True)
class Run:
    """A whole solution, which is feasible apart from budgets and caps if nothing is unmet."""

    x: sparse.csr_array
    shared: np.ndarray
    totals: np.ndarray
    """Of each account."""
    unmet: float
    short: np.ndarray
    """The steps at which something is unmet."""


class Operation:
    """*Accounts* are the objectives, then the budgets, each divided by its typical coefficient.

    Rows may be left unmet at a penalty, so that every run tells something.
    """

    def __init__(
        self, problem: Problem, parts: Split, accounts: sparse.csr_array, options: Options
    ):
        self._problem, self._accounts, self._shared = problem, accounts, parts.shared
        self._columns = np.argsort(parts.column_block, kind="stable")[parts.shared.sum() :]
        own, shared = problem.matrix[:, self._columns], problem.matrix[:, parts.shared]
        self._column_block = parts.column_block[self._columns]
        self._own_accounts = sparse.csr_array(accounts[:, self._columns].T)
        self._limits = Limits(problem, self._columns, own, shared, parts.row_block >= 0)

        rows = np.flatnonzero((parts.row_block >= 0) & (np.diff(own.indptr) > 1))
        rows = rows[np.argsort(parts.row_block[rows], kind="stable")]
        self._matrix, self._coupling, self._row_block = (
            own[rows],
            shared[rows],
            parts.row_block[rows],
        )
        self._row_lower, self._row_upper = problem.row_lower[rows], problem.row_upper[rows]
        self._row_step = step_range(problem)[1][rows]
        edges = np.arange(parts.count + 1)
        spans = (pairwise(np.searchsorted(b, edges)) for b in (self._column_block, self._row_block))
        slack = self._slack()
        self._blocks = [
            _Block(self._matrix, slice(*columns), slice(*rows), slack, options)
            for columns, rows in zip(*spans, strict=True)
        ]

    def account_ranges(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most of each account in each block, by the columns' own bounds."""
        lower, upper = self._limits.lower, self._limits.upper
        ranges = [
            activity_range(
                self._own_accounts[b.columns].T.tocsr(), lower[b.columns], upper[b.columns]
            )
            for b in self._blocks
        ]
        return np.array([low for low, _ in ranges]), np.array([high for _, high in ranges])

    def run(
        self, shared: np.ndarray, prices: np.ndarray, penalty: float, deadline: float
    ) -> tuple[Run | None, Cuts]:
        """Minimise prices · accounts + penalty · unmet. No run if the bounds contradict."""
        bounds = self._limits.at(shared)
        if (crossed := self._limits.crossed(bounds, shared, len(prices))) is not None:
            return None, crossed
        shift, costs = self._coupling @ shared, self._own_accounts @ prices
        lower, upper = bounds.lower, np.maximum(bounds.lower, bounds.upper)
        rows = self._row_lower - shift, self._row_upper - shift
        results = [
            block.solve(costs, penalty, (lower, upper), rows, deadline) for block in self._blocks
        ]
        own, duals, lacking = (np.concatenate(part) for part in zip(*results, strict=True))

        count = len(self._blocks)
        unmet = np.bincount(self._row_block, lacking, count)
        values = np.bincount(self._column_block, costs * own, count) + penalty * unmet
        reduced = costs - self._matrix.T @ duals
        slopes = self._limits.slopes(bounds, reduced, self._column_block, count)
        slopes = (
            slopes
            - by_block(duals, self._row_block, np.arange(len(duals)), count, len(duals))
            @ self._coupling
        )
        cuts = Cuts(
            np.arange(count),
            np.tile(prices, (count, 1)),
            values - slopes @ shared,
            sparse.csr_array(slopes),
        )
        x = np.zeros(len(self._shared))
        x[self._shared], x[self._columns] = shared, own
        return Run(
            sparse.csr_array(x[None]),
            shared,
            self._accounts @ x,
            unmet.sum(),
            np.unique(self._row_step[lacking > 0]),
        ), cuts

    def _slack(self) -> sparse.csr_array:
        """A column for each way in which a row can be unmet while everything rests."""
        problem, (low, high) = self._problem, self._limits.resting_range()
        least, most = activity_range(
            sparse.hstack([self._matrix, self._coupling], format="csr"),
            np.concatenate([low, problem.lower[self._shared]]),
            np.concatenate([high, problem.upper[self._shared]]),
        )
        identity = sparse.eye_array(len(least), format="csc")
        short, over = least < self._row_lower, most > self._row_upper
        return sparse.hstack([identity[:, short], -identity[:, over]], format="csr")


class _Block:
    """A solver that stays warm, and is told only what changed."""

    def __init__(
        self,
        own: sparse.csr_array,
        columns: slice,
        rows: slice,
        slack: sparse.csr_array,
        options: Options,
    ) -> None:
        self.columns, self.rows = columns, rows
        own_slack = slack[rows][:, np.unique(slack[rows].indices)]
        matrix = sparse.hstack([own[rows][:, columns], own_slack], format="csr")
        self._slack = abs(own_slack)
        height, width = matrix.shape
        self._own = columns.stop - columns.start
        self._bounds = np.zeros(width), np.full(width, np.inf)
        self._sides = np.zeros(height), np.zeros(height)
        self._costs = np.zeros(width)
        self._solver = open_solver(
            Program(matrix, *self._sides, *self._bounds, np.zeros(width, bool)), options
        )

    def solve(
        self,
        costs: np.ndarray,
        penalty: float,
        bounds: tuple[np.ndarray, np.ndarray],
        sides: tuple[np.ndarray, np.ndarray],
        deadline: float,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        solver = self._solver
        costs = np.append(costs[self.columns], np.full(len(self._costs) - self._own, penalty))
        if (costs != self._costs).any():
            solver.set_costs(costs)
            self._costs = costs
        for setter, held, new, part in (
            (solver.set_bounds, self._bounds, bounds, self.columns),
            (solver.set_row_bounds, self._sides, sides, self.rows),
        ):
            lower, upper = new[0][part], new[1][part]
            changed = np.flatnonzero(
                (lower != held[0][: len(lower)]) | (upper != held[1][: len(lower)])
            )
            held[0][changed], held[1][changed] = lower[changed], upper[changed]
            if len(changed):
                setter(changed, lower[changed], upper[changed])
        result = solver.solve(seconds=deadline - time.monotonic())
        if result.status is not Status.OPTIMAL:
            raise BlockError(result.status)
        lacking = self._slack @ result.x[self._own :]
        return result.x[: self._own], result.row_duals, np.where(lacking > 1e-7, lacking, 0)
