"""The best convex mix of runs. A mix of feasible solutions is feasible."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from hubfront.solve.backends import open_solver
from hubfront.solve.problem import Program
from hubfront.solve.solver import Options


@dataclass(frozen=True)
class Mix:
    value: float
    shares: np.ndarray
    prices: np.ndarray
    """What one unit more of each account would have to cost for this mix to be the best."""
    traded: np.ndarray
    """How much of each account was bought (+) or sold (-) to keep within its range."""


def best_mix(
    values: np.ndarray,
    totals: np.ndarray,
    ranges: tuple[np.ndarray, np.ndarray],
    options: Options,
    trade: tuple[np.ndarray, np.ndarray] | None = None,
) -> Mix | None:
    """``totals`` has a row of accounts per run. ``trade`` is the lowest and highest price of each.

    With ``trade`` there is always a mix, and its prices stay within those limits.
    """
    runs, accounts = totals.shape
    if not runs:
        return None
    # Measured from the best run, in units of the spread, the numbers are fit for a solver.
    base = int(values.argmin())
    unit = np.maximum(1e-4 * abs(totals).max(axis=0), 1e-6)
    scale = max(1e-4 * abs(values[base]), 1e-9)
    matrix = np.vstack([((totals - totals[base]) / unit).T, np.ones(runs)])
    costs = values - values[base]
    if trade is not None:
        market = np.eye(accounts + 1, accounts)
        matrix = np.hstack([matrix, -market, market])
        costs = np.concatenate([costs, trade[1] * unit, -trade[0] * unit])
    lower, upper = (np.append((end - totals[base]) / unit, 1) for end in ranges)
    zeros = np.zeros(len(costs))
    program = Program(sparse.csr_array(matrix), lower, upper, zeros, zeros + np.inf, zeros != 0)
    solver = open_solver(program, options)
    solver.set_costs(costs / scale)
    result = solver.solve()
    if not len(result.row_duals):
        return None
    traded = -np.diff(result.x[runs:].reshape(2, -1), axis=0)[0] if trade else zeros[:0]
    shares = result.x[:runs].clip(min=0)
    prices = -result.row_duals[:-1] * scale / unit
    return Mix(values[base] + result.objective * scale, shares / shares.sum(), prices, traded)
