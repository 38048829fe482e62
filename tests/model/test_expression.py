"""Sparse expressions calculate as linopy's ordinary ones do."""

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr

from hubfront.model.expression import SparseExpression
from hubfront.model.linear import Columns

STEPS = pd.RangeIndex(3, name="step")
RATES = xr.DataArray([2.0, 0.0, -0.5], [STEPS])


@pytest.fixture
def operands():
    """A flow and a size: sparse, and then ordinary."""
    with linopy.options as options:
        options(semantics="v1")
        model = linopy.Model()
        flow, size = model.add_variables(coords=[STEPS]), model.add_variables()
        pairs = (flow, STEPS), (size, None)
        sparse = [SparseExpression.of_labels(model, v.labels.to_numpy(), at) for v, at in pairs]
        yield sparse, [flow.to_linexpr(), size.to_linexpr()]


@pytest.mark.parametrize(
    "formula",
    [
        lambda flow, size: flow - size * RATES,
        lambda flow, size: size / 4 - flow + 1,
        lambda flow, size: RATES - (1 - flow) * RATES,
        lambda flow, size: RATES * (size - 2) + flow / (RATES + 1),
        lambda flow, size: (flow * RATES + 3).sum() - np.float64(2) * size,
        lambda flow, size: size + RATES + flow - flow,
    ],
)
def test_a_formula_stays_sparse_and_gives_linopys_terms(operands, formula):
    ours, theirs = (formula(*pair) for pair in operands)
    assert ours.is_sparse and ours.coord_dims == theirs.coord_dims
    columns = Columns(ours.model)
    for expression in (ours, ours.dense()):
        found, wanted = columns.affine([expression]), columns.affine([theirs])
        assert found.matrix.toarray() == pytest.approx(wanted.matrix.toarray())
        assert found.offset == pytest.approx(wanted.offset)


@pytest.mark.parametrize("factor", [RATES.assign_coords(step=[1, 2, 3]), RATES * np.nan, np.nan])
def test_other_labels_and_blanks_are_refused(operands, factor):
    with pytest.raises(ValueError):
        operands[0][0] * factor
