"""A schedule without a search, where each decision in time only chooses a flow's direction."""

import numpy as np

from hubfront.solve.problem import Problem, Switching


def schedule_by_directions(problem: Problem, x: np.ndarray) -> np.ndarray | None:
    """The plan ``x`` with each binary at the value that forbids the least of the plan's flows.

    None unless all switches are free binaries that share no row, such as those of a meter that
    either buys or sells. The flows stay as they are, so the result need not be feasible.
    """
    switches = ((problem.switching > Switching.NONE) | problem.integer) & ~problem.design
    free = problem.binary & (problem.switching >= Switching.DROPPED) & ~problem.costs.any(axis=0)
    counts = problem.matrix.astype(bool) @ switches.astype(int)
    if (switches & ~free).any() or counts.max(initial=0) > 1:
        return None
    rows = counts > 0
    matrix, (lower, upper) = problem.matrix[rows], problem.sides[:, rows]
    flows = matrix @ np.where(switches, 0, x)
    # A row is measured in its flows, since scaling has given each row another unit.
    unit = abs(matrix) @ np.where(problem.design | switches, 0, 1 / problem.scale)
    unit[unit == 0] = 1
    members = matrix[:, switches].astype(bool).T

    def forbidden(value: int) -> np.ndarray:
        shift = matrix @ (value * switches)
        excess = np.maximum(lower - shift - flows, flows - (upper - shift)).clip(min=0)
        return members @ (excess / unit)

    scheduled = x.copy()
    scheduled[switches] = forbidden(1) < forbidden(0)
    return np.where(problem.integer, scheduled.round().clip(*problem.bounds), scheduled)
