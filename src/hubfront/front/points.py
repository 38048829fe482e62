"""Points of a front, and the rule for which of them are reported."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.solve.optimiser import Solution

# Relative differences below this are the solvers' noise.
NOISE = 1e-6


@dataclass(frozen=True)
class Point:
    """The answer for one set of caps, which may be that there is none."""

    caps: np.ndarray
    solution: Solution
    bound: float
    """Nothing within the caps has a lower first objective."""
    resolution: np.ndarray

    @property
    def found(self) -> bool:
        return self.solution.status.found

    @property
    def values(self) -> np.ndarray:
        return self.solution.values

    @property
    def tolerance(self) -> np.ndarray:
        return NOISE * abs(self.values) + 2 * self.resolution

    @property
    def gap(self) -> float:
        value = self.values[0]
        if value - self.bound <= 2 * self.resolution[0]:
            return 0.0
        return (value - self.bound) / abs(value) if value else np.inf

    def status(self, gap: float) -> str:
        return "optimal" if self.gap <= max(gap, NOISE) else "feasible"


def efficient(points: Sequence[Point]) -> list[Point]:
    """The points that no other dominates or repeats, sorted by the first objective."""
    found = sorted((point for point in points if point.found), key=lambda point: point.gap)
    kept: list[Point] = []
    for point in found:
        if not any(_covers(other, point) for other in kept):
            kept = [other for other in kept if not _covers(point, other)] + [point]
    return sorted(kept, key=lambda point: tuple(point.values))


def _covers(a: Point, b: Point) -> bool:
    return bool((a.values <= b.values + b.tolerance).all())


def tabulate(points: Sequence[Point], objectives: Sequence[str], gap: float) -> pd.DataFrame:
    """The columns of front.csv, for points that are already efficient."""
    table = pd.DataFrame([point.values for point in points], columns=list(objectives))
    table.insert(0, "point", range(len(points)))
    return table.assign(
        status=[point.status(gap) for point in points],
        bound=[min(point.bound, point.values[0]) for point in points],
        gap=[point.gap for point in points],
    )
