"""The best convex mix of runs. A mix of feasible solutions is feasible."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hubfront.solve.backends import Options, open_solver
from hubfront.solve.decomposition.operation import Run
from hubfront.solve.problem import Program, Range

# Runs that are worth mixing differ by about this share of their values.
_SPREAD = 1e-4


@dataclass(frozen=True)
class Mix:
    value: float
    runs: list[Run]
    shares: np.ndarray
    prices: np.ndarray
    """What one unit more of each account would have to cost for this mix to be the best."""
    traded: np.ndarray
    """How much of each account was bought (+) or sold (-) to keep within its range."""

    @property
    def shared(self) -> np.ndarray:
        return self.shares @ np.array([run.shared for run in self.runs])

    @property
    def x(self) -> np.ndarray:
        return self.shares @ np.vstack([run.x.toarray() for run in self.runs])


def best_mix(
    runs: list[Run], values: np.ndarray, ranges: Range, options: Options, trade: Range | None = None
) -> Mix | None:
    """``trade`` is the lowest and highest price of each account. With it there is always a mix."""
    totals = np.array([run.totals for run in runs])
    count, accounts = totals.shape
    # Measured from the best run, in units of the spread, the numbers are fit for a solver.
    base = int(values.argmin())
    unit = np.maximum(_SPREAD * abs(totals).max(axis=0), 1e-6)
    scale = max(_SPREAD * abs(values[base]), 1e-9)
    matrix = np.vstack([((totals - totals[base]) / unit).T, np.ones(count)])
    costs = values - values[base]
    if trade is not None:
        market = np.eye(accounts + 1, accounts)
        matrix = np.hstack([matrix, -market, market])
        costs = np.concatenate([costs, trade[1] * unit, -trade[0] * unit])
    lower, upper = (np.append((end - totals[base]) / unit, 1) for end in ranges)
    zeros = np.zeros(len(costs))
    program = Program(sparse.csr_array(matrix), lower, upper, zeros, zeros + np.inf, zeros != 0)
    result = open_solver(program, options, costs / scale).solve()
    if not len(result.row_duals):
        return None
    traded = -np.diff(result.x[count:].reshape(2, -1), axis=0)[0] if trade else zeros[:0]
    used, prices = np.flatnonzero(result.x[:count] > 0), -result.row_duals[:-1] * scale / unit
    value, shares = values[base] + result.objective * scale, result.x[used] / result.x[used].sum()
    return Mix(value, [runs[index] for index in used], shares, prices, traded)
