"""A lower bound from any duals at all, so that inexact ones only weaken it.

For every y, and every u ≥ 0 on the upper bounds, each feasible v has

    c·v ≥ b·y − room·u + r·v

where r is the reduced cost. u is chosen to make r ≥ 0, and then r·v ≥ 0 can be dropped. Only a
column without an upper bound, or a free one, can be left with an r of the wrong sign.
"""

import math
from typing import NamedTuple

import numpy as np

from hubfront.solve.lp.ipm.iterate import Iterate
from hubfront.solve.lp.ipm.standard_form import StandardForm
from hubfront.solve.problem import PEAK, USUAL
from hubfront.solve.tolerances import DUAL_FEASIBILITY, ESTIMATE_ERROR


class DualBound(NamedTuple):
    value: float
    max_error: float
    """The error if the columns with a wrong sign are `ESTIMATE_ERROR` times their estimate."""


def dual_bound(form: StandardForm, point: Iterate, reduced: np.ndarray) -> DualBound:
    """``reduced`` is c − Aᵀy, and is overwritten. The iterate's v and u are only hints."""
    flows, sizes = form.flows, len(reduced) - form.flows
    # The least u that will do is the best, unless an upper bound also forces its size up or down.
    forcing = (form.room < 0) | (form.share < 0)
    u = np.maximum(-reduced, point.u * (forcing & form.has_lower)) * form.has_upper
    reduced[flows:] -= np.bincount(form.size[:flows], (form.share * u)[:flows], sizes)[:sizes]
    u[flows:] = np.maximum(-reduced[flows:], 0) * form.has_upper[flows:]
    reduced += u
    wrong = np.where(form.has_lower, np.maximum(-reduced, 0), abs(reduced))
    if not wrong.max(initial=0) <= DUAL_FEASIBILITY * point.mean_cost:
        return DualBound(-math.inf, 0)
    # A solver ignores so small a wrong sign. It is charged at an estimate of the column's optimum.
    estimate = 2 * abs(point.v) + PEAK / USUAL
    value = point.rhs @ point.y - form.room @ u - wrong @ estimate
    return DualBound(value, ESTIMATE_ERROR * float(wrong @ estimate))
