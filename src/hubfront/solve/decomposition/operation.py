"""Running every block for given shared columns, and what that says about all others."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from scipy import sparse

from hubfront.solve.backends import Options
from hubfront.solve.decomposition.block import Block
from hubfront.solve.decomposition.cuts import Cuts, summing
from hubfront.solve.decomposition.limits import Limits
from hubfront.solve.decomposition.split import Split
from hubfront.solve.problem import Problem, Range
from hubfront.solve.problem.ranges import activity_range


@dataclass(frozen=True)
class Run:
    """A whole solution, which is feasible apart from budgets and caps if nothing is unmet."""

    x: sparse.csr_array
    shared: np.ndarray
    totals: np.ndarray
    """Of each account."""
    unmet: float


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
        entries = np.diff(own.indptr) * (parts.row_block >= 0)
        self._limits = Limits(problem, self._columns, parts.shared, entries == 1)

        rows = np.flatnonzero(entries > 1)
        rows = rows[np.argsort(parts.row_block[rows], kind="stable")]
        self._matrix, self._coupling = own[rows], shared[rows]
        self._row_block = parts.row_block[rows]
        self._sides = problem.sides[:, rows]
        self._column_spans, self._row_spans = (
            [slice(*ends) for ends in pairwise(np.searchsorted(block, np.arange(parts.count + 1)))]
            for block in (self._column_block, self._row_block)
        )
        slack, self._blocks = self._slack(problem), []
        for at, span in zip(self._column_spans, self._row_spans, strict=True):
            # The last rows are the block's own part of the accounts.
            matrix = sparse.vstack([self._matrix[span][:, at], self._own_accounts[:, at]], "csr")
            self._blocks.append(Block(matrix, slack[span], options))

    def account_ranges(self) -> Range:
        """The least and the most of each account in each block, by the columns' own bounds."""
        own, ends = self._own_accounts, self._limits.own
        ranges = [activity_range(own[:, at], *ends[:, at]) for at in self._column_spans]
        return np.array([low for low, _ in ranges]), np.array([high for _, high in ranges])

    def run(
        self, shared: np.ndarray, prices: np.ndarray, penalty: float, until: float, like: Any = None
    ) -> tuple[Run | None, Cuts]:
        """Minimise prices · accounts + penalty · unmet. No run if the bounds contradict.

        ``like`` is a solution and the accounts' ranges. Each block then keeps within that
        solution's part of each limited account, and the cuts do not hold.
        """
        (bounds, setting), count = self._limits.at(shared), len(self._blocks)
        if rules := self._limits.crossed(shared, bounds, setting):
            unpriced = np.zeros((len(rules[0]), len(prices)))
            return None, Cuts(np.zeros(len(unpriced), int), unpriced, *rules)
        costs, sides = prices @ self._own_accounts, self._sides - self._coupling @ shared
        box = np.maximum(bounds, bounds[0])

        def solve(index: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
            at, rows, block = self._column_spans[index], self._row_spans[index], self._blocks[index]
            own = np.repeat([[-np.inf], [np.inf]], len(prices), axis=1)
            if like:
                amounts = self._own_accounts[:, at] @ like[0][self._columns[at]]
                own = np.where(np.isfinite(like[1]), amounts, own)
            return block.solve(costs[at], penalty, box[:, at], np.c_[sides[:, rows], own], until)

        results = self._options.each(solve, range(count))
        own, duals, lacking = (np.concatenate(part) for part in zip(*results, strict=True))

        unmet = np.bincount(self._row_block, lacking, count)
        values = np.bincount(self._column_block, costs * own, count) + penalty * unmet
        reduced = costs - duals @ self._matrix
        rows = np.where(reduced > 0, *setting)
        slopes = self._limits.slopes(rows, reduced, self._column_block, count)
        slopes = sparse.csr_array(slopes - summing(self._row_block, count, duals) @ self._coupling)
        cuts = Cuts(np.arange(count), np.tile(prices, (count, 1)), values - slopes @ shared, slopes)
        x = np.zeros(len(self._shared))
        x[self._shared], x[self._columns] = shared, own
        return Run(sparse.csr_array(x[None]), shared, self._accounts @ x, unmet.sum()), cuts

    def _slack(self, problem: Problem) -> sparse.csr_array:
        """A column for each way in which a row can be unmet while everything rests."""
        ends = np.hstack([self._limits.resting_range(), problem.ends[:, self._shared]])
        least, most = activity_range(sparse.hstack([self._matrix, self._coupling], "csr"), *ends)
        identity = sparse.eye_array(len(least), format="csc")
        short, over = least < self._sides[0], most > self._sides[1]
        return sparse.hstack([identity[:, short], -identity[:, over]], format="csr")
