"""An iterate of the interior-point method, and a search direction.

    primal:  minimise c·v   subject to   A v = b,   v + s = room + share · v[size],   v, s ≥ 0
    dual:    y for the equations, z ≥ 0 for v ≥ 0, and u ≥ 0 for s ≥ 0

The complementarity products are v·z and s·u. Where a column has no such bound, its dual is 0.
"""

from typing import NamedTuple

import numpy as np

from hubfront.solve.lp.ipm.standard_form import StandardForm


class Iterate(NamedTuple):
    """A primal-dual point, with the costs and the right-hand side that it is for."""

    v: np.ndarray
    z: np.ndarray
    s: np.ndarray
    u: np.ndarray
    y: np.ndarray
    costs: np.ndarray
    rhs: np.ndarray
    has_lower: np.ndarray
    has_upper: np.ndarray
    is_active: np.ndarray
    """0 for a column that purification has fixed at 0, which then has no bounds either."""

    @classmethod
    def zero(cls, form: StandardForm, costs: np.ndarray, rhs: np.ndarray) -> "Iterate":
        v, z, s, u = np.zeros((4, len(costs)))
        flags = np.array([form.has_lower, form.has_upper, np.ones(len(costs))], dtype=np.uint8)
        return cls(v, z, s, u, np.zeros(len(rhs)), costs, rhs, *flags)

    def copy(self) -> "Iterate":
        return Iterate(*(array.copy() for array in self))

    @property
    def mean_cost(self) -> float:
        """The mean of |c·v| by column, but at most 1. It is small where only ties are left."""
        return min(float(abs(self.costs) @ abs(self.v)) / len(self.v), 1) or 1


class Direction(NamedTuple):
    """A Newton direction, and the changes of the complementarity products that it aims for."""

    dv: np.ndarray
    ds: np.ndarray
    dy: np.ndarray
    dz: np.ndarray
    du: np.ndarray
    target_vz: np.ndarray
    target_su: np.ndarray

    @classmethod
    def zero(cls, rows: int, columns: int) -> "Direction":
        """The loops wait for memory, so what only bends the path is in single precision."""
        dv, ds = np.zeros((2, columns))
        return cls(dv, ds, np.zeros(rows), *np.zeros((4, columns), np.float32))


class RatioTest(NamedTuple):
    """How far a direction can be followed, and what that does to complementarity."""

    primal: float
    """The primal step length that reaches the boundary, but at most 2."""
    dual: float
    slopes: np.ndarray
    """The change of complementarity per primal step, per dual step, and per product of both."""

    @property
    def lengths(self) -> np.ndarray:
        """The primal and the dual step length, each at most 1."""
        return np.minimum([self.primal, self.dual], 1)
