"""The augmented ε-constraint method (Mavrotas 2009).

    minimise f₀ − δ·Σ sᵢ/rᵢ   subject to   fᵢ + sᵢ = εᵢ,  sᵢ ≥ 0

Slack s is rewarded, in proportion to the range r of its objective. With s = ε − f this is, up to a
constant, f₀ + δ·Σ fᵢ/rᵢ under fᵢ ≤ εᵢ, which is the form that is solved.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from hubfront.front.points import Point
from hubfront.front.ties import AUGMENTATION_SHARE, lexicographic
from hubfront.solve.api import NOISE, Optimiser, Options, Status

# Mavrotas's δ, as a share of the first objective's range.
_REWARD = 1e-3
# The denominator of the gap is at most this many ranges, or a flat front would drown in the gap.
_RANGES = 10


@dataclass(frozen=True)
class Extent:
    """The box of the anchors. With three or more objectives, a front may reach beyond its nadir."""

    ideal: np.ndarray
    nadir: np.ndarray
    tolerance: np.ndarray

    @classmethod
    def of(cls, anchors: Sequence[Point]) -> "Extent":
        payoff = np.array([point.values for point in anchors])
        tolerance = np.max([point.noise for point in anchors], axis=0)
        return cls(payoff.min(axis=0), payoff.max(axis=0), tolerance)

    @property
    def ranges(self) -> np.ndarray:
        return np.maximum(self.nadir - self.ideal, self.tolerance)


def solve_caps(optimiser: Optimiser, extent: Extent, caps: np.ndarray) -> Point:
    """The efficient point with the least first objective within the caps."""
    ends, max_magnitude = np.array([extent.ideal[0], extent.nadir[0]]), _RANGES * extent.ranges[0]
    # The least that the gap can be of: the first objective, with or without its constant.
    sizes = [abs(np.clip(0, *span)) for span in (ends, ends - optimiser.problem.constants[0])]
    size = max(min(*sizes, max_magnitude), extent.tolerance[0])
    of_gap = AUGMENTATION_SHARE * max(optimiser.options.gap, NOISE) * size
    reward = min(of_gap, _REWARD * extent.ranges[0])
    # An objective that hardly varies would else outweigh the first in the weighted sum.
    spans = np.maximum(extent.ranges, 1e-2 * abs(extent.nadir))
    weights = np.append(1, reward / (len(caps) - 1) / spans[1:])
    return lexicographic(optimiser, 0, caps, weights, max_magnitude=max_magnitude)


def is_fine_enough(point: Point, extent: Extent, options: Options) -> bool:
    """Whether a point's gap is small against the front's range, though the clean end is unfinished.

    On a convex front of two objectives, that range is at least what the slope so far makes it.
    """
    share = max(extent.nadir[1] - point.caps[1], extent.tolerance[1]) / extent.ranges[1]
    max_magnitude = _RANGES * (point.bound - extent.ideal[0]) / share
    if not point.found or point.solution.status is not Status.OPTIMAL:  # it would get no finer
        return True
    allowed = max([options.gap * max_magnitude, *options.absolute_gaps])
    return point.values[0] - point.bound <= allowed
