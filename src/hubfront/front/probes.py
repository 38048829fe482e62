"""Questions around a front: how good is a given design, and how much room is there near a point?"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from hubfront.front.anchors import anchor, refine
from hubfront.solve.choose import open_optimiser
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.solver import Options, Status


@dataclass(frozen=True)
class Placed:
    values: np.ndarray
    best: np.ndarray
    """For each objective, the least found with no other objective worse."""


def place(optimiser: Optimiser, fixed: Mapping[int, float]) -> Placed:
    """Operate the design that has the ``fixed`` columns, and compare it with all others."""
    problem = optimiser.problem
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[list(fixed)] = upper[list(fixed)] = list(fixed.values())
    own = anchor(open_optimiser(replace(problem, lower=lower, upper=upper), optimiser.options), 0)
    best = own.values.copy()
    for index, weights in enumerate(np.eye(len(best))):
        solution, _ = refine(
            optimiser, weights, np.where(weights, np.inf, own.values), own.solution
        )
        if solution.status.found:
            best[index] = min(best[index], solution.values[index])
    return Placed(own.values, best)


def column_range(
    problem: Problem, options: Options, column: int, caps: np.ndarray, start: Solution
) -> list[float]:
    """The least and the most found for one column within the caps. NaN where nothing is proven."""
    costs = np.zeros((1, len(problem.lower)))
    costs[0, column] = 1
    wider = replace(
        problem,
        objectives=(*problem.objectives, "column"),
        costs=np.vstack([problem.costs, costs]),
        offsets=np.append(problem.offsets, 0),
    )
    # A gap is relative, and a size may be 0. The offset gives it something to be relative to.
    usual = max(abs(start.x[column]), abs(start.x[problem.design]).mean())
    ends = []
    for sign in (+1, -1):
        shifted = replace(wider, offsets=np.append(problem.offsets, usual))
        weights = np.append(np.zeros(len(caps)), sign)
        solution, _ = refine(
            open_optimiser(shifted, options), weights, np.append(caps, np.inf), start
        )
        unbounded = -sign * np.inf if solution.status is Status.UNBOUNDED else np.nan
        ends.append(solution.x[column] if solution.status is Status.OPTIMAL else unbounded)
    return ends
