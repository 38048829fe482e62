"""Rounding a relaxed design up to the cheapest integer one with as much capacity."""

import numpy as np
from scipy import sparse

from hubfront.solve.lp.benders.loop import BendersLoop
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import USUAL, Program, typical
from hubfront.solve.problem.windows import with_soft_rows
from hubfront.solve.request import Options
from hubfront.solve.tuning import BENDERS, HEURISTICS


def round_up(
    design: Program, sums: sparse.csr_array, least: np.ndarray, costs: np.ndarray, options: Options
) -> np.ndarray | None:
    """The cheapest integer design with sums · x ≥ least, as far as the ``design``'s rows allow."""
    is_free = (costs == 0) & (sums.sum(axis=0) > 0)
    costs = np.where(is_free, HEURISTICS.token_price, costs / typical(costs[~design.integer]))
    penalty = HEURISTICS.missing_capacity_price * abs(costs[~design.integer]).max(initial=1)
    prices = np.append(costs, np.full(len(least), penalty))
    solver = open_solver(with_soft_rows(design, sums, least), options, prices)
    if not (result := solver.solve(HEURISTICS.rounding_gap)).status.found:
        return None
    x = result.x[: len(costs)]
    return np.where(design.integer, x.round(), x).clip(design.lower, design.upper)


def round_up_shared(loop: BendersLoop, shared: np.ndarray) -> np.ndarray | None:
    """The ``shared`` columns of a Benders loop, with their design rounded up."""
    parts = loop.decomposition
    sums = parts.problem.capacity_sums[:, parts.blocks.shared]
    least = sums @ shared
    # A tiny size that the master does without is a remnant of a combination, and worth no unit.
    if (vertex := loop.master_in(loop.box).shared) is not None:
        least[(sums @ vertex <= 1e-6 * USUAL) & (least < BENDERS.negligible_size * USUAL / 4)] = 0
    costs = (loop.objective.weights + loop.prices) @ parts.shared_accounts * parts.design
    rounded = round_up(parts.shared_rows, sums, least, costs, parts.options)
    return None if rounded is None else np.where(parts.design, rounded, shared)
