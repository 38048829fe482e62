"""From a linopy model and its expressions to arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from hubfront.errors import InputError
from hubfront.solve.problem import Affine, Problem, Switching

# Tuples of expressions. Within a tuple, all have the same shape.
Tuples = Sequence[tuple[Any, ...]]


class Columns:
    """The columns of a finished linopy model."""

    def __init__(self, model: Any) -> None:
        self.model = model
        self.arrays = model.matrices
        labels = self.arrays.vlabels
        # Label -1, linopy's mark for "absent", finds the last entry.
        self._by_label = np.full(labels.max(initial=-1) + 2, -1)
        self._by_label[labels] = np.arange(len(labels))

    def __len__(self) -> int:
        return len(self.arrays.vlabels)

    def of(self, labels: np.ndarray) -> np.ndarray:
        """The columns of linopy's variable labels, with -1 for an absent one."""
        return self._by_label[labels]

    def affine(self, expressions: Sequence[Any]) -> Affine:
        """A row for each element of each expression or number."""
        empty = Affine(sparse.csr_array((0, len(self))), np.zeros(0))
        return Affine.joined([empty, *map(self._affine, expressions)])

    def _affine(self, expression: Any) -> Affine:
        if isinstance(expression, float):
            return Affine(sparse.csr_array((1, len(self))), np.array([expression]))
        if hasattr(type(expression), "terms"):  # a SparseExpression
            entries, offset = expression.terms.matrix.tocoo(), expression.terms.offset
            rows, labels, coefficients = entries.row, entries.col, entries.data
        else:
            linear = expression if hasattr(expression, "const") else 1 * expression
            data = linear.data.transpose(..., "_term")
            offset, labels, coefficients = (
                data[name].to_numpy().ravel() for name in ("const", "vars", "coeffs")
            )
            rows = np.arange(len(offset)).repeat(data.sizes["_term"])
        columns = self.of(labels)
        present = (columns >= 0) & (coefficients != 0) & ~np.isnan(coefficients)
        places, shape = (rows[present], columns[present]), (len(offset), len(self))
        matrix = sparse.csr_array((coefficients[present], places), shape, dtype=float)
        return Affine(matrix, np.nan_to_num(offset))

    def problem(
        self,
        objectives: Mapping[str, Affine],
        time_dims: Sequence[str] = (),
        switching: Mapping[str, Switching] | None = None,
        opposite_flows: Tuples = (),
        semicontinuous: Tuples = (),
        placed: Mapping[str, np.ndarray] | None = None,
        auxiliary: Sequence[str] = (),
    ) -> Problem:
        """The model's constraints, with objectives that are each the sum of an Affine's rows."""
        arrays, model = self.arrays, self.model
        if arrays.indicator_A is not None or "S" in arrays.vtypes or len(model.variables.sos):
            raise InputError(
                "The model has indicator, SOS or semi-continuous parts, which HiGHS cannot solve. "
                "Write them with binary variables."
            )
        step, family = np.full(len(self), -1), np.arange(len(self))
        for _, variable in model.variables.items():
            for dim in set(variable.dims) & set(time_dims):
                columns = self.of(variable.labels.transpose(dim, ...).to_numpy())
                step[columns[columns >= 0]] = np.nonzero(columns >= 0)[0]
                family[columns[columns >= 0]] = (0 * columns + columns.max(axis=0))[columns >= 0]
        for name, steps in (placed or {}).items():
            columns = self.of(model[name].labels.to_numpy())
            step[columns], family[columns] = steps, columns.max()
        step[step < 0] = -np.arange(1, (step < 0).sum() + 1)
        marks = np.zeros(len(self), dtype=np.int8)
        for name, mark in (switching or {}).items():
            marks[self.of(model[name].labels.to_numpy())] = mark
        is_auxiliary = np.zeros(len(self), dtype=bool)
        for name in auxiliary:
            is_auxiliary[self.of(model[name].labels.to_numpy())] = True
        # linopy gives its arrays in its own scaled units.
        unscale = arrays.var_scaling
        matrix = sparse.csr_array((0, len(self))) if arrays.A is None else arrays.A
        return Problem(
            matrix=sparse.csr_array(matrix @ sparse.diags_array(unscale), dtype=float),
            row_lower=np.where(arrays.sense == "<", -np.inf, arrays.b),
            row_upper=np.where(arrays.sense == ">", np.inf, arrays.b),
            lower=arrays.lb / unscale,
            upper=arrays.ub / unscale,
            integer=arrays.vtypes != "C",
            objectives=tuple(objectives),
            costs=np.array([terms.matrix.sum(axis=0) for terms in objectives.values()]),
            offsets=np.array([terms.offset.sum() for terms in objectives.values()]),
            step=step,
            switching=marks,
            auxiliary=is_auxiliary,
            origin=np.arange(len(self)),
            row_origin=np.arange(matrix.shape[0]),
            family=family,
            scale=np.ones(len(self)),
            opposite_flows=self._interleaved(opposite_flows, 2),
            semicontinuous=self._interleaved(semicontinuous, 3),
        ).with_scales()

    def _interleaved(self, tuples: Tuples, length: int) -> Affine:
        parts = self.affine([group[place] for place in range(length) for group in tuples])
        return parts.rows(np.arange(len(parts.offset)).reshape(length, -1).T.ravel())
