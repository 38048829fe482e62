"""What "optimal" means: `GapRule` decides it, and a search stops just inside that rule."""

import math
from dataclasses import dataclass

import numpy as np

from hubfront.solve.problem import Problem
from hubfront.solve.request import Options, Request, Solution
from hubfront.solve.tolerances import (
    FLOAT_ROUNDING,
    NOISE,
    RESOLUTION,
    SEARCH_SHARE_OF_GAP,
    ZERO_OBJECTIVE,
)


@dataclass(frozen=True)
class GapRule:
    """How far above its bound a value may be and still be optimal."""

    relative: float
    absolute: float = 0
    constant: float = 0
    """The part of the objective that no decision changes."""
    max_magnitude: float = math.inf

    def magnitude(self, value: float) -> float:
        """The denominator of the relative gap. A constant never widens it."""
        return min(abs(value), abs(value - self.constant), self.max_magnitude)

    def allowed(self, value: float) -> float:
        return max(max(self.relative, NOISE) * self.magnitude(value), self.absolute)

    def is_optimal(self, value: float, bound: float, noise: float) -> bool:
        return value - bound <= max(self.allowed(value), noise)


class WeightedSum:
    """The objective of one request, and the gap that a search for it must close."""

    def __init__(self, problem: Problem, request: Request, options: Options) -> None:
        self._problem, self.weights = problem, request.weights
        in_usual_prices = abs(self.weights) * problem.cost_scale
        self.scale = float(in_usual_prices.sum()) or 1.0
        """A usual price, in the weighted sum."""
        self.lead = int(in_usual_prices.argmax())
        """The index of the objective that is minimised. The others only augment it."""
        pairs = zip(self.weights, options.absolute_gaps, strict=False)
        absolute = sum(abs(weight) * gap for weight, gap in pairs)
        constant = self.weights @ problem.constants
        self.rule = GapRule(options.gap, absolute, constant, request.max_magnitude)

    def __call__(self, solution: Solution) -> float:
        return float(self.weights @ solution.values)

    def allowed_gap(self, value: float, values: np.ndarray | None = None) -> float:
        """The gap at which a search may stop. ``values`` are the objectives behind ``value``."""
        allowed, lead = SEARCH_SHARE_OF_GAP * self.rule.allowed(value), self.lead
        if lead and values is not None:
            is_zero = abs(self.weights[lead] * values[lead]) <= ZERO_OBJECTIVE * abs(value)
            allowed = max(allowed, abs(value) * is_zero)  # all that is left only breaks ties
        return allowed + RESOLUTION * self.scale

    def noise(self, value: float, solution: Solution | None) -> float:
        """The difference from ``value`` that means nothing, given the terms of a ``solution``."""
        problem, gross = self._problem, 0.0
        if solution:
            gross = abs(self.weights) @ abs(problem.costs) @ abs(solution.x * problem.scale)
        variable = max(abs(value - self.rule.constant), gross)
        return NOISE * variable + FLOAT_ROUNDING * abs(value) + 2 * RESOLUTION * self.scale

    def with_prices(self, solution: Solution) -> np.ndarray:
        """The weights, plus each cap's shadow price in the ``solution``."""
        return self.weights + (0 if solution.prices is None else solution.prices.clip(min=0))
