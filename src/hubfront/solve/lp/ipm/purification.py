"""Purification: fixing at 0 what an interior point has only near 0.

An interior point builds a little of everything, and charges a store while it discharges. So those
columns are fixed, and the last iterations are of the others alone.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubfront.solve.lp.ipm.iterate import Iterate
from hubfront.solve.lp.ipm.standard_form import StandardForm
from hubfront.solve.tuning import IPM


class Snapshot(NamedTuple):
    """An iterate's complementarity, and the mean of |v| in the slacks and in each family."""

    complementarity: float
    means: np.ndarray

    @classmethod
    def of(cls, form: StandardForm, point: Iterate, complementarity: float) -> "Snapshot":
        counts = np.bincount(form.family + 1).clip(min=1)
        return cls(complementarity, np.bincount(form.family + 1, abs(point.v)) / counts)


def vanishing_families(history: list[Snapshot]) -> np.ndarray:
    """The families whose optimum is 0.

    One that is already tiny may waver between iterations. A large one may just have reached its
    optimum, so it must still be falling.
    """
    is_tiny, is_large = history[-1].means < IPM.near_zero, history[-1].means > IPM.far_from_zero
    is_shrinking = shrinking_families(history) & (~is_large | shrinking_families(history, 1.5))
    return is_shrinking | (is_tiny & shrinking_families(history, 100))


def shrinking_families(history: list[Snapshot], factor: float = 4) -> np.ndarray:
    """The families that fell faster than √complementarity, while that fell by ``factor``."""
    now = history[-1]
    earlier = (old for old in history[::-1] if old.complementarity > factor * now.complementarity)
    then = next(earlier, history[0])
    return now.means * math.sqrt(then.complementarity) < then.means * math.sqrt(now.complementarity)


def purified(form: StandardForm, point: Iterate, vanishing: np.ndarray, mu: float) -> Iterate:
    """A copy with the ``vanishing`` families fixed at 0, and the lesser of opposite flows too.

    ``mu`` is the mean complementarity product. If it is 0, opposite flows stay.
    """
    point, may_be_zero = point.copy(), _may_be_zero(form)
    v, z, s, fixed = point.v, point.z, point.s, vanishing[form.family + 1] & (form.family >= 0)

    pairs = _opposite_pairs(form, point, lossless=False)
    lesser, greater = np.where(v[pairs[0]] < v[pairs[1]], pairs, pairs[::-1])
    stake = abs(point.y) @ _loop_effects(form, pairs)
    idle = v[lesser] * (stake + abs(point.costs[pairs].sum(axis=0))) < IPM.loop_worth * mu
    lesser, greater = lesser[idle], greater[idle]
    fixed[lesser] = True
    # The greater flow gives up the loop too, but stays well inside its range.
    loop = np.minimum(v[lesser], v[greater] - np.minimum(v[greater], 1) / 2) * (v[lesser] > 0.1)
    z[greater] *= v[greater] / (v[greater] - loop)
    v[greater], s[greater] = v[greater] - loop, s[greater] + loop

    fixed &= may_be_zero
    tied = np.flatnonzero(may_be_zero & (form.share > 0) & (form.room == 0))
    fixed[tied] |= fixed[form.flows + form.size[tied]]
    # A size that stays takes over what its fixed flows paid of its cost.
    tied = fixed & (form.share != 0)
    paid = np.bincount(form.size[tied], (form.share * point.u)[tied], len(v) - form.flows)
    z[form.flows :] += paid * form.has_lower[form.flows :]
    for array in (v, z, s, point.u, point.has_lower, point.has_upper, point.is_active):
        array[fixed] = 0
    return point


def without_lossless_loops(form: StandardForm, point: Iterate) -> np.ndarray:
    """The iterate's v, less what runs both ways without any loss. That needs no more iterations."""
    v, pairs = point.v.copy(), _opposite_pairs(form, point, lossless=True)
    v[pairs] -= v[pairs].min(axis=0)
    return v


def _may_be_zero(form: StandardForm) -> np.ndarray:
    return form.has_lower & (form.room >= 0) & (form.share >= 0)


def _opposite_pairs(form: StandardForm, point: Iterate, lossless: bool) -> np.ndarray:
    """The opposite flows whose loop changes no row and gains nothing; or else all others."""
    pairs = form.opposite[:, _may_be_zero(form)[form.opposite].all(axis=0)]
    idle = (_loop_effects(form, pairs).sum(axis=0) == 0) & (point.costs[pairs].sum(axis=0) >= 0)
    return pairs[:, idle == lossless]


def _loop_effects(form: StandardForm, pairs: np.ndarray) -> sparse.csr_array:
    """A column for each pair: by how much a unit of both its flows changes each row."""
    count = pairs.shape[1]
    entries = np.ones(2 * count), (pairs.ravel(), np.tile(np.arange(count), 2))
    return abs(form.matrix @ sparse.csr_array(entries, (len(form.step), count)))
