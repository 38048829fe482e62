"""Rows that are mere bounds once the shared columns are fixed, such as output ≤ size."""

import numpy as np
from scipy import sparse

from hubfront.solve.problem import Problem
from hubfront.solve.problem.propagation import activity_range, divided_by
from hubfront.solve.tolerances import RESOLUTION
from hubfront.solve.tuning import BENDERS


class VariableBounds:
    """The bounds of the blocks' columns as functions of the shared ones, lower ones first."""

    def __init__(
        self, problem: Problem, columns: np.ndarray, shared: np.ndarray, rows: np.ndarray
    ) -> None:
        """Each of the ``rows`` has one of the ``columns``."""
        self.constant, entries = problem.bounds[:, columns], problem.matrix[rows][:, columns]
        """The bounds that the columns have whatever the shared ones are."""
        self._column = entries.indices
        # Each row says: low + slope · shared ≤ its column ≤ high + slope · shared.
        self._sides = divided_by(problem.sides[:, rows], entries.data)
        slope = sparse.diags_array(-1 / entries.data) @ problem.matrix[rows][:, shared]
        self._slope, self._shared_bounds = sparse.csr_array(slope), problem.bounds[:, shared]

    def at(self, shared: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The bounds; and the row that sets each, or -1."""
        values = self._sides + self._slope @ shared
        bounds, rows = self._tightest(values), np.full(self.constant.shape, -1)
        side, row = np.nonzero((values == bounds[:, self._column]) & np.isfinite(values))
        rows[side, self._column[row]] = row
        return bounds, rows

    def slopes(
        self, rows: np.ndarray, duals: np.ndarray, cut: np.ndarray, count: int
    ) -> sparse.csr_array:
        """For each of ``count`` cuts, the gradient of Σ dual × bound in the shared columns."""
        used = (rows >= 0) & (abs(duals) > RESOLUTION / 1000)
        entries = duals[used], (cut[used], rows[used])
        return sparse.csr_array(entries, (count, len(self._column))) @ self._slope

    def feasibility_cuts(
        self, shared: np.ndarray, bounds: np.ndarray, rows: np.ndarray
    ) -> tuple[np.ndarray, sparse.csr_array] | None:
        """The constants and slopes of cuts that say lower ≤ upper, where that fails worst."""
        excess = bounds[0] - bounds[1]
        worst = np.flatnonzero(excess > RESOLUTION * (1 + abs(bounds[0])))
        if not len(worst := worst[np.argsort(-excess[worst])[: BENDERS.max_feasibility_cuts]]):
            return None
        signs, cut = np.repeat([1.0, -1], len(worst)), np.tile(np.arange(len(worst)), 2)
        slopes = self.slopes(rows[:, worst].ravel(), signs, cut, len(worst))
        return excess[worst] - slopes @ shared, slopes

    def resting_range(self) -> np.ndarray:
        """Over all values of the shared columns, the range of each column's value nearest to 0."""
        reach = np.array(activity_range(self._slope, *self._shared_bounds)[::-1])
        highest, lowest = self._tightest(self._sides + np.where(np.isinf(self._sides), 0, reach))
        return np.array([np.minimum(lowest, 0), np.maximum(highest, 0)]).clip(*self.constant)

    def _tightest(self, values: np.ndarray) -> np.ndarray:
        bounds = self.constant.copy()
        np.maximum.at(bounds[0], self._column, values[0])
        np.minimum.at(bounds[1], self._column, values[1])
        return bounds
