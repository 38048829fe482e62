"""The Benders subproblems: all blocks at fixed shared columns, and the cuts from their duals.

A block's duals stay feasible whatever the shared columns are. So by weak duality its cut holds for
every operation of the block, and above all for every operation without a shortfall.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from hubfront.solve.lp.benders.block import BlockLp
from hubfront.solve.lp.benders.cuts import Cuts, group_sums
from hubfront.solve.lp.benders.partition import Partition
from hubfront.solve.lp.benders.variable_bounds import VariableBounds
from hubfront.solve.problem import Problem, Range
from hubfront.solve.problem.propagation import activity_range
from hubfront.solve.request import Options


@dataclass(frozen=True)
class SubproblemSolution:
    """Values for all columns. Without a shortfall, they meet all rows but budgets and caps."""

    x: sparse.csr_array
    shared: np.ndarray
    totals: np.ndarray
    """The value of each account."""
    shortfall: float


class Subproblems:
    """Rows may fall short at a penalty, so that every solve gives cuts."""

    def __init__(
        self, problem: Problem, blocks: Partition, accounts: sparse.csr_array, options: Options
    ) -> None:
        self._accounts, self._shared, self._options = accounts, blocks.shared, options
        self._columns = np.argsort(blocks.column_block, kind="stable")[blocks.shared.sum() :]
        local, shared = problem.matrix[:, self._columns], problem.matrix[:, blocks.shared]
        self._column_block = blocks.column_block[self._columns]
        self._local_accounts = accounts[:, self._columns]
        entries = np.diff(local.indptr) * (blocks.row_block >= 0)
        self._bounds = VariableBounds(problem, self._columns, blocks.shared, entries == 1)

        rows = np.flatnonzero(entries > 1)
        rows = rows[np.argsort(blocks.row_block[rows], kind="stable")]
        self._matrix, self._coupling = local[rows], shared[rows]
        self._row_block, self._sides = blocks.row_block[rows], problem.sides[:, rows]
        self._column_spans, self._row_spans = (
            [slice(*ends) for ends in pairwise(np.searchsorted(block, np.arange(blocks.count + 1)))]
            for block in (self._column_block, self._row_block)
        )
        slack, self._blocks = self._slack(problem), []
        for columns, span in zip(self._column_spans, self._row_spans, strict=True):
            # The last rows are the block's part of the accounts.
            parts = self._matrix[span][:, columns], self._local_accounts[:, columns]
            self._blocks.append(BlockLp(sparse.vstack(parts, "csr"), slack[span], options))

    def account_ranges(self) -> Range:
        """The least and the most of each account in each block, by the columns' constant bounds."""
        accounts, bounds = self._local_accounts, self._bounds.constant
        ranges = [activity_range(accounts[:, at], *bounds[:, at]) for at in self._column_spans]
        return np.array([low for low, _ in ranges]), np.array([high for _, high in ranges])

    def solve(
        self,
        shared: np.ndarray,
        prices: np.ndarray,
        penalty: float,
        deadline: float,
        no_worse_than: tuple[np.ndarray, Range] | None = None,
    ) -> tuple[SubproblemSolution | None, Cuts]:
        """Minimise prices · accounts + penalty · shortfall. No solution if any bounds cross.

        ``no_worse_than`` is a solution and the accounts' ranges. Each block then keeps within that
        solution's part of each limited account, and the cuts are not valid.
        """
        (bounds, setting), count = self._bounds.at(shared), len(self._blocks)
        if crossed := self._bounds.feasibility_cuts(shared, bounds, setting):
            no_prices = np.zeros((len(crossed[0]), len(prices)))
            return None, Cuts(np.zeros(len(no_prices), int), no_prices, *crossed)
        costs, sides = prices @ self._local_accounts, self._sides - self._coupling @ shared
        bounds = np.maximum(bounds, bounds[0])

        def solve_block(index: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            columns, rows = self._column_spans[index], self._row_spans[index]
            limits = np.repeat([[-np.inf], [np.inf]], len(prices), axis=1)
            if no_worse_than:
                x, ranges = no_worse_than
                amounts = self._local_accounts[:, columns] @ x[self._columns[columns]]
                limits = np.where(np.isfinite(ranges), amounts, limits)
            block, all_sides = self._blocks[index], np.c_[sides[:, rows], limits]
            return block.solve(costs[columns], penalty, bounds[:, columns], all_sides, deadline)

        results = self._options.map(solve_block, range(count))
        flows, duals, shortfalls = (np.concatenate(part) for part in zip(*results, strict=True))

        shortfall = np.bincount(self._row_block, shortfalls, count)
        values = np.bincount(self._column_block, costs * flows, count) + penalty * shortfall
        reduced = costs - duals @ self._matrix
        binding = np.where(reduced > 0, *setting)
        slopes = self._bounds.slopes(binding, reduced, self._column_block, count)
        of_rows = group_sums(self._row_block, count, duals) @ self._coupling
        slopes = sparse.csr_array(slopes - of_rows)
        cuts = Cuts(np.arange(count), np.tile(prices, (count, 1)), values - slopes @ shared, slopes)
        x = np.zeros(len(self._shared))
        x[self._shared], x[self._columns] = shared, flows
        totals = self._accounts @ x
        return SubproblemSolution(sparse.csr_array(x[None]), shared, totals, shortfall.sum()), cuts

    def _slack(self, problem: Problem) -> sparse.csr_array:
        """A column for each side on which a row can be violated while all columns rest."""
        bounds = np.hstack([self._bounds.resting_range(), problem.bounds[:, self._shared]])
        least, most = activity_range(sparse.hstack([self._matrix, self._coupling], "csr"), *bounds)
        identity = sparse.eye_array(len(least), format="csc")
        short, over = least < self._sides[0], most > self._sides[1]
        return sparse.hstack([identity[:, short], -identity[:, over]], format="csr")
