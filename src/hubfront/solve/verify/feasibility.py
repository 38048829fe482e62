"""The feasibility check, which every solution and every ray must pass.

Methods work on a scaled and tightened copy of a problem. The check is against the original.
"""

import numpy as np

from hubfront.solve.problem import Problem
from hubfront.solve.problem.relaxation import recession_cone
from hubfront.solve.request import Solution, Status
from hubfront.solve.tolerances import FLOAT_ROUNDING, NOISE, RESOLUTION, ROW_FLOOR


def violations(problem: Problem, x: np.ndarray) -> np.ndarray:
    """The violation of each row in scaled units, or 0 where it is within `NOISE` of its flows."""
    # The integers go to the sides first, or a big-M would swallow the flows beside it.
    shift, flows = problem.matrix @ (x * problem.integer), x * ~problem.integer
    activity = problem.matrix @ flows
    lower, upper = problem.row_lower - shift, problem.row_upper - shift
    excess = np.maximum(lower - activity, activity - upper)
    rows = np.flatnonzero(excess > ROW_FLOOR * problem.row_scale)
    rows = rows[excess[rows] > NOISE * (abs(problem.matrix[rows]) @ abs(flows))]
    return np.bincount(rows, (excess / problem.row_scale)[rows], len(excess))


def objective_noise(problem: Problem, values: np.ndarray) -> np.ndarray:
    """The difference in each objective that means nothing. A constant adds only its rounding."""
    relative = NOISE * abs(values - problem.constants) + FLOAT_ROUNDING * abs(values)
    return relative + 2 * RESOLUTION * problem.cost_scale


def unscaled_and_rounded(problem: Problem, x: np.ndarray) -> np.ndarray:
    """The scaled ``x`` in the problem's units, within its bounds and with its integers rounded."""
    unscaled = np.where(problem.integer, x.round(), x * problem.scale)
    unscaled[problem.lower > problem.upper] = np.nan
    return unscaled.clip(problem.lower, problem.upper)


def checked(problem: Problem, caps: np.ndarray, x: np.ndarray) -> Solution | None:
    """The scaled ``x`` with its integers rounded, if it then meets all rows and caps."""
    unscaled = unscaled_and_rounded(problem, x)
    if not np.isfinite(unscaled).all() or violations(problem, unscaled).any():
        return None
    values = problem.values(unscaled)
    if not (values <= caps + objective_noise(problem, values) / 2).all():
        return None
    return Solution(Status.FEASIBLE, x=unscaled / problem.scale, values=values)


def is_improving_ray(
    problem: Problem, weights: np.ndarray, caps: np.ndarray, direction: np.ndarray
) -> bool:
    """Whether any solution could move in the scaled ``direction`` for ever, and gain by it."""
    cone = recession_cone(problem)
    ray = checked(cone, np.where(np.isinf(caps), np.inf, 0), direction)
    gross = abs(weights @ cone.costs) @ abs(direction * cone.scale)
    return ray is not None and weights @ ray.values < -NOISE * gross
