"""Bounds that follow from those of earlier requests, with other weights and caps."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hubfront.solve.request import Solution
from hubfront.solve.verify.bounds import refutes


class ProvenBound(NamedTuple):
    """Within the caps, weights · objectives is at least the bound, from which noise is taken."""

    weights: np.ndarray
    caps: np.ndarray
    bound: float

    def is_refuted_by(self, solution: Solution, noise: np.ndarray) -> bool:
        """``noise`` is that of each of the solution's objectives."""
        value, margin = self.weights @ solution.values, abs(self.weights) @ noise
        return bool((solution.values <= self.caps).all() and refutes(value, self.bound, margin))


def infer(proven: Iterable[ProvenBound], weights: np.ndarray, caps: np.ndarray) -> float:
    """The best Lagrangian bound that the earlier ones give.

    If k · old weights = weights + prices, with prices ≥ 0 on capped objectives alone, then
    weights · f ≥ k · old bound − prices · caps. So least emissions of 0 also prove what the
    cheapest design without emissions costs.
    """
    best, capped = -math.inf, np.isfinite(caps)
    for old in proven:
        if old.weights[0] > 0 and weights[0] > 0 and (caps <= old.caps).all():
            factor = weights[0] / old.weights[0]
            prices = np.append(0, (factor * old.weights - weights)[1:])
            if (prices >= 0).all() and not prices[~capped].any():
                best = max(best, factor * old.bound - prices[capped] @ caps[capped])
    return best
