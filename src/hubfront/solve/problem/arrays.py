"""The compiled problem: plain arrays that a solve job can load in a moment."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, Self

import numpy as np
from scipy import sparse

from hubfront.solve.problem.scaling import PEAK, column_scales, objective_scale, row_scales
from hubfront.solve.tuning import STRATEGY

# Lower bounds, and upper bounds.
Range = tuple[np.ndarray, np.ndarray]
# The augmentation weight in usual prices: 100 times a solver's tolerance, and 1 % of the usual gap.
_AUGMENTATION = 1e-5
# In an augmentation term, no price counts as more usual prices than this, or it would steer.
_DEAREST = 100
# The fields of a Problem that have a value for each column.
_BY_COLUMN = (
    *("lower", "upper", "integer", "step", "switching"),
    *("auxiliary", "origin", "family", "scale"),
)
_BY_ROW = ("row_lower", "row_upper", "row_origin")
_MAPS = ("opposite_flows", "semicontinuous")


class Switching(IntEnum):
    """The part that a column plays in on/off decisions."""

    NONE = 0
    KEPT = 1
    """It only serves those decisions, but their relaxation needs it."""
    DROPPED = 2
    """Their relaxation leaves it out."""
    DROPPED_WITH_CUTS = 3
    """Their relaxation leaves it out, and has all the cuts that a solver would derive from it."""


def _narrow_indices(matrix: sparse.csr_array) -> None:
    """Keep the indices in 32 bits if they fit. SciPy passes 64 on to every derived matrix."""
    if matrix.indptr.dtype != np.int32 and max(matrix.nnz, *matrix.shape) < 2**31:
        matrix.indices, matrix.indptr = (
            a.astype(np.int32) for a in (matrix.indices, matrix.indptr)
        )


@dataclass(frozen=True)
class Affine:
    """The map x ↦ matrix·x + offset."""

    matrix: sparse.csr_array
    offset: np.ndarray

    def __post_init__(self) -> None:
        _narrow_indices(self.matrix)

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
        matrix = sparse.vstack([part.matrix for part in maps], format="csr")
        return Affine(matrix, np.concatenate([part.offset for part in maps]))


@dataclass(frozen=True)
class Program:
    """The constraints row_lower ≤ matrix·x ≤ row_upper and lower ≤ x ≤ upper, some x integer."""

    matrix: sparse.csr_array
    row_lower: np.ndarray
    row_upper: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    integer: np.ndarray

    def __post_init__(self) -> None:
        # Or SciPy would sort it in place on some later read, perhaps in two threads at once.
        self.matrix.sum_duplicates()
        _narrow_indices(self.matrix)

    @property
    def sides(self) -> np.ndarray:
        return np.array([self.row_lower, self.row_upper])

    @property
    def bounds(self) -> np.ndarray:
        return np.array([self.lower, self.upper])

    def bounds_fixing(self, fixed: np.ndarray, x: np.ndarray) -> Range:
        """The column bounds, with the ``fixed`` columns at their values in ``x``."""
        return np.where(fixed, x, self.lower), np.where(fixed, x, self.upper)

    def with_bounds(self, bounds: Range | np.ndarray) -> Self:
        return replace(self, lower=bounds[0], upper=bounds[1])

    def lp_relaxation(self) -> Self:
        return replace(self, integer=np.zeros_like(self.integer))

    def with_rows(self, rows: sparse.csr_array, lower: Any, upper: Any) -> Self:
        zeros, matrix = np.zeros(rows.shape[0]), sparse.vstack([self.matrix, rows], format="csr")
        lower, upper = np.hstack([self.sides, [zeros + lower, zeros + upper]])
        return replace(self, matrix=matrix, row_lower=lower, row_upper=upper)

    @property
    def is_small(self) -> bool:
        """Whether a solver takes the program whole about as fast as our methods do."""
        return len(self.lower) <= STRATEGY.small_columns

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
    """The time step of each column. The design's columns count down from -1."""
    switching: np.ndarray
    """The `Switching` of each column."""
    auxiliary: np.ndarray
    """Whether a column only works out what the others cost, as a month's peak does."""
    origin: np.ndarray
    """Each column's index before any was dropped."""
    row_origin: np.ndarray
    """Each row's index at the last `with_rows_numbered`, or -1 for a row added since."""
    family: np.ndarray
    """A label that the columns of one variable share over all time steps."""
    scale: np.ndarray
    """What each column is divided by for a solver."""
    opposite_flows: Affine
    """Pairs of rows: flows that undo each other, such as a store's charge and discharge."""
    semicontinuous: Affine
    """Triples of rows: a flow that is 0 or at least L; its floor, L · on; and L in the design."""

    @property
    def design(self) -> np.ndarray:
        """The columns that belong to no time step."""
        return self.step < 0

    @property
    def schedule(self) -> np.ndarray:
        """The integer columns that belong to a time step."""
        return self.integer & ~self.design

    @cached_property
    def capacity(self) -> np.ndarray:
        """The design columns that limit operation: sizes, but not the pieces of their cost."""
        present = self.matrix.astype(bool)
        return self.design & (present.T @ (present @ ~self.design))

    @cached_property
    def design_rows(self) -> np.ndarray:
        """The rows that have only design columns."""
        return abs(self.matrix) @ ~self.design == 0

    @cached_property
    def capacity_sums(self) -> sparse.csr_array:
        """Each weighted sum of sizes that limits operation, as of a technology's vintages."""
        sizes = sparse.diags_array(1.0 * (self.capacity & ~self.integer))
        rows = sparse.csr_array(self.matrix[~self.design_rows] @ sizes)
        rows.eliminate_zeros()
        rows = abs(rows[np.diff(rows.indptr) > 0])
        rows.data /= np.repeat(
            np.maximum.reduceat(rows.data, rows.indptr[:-1]), np.diff(rows.indptr)
        )
        hashes = rows @ np.random.default_rng(0).random(rows.shape[1])
        return rows[np.unique(hashes.round(9), return_index=True)[1]]

    @cached_property
    def unpriced(self) -> np.ndarray:
        """The sizes that count in no objective, either directly or by the pieces of their cost."""
        priced = self.costs.any(axis=0)
        free = self.design & ~priced & np.isfinite(self.lower) & (self.lower < self.upper)
        if not free.any():
            return free
        links = abs(self.matrix[self.design_rows & (self.row_lower == self.row_upper)])
        return free & self.capacity & (links.T @ (links @ priced) == 0)

    @cached_property
    def objective_floors(self) -> np.ndarray:
        """The least of each objective that the columns' bounds allow."""
        best = np.where(self.costs > 0, self.lower, np.where(self.costs < 0, self.upper, 0))
        return (self.costs * best).sum(axis=1) + self.offsets

    @cached_property
    def row_scale(self) -> np.ndarray:
        return row_scales(self.matrix, self.scale, self.binary)

    @cached_property
    def cost_scale(self) -> np.ndarray:
        """The usual price in each objective."""
        return np.array([objective_scale(row * self.scale, self.family) for row in self.costs])

    @cached_property
    def constants(self) -> np.ndarray:
        """The part of each objective that no decision changes."""
        return self.values(np.clip(0, self.lower, self.upper))

    def values(self, x: np.ndarray) -> np.ndarray:
        return self.costs @ x + self.offsets

    def augmented(self, weights: np.ndarray) -> np.ndarray:
        """The weights, with each 0 replaced by a weight just large enough to break ties."""
        steps = np.where(self.design, self.step.max(initial=0) + 1, 1)
        dearest = abs(self.costs * self.scale / steps / PEAK**self.integer).max(axis=1, initial=0)
        usual = np.maximum(self.cost_scale, dearest / _DEAREST)
        return np.where(weights, weights, _AUGMENTATION * (weights @ self.cost_scale) / usual)

    def with_scales(self, known: np.ndarray | float = 0) -> "Problem":
        """The problem with a scale for each column. Those that are ``known``, and not 0, stay."""
        columns = self.bounds, self.integer, self.family
        if self.auxiliary.any() and not np.any(known):
            # The end of a price's tier is no limit, and says nothing of how large the flows are.
            rows = abs(self.matrix) @ self.auxiliary == 0
            known = (
                column_scales(self.matrix[rows], self.sides[:, rows], *columns) * ~self.auxiliary
            )
        scale = column_scales(self.matrix, self.sides, *columns, known)
        return replace(self, scale=scale)

    def scaled(self) -> "Problem":
        """The problem in the columns x / ``scale``, with scaled rows and the same objectives."""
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
            **self._maps_after(Affine(sparse.csr_array(units), 0 * self.scale)),
        )

    def with_rows_numbered(self) -> "Problem":
        """The problem with its present rows as those that `row_origin` refers to."""
        return replace(self, row_origin=np.arange(len(self.row_lower)))

    def with_rows(self, rows: sparse.csr_array, lower: Any, upper: Any) -> Self:
        origin = np.pad(self.row_origin, (0, rows.shape[0]), constant_values=-1)
        return replace(super().with_rows(rows, lower, upper), row_origin=origin)

    def with_limits(self, values: Affine, lower: Any, upper: Any) -> "Problem":
        """The problem with the rows lower ≤ values ≤ upper."""
        return self.with_rows(values.matrix, lower - values.offset, upper - values.offset)

    def with_objective(self, name: str, costs: np.ndarray) -> "Problem":
        costs, offsets = np.vstack([self.costs, costs]), np.append(self.offsets, 0)
        return replace(self, objectives=(*self.objectives, name), costs=costs, offsets=offsets)

    def keeping_rows(self, keep: np.ndarray) -> "Problem":
        if keep.dtype == bool and keep.all():
            return self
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
            **self._maps_after(old),
        )

    def fixing(self, fixed: np.ndarray, x: np.ndarray) -> tuple["Problem", Affine]:
        """The problem that remains when the ``fixed`` columns take their values in ``x``."""
        spread = sparse.eye_array(len(fixed), format="csr")[:, ~fixed]
        old = Affine(spread, np.where(fixed, x, 0.0))
        return self.substituted(old, ~fixed), old

    def _maps_after(self, old: Affine) -> dict[str, Any]:
        return {name: getattr(self, name).after(old) for name in _MAPS}


def stacked(problems: Sequence[Problem]) -> Problem:
    """Problems of the same objectives side by side, each one's steps after those of the last."""
    parts, steps, designs, families = [], 0, 0, 0
    for problem in problems:
        step = problem.step + np.where(problem.design, designs, steps)
        parts.append(replace(problem, step=step, family=problem.family + families))
        steps += problem.step.max(initial=-1) + 1
        designs += problem.step.min(initial=0)
        families += problem.family.max(initial=-1) + 1
    fields: dict[str, Any] = {
        name: np.concatenate([getattr(part, name) for part in parts], axis=-1)
        for name in (*_BY_COLUMN, *_BY_ROW, "costs")
    }
    fields["origin"] = np.arange(len(fields["step"]))
    for name in _MAPS:
        maps = [getattr(part, name) for part in parts]
        matrix = sparse.block_diag([each.matrix for each in maps], format="csr")
        fields[name] = Affine(matrix, np.concatenate([each.offset for each in maps]))
    return replace(
        problems[0],
        **fields,
        matrix=sparse.block_diag([part.matrix for part in parts], format="csr"),
        offsets=np.sum([part.offsets for part in parts], axis=0),
    )
