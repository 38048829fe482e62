"""Points of a front, and the rule for which of them are reported."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from hubfront.solve.api import NOISE, GapRule, Solution, Status, objective_noise, refutes
from hubfront.solve.problem import Problem

# Two searches that end on one design agree about this closely, if their gap is no narrower.
_ALIKE = 2e-4


@dataclass(frozen=True)
class Point:
    """The answer for one set of caps, which may be that there is none."""

    caps: np.ndarray
    solution: Solution
    bound: float
    """Nothing within the caps has a lower first objective."""
    noise: np.ndarray
    """The differences in each objective that mean nothing."""
    constant: float = 0
    """The part of the first objective that no decision changes."""
    end_gap: float = 0
    """For the end in a later objective, the gap of the search for that objective's least."""
    unbounded: int | None = None
    """The objective that has no lower limit, if it is not the one that was asked for."""
    unfinished: Solution | None = None
    """For an end whose ties are yet to be broken, the answer so far."""

    @classmethod
    def of(
        cls, problem: Problem, weights: np.ndarray, caps: np.ndarray, solution: Solution
    ) -> "Point":
        """The point from a solution of the first objective, augmented by the others."""
        if not solution.status.found:
            return cls(caps, solution, solution.bound, np.zeros(len(caps)))
        values = solution.values
        noise = objective_noise(problem, values)
        point = cls(caps, solution, solution.bound, noise, problem.constants[0])
        # Within the caps, f₀ + Σ weight·cap ≥ f₀ + Σ weight·f ≥ the search's bound.
        bound = solution.bound - weights[1:] @ np.maximum(point.proven_caps, values)[1:]
        is_refuted = refutes(values[0], bound, point.noise[0])  # left for `efficient` to report
        return replace(point, bound=bound if is_refuted else min(bound, values[0]))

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
    def gap(self) -> float:
        value = self.values[0]
        if value - self.bound <= self.noise[0]:
            return 0.0
        return (value - self.bound) / abs(value) if value else np.inf

    def repeats(self, values: np.ndarray, ranges: np.ndarray) -> np.ndarray:
        """For each row of values, whether it is this point again, on a front of these ranges."""
        margin = self.noise + min(self.gap, _ALIKE) * np.minimum(abs(self.values), ranges)
        return (abs(values - self.values) <= margin).all(axis=-1)

    def status(self, gap: float, absolute: float = 0) -> str:
        """The status in front.csv, for a relative and an absolute gap."""
        rule = GapRule(gap, absolute, self.constant)
        is_optimal = rule.is_optimal(self.values[0], self.bound, self.noise[0])
        return "optimal" if is_optimal else "feasible"


def efficient(points: Sequence[Point]) -> list[Point]:
    """The points that no other dominates or repeats, sorted by the first objective."""
    found = sorted((point for point in points if point.found), key=lambda point: point.gap)
    values = np.array([point.values for point in found])
    edges, kept = values + [point.noise for point in found], np.zeros(len(found), dtype=bool)
    ranges = np.ptp(values, axis=0)
    for index, point in enumerate(found):
        same = point.repeats(values[kept], ranges)
        if not ((values[kept] <= edges[index]).all(axis=1) | same).any():
            kept &= ~(values[index] <= edges).all(axis=1)
            kept[index] = True
    points = [_tested(found[index], values) for index in np.flatnonzero(kept)]
    points.sort(key=lambda point: tuple(point.values))
    return points[:1] if _is_one_design(points) else points


def _is_one_design(points: Sequence[Point]) -> bool:
    """Whether a whole front is no more than the error of solving for one design several times.

    Its ranges are then that error, so `Point.repeats` cannot measure by them.
    """
    values = np.array([point.values for point in points])
    values[:, 0] -= points[0].constant
    ranges, unproven = np.ptp(values, axis=0), points[0].values[0] - points[0].bound
    return bool(ranges[0] < unproven and (ranges <= _ALIKE * abs(values).min(axis=0)).all())


def _tested(point: Point, others: np.ndarray) -> Point:
    """The point, without its bound if one of the ``others`` refutes that.

    Jobs do not see each other's solutions, so a bound meets some of them only here.
    """
    rivals = others[(others[:, 1:] <= point.proven_caps[1:]).all(axis=1), 0]
    if not refutes(rivals.min(initial=point.values[0]), point.bound, point.noise[0]):
        return point
    return replace(point, bound=-np.inf, solution=replace(point.solution, refuted=("the search",)))


def caveats(
    points: Sequence[Point],
    solved: Sequence[Point],
    objectives: Sequence[str],
    gap: float,
    absolute: float = 0,
) -> Iterator[str]:
    """What a reader must know of the ``points`` that are kept of all ``solved``."""
    for name, end in zip(objectives, solved, strict=False):
        if end.end_gap > max(gap, NOISE):
            reached = f"at a gap of {end.end_gap:.2%}" if end.end_gap < 1 else "far from a proof"
            yield f"The search for the least {name} stopped {reached}, so the front may go further."
    holes = [point for point in solved if point.solution.status is Status.UNKNOWN]
    if holes:
        yield (
            f"The front is incomplete: for {len(holes)} of its caps the search stopped with "
            f"neither a design nor a proof that there is none.{_advice(holes)}"
        )
    if early := [point for point in points if point.status(gap, absolute) == "feasible"]:
        short = f"{len(early)} of {len(points)} points stopped short of the gap of {gap:.2%}."
        yield short + _advice(early)
    for number, point in enumerate(points):
        if point.solution.refuted:
            yield (
                f"For point {number}, a bound was above a design that is proven to work. It was "
                "thrown away, and the gap rests on the other methods."
            )
    if len(points) == 1 and len(objectives) > 1 and not holes and not early:
        names = " and ".join(objectives)
        yield f"{names} do not conflict here: one design is best in all, so the front is one point."


def _advice(points: Sequence[Point]) -> str:
    late = any(point.solution.is_late for point in points)
    return " The time limit struck, so a longer one may help." * late


def tabulate(
    points: Sequence[Point], objectives: Sequence[str], gap: float, absolute: float = 0
) -> pd.DataFrame:
    """The columns of front.csv, for points that are already efficient."""
    table = pd.DataFrame([point.values for point in points], columns=list(objectives))
    table.insert(0, "point", range(len(points)))
    return table.assign(
        status=[point.status(gap, absolute) for point in points],
        bound=[point.bound for point in points],
        gap=[point.gap for point in points],
    )
