"""A weighted central path: each complementarity product aims for its weight times a common μ.

With equal weights, the barrier terms of thousands of steps inflate a small size far more than a
large one. Such a size then shrinks all along the path, and each iteration is cut short by a few
hours in which it meets a limit. So the flows of a size are weighted by what is spent on that size.
"""

import numpy as np
from scipy import sparse

from hubfront.solve.lp.ipm.iterate import Iterate
from hubfront.solve.lp.ipm.standard_form import StandardForm
from hubfront.solve.tuning import IPM


class BarrierWeights:
    def __init__(self, form: StandardForm) -> None:
        self._flows, count = form.flows, len(form.step) - form.flows
        tied = np.flatnonzero(form.share > 0)
        shape, places = (count, len(form.step)), (form.size[tied], tied)
        self._shares = sparse.csr_array((form.share[tied], places), shape)
        self._rooms = sparse.csr_array((form.room[tied].clip(min=0), places), shape)
        self._rooms.eliminate_zeros()
        self._counts = np.diff(self._shares.indptr)
        self._groups = np.where(form.share > 0, form.size, count).astype(np.intp)
        self._pairs: np.ndarray = np.zeros(count + 1)

    def start_at(self, point: Iterate) -> None:
        """Count the iterate's complementarity products by size. Fixed columns have none."""
        self._pairs = np.bincount(self._groups, point.has_lower + point.has_upper, len(self._pairs))

    def at(self, point: Iterate) -> np.ndarray:
        """For each column, the square root of its size's scarcity rent per flow. The mean is 1."""
        rents = self._shares @ point.u * abs(point.v[self._flows :]) + self._rooms @ point.u
        usual = rents.sum() / max(self._counts.sum(), 1) or 1
        relative = np.sqrt(rents / self._counts.clip(min=1) / usual).clip(*IPM.barrier_weights)
        groups = np.append(relative, 1)
        groups *= self._pairs.sum() / (groups @ self._pairs or 1)
        return groups.astype(np.float32).take(self._groups, mode="clip")
