"""linopy expressions along at most one dimension, kept in linopy's sparse form.

linopy leaves that form whenever a size meets a flow, and each operation then costs milliseconds of
xarray, however few the steps. Here a scalar is spread along the other operand's dimension instead.
Any other operation, such as adding along different labels, is left to linopy.
"""

import operator
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr
from linopy import LinearExpression
from linopy.csr import CSRLinearExpression, Grid
from scipy import sparse

from hubfront.solve.problem import Affine


class SparseExpression(LinearExpression):
    """A linopy expression that stays sparse under addition, multiplication and division."""

    __slots__ = ()

    @classmethod
    def of(cls, model: Any, terms: Affine, index: pd.Index | None) -> Self:
        """The expression whose ``terms`` map variables, by label, to elements along ``index``."""
        grid = Grid.from_coords([] if index is None else [index])
        return cls._from_csr(CSRLinearExpression(terms.matrix, terms.offset, grid, model), model)

    @classmethod
    def of_labels(cls, model: Any, labels: np.ndarray, index: pd.Index | None) -> Self:
        """The variable with these linopy ``labels``, as an expression."""
        count = labels.size
        entries = np.ones(count), labels.flatten(), np.arange(count + 1)
        matrix = sparse.csr_array(entries, (count, labels.max(initial=0) + 1))
        return cls.of(model, Affine(matrix, np.zeros(count)), index)

    @property
    def terms(self) -> Affine:
        """The map from the model's variables, by label, to the expression's elements."""
        csr = self._csr or CSRLinearExpression.from_dense(self.data, self.model)
        return Affine(csr.csr, csr.const)

    def dense(self) -> LinearExpression:
        """This expression in linopy's ordinary, dense form."""
        return self._csr.to_dense() if self._csr else LinearExpression(self.data, self.model)

    def __add__(self, other: Any) -> Any:
        if (pair := self._aligned(other)) is None:
            return super().__add__(other)
        this, that = pair
        if isinstance(that, np.ndarray):
            return self._from_csr(replace(this, const=this.const + that), self.model)
        return self._from_csr(this.added(that), self.model)

    def __mul__(self, other: Any) -> Any:
        return self._scaled(other, operator.mul, super().__mul__)

    def __truediv__(self, other: Any) -> Any:
        return self._scaled(other, operator.truediv, super().__truediv__)

    def _scaled(self, other: Any, operation: Callable, otherwise: Callable) -> Any:
        if isinstance(other, LinearExpression) or (pair := self._aligned(other)) is None:
            return otherwise(other)
        return self._from_csr(pair[0].scaled(pair[1], operation), self.model)

    def _aligned(self, other: Any) -> tuple[Any, Any] | None:
        """Both operands along one index, or None if the operation must be left to linopy.

        An expression is returned in its sparse form, and finite numbers as an array.
        """
        if isinstance(other, SparseExpression) and other._csr:
            that, grid = other._csr, other._csr.grid
        elif isinstance(other, int | float | xr.DataArray) and np.ndim(other) <= 1:
            that = np.asarray(other, dtype=float)
            grid = Grid(dict(other.indexes) if isinstance(other, xr.DataArray) else {})
            if not np.isfinite(that).all() or len(grid.dims) != that.ndim:
                return None
        else:
            return None
        if (this := self._csr) is None:
            return None
        if not grid.dims:
            return this, that if isinstance(that, np.ndarray) else _spread(that, this.grid)
        if not this.grid.dims:
            return _spread(this, grid), that
        return (this, that) if this.grid.same_layout(grid) else None


def _spread(scalar: CSRLinearExpression, grid: Grid) -> CSRLinearExpression:
    """A scalar expression, repeated along ``grid``."""
    return scalar.taken(np.zeros(grid.size, dtype=int), grid) if grid.dims else scalar
