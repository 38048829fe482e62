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


def means(form: Form, point: Point) -> np.ndarray:
    """Of each family, after that of the slacks."""
    return np.bincount(form.family + 1, abs(point.v)) / np.bincount(form.family + 1).clip(min=1)


def cleaned(form: Form, point: Point, vanishing: np.ndarray, mean: float) -> Point:
    """Without the ``vanishing`` families, and without the lesser of two flows that undo each other.

    ``mean`` is the point's mean product. If it is 0, such flows stay.
    """
    point, plain = deepcopy(point), _plain(form)
    (v, z, s, u), held = point.rows, vanishing[form.family + 1] & (form.family >= 0)

    pairs = _pairs(form, point, lossless=False)
    lesser, greater = np.where(v[pairs[0]] < v[pairs[1]], pairs, pairs[::-1])
    stake = abs(point.y) @ _loops(form, pairs)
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


def netted(form: Form, point: Point) -> np.ndarray:
    """The point's v, less what runs both ways without any loss. That needs no more iterations."""
    v, pairs = point.v.copy(), _pairs(form, point, lossless=True)
    v[pairs] -= v[pairs].min(axis=0)
    return v


def _plain(form: Form) -> np.ndarray:
    """The columns whose own bounds allow 0."""
    return form.floored & (form.room >= 0) & (form.share >= 0)


def _pairs(form: Form, point: Point, lossless: bool) -> np.ndarray:
    """The opposed flows whose loop changes no row and gains nothing; or all others."""
    pairs = form.opposed[:, _plain(form)[form.opposed].all(axis=0)]
    idle = (_loops(form, pairs).sum(axis=0) == 0) & (point.costs[pairs].sum(axis=0) >= 0)
    return pairs[:, idle == lossless]


def _loops(form: Form, pairs: np.ndarray) -> sparse.csr_array:
    """For each pair a column: by how much a unit of both its flows changes each row."""
    count = pairs.shape[1]
    entries = np.ones(2 * count), (pairs.ravel(), np.tile(np.arange(count), 2))
    return abs(form.matrix @ sparse.csr_array(entries, (len(form.step), count)))
