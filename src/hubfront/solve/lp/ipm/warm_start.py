"""Warm starts: an early iterate of one request, as the starting point of a similar one.

A start is only a hint. It carries no bound, so a poor one costs iterations and nothing else.
"""

from collections import deque
from dataclasses import dataclass

import numpy as np

from hubfront.solve.lp.ipm.iterate import Iterate
from hubfront.solve.lp.ipm.standard_form import StandardForm
from hubfront.solve.tuning import IPM


@dataclass(frozen=True)
class Context:
    """What an iterate is for: the weights and caps of its request, and its units."""

    layout: int
    """A checksum of the form's rows and columns. Iterates pass only between equal layouts."""
    weights: np.ndarray
    caps: np.ndarray
    units: np.ndarray
    """The unit of each objective."""
    flow_unit: float

    @property
    def capped(self) -> np.ndarray:
        return np.isfinite(self.caps)

    @property
    def unit(self) -> float:
        """The unit of the weighted sum."""
        return float(abs(self.weights) @ self.units) or 1.0

    @property
    def shares(self) -> np.ndarray:
        """Each objective's share in the weighted sum."""
        return self.weights * self.units / self.unit

    def is_nearly(self, other: "Context") -> bool:
        """Whether both have the same weights, and caps that differ by no more than a margin."""
        same_weights = np.array_equal(self.weights, other.weights)
        return same_weights and np.allclose(self.caps, other.caps, IPM.same_caps, 0)

    def has_same_lead(self, other: "Context") -> bool:
        """Whether both mostly minimise the same objective."""
        return bool(abs(self.shares - other.shares).sum() < 1)


@dataclass(frozen=True)
class WarmStart:
    """An iterate in single precision, far enough from the boundary to move in any direction."""

    context: Context
    values: np.ndarray
    """The objectives of the solution that the iterate led to."""
    v: np.ndarray
    z: np.ndarray
    s: np.ndarray
    u: np.ndarray
    y: np.ndarray

    @classmethod
    def of(cls, context: Context, values: np.ndarray, point: Iterate) -> "WarmStart":
        arrays = point.v, point.z, point.s, point.u, point.y
        return cls(context, values, *(array.astype(np.float32) for array in arrays))

    def dual_factor(self, new: Context) -> float:
        """The factor for the duals, in the objectives' units; 0 if the start does not fit.

        A start fits if it minimised what the new request does, or what that request caps. In the
        second case, the factor becomes the first price of the cap.
        """
        old = self.context
        if old.layout != new.layout or len(old.caps) != len(new.caps):
            return 0.0
        if old.has_same_lead(new):
            return 1.0
        if old.capped.any() or not new.capped[old.shares.argmax()]:
            return 0.0
        units, values = np.where(new.capped, 0, new.units), abs(self.values)
        with np.errstate(all="ignore"):
            exact = new.weights @ units / (old.weights @ units)  # leaves no dual residual
            usual = IPM.end_elasticity * (new.weights @ values) / (old.weights @ values)
        return float(factor) if 0 < (factor := np.fmin(exact, usual)) < np.inf else 0.0

    def adapted(
        self, new: Context, form: StandardForm, costs: np.ndarray, rhs: np.ndarray
    ) -> Iterate:
        """The iterate in the units of a ``new`` request, and with that request's caps.

        The caps are the last rows of the ``form``, and their slacks its last flows.
        """
        old, factor, point = self.context, self.dual_factor(new), Iterate.zero(form, costs, rhs)
        v, z, s, u, y = (array.astype(float) for array in (self.v, self.z, self.s, self.u, self.y))
        first, count = form.flows - int(new.capped.sum()), int(old.capped.sum())
        primal, value = old.flow_unit / new.flow_unit, factor * old.unit / new.unit
        mu = value * (v @ z + s @ u) / max(np.count_nonzero(z) + np.count_nonzero(u), 1)

        prices = (factor * old.weights - new.weights) * new.units / new.unit
        prices = prices.clip(min=IPM.min_cap_price)
        slacks, growth = mu / prices, (old.units / new.units)[old.capped]
        slacks[old.capped] = v[first : first + count] * growth
        prices[old.capped] = z[first : first + count] * (value / growth)

        def with_caps(array: np.ndarray, of_caps: np.ndarray | float) -> np.ndarray:
            middle = np.broadcast_to(of_caps, len(new.caps))[new.capped]
            return np.concatenate([array[:first], middle, array[first + count :]])

        point.v[:] = with_caps(v * primal, slacks)
        point.z[:] = with_caps(z * (value / primal), prices)
        point.s[:], point.u[:] = with_caps(s * primal, 1), with_caps(u * (value / primal), 0)
        point.y[:] = np.append(y[: len(y) - count] * value / primal, -prices[new.capped])
        return point


class WarmStarts:
    """The starts that a caller has given, and those that the latest requests have left."""

    def __init__(self) -> None:
        self.given: list[WarmStart] = []
        self.latest: deque[WarmStart] = deque(maxlen=IPM.kept_warm_starts)

    def nearest(self, context: Context) -> WarmStart | None:
        """The fitting start whose solution is nearest to the caps; of equals, the last."""

        def distance(start: WarmStart) -> tuple[int, float]:
            capped = context.capped
            apart = start.values[capped] - context.caps[capped]
            apart = np.where(apart > 0, apart, -IPM.tighter_cap_distance * apart)
            dropped_caps = int((start.context.capped & ~capped).sum())
            return dropped_caps, float(apart @ (1 / context.units[capped]))

        fitting = [start for start in (*self.given, *self.latest) if start.dual_factor(context) > 0]
        return min(fitting[::-1], key=distance, default=None)
