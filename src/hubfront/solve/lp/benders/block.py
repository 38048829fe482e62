"""The LP of one block of time, in a solver that keeps its basis and gets only the changes."""

import time

import numpy as np
from scipy import sparse

from hubfront.solve.lp.solver import SolverError
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import Program
from hubfront.solve.request import Options, Status
from hubfront.solve.tolerances import RESOLUTION


class BlockLp:
    def __init__(self, matrix: sparse.csr_array, slack: sparse.csr_array, options: Options) -> None:
        """``slack`` has a column for each way in which one of the first rows may be left unmet."""
        height, self._columns = matrix.shape
        slack = slack[:, np.unique(slack.indices)]
        self._slack_rows, width = abs(slack), self._columns + slack.shape[1]
        slack.resize(height, slack.shape[1])
        self._bounds = np.zeros(width), np.full(width, np.inf)
        self._sides = np.zeros(height), np.zeros(height)
        self._costs = np.zeros(width)
        with_slack = sparse.hstack([matrix, slack], format="csr")
        program = Program(with_slack, *self._sides, *self._bounds, np.zeros(width, bool))
        self._solver = open_solver(program, options)

    def solve(
        self,
        costs: np.ndarray,
        penalty: float,
        bounds: np.ndarray,
        sides: np.ndarray,
        deadline: float,
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The optimal columns, the rows' duals, and each row's shortfall."""
        solver = self._solver
        costs = np.append(costs, np.full(len(self._costs) - self._columns, penalty))
        if (costs != self._costs).any():
            solver.set_costs(costs)
            self._costs = costs
        for setter, present, (lower, upper) in (
            (solver.set_bounds, self._bounds, bounds),
            (solver.set_row_bounds, self._sides, sides),
        ):
            count = len(lower)
            changed = np.flatnonzero((lower != present[0][:count]) | (upper != present[1][:count]))
            present[0][changed], present[1][changed] = lower[changed], upper[changed]
            if len(changed):
                setter(changed, lower[changed], upper[changed])
        result = solver.solve(seconds=deadline - time.monotonic())
        if result.status is not Status.OPTIMAL:
            raise SolverError(result.status.value)
        shortfalls = self._slack_rows @ result.x[self._columns :]
        shortfalls[shortfalls <= RESOLUTION / 10] = 0
        return result.x[: self._columns], result.row_duals[: len(shortfalls)], shortfalls
