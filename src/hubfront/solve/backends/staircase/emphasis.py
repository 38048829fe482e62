"""A weighted central path: each product v·z and s·u aims for its *emphasis* times a common target.

With equal weights, the barrier terms of thousands of steps inflate a small size far more than a
large one. Such a size then shrinks all along the path, and each iteration is cut short by a few
hours in which it meets a limit. So the flows of a size count by what is spent on that size.
"""

import numpy as np
from scipy import sparse

from hubfront.solve.backends.staircase.form import Form
from hubfront.solve.backends.staircase.newton import Point

# The range of an emphasis, whose usual value is 1.
_LEAST, _MOST = 0.01, 10.0


class Emphasis:
    def __init__(self, form: Form) -> None:
        self._flows, count = form.flows, len(form.step) - form.flows
        tied = np.flatnonzero(form.share > 0)
        shape, places = (count, len(form.step)), (form.size[tied], tied)
        self._shares = sparse.csr_array((form.share[tied], places), shape)
        self._rooms = sparse.csr_array((form.room[tied].clip(min=0), places), shape)
        self._rooms.eliminate_zeros()
        self._counts = np.diff(self._shares.indptr)
        self._groups = np.where(form.share > 0, form.size, count).astype(np.intp)
        self._pairs: np.ndarray = np.zeros(count + 1)

    def enter(self, point: Point) -> None:
        """Count the products of this point's columns, of which some may be held at 0."""
        self._pairs = np.bincount(self._groups, point.kinds[0] + point.kinds[1], len(self._pairs))

    def of(self, point: Point) -> np.ndarray:
        """For each column, the square root of its size's rent per flow. The mean is 1."""
        u = point.rows[3]
        rents = self._shares @ u * abs(point.v[self._flows :]) + self._rooms @ u
        usual = rents.sum() / max(self._counts.sum(), 1) or 1
        relative = np.sqrt(rents / self._counts.clip(min=1) / usual).clip(_LEAST, _MOST)
        groups = np.append(relative, 1)
        groups *= self._pairs.sum() / (groups @ self._pairs or 1)
        return groups.astype(np.float32).take(self._groups, mode="clip")
