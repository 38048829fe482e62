"""One block of time, in a solver that stays warm and is told only what changed."""

import time

import numpy as np
from scipy import sparse

from hubfront.solve.backends import RESOLUTION, Options, SolverError, Status, open_solver
from hubfront.solve.problem import Program


class Block:
    def __init__(self, matrix: sparse.csr_array, slack: sparse.csr_array, options: Options) -> None:
        """``slack`` has a column for each way in which one of the first rows may be left unmet."""
        height, self._own = matrix.shape
        slack = slack[:, np.unique(slack.indices)]
        self._lacking, width = abs(slack), self._own + slack.shape[1]
        slack.resize(height, slack.shape[1])
        self._bounds = np.zeros(width), np.full(width, np.inf)
        self._sides = np.zeros(height), np.zeros(height)
        self._costs = np.zeros(width)
        whole = sparse.hstack([matrix, slack], format="csr")
        program = Program(whole, *self._sides, *self._bounds, np.zeros(width, bool))
        self._solver = open_solver(program, options)

    def solve(
        self, costs: np.ndarray, penalty: float, bounds: np.ndarray, sides: np.ndarray, until: float
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The optimum, the rows' duals, and what each row lacks."""
        solver = self._solver
        costs = np.append(costs, np.full(len(self._costs) - self._own, penalty))
        if (costs != self._costs).any():
            solver.set_costs(costs)
            self._costs = costs
        for setter, held, (lower, upper) in (
            (solver.set_bounds, self._bounds, bounds),
            (solver.set_row_bounds, self._sides, sides),
        ):
            count = len(lower)
            changed = np.flatnonzero((lower != held[0][:count]) | (upper != held[1][:count]))
            held[0][changed], held[1][changed] = lower[changed], upper[changed]
            if len(changed):
                setter(changed, lower[changed], upper[changed])
        result = solver.solve(seconds=until - time.monotonic())
        if result.status is not Status.OPTIMAL:
            raise SolverError(result.status.value)
        lacking = self._lacking @ result.x[self._own :]
        lacking[lacking <= RESOLUTION / 10] = 0
        return result.x[: self._own], result.row_duals[: len(lacking)], lacking
