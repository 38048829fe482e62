"""A bound from any duals at all, so that inexact ones only weaken it.

For every y, and every u ≥ 0 on the limits, each solution has c·v ≥ b·y − room·u + r·v, where r is
the reduced cost. The least of r·v follows from each column's sign.
"""

import math

import numpy as np

from hubfront.solve.backends.staircase.form import Form
from hubfront.solve.backends.staircase.newton import Point

# A column without any limit proves nothing if its reduced cost has the wrong sign. Up to a solver's
# own tolerance that is rounding, and is charged at twice the column's value and one peak more.
_ROUNDING, _PEAK = 1e-7, 4


def bound(form: Form, point: Point, reduced: np.ndarray) -> float:
    """``reduced`` is c − Aᵀy, and is used up. The point's v and u are only hints."""
    n, (v, _, _, u) = form.flows, point.rows
    # The least u that will do is the best, unless a limit also forces its size up or down.
    forcing = (form.room < 0) | (form.share < 0)
    u = np.maximum(-reduced, u * (forcing & form.floored)) * form.limited
    reduced[n:] -= np.bincount(form.size[:n], form.share[:n] * u[:n], len(u) - n)[: len(u) - n]
    u[n:] = np.maximum(-reduced[n:], 0) * form.limited[n:]
    reduced += u
    wrong = np.where(form.floored, np.maximum(-reduced, 0), abs(reduced))
    if not wrong.max(initial=0) <= _ROUNDING * point.price:
        return -math.inf
    return point.sides @ point.y - form.room @ u - wrong @ (2 * abs(v) + _PEAK)
