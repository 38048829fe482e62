"""The compiled problem: plain arrays that a solve job can load in a moment."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse


def typical(coefficients: np.ndarray) -> float:
    """Their usual magnitude, as a power of two, so that dividing by it is exact."""
    present = abs(coefficients[coefficients != 0])
    return 2.0 ** round(np.log2(present).mean()) if len(present) else 1.0


@dataclass(frozen=True)
class Affine:
    """The map x ↦ matrix·x + offset."""

    matrix: sparse.csr_array
    offset: np.ndarray

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self.matrix @ x + self.offset

    def after(self, inner: "Affine") -> "Affine":
        return Affine(sparse.csr_array(self.matrix @ inner.matrix), self(inner.offset))


@dataclass(frozen=True)
class Program:
    """row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper, with some x whole."""

    matrix: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray


@dataclass(frozen=True)
class Problem(Program):
    """A program with several objectives, costs·x + offsets, all to be minimised."""

    objectives: tuple[str, ...]
    costs: np.ndarray
    offsets: np.ndarray
    step: np.ndarray
    """The time step of each column, or -1 for a design decision, which holds for all of them."""

    @property
    def design(self) -> np.ndarray:
        return self.step < 0

    @cached_property
    def scales(self) -> np.ndarray:
        return np.array([typical(row) for row in self.costs])

    def values(self, x: np.ndarray) -> np.ndarray:
        return self.costs @ x + self.offsets

    def with_rows(self, rows: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> "Problem":
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, rows], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
        )

    def keeping_rows(self, keep: np.ndarray) -> "Problem":
        return replace(
            self,
            matrix=self.matrix[keep],
            row_lower=self.row_lower[keep],
            row_upper=self.row_upper[keep],
        )

    def substituted(self, old: Affine, kept: np.ndarray) -> "Problem":
        """The problem in the ``kept`` columns alone, from which ``old`` gives all columns."""
        shift = self.matrix @ old.offset
        matrix = sparse.csr_array(self.matrix @ old.matrix)
        matrix.data[abs(matrix.data) < 1e-12] = 0  # what is left when terms cancel
        matrix.eliminate_zeros()
        return Problem(
            matrix,
            self.row_lower - shift,
            self.row_upper - shift,
            self.lower[kept],
            self.upper[kept],
            self.integer[kept],
            self.objectives,
            np.asarray(self.costs @ old.matrix),
            self.values(old.offset),
            self.step[kept],
        )

    def fixing(self, fixed: np.ndarray, x: np.ndarray) -> tuple["Problem", Affine]:
        """The problem that remains when the ``fixed`` columns take their values in ``x``."""
        spread = sparse.eye_array(len(fixed), format="csr")[:, ~fixed]
        old = Affine(spread, np.where(fixed, x, 0.0))
        return self.substituted(old, ~fixed), old

    def trimmed(self, x: np.ndarray) -> np.ndarray:
        """``x`` with each design column that costs nothing lowered to what the rest needs."""
        x = x.copy()
        free = self.design & ~self.costs.any(axis=0) & np.isfinite(self.lower) & ~self.integer
        for column in np.flatnonzero(free & (x > self.lower)):
            entries, activity = self.matrix[:, [column]].tocoo(), self.matrix @ x
            limit = np.where(
                entries.data > 0, self.row_lower[entries.row], self.row_upper[entries.row]
            )
            room = (activity[entries.row] - limit) / entries.data
            x[column] -= max(0, room.min(initial=x[column] - self.lower[column]))
        return x
