"""Rows that are mere bounds once the shared columns are given, such as output ≤ size."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hubfront.solve.cuts import Cuts
from hubfront.solve.problem import Problem
from hubfront.solve.simplify import activity_range


@dataclass(frozen=True)
class Bounds:
    lower: np.ndarray
    upper: np.ndarray
    lower_row: np.ndarray
    """The row that sets each lower bound, or -1."""
    upper_row: np.ndarray


class Limits:
    """The bounds of the blocks' columns, as functions of the shared ones."""

    def __init__(
        self,
        problem: Problem,
        columns: np.ndarray,
        own: sparse.csr_array,
        shared: sparse.csr_array,
        in_block: np.ndarray,
    ) -> None:
        self.lower, self.upper = problem.lower[columns], problem.upper[columns]
        rows = in_block & (np.diff(own.indptr) == 1)
        entries = own[rows]
        self._column = entries.indices
        # Each row says: low + slope · shared ≤ its column ≤ high + slope · shared.
        ends = np.array([problem.row_lower[rows], problem.row_upper[rows]]) / entries.data
        self._low, self._high = np.sort(ends, axis=0)
        self._slope = sparse.csr_array(sparse.diags_array(-1 / entries.data) @ shared[rows])
        self._sides = [np.flatnonzero(np.isfinite(end)) for end in (self._low, self._high)]
        outside = np.ones(len(problem.lower), dtype=bool)
        outside[columns] = False
        self._range = activity_range(self._slope, problem.lower[outside], problem.upper[outside])

    def at(self, shared: np.ndarray) -> Bounds:
        shift, found = self._slope @ shared, []
        for rows, end, constant, tightest in (
            (self._sides[0], self._low, self.lower, np.maximum),
            (self._sides[1], self._high, self.upper, np.minimum),
        ):
            bound, row = constant.copy(), np.full(len(constant), -1)
            values, columns = end[rows] + shift[rows], self._column[rows]
            tightest.at(bound, columns, values)
            sets = values == bound[columns]
            row[columns[sets]] = rows[sets]
            found.append((bound, row))
        return Bounds(found[0][0], found[1][0], found[0][1], found[1][1])

    def slopes(
        self, bounds: Bounds, reduced: np.ndarray, block: np.ndarray, count: int
    ) -> sparse.csr_array:
        """How each block's optimum moves with the shared columns, through the bounds."""
        row = np.where(reduced > 0, bounds.lower_row, bounds.upper_row)
        used = (row >= 0) & (abs(reduced) > 1e-9)
        return by_block(reduced[used], block[used], row[used], count, len(self._low)) @ self._slope

    def crossed(self, bounds: Bounds, shared: np.ndarray, accounts: int) -> Cuts | None:
        """Cuts that say lower ≤ upper, for the columns where that fails worst."""
        excess = bounds.lower - bounds.upper
        worst = np.flatnonzero(excess > 1e-6 * (1 + abs(bounds.lower)))
        if not len(worst):
            return None
        worst = worst[np.argsort(-excess[worst])[:50]]
        low, high = (
            sparse.diags_array(1.0 * (row[worst] >= 0)) @ self._slope[row[worst]]
            for row in (bounds.lower_row, bounds.upper_row)
        )
        slopes, none = sparse.csr_array(low - high), np.zeros((len(worst), accounts))
        return Cuts(np.zeros(len(worst), int), none, excess[worst] - slopes @ shared, slopes)

    def resting_range(self) -> tuple[np.ndarray, np.ndarray]:
        """Over all shared values, the range of each column's value nearest to zero."""
        highest_lower, lowest_upper = self.lower.copy(), self.upper.copy()
        floors, ceilings = self._sides
        np.maximum.at(
            highest_lower, self._column[floors], self._low[floors] + self._range[1][floors]
        )
        np.minimum.at(
            lowest_upper, self._column[ceilings], self._high[ceilings] + self._range[0][ceilings]
        )
        low, high = np.minimum(lowest_upper, 0), np.maximum(highest_lower, 0)
        return low.clip(self.lower, self.upper), high.clip(self.lower, self.upper)


def by_block(
    values: np.ndarray, block: np.ndarray, column: np.ndarray, count: int, width: int
) -> sparse.csr_array:
    return sparse.csr_array((values, (block, column)), (count, width))
