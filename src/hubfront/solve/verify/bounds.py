"""Lower bounds, each with its source, and the rule by which a solution refutes them.

A bound cannot be checked as a solution can. But no bound may be above a feasible solution. If one
is, it is never clipped: its source loses all that it has proven.
"""

import math
from enum import StrEnum
from typing import NamedTuple


class Prover(StrEnum):
    """What can prove a bound. The values are those of the column `source` in bounds.csv."""

    SOLVER = "branch_and_cut"
    CAREFUL_SOLVER = "branch_and_cut, again"
    INTERIOR_POINT = "staircase"
    BENDERS = "decomposition"
    TREE = "branching"
    RELAXATION = "relaxation"
    AGGREGATION = "aggregation"
    PROPAGATION = "propagation"
    INFERENCE = "earlier"
    RAY_SEARCH = "ray"


class Bound(NamedTuple):
    """A lower bound on the weighted sum. An infinite one says that there is no solution."""

    value: float
    source: Prover
    max_error: float = math.inf
    """How much too high it may be: 0 by weak duality alone, and unknown where a solver gave it."""


NO_BOUND = Bound(-math.inf, Prover.PROPAGATION)
# These compute a bound from finite duals, so an infinite one can only be an overflow.
_FINITE_ONLY = (Prover.INTERIOR_POINT, Prover.INFERENCE)


def refutes(value: float, bound: float, noise: float) -> bool:
    """Whether a feasible solution of this ``value`` shows a ``bound`` to be false."""
    return bound > value + noise


class LowerBounds:
    """The best bound of each source on one region of a problem."""

    def __init__(self, refuted: set[Prover]) -> None:
        self._by_source: dict[Prover, Bound] = {}
        self.refuted = refuted
        """The sources that are no longer believed, in any region."""
        self.best_known = math.inf
        """The value of the best solution that is known in this region."""
        self._noise = 0.0

    @property
    def best(self) -> Bound:
        believed = (b for b in self._by_source.values() if b.source not in self.refuted)
        best = max(believed, key=lambda bound: bound.value, default=NO_BOUND)
        return best._replace(value=min(best.value, self.best_known))  # equal within the noise

    def add(self, bound: Bound) -> bool:
        """Take a bound. Returns whether it is believed, and better than its source's last."""
        if math.isnan(bound.value) or (bound.value == math.inf and bound.source in _FINITE_ONLY):
            return False
        if not bound.value > self._by_source.get(bound.source, NO_BOUND).value:
            return False
        self._by_source[bound.source] = bound
        self._refute()
        return bound.source not in self.refuted

    def test_against(self, value: float, noise: float) -> None:
        """Take the value of a feasible solution in this region."""
        if value < self.best_known:
            self.best_known, self._noise = value, noise
            self._refute()

    def _refute(self) -> None:
        for source, bound in self._by_source.items():
            if refutes(self.best_known, bound.value, self._noise):
                self.refuted.add(source)
