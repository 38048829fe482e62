"""Rows that are mere bounds once the shared columns are given, such as output ≤ size."""

from typing import Any

import numpy as np
from scipy import sparse

from hubfront.solve.backends import RESOLUTION
from hubfront.solve.problem import Problem
from hubfront.solve.problem.ranges import activity_range, divided_by

# Of the crossed bounds, so many become cuts. The rest mostly say the same.
_MOST_CROSSED = 50


class Limits:
    """The bounds of the blocks' columns, as functions of the shared ones. Lower ends come first."""

    def __init__(
        self, problem: Problem, columns: np.ndarray, shared: np.ndarray, rows: np.ndarray
    ) -> None:
        """Each of the ``rows`` has one of the ``columns``."""
        self.own, entries = problem.ends[:, columns], problem.matrix[rows][:, columns]
        self._column = entries.indices
        # Each row says: low + slope · shared ≤ its column ≤ high + slope · shared.
        self._ends = divided_by(problem.sides[:, rows], entries.data)
        slope = sparse.diags_array(-1 / entries.data) @ problem.matrix[rows][:, shared]
        self._slope, self._shared = sparse.csr_array(slope), problem.ends[:, shared]

    def at(self, shared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The bounds; and the row that sets each, or -1."""
        values = self._ends + self._slope @ shared
        bounds, rows = self._tightest(values), np.full(self.own.shape, -1)
        side, row = np.nonzero((values == bounds[:, self._column]) & np.isfinite(values))
        rows[side, self._column[row]] = row
        return bounds, rows

    def slopes(self, rows: np.ndarray, rates: np.ndarray, cut: np.ndarray, count: int) -> Any:
        """For each cut: how the sum of rate × bound moves with the shared columns."""
        used = (rows >= 0) & (abs(rates) > RESOLUTION / 1000)
        entries = rates[used], (cut[used], rows[used])
        return sparse.csr_array(entries, (count, len(self._column))) @ self._slope

    def crossed(self, shared: np.ndarray, bounds: np.ndarray, rows: np.ndarray) -> tuple | None:
        """The constants and slopes of cuts that say lower ≤ upper, where that fails worst."""
        excess = bounds[0] - bounds[1]
        worst = np.flatnonzero(excess > RESOLUTION * (1 + abs(bounds[0])))
        if not len(worst := worst[np.argsort(-excess[worst])[:_MOST_CROSSED]]):
            return None
        signs, cut = np.repeat([1.0, -1], len(worst)), np.tile(np.arange(len(worst)), 2)
        slopes = self.slopes(rows[:, worst].ravel(), signs, cut, len(worst))
        return excess[worst] - slopes @ shared, slopes

    def resting_range(self) -> np.ndarray:
        """Over all shared values, the range of each column's value nearest to zero."""
        reach = np.array(activity_range(self._slope, *self._shared)[::-1])
        highest, lowest = self._tightest(self._ends + np.where(np.isinf(self._ends), 0, reach))
        return np.array([np.minimum(lowest, 0), np.maximum(highest, 0)]).clip(*self.own)

    def _tightest(self, values: np.ndarray) -> np.ndarray:
        bounds = self.own.copy()
        np.maximum.at(bounds[0], self._column, values[0])
        np.minimum.at(bounds[1], self._column, values[1])
        return bounds
