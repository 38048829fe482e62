"""An interior point builds a little of everything, and charges a store while it discharges.

So what belongs at 0 is held there, and the last iterations are of the rest alone.
"""

from copy import deepcopy

import numpy as np
from scipy import sparse

from hubfront.solve.backends.staircase.form import Form
from hubfront.solve.backends.staircase.newton import Point

# Times the mean product. A pair of flows with more at stake gains by running both ways.
_AT_STAKE = 100


def totals(form: Form, point: Point) -> np.ndarray:
    """Of each family, after that of the slacks."""
    return np.bincount(form.family + 1, abs(point.v))


def cleaned(form: Form, point: Point, vanishing: np.ndarray, mean: float) -> Point:
    """Without the ``vanishing`` families, and without the lesser of two flows that undo each other.

    ``mean`` is the point's mean product. If it is 0, such flows stay.
    """
    point, plain = deepcopy(point), form.floored & (form.room >= 0) & (form.share >= 0)
    (v, z, s, u), held = point.rows, vanishing[form.family + 1] & (form.family >= 0)

    pairs = form.opposed[:, plain[form.opposed].all(axis=0)]
    lesser, greater = np.where(v[pairs[0]] < v[pairs[1]], pairs, pairs[::-1])
    by_column = sparse.csr_array(form.matrix.T)
    stake = abs(by_column[lesser] + by_column[greater]) @ abs(point.y)
    idle = v[lesser] * (stake + abs(point.costs[pairs].sum(axis=0))) < _AT_STAKE * mean
    lesser, greater = lesser[idle], greater[idle]
    held[lesser] = True
    # The greater flow gives up the loop too, but stays well inside its range.
    loop = np.minimum(v[lesser], v[greater] - np.minimum(v[greater], 1) / 2) * (v[lesser] > 0.1)
    z[greater] *= v[greater] / (v[greater] - loop)
    v[greater], s[greater] = v[greater] - loop, s[greater] + loop

    held &= plain
    tied = np.flatnonzero(plain & (form.share > 0) & (form.room == 0))
    held[tied] |= held[form.flows + form.size[tied]]
    # A size that stays takes over what its held flows paid of its cost.
    tied = held & (form.share != 0)
    paid = np.bincount(form.size[tied], (form.share * u)[tied], len(v) - form.flows)
    z[form.flows :] += paid * form.floored[form.flows :]
    point.kinds[:, held], point.rows[:, held] = 0, 0
    return point
