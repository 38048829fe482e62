"""The one question that a front is made of: minimise this, within those caps."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, field

import numpy as np

from hubfront.solve.problem import Problem
from hubfront.solve.solver import Options, Status


@dataclass(frozen=True)
class Solution:
    """``x`` and ``values`` are empty unless the status says found."""

    status: Status
    bound: float = -math.inf
    """Nothing within the caps has a lower weighted sum of the objectives."""
    x: np.ndarray = field(default_factory=lambda: np.zeros(0))
    values: np.ndarray = field(default_factory=lambda: np.zeros(0))
    prices: np.ndarray | None = None
    """What one unit less of each cap would add to the weighted sum, where duals exist."""


class Optimiser(ABC):
    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        self.options = options

    @property
    def resolution(self) -> np.ndarray:
        """Differences in each objective that are within the solver's tolerances."""
        return 1e-6 * self.problem.scales

    @abstractmethod
    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        """Minimise weights·objectives, with objectives ≤ caps. ``start`` is a hint for x."""
