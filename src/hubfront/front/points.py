"""Points of a front, and the rule for which of them are reported."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.solver import Status

# Relative differences below this are the solvers' noise.
NOISE = 1e-6
# Two searches that end on one design agree about this closely, if their gap is no narrower.
_ALIKE = 2e-4


@dataclass(frozen=True)
class Point:
    """The answer for one set of caps, which may be that there is none."""

    caps: np.ndarray
    solution: Solution
    bound: float
    """Nothing within the caps has a lower first objective."""
    resolution: np.ndarray
    end_gap: float = 0
    """For the end in a later objective, the gap of the search for that objective's least."""

    @classmethod
    def of(
        cls, optimiser: Optimiser, weights: np.ndarray, caps: np.ndarray, solution: Solution
    ) -> "Point":
        """From minimising the first objective plus small weights on the others."""
        point = cls(caps, solution, solution.bound, optimiser.problem.resolution)
        if not point.found:
            return point
        # Within the caps, f₀ + Σ weight·cap ≥ f₀ + Σ weight·f ≥ the optimiser's bound.
        return replace(point, bound=solution.bound - weights[1:] @ point.proven_caps[1:])

    @property
    def proven_caps(self) -> np.ndarray:
        """The caps that the bound is for: the point's own value where there was none."""
        return np.where(np.isinf(self.caps), self.values, self.caps)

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

    def repeats(self, values: np.ndarray) -> np.ndarray:
        """For each row of values, whether it is this point again."""
        margin = self.tolerance + min(self.gap, _ALIKE) * abs(self.values)
        return (abs(values - self.values) <= margin).all(axis=-1)

    def status(self, gap: float) -> str:
        return "optimal" if self.gap <= max(gap, NOISE) else "feasible"


def efficient(points: Sequence[Point]) -> list[Point]:
    """The points that no other dominates or repeats, sorted by the first objective."""
    found = sorted((point for point in points if point.found), key=lambda point: point.gap)
    values = np.array([point.values for point in found])
    edges = values + [point.tolerance for point in found]
    kept = np.zeros(len(found), dtype=bool)
    for index, point in enumerate(found):
        if not ((values[kept] <= edges[index]).all(axis=1) | point.repeats(values[kept])).any():
            kept &= ~(values[index] <= edges).all(axis=1)
            kept[index] = True
    return sorted((found[i] for i in np.flatnonzero(kept)), key=lambda point: tuple(point.values))


def caveats(
    points: Sequence[Point], solved: Sequence[Point], objectives: Sequence[str], gap: float
) -> Iterator[str]:
    """What a reader must know of the ``points`` that are kept of all ``solved``."""
    for name, end in zip(objectives, solved, strict=False):
        if end.end_gap > max(gap, NOISE):
            reached = f"at a gap of {end.end_gap:.2%}" if end.end_gap < 1 else "far from a proof"
            yield f"The search for the least {name} stopped {reached}, so the front may go further."
    if holes := sum(point.solution.status is Status.UNKNOWN for point in solved):
        yield (
            f"The front is incomplete: for {holes} of its caps the search stopped with neither a "
            "design nor a proof that there is none. A longer time limit may fill them."
        )
    if early := sum(point.status(gap) == "feasible" for point in points):
        yield f"{early} of {len(points)} points stopped short of the gap of {gap:.2%}."
    if len(points) == 1 and len(objectives) > 1 and not holes and not early:
        names = " and ".join(objectives)
        yield f"{names} do not conflict here: one design is best in all, so the front is one point."


def tabulate(points: Sequence[Point], objectives: Sequence[str], gap: float) -> pd.DataFrame:
    """The columns of front.csv, for points that are already efficient."""
    table = pd.DataFrame([point.values for point in points], columns=list(objectives))
    table.insert(0, "point", range(len(points)))
    return table.assign(
        status=[point.status(gap) for point in points],
        bound=[min(point.bound, point.values[0]) for point in points],
        gap=[point.gap for point in points],
    )
