"""The compiled problem: plain arrays that a solve job can load in a moment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from hubfront.solve.problem.scaling import PEAK, column_scales, objective_scale, row_scales

# Lower ends, and upper ends.
Range = tuple[np.ndarray, np.ndarray]
# In usual prices: a hundred times a solver's tolerance, and a hundredth of the usual gap.
_LEAN = 1e-5
# Even the dearest price counts for no more than so many usual ones there, or it would steer.
_DEAREST = 100
# The fields of a Problem that have a value for each column.
_BY_COLUMN = (
    *("lower", "upper", "integer", "step", "switching"),
    *("auxiliary", "origin", "family", "scale"),
)
_BY_ROW = ("row_lower", "row_upper", "row_origin")
_MARKED = ("opposed", "thresholds")


@dataclass(frozen=True)
class Affine:
    """The map x ↦ matrix·x + offset."""

    matrix: sparse.csr_array
    offset: np.ndarray

    def __call__(self, x: np.ndarray) -> np.ndarray:
        return self.matrix @ x + self.offset

    def __add__(self, other: "Affine") -> "Affine":
        return Affine(sparse.csr_array(self.matrix + other.matrix), self.offset + other.offset)

    def __sub__(self, other: "Affine") -> "Affine":
        return self + Affine(-other.matrix, -other.offset)

    def after(self, inner: "Affine") -> "Affine":
        return Affine(sparse.csr_array(self.matrix @ inner.matrix), self(inner.offset))

    def rows(self, keep: np.ndarray) -> "Affine":
        return Affine(self.matrix[keep], self.offset[keep])

    def times(self, factors: np.ndarray) -> "Affine":
        matrix = sparse.csr_array(sparse.diags_array(factors) @ self.matrix)
        return Affine(matrix, factors * self.offset)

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

    @property
    def sides(self) -> np.ndarray:
        return np.array([self.row_lower, self.row_upper])

    @property
    def ends(self) -> np.ndarray:
        return np.array([self.lower, self.upper])

    def holding(self, held: np.ndarray, x: np.ndarray) -> Range:
        """The columns' bounds, with those that are ``held`` at their values in ``x``."""
        return np.where(held, x, self.lower), np.where(held, x, self.upper)

    def with_rows(self, rows: sparse.csr_array, lower: Any, upper: Any) -> Self:
        zeros, matrix = np.zeros(rows.shape[0]), sparse.vstack([self.matrix, rows], format="csr")
        lower, upper = np.hstack([self.sides, [zeros + lower, zeros + upper]])
        return replace(self, matrix=matrix, row_lower=lower, row_upper=upper)

    @property
    def binary(self) -> np.ndarray:
        return self.integer & (self.lower >= 0) & (self.upper <= 1)


