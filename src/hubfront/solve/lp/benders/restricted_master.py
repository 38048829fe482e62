"""The restricted master: the best convex combination of subproblem solutions, as in Dantzig-Wolfe.

The constraints are linear, so a combination of feasible solutions is feasible.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hubfront.solve.lp.benders.subproblems import SubproblemSolution
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import Program, Range
from hubfront.solve.request import Options

# Solutions that are worth combining differ by about this share of their values.
_SPREAD = 1e-4


@dataclass(frozen=True)
class Combination:
    value: float
    solutions: list[SubproblemSolution]
    shares: np.ndarray
    prices: np.ndarray
    """The duals of the accounts' ranges."""
    traded: np.ndarray
    """The amount of each account that was bought (+) or sold (-) to keep within its range."""

    @property
    def shared(self) -> np.ndarray:
        return self.shares @ np.array([solution.shared for solution in self.solutions])

    @property
    def x(self) -> np.ndarray:
        return self.shares @ np.vstack([solution.x.toarray() for solution in self.solutions])


def best_combination(
    solutions: list[SubproblemSolution],
    values: np.ndarray,
    ranges: Range,
    options: Options,
    price_box: Range | None = None,
) -> Combination | None:
    """The combination of least value with each account in its range.

    With a ``price_box``, an account may leave its range at those prices, so there is always one.
    """
    totals = np.array([solution.totals for solution in solutions])
    count, accounts = totals.shape
    # Measured from the best solution, in units of the spread, the numbers are fit for a solver.
    base = int(values.argmin())
    unit = np.maximum(_SPREAD * abs(totals).max(axis=0), 1e-6)
    scale = max(_SPREAD * abs(values[base]), 1e-9)
    matrix = np.vstack([((totals - totals[base]) / unit).T, np.ones(count)])
    costs = values - values[base]
    if price_box is not None:
        market = np.eye(accounts + 1, accounts)
        matrix = np.hstack([matrix, -market, market])
        costs = np.concatenate([costs, price_box[1] * unit, -price_box[0] * unit])
    lower, upper = (np.append((end - totals[base]) / unit, 1) for end in ranges)
    zeros = np.zeros(len(costs))
    program = Program(sparse.csr_array(matrix), lower, upper, zeros, zeros + np.inf, zeros != 0)
    result = open_solver(program, options, costs / scale).solve()
    if not len(result.row_duals):
        return None
    traded = -np.diff(result.x[count:].reshape(2, -1), axis=0)[0] if price_box else zeros[:0]
    used, prices = np.flatnonzero(result.x[:count] > 0), -result.row_duals[:-1] * scale / unit
    value, shares = values[base] + result.objective * scale, result.x[used] / result.x[used].sum()
    return Combination(value, [solutions[index] for index in used], shares, prices, traded)
