"""A bound from what was proven for other weights and caps."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np


class Proof(NamedTuple):
    """Within the caps, weights · objectives is at least the bound."""

    weights: np.ndarray
    caps: np.ndarray
    bound: float


def infer(proofs: Iterable[Proof], weights: np.ndarray, caps: np.ndarray) -> float:
    """If old weights are a multiple of the new ones plus prices on the caps, so is their bound.

    So the least emissions, if they are 0, also prove what the cheapest such design costs.
    """
    best, capped = -math.inf, np.isfinite(caps)
    for old in proofs:
        if old.weights[0] > 0 and weights[0] > 0 and (caps <= old.caps).all():
            factor = weights[0] / old.weights[0]
            prices = np.append(0, (factor * old.weights - weights)[1:])
            if (prices >= 0).all() and not prices[~capped].any():
                best = max(best, factor * old.bound - prices[capped] @ caps[capped])
    return best