@dataclass(frozen=True)
class Problem(Program):
    """A program with several objectives, costs·x + offsets, all to be minimised."""

    objectives: tuple[str, ...]
    costs: np.ndarray
    offsets: np.ndarray
    step: np.ndarray
    """The time step of each column, or for a design decision, minus its number from 1."""
    switching: np.ndarray
    """1 for a column that only serves on/off decisions; 2 if a fair relaxation can do without.

    3 is like 2, where the relaxation's rows also say all that a solver's cuts would.
    """
    auxiliary: np.ndarray
    """Whether a column only works out what the others cost, as a month's peak does."""
    origin: np.ndarray
    """Each column's place before any was dropped."""
    row_origin: np.ndarray
    """Likewise for each row, since the rows were last `numbered`; -1 for one that was added."""
    family: np.ndarray
    """A number that one variable has in all of its steps."""
    scale: np.ndarray
    """What each column is divided by for a solver."""
    opposed: Affine
    """Pairs of rows: flows that undo each other, such as a store's charge and discharge."""
    thresholds: Affine
    """Rows in threes: a flow that is switched; its floor; and in the design, that floor while on.

    While it is off, the flow and its floor are 0.
    """

    @property
    def design(self) -> np.ndarray:
        return self.step < 0

    @cached_property
    def operative(self) -> np.ndarray:
        """The design columns that operation depends on: sizes, but not the pieces of their cost."""
        present = self.matrix.astype(bool)
        return self.design & (present.T @ (present @ ~self.design))

    @cached_property
    def of_design(self) -> np.ndarray:
        """The rows that have only design columns."""
        return abs(self.matrix) @ ~self.design == 0

    @cached_property
    def unpriced(self) -> np.ndarray:
        """The sizes that count in no objective, either directly or by the pieces of their cost."""
        priced = self.costs.any(axis=0)
        free = self.design & ~priced & np.isfinite(self.lower) & (self.lower < self.upper)
        if not free.any():
            return free
        links = abs(self.matrix[self.of_design & (self.row_lower == self.row_upper)])
        return free & self.operative & (links.T @ (links @ priced) == 0)

    @cached_property
    def floors(self) -> np.ndarray:
        """The least of each objective that the columns' bounds allow."""
        ends = np.where(self.costs > 0, self.lower, np.where(self.costs < 0, self.upper, 0))
        return (self.costs * ends).sum(axis=1) + self.offsets

    @cached_property
    def row_scale(self) -> np.ndarray:
        return row_scales(self.matrix, self.scale, self.binary)

    @cached_property
    def cost_scale(self) -> np.ndarray:
        return np.array([objective_scale(row * self.scale, self.family) for row in self.costs])

    @cached_property
    def constants(self) -> np.ndarray:
        """The part of each objective that no decision is behind."""
        return self.values(np.clip(0, self.lower, self.upper))

    def values(self, x: np.ndarray) -> np.ndarray:
        return self.costs @ x + self.offsets

    def leaning(self, weights: np.ndarray) -> np.ndarray:
        """With just enough on each objective that has no weight to break ties."""
        steps = np.where(self.design, self.step.max(initial=0) + 1, 1)
        dearest = abs(self.costs * self.scale / steps / PEAK**self.integer).max(axis=1, initial=0)
        usual = np.maximum(self.cost_scale, dearest / _DEAREST)
        return np.where(weights, weights, _LEAN * (weights @ self.cost_scale) / usual)

    def measured(self, known: np.ndarray | float = 0) -> "Problem":
        """With a scale for each column whose own is not ``known``."""
        columns = self.ends, self.integer, self.family
        if self.auxiliary.any() and not np.any(known):
            # The end of a price's tier is no limit, and says nothing of how large the flows are.
            rows = abs(self.matrix) @ self.auxiliary == 0
            known = (
                column_scales(self.matrix[rows], self.sides[:, rows], *columns) * ~self.auxiliary
            )
        scale = column_scales(self.matrix, self.sides, *columns, known)
        return replace(self, scale=scale)

    def scaled(self) -> "Problem":
        """As solvers get it. Its x times ``scale`` is this one's, with the same objectives."""
        rows, units = self.row_scale, sparse.diags_array(self.scale)
        return replace(
            self,
            matrix=sparse.csr_array(sparse.diags_array(1 / rows) @ self.matrix @ units),
            row_lower=self.row_lower / rows,
            row_upper=self.row_upper / rows,
            lower=self.lower / self.scale,
            upper=self.upper / self.scale,
            costs=self.costs * self.scale,
            scale=np.ones(len(self.scale)),
            **self._marked_after(Affine(sparse.csr_array(units), 0 * self.scale)),
        )

    def numbered(self) -> "Problem":
        return replace(self, row_origin=np.arange(len(self.row_lower)))

    def with_rows(self, rows: sparse.csr_array, lower: Any, upper: Any) -> Self:
        origin = np.pad(self.row_origin, (0, rows.shape[0]), constant_values=-1)
        return replace(super().with_rows(rows, lower, upper), row_origin=origin)

    def with_limits(self, values: Affine, lower: Any, upper: Any) -> "Problem":
        """With lower ≤ values ≤ upper."""
        return self.with_rows(values.matrix, lower - values.offset, upper - values.offset)

    def with_objective(self, name: str, costs: np.ndarray) -> "Problem":
        costs, offsets = np.vstack([self.costs, costs]), np.append(self.offsets, 0)
        return replace(self, objectives=(*self.objectives, name), costs=costs, offsets=offsets)

    def keeping_rows(self, keep: np.ndarray) -> "Problem":
        return replace(self, **{name: getattr(self, name)[keep] for name in ("matrix", *_BY_ROW)})

    def substituted(self, old: Affine, kept: np.ndarray) -> "Problem":
        """The problem in the ``kept`` columns alone, from which ``old`` gives all columns."""
        shift, matrix = self.matrix @ old.offset, sparse.csr_array(self.matrix @ old.matrix)
        entries = abs(matrix.data) * self.scale[kept][matrix.indices]
        # What is left when terms cancel is rounding, and no coefficient.
        matrix.data[entries < 1e-13 * np.repeat(self.row_scale, np.diff(matrix.indptr))] = 0
        matrix.eliminate_zeros()
        return replace(
            self,
            **{name: getattr(self, name)[kept] for name in _BY_COLUMN},
            matrix=matrix,
            row_lower=self.row_lower - shift,
            row_upper=self.row_upper - shift,
            costs=np.asarray(self.costs @ old.matrix),
            offsets=self.values(old.offset),
            **self._marked_after(old),
        )

    def fixing(self, fixed: np.ndarray, x: np.ndarray) -> tuple["Problem", Affine]:
        """The problem that remains when the ``fixed`` columns take their values in ``x``."""
        spread = sparse.eye_array(len(fixed), format="csr")[:, ~fixed]
        old = Affine(spread, np.where(fixed, x, 0.0))
        return self.substituted(old, ~fixed), old

    def _marked_after(self, old: Affine) -> dict[str, Any]:
        return {name: getattr(self, name).after(old) for name in _MARKED}


def stacked(problems: Sequence[Problem]) -> Problem:
    """Problems of the same objectives side by side, each one's steps after those of the last."""
    parts, later, lower, families = [], 0, 0, 0
    for problem in problems:
        step = problem.step + np.where(problem.design, lower, later)
        parts.append(replace(problem, step=step, family=problem.family + families))
        later += problem.step.max(initial=-1) + 1
        lower += problem.step.min(initial=0)
        families += problem.family.max(initial=-1) + 1
    fields: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts], axis=-1)
        for name in (*_BY_COLUMN, *_BY_ROW, "costs")
    }
    fields["origin"] = np.arange(len(fields["step"]))
    for name in _MARKED:
        maps = [getattr(part, name) for part in parts]
        matrix = sparse.block_diag([own.matrix for own in maps], format="csr")
        fields[name] = Affine(matrix, np.concatenate([own.offset for own in maps]))
    return replace(
        problems[0],
        **fields,
        matrix=sparse.block_diag([part.matrix for part in parts], format="csr"),
        offsets=np.sum([part.offsets for part in parts], axis=0),
    )
