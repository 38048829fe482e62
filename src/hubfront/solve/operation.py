"""Running every block for given shared columns, and what that says about all others."""

from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from hubfront.solve.block import Block, BlockError
from hubfront.solve.cuts import Cuts
from hubfront.solve.limits import Bounds, Limits, by_block
from hubfront.solve.problem import Problem, Range
from hubfront.solve.simplify import activity_range
from hubfront.solve.solver import Options
from hubfront.solve.split import Split, step_range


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
    """Rows may be left unmet at a penalty, so that every run tells something."""

    def __init__(
        self, problem: Problem, parts: Split, accounts: sparse.csr_array, options: Options
    ) -> None:
        self._accounts, self._shared, self._options = accounts, parts.shared, options
        self._columns = np.argsort(parts.column_block, kind="stable")[parts.shared.sum() :]
        own, shared = problem.matrix[:, self._columns], problem.matrix[:, parts.shared]
        self._column_block = parts.column_block[self._columns]
        self._own_accounts = accounts[:, self._columns]
        self._limits = Limits(problem, self._columns, own, shared, parts.row_block >= 0)

        rows = np.flatnonzero((parts.row_block >= 0) & (np.diff(own.indptr) > 1))
        rows = rows[np.argsort(parts.row_block[rows], kind="stable")]
        self._matrix, self._coupling = own[rows], shared[rows]
        self._row_block, self._row_step = parts.row_block[rows], step_range(problem)[1][rows]
        self._sides = problem.row_lower[rows], problem.row_upper[rows]
        self._column_spans, self._row_spans = (
            [slice(*ends) for ends in pairwise(np.searchsorted(block, np.arange(parts.count + 1)))]
            for block in (self._column_block, self._row_block)
        )
        slack, self._blocks = self._slack(problem), []
        for columns, span in zip(self._column_spans, self._row_spans, strict=True):
            # The last rows are the block's accounts, which only `settle` limits.
            matrix = [self._matrix[span][:, columns], self._own_accounts[:, columns]]
            own_slack = [slack[span], sparse.csr_array((accounts.shape[0], slack.shape[1]))]
            stacked = sparse.vstack(matrix, "csr"), sparse.vstack(own_slack, "csr")
            self._blocks.append(Block(*stacked, options))

    def account_ranges(self) -> Range:
        """The least and the most of each account in each block, by the columns' own bounds."""
        lower, upper = self._limits.lower, self._limits.upper
        ranges = [
            activity_range(self._own_accounts[:, span], lower[span], upper[span])
            for span in self._column_spans
        ]
        return np.array([low for low, _ in ranges]), np.array([high for _, high in ranges])

    def run(
        self, shared: np.ndarray, prices: np.ndarray, penalty: float, deadline: float
    ) -> tuple[Run | None, Cuts]:
        """Minimise prices · accounts + penalty · unmet. No run if the bounds contradict."""
        bounds, count = self._limits.at(shared), len(self._blocks)
        if (crossed := self._limits.crossed(bounds, shared, len(prices))) is not None:
            return None, crossed
        costs, free = prices @ self._own_accounts, np.full(len(prices), np.inf)
        shift = self._coupling @ shared
        results = self._options.each(
            lambda i: self._solve(i, costs, penalty, bounds, shift, (-free, free), deadline),
            range(count),
        )
        own, duals, lacking = (np.concatenate(part) for part in zip(*results, strict=True))

        unmet = np.bincount(self._row_block, lacking, count)
        values = np.bincount(self._column_block, costs * own, count) + penalty * unmet
        reduced = costs - duals @ self._matrix
        block_duals = by_block(duals, self._row_block, np.arange(len(duals)), count, len(duals))
        through_bounds = self._limits.slopes(bounds, reduced, self._column_block, count)
        slopes = sparse.csr_array(through_bounds - block_duals @ self._coupling)
        cuts = Cuts(np.arange(count), np.tile(prices, (count, 1)), values - slopes @ shared, slopes)
        x = np.zeros(len(self._shared))
        x[self._shared], x[self._columns] = shared, own
        short = np.unique(self._row_step[lacking > 0])
        return Run(sparse.csr_array(x[None]), shared, self._accounts @ x, unmet.sum(), short), cuts

    def settle(
        self, x: np.ndarray, weights: np.ndarray, penalty: float, ranges: Range, deadline: float
    ) -> np.ndarray:
        """``x`` with each block at its optimum within its own part of the limited accounts.

        A mix of two sound operations may, say, both buy and sell in one step. An optimum does not.
        """
        shared, own = x[self._shared], x[self._columns]
        bounds, shift = self._limits.at(shared), self._coupling @ shared
        costs = weights @ self._own_accounts
        for index, span in enumerate(self._column_spans):
            amounts = self._own_accounts[:, span] @ own[span]
            lower, upper = (np.where(np.isfinite(end), amounts, end) for end in ranges)
            with suppress(BlockError):
                better, _, lacking = self._solve(
                    index, costs, penalty, bounds, shift, (lower, upper), deadline
                )
                own[span] = own[span] if lacking.any() else better
        x = x.copy()
        x[self._columns] = own
        return x

    def _solve(
        self,
        index: int,
        costs: np.ndarray,
        penalty: float,
        bounds: Bounds,
        shift: np.ndarray,
        accounts: Range,
        deadline: float,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        columns, rows = self._column_spans[index], self._row_spans[index]
        lower = bounds.lower[columns]
        box = lower, np.maximum(lower, bounds.upper[columns])
        low, high = (np.append(self._sides[i][rows] - shift[rows], accounts[i]) for i in (0, 1))
        x, duals, lacking = self._blocks[index].solve(
            costs[columns], penalty, box, (low, high), deadline
        )
        return x, duals[: rows.stop - rows.start], lacking[: rows.stop - rows.start]

    def _slack(self, problem: Problem) -> sparse.csr_array:
        """A column for each way in which a row can be unmet while everything rests."""
        low, high = self._limits.resting_range()
        least, most = activity_range(
            sparse.hstack([self._matrix, self._coupling], format="csr"),
            np.concatenate([low, problem.lower[self._shared]]),
            np.concatenate([high, problem.upper[self._shared]]),
        )
        identity = sparse.eye_array(len(least), format="csc")
        short, over = least < self._sides[0], most > self._sides[1]
        return sparse.hstack([identity[:, short], -identity[:, over]], format="csr")
