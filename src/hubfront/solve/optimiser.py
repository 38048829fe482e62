"""The one question that a front is made of: minimise this, within those caps."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from hubfront.solve.problem import Problem
from hubfront.solve.solver import Options, Status

# A gap that any design meets, once there is a bound at all.
ANY_GAP = 1e6


class Mark(NamedTuple):
    """A step of a search. ``kind`` is upper, lower, or reduced for a small model's own value."""

    seconds: float
    kind: str
    source: str
    value: float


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
    priced_costs: np.ndarray | None = None
    """The cost of each column, with the caps and budgets charged at their prices."""
    screening: Any = None
    """How a reduced model's design fared, if one was the start."""
    history: tuple[Mark, ...] = ()

    def gap(self, weights: np.ndarray, bound: float | None = None) -> float:
        """Of the weighted sum, relative to its magnitude. By default, to the own bound."""
        if not self.status.found:
            return math.inf
        value = float(weights @ self.values)
        return (value - (self.bound if bound is None else bound)) / max(abs(value), 1e-9)

    def or_better(self, other: "Solution", weights: np.ndarray) -> "Solution":
        """Of two answers to one question, the better design, with the better bound."""
        found = [answer for answer in (other, self) if answer.status.found]
        best = min(found, key=lambda answer: weights @ answer.values, default=other)
        proven = self.status.found and Status.OPTIMAL in (self.status, other.status)
        bounds = [a.bound for a in (self, other) if not found or a.bound < math.inf]
        return replace(best, status=Status.OPTIMAL if proven else best.status, bound=max(bounds))


class Optimiser(ABC):
    is_exact = True
    """Whether caps can be held to the last digit at little cost."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        self.options = options

    @contextmanager
    def using(self, options: Options) -> Iterator[None]:
        """Another gap, time limit or listener, for a while."""
        usual, self.options = self.options, options
        try:
            yield
        finally:
            self.options = usual

    def verified(
        self, x: np.ndarray, weights: np.ndarray, caps: np.ndarray, priced: np.ndarray
    ) -> Solution | None:
        """The first solution found near ``x``, which was operated for the ``priced`` objectives."""
        with self.using(replace(self.options, gap=ANY_GAP)):
            return self.minimise(weights, caps, x)

    def memory(self) -> Any:
        """What another optimiser of the same problem could use."""
        return None

    def recall(self, memory: Any) -> None:
        """Take over another's memory."""
        return

    @abstractmethod
    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        """Minimise weights·objectives, with objectives ≤ caps. ``start`` is a hint for x."""
