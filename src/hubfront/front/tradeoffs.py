"""What a step along a front costs, and where a front breaks off."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from hubfront.front.points import Point
from hubfront.solve.api import Status


def tradeoffs(
    points: Sequence[Point], objectives: Sequence[str], skipped: Collection[int] = ()
) -> pd.DataFrame:
    """For each point and later objective: what one unit less adds to the first objective.

    The steps and the fitted curve pass over the points whose numbers are ``skipped``.
    """
    kept = [number for number in range(len(points)) if number not in skipped]
    values = np.array([points[number].values for number in kept])
    step, fit = np.full((2, len(points)), np.nan)
    if len(objectives) == 2 and len(kept) > 1:
        from scipy.interpolate import PchipInterpolator

        step[kept] = np.append(np.nan, -np.diff(values[:, 0]) / np.diff(values[:, 1]))
        # A monotone cubic: unlike a polynomial fit, it cannot make abatement look free.
        fit[kept] = PchipInterpolator(-values[:, 1], values[:, 0]).derivative()(-values[:, 1])
    rows = [
        (number, name, point.proven_caps[index], _dual(point, index), step[number], fit[number])
        for number, point in enumerate(points)
        for index, name in list(enumerate(objectives))[1:]
    ]
    return pd.DataFrame(rows, columns=["point", "objective", "cap", "dual", "step", "fit"])


def breaks(points: Sequence[Point], solved: Sequence[Point]) -> list[int]:
    """The points after a gap in a front of two objectives: a cap well above them gave them."""
    if len(points[0].values) != 2:
        return []
    ranges = np.ptp([point.values for point in points], axis=0)
    visible = 0.01 * ranges[1]
    proven = [p for p in solved if p.solution.status is Status.OPTIMAL]  # others may fall short
    jumped = [p for p in proven if visible < p.caps[1] - p.values[1] < np.inf]
    return [
        number
        for number, point in enumerate(points)
        if number and any(p.repeats(point.values, ranges) for p in jumped)
    ]


def _dual(point: Point, index: int) -> float:
    return np.nan if point.solution.prices is None else max(0.0, point.solution.prices[index])
