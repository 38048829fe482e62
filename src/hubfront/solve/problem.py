"""The compiled problem: plain arrays that a solve job can load in a moment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

# Lower ends, and upper ends.
Range = tuple[np.ndarray, np.ndarray]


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

    def rows(self, keep: np.ndarray) -> "Affine":
        return Affine(self.matrix[keep], self.offset[keep])

    @staticmethod
    def joined(maps: Sequence["Affine"]) -> "Affine":
        matrix = sparse.vstack([own.matrix for own in maps], format="csr")
        return Affine(matrix, np.concatenate([own.offset for own in maps]))


@dataclass(frozen=True)
class Program:
    """row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper, with some x whole."""

    matrix: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray

    def __post_init__(self) -> None:
        # Or SciPy would sort it in place on some later read, perhaps in two threads at once.
        self.matrix.sum_duplicates()

    def violation(self, x: np.ndarray) -> float:
        """The most by which ``x`` breaks a row, relative to 1 + the size of the row's terms."""
        activity = self.matrix @ x
        excess = np.maximum(self.row_lower - activity, activity - self.row_upper)
        broken = np.flatnonzero(excess > 0)
        return float((excess[broken] / (1 + abs(self.matrix[broken]) @ abs(x))).max(initial=0))


@dataclass(frozen=True)
class Problem(Program):
    """A program with several objectives, costs·x + offsets, all to be minimised."""

    objectives: tuple[str, ...]
    costs: np.ndarray
    offsets: np.ndarray
    step: np.ndarray
    """The time step of each column, or for a design decision, minus its number from 1."""
    switching: np.ndarray
    """1 for a column that only serves on/off decisions; 2 if a fair relaxation can do without."""
    origin: np.ndarray
    """Each column's place before any was dropped."""

    @property
    def design(self) -> np.ndarray:
        return self.step < 0

    @cached_property
    def scales(self) -> np.ndarray:
        return np.array([typical(row) for row in self.costs])

    @property
    def resolution(self) -> np.ndarray:
        """Differences in each objective that are within the solver's tolerances."""
        return 1e-6 * self.scales

    @cached_property
    def operative(self) -> np.ndarray:
        """The design columns that operation depends on: sizes, but not the pieces of their cost."""
        present = self.matrix.astype(bool)
        return self.design & (present.T @ (present @ ~self.design))

    def leaning(self, index: int) -> np.ndarray:
        """Weights for one objective, with just enough on the others to break ties."""
        weights = 1e-5 * self.scales[index] / self.scales
        weights[index] = 1
        return weights

    def values(self, x: np.ndarray) -> np.ndarray:
        return self.costs @ x + self.offsets

    def with_rows(self, rows: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> "Problem":
        return replace(
            self,
            matrix=sparse.vstack([self.matrix, rows], format="csr"),
            row_lower=np.concatenate([self.row_lower, lower]),
            row_upper=np.concatenate([self.row_upper, upper]),
        )

    def with_limits(
        self, values: Affine, lower: np.ndarray | float, upper: np.ndarray | float
    ) -> "Problem":
        """With lower ≤ values ≤ upper, in rows that are scaled for a solver."""
        ends = pairwise(values.matrix.indptr)
        scales = np.array([typical(values.matrix.data[first:last]) for first, last in ends])
        rows = sparse.csr_array(sparse.diags_array(1 / scales) @ values.matrix)
        return self.with_rows(
            rows, (lower - values.offset) / scales, (upper - values.offset) / scales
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
            self.switching[kept],
            self.origin[kept],
        )

    def fixing(self, fixed: np.ndarray, x: np.ndarray) -> tuple["Problem", Affine]:
        """The problem that remains when the ``fixed`` columns take their values in ``x``."""
        spread = sparse.eye_array(len(fixed), format="csr")[:, ~fixed]
        old = Affine(spread, np.where(fixed, x, 0.0))
        return self.substituted(old, ~fixed), old

    def trimmed(self, x: np.ndarray) -> np.ndarray:
        """``x`` rounded, with each size down to what the rest needs, if that harms no objective."""
        x = np.where(self.integer, x.round(), x)
        activity = self.matrix @ x
        spare = self.design & (self.costs >= 0).all(axis=0) & (x > self.lower)
        columns = np.flatnonzero(spare & np.isfinite(self.lower))
        entries = sparse.csc_array(self.matrix[:, columns])
        for column, (first, last) in zip(columns, pairwise(entries.indptr), strict=True):
            rows, values = entries.indices[first:last], entries.data[first:last]
            limit = np.where(values > 0, self.row_lower[rows], self.row_upper[rows])
            room = ((activity[rows] - limit) / values).min(initial=x[column] - self.lower[column])
            room = np.floor(room + 1e-6) if self.integer[column] else room
            x[column] -= max(0, room)
            activity[rows] -= max(0, room) * values
        return x


def stacked(problems: Sequence[Problem]) -> Problem:
    """Problems of the same objectives side by side, each one's steps after those of the last."""
    steps, later, lower = [], 0, 0
    for problem in problems:
        steps.append(np.where(problem.design, problem.step + lower, problem.step + later))
        later += problem.step.max(initial=-1) + 1
        lower += problem.step.min(initial=0)

    def joined(name: str) -> np.ndarray:
        return np.concatenate([getattr(problem, name) for problem in problems], axis=-1)

    return Problem(
        sparse.block_diag([problem.matrix for problem in problems], format="csr"),
        **{name: joined(name) for name in ("row_lower", "row_upper", "lower", "upper", "integer")},
        objectives=problems[0].objectives,
        costs=joined("costs"),
        offsets=np.sum([problem.offsets for problem in problems], axis=0),
        step=np.concatenate(steps),
        switching=joined("switching"),
        origin=np.arange(sum(map(len, steps))),
    )
