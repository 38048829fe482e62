"""The augmented ε-constraint method (Mavrotas 2009).

    minimise f₀ − δ·Σ sᵢ/rᵢ   subject to   fᵢ + sᵢ = εᵢ,  sᵢ ≥ 0

Slack s is rewarded, in proportion to the range r of its objective. With s = ε − f this is, up to a
constant, f₀ + δ·Σ fᵢ/rᵢ under fᵢ ≤ εᵢ, which is the form that is solved.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hubfront.front.anchors import refine
from hubfront.front.points import NOISE, Point
from hubfront.solve.optimiser import Optimiser


@dataclass(frozen=True)
class Extent:
    """The box that a front lies in."""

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

    @property
    def is_a_point(self) -> bool:
        return bool((self.nadir - self.ideal <= self.tolerance).any())


def even_caps(extent: Extent, points: int) -> list[np.ndarray]:
    """The caps between the two anchors, loosest first."""
    if extent.is_a_point:
        return []
    levels = np.linspace(extent.nadir[1], extent.ideal[1], points)[1:-1]
    return [np.array([np.inf, level]) for level in levels]


def solve_caps(optimiser: Optimiser, extent: Extent, caps: np.ndarray) -> Point:
    # The reward may cost a tenth of the gap, and no more.
    gap = max(optimiser.options.gap, NOISE)
    smallest = max(extent.ideal[0], -extent.nadir[0], extent.tolerance[0])
    reward = min(0.1 * gap * smallest, 1e-3 * extent.ranges[0]) / (len(caps) - 1)
    others = np.append(0, 1 / extent.ranges[1:])
    solution = optimiser.minimise(np.append(1, reward * others[1:]), caps)
    # Within the caps, f₀ + δ·Σ εᵢ/rᵢ ≥ f₀ + δ·Σ fᵢ/rᵢ ≥ the solver's bound.
    bound = solution.bound - reward * others[1:] @ caps[1:]
    if solution.status.found and optimiser.problem.integer.any():
        # A MIP's gap is larger than the reward, so the solver may have left some unclaimed.
        better, _ = refine(optimiser, others, solution.values, solution)
        solution = better if better.status.found else solution
    return Point(caps, solution, bound, optimiser.resolution)
