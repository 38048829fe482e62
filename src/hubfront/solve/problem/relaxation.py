"""The relaxation of a problem's on/off decisions, and the cone of its rays."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem.arrays import Problem, Switching
from hubfront.solve.problem.scaling import PEAK
from hubfront.solve.problem.windows import step_range
from hubfront.solve.tuning import TREE


def relax_schedule(problem: Problem, with_times: bool = False) -> tuple[Problem, np.ndarray]:
    """The problem without its integers in time, and the mask of the columns that it keeps.

    Each row that has a dropped column is dropped too, and no dropped column has a cost. So this is
    a relaxation. ``with_times`` keeps the up and down times, and is several times as slow to solve.
    """
    kept = (problem.switching < Switching.DROPPED) | problem.costs.any(axis=0)
    if with_times:
        first, last = step_range(problem)
        is_short = last - first < TREE.wraparound_steps
        problem = problem.keeping_rows(is_short | (abs(problem.matrix) @ ~kept == 0))
        kept |= ~problem.integer | (abs(problem.semicontinuous.matrix).sum(axis=0) > 0)
    relaxed = problem.keeping_rows(abs(problem.matrix) @ ~kept == 0)
    none = relaxed.semicontinuous.rows(np.arange(0))
    relaxed = replace(relaxed, integer=relaxed.integer & relaxed.design, semicontinuous=none)
    return relaxed.fixing(~kept, np.zeros(len(kept)))[0], kept


def in_all_columns(x: np.ndarray, kept: np.ndarray, others: np.ndarray | float = 0.0) -> np.ndarray:
    """The ``x`` of a relaxation, with ``others`` in the columns that it has not ``kept``."""
    full = np.zeros(len(kept)) + others
    full[kept] = x
    return full


def recession_cone(problem: Problem) -> Problem:
    """The directions in which a solution can move for ever, each at most one peak flow long."""
    rows, reach = np.where(np.isinf(problem.sides), problem.sides, 0), PEAK * problem.scale
    lower, upper = -reach * np.isinf(problem.lower), reach * np.isinf(problem.upper)
    rays = replace(problem, row_lower=rows[0], row_upper=rows[1], lower=lower, upper=upper)
    moving = sparse.csr_array(problem.matrix @ sparse.diags_array(1.0 * (lower < upper)))
    return replace(rays, matrix=moving, offsets=0 * problem.offsets).lp_relaxation()
