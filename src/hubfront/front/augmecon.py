"""The augmented ε-constraint method (Mavrotas 2009).

    minimise f₀ − δ·Σ sᵢ/rᵢ   subject to   fᵢ + sᵢ = εᵢ,  sᵢ ≥ 0

Slack s is rewarded, in proportion to the range r of its objective. With s = ε − f this is, up to a
constant, f₀ + δ·Σ fᵢ/rᵢ under fᵢ ≤ εᵢ, which is the form that is solved.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hubfront.front.anchors import refine
from hubfront.front.points import NOISE, Point
from hubfront.solve.optimiser import Optimiser


@dataclass(frozen=True)
class Extent:
    """The box of the anchors. With three or more objectives, a front may reach beyond its nadir."""

    ideal: np.ndarray
    nadir: np.ndarray
    tolerance: np.ndarray

    @classmethod
    def of(cls, anchors: Sequence[Point]) -> "Extent":
        payoff = np.array([point.values for point in anchors])
        tolerance = np.max([point.tolerance for point in anchors], axis=0)
        return cls(payoff.min(axis=0), payoff.max(axis=0), tolerance)

    @property
    def ranges(self) -> np.ndarray:
        return np.maximum(self.nadir - self.ideal, self.tolerance)


def solve_caps(optimiser: Optimiser, extent: Extent, caps: np.ndarray) -> Point:
    # The reward may cost a tenth of the gap, and no more.
    gap = max(optimiser.options.gap, NOISE)
    smallest = max(extent.ideal[0], -extent.nadir[0], extent.tolerance[0])
    reward = min(0.1 * gap * smallest, 1e-3 * extent.ranges[0]) / (len(caps) - 1)
    others = np.append(0, 1 / np.maximum(extent.ranges, 1e-2 * abs(extent.nadir))[1:])
    weights = np.append(1, reward * others[1:])
    point = Point.of(optimiser, weights, caps, optimiser.minimise(weights, caps))
    solution = point.solution
    slack = (caps - solution.values > extent.tolerance)[1:] if point.found else np.zeros(0, bool)
    unsure = optimiser.problem.integer.any() or slack.any()
    if point.found and optimiser.is_exact and unsure:
        # The reward is below a MIP's gap and near an LP's tolerance, so some may be unclaimed.
        better, _ = refine(optimiser, others / others.max(), solution.values, solution)
        if better.status.found:
            return replace(point, solution=replace(solution, x=better.x, values=better.values))
    return point
