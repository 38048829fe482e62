"""Questions around a front: how good is a given design, and how much room is there near a point?"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from hubfront.front.anchors import anchor
from hubfront.front.points import Point
from hubfront.front.ties import minimise_from
from hubfront.solve.api import Optimiser, Options, Request, Solution, Status
from hubfront.solve.problem import USUAL, Problem


def operate(problem: Problem, options: Options, fixed: Mapping[int, float]) -> Point:
    """The best operation of a design, whose columns are ``fixed`` at these values."""
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[list(fixed)] = upper[list(fixed)] = list(fixed.values())
    open_choices = problem.design[problem.integer & (lower < upper)]
    if options.method == "auto" and len(open_choices) and open_choices.all():
        # Such as a tariff's tiers. With no sizes left to share, cuts would try them one by one.
        options = replace(options, method="direct")
    return anchor(Optimiser(replace(problem, lower=lower, upper=upper), options), 0)


def best_beside(
    optimiser: Optimiser, point: Point, ends: Sequence[Point], is_design: bool
) -> np.ndarray:
    """For each objective, the least that a design has with no other objective above ``point``'s.

    It is NaN where there is no such design. ``is_design`` says that the point is one itself.
    """
    best = np.full(len(point.values), np.nan)
    for index, (weights, end) in enumerate(zip(np.eye(len(best)), ends, strict=True)):
        caps, solution = np.where(weights, np.inf, point.values), end.unfinished or end.solution
        if (solution.values > caps).any():  # else the front's end is the answer
            if is_design:
                solution, _ = minimise_from(optimiser, weights, caps, point.solution)
            else:
                solution = optimiser.minimise(Request(weights, caps + point.noise))
        if solution.status.found:
            best[index] = solution.values[index]
    return np.fmin(best, point.values) if is_design else best


def column_range(
    problem: Problem, options: Options, column: int, caps: np.ndarray, start: Solution
) -> list[float]:
    """The least and the most found for one column within the caps. NaN where nothing is proven."""
    wider = problem.with_objective("column", np.arange(len(problem.lower)) == column)
    # A gap is relative, and a size may be 0.
    usual = max(abs(start.x[column]), USUAL * problem.scale[column])
    absolute_gaps = (*[0] * len(caps), options.gap * usual)
    optimiser = Optimiser(wider, replace(options, absolute_gaps=absolute_gaps))
    start, ends = replace(start, values=wider.values(start.x)), []
    for sign in (+1, -1):
        weights = np.append(np.zeros(len(caps)), sign)
        solution, _ = minimise_from(optimiser, weights, np.append(caps, np.inf), start)
        unbounded = -sign * np.inf if solution.status is Status.UNBOUNDED else np.nan
        ends.append(solution.x[column] if solution.status is Status.OPTIMAL else unbounded)
    return ends
