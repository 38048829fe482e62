"""From a design with its integers relaxed to a whole one that can do as much."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from hubfront.solve.backends import open_solver
from hubfront.solve.direct import Direct
from hubfront.solve.optimiser import Solution
from hubfront.solve.problem import Problem, Program, typical
from hubfront.solve.solver import Options, Status
from hubfront.solve.window import window


def capacities(problem: Problem) -> sparse.csr_array:
    """Each weighted sum of sizes that limits operation, such as that of a technology's vintages."""
    sizes = sparse.diags_array(1.0 * (problem.operative & ~problem.integer))
    rows = sparse.csr_array(problem.matrix[abs(problem.matrix) @ ~problem.design > 0] @ sizes)
    rows.eliminate_zeros()
    rows = abs(rows[np.diff(rows.indptr) > 0])
    rows.data /= np.repeat(np.maximum.reduceat(rows.data, rows.indptr[:-1]), np.diff(rows.indptr))
    marks = rows @ np.random.default_rng(0).random(rows.shape[1])
    return rows[np.unique(marks.round(9), return_index=True)[1]]


def rounded(
    top: Program, sums: sparse.csr_array, least: np.ndarray, costs: np.ndarray, options: Options
) -> np.ndarray | None:
    """The cheapest whole design with sums · x ≥ least, as far as its own rows allow."""
    count, unit = len(least), typical(costs[~top.integer])
    program = Program(
        sparse.block_array([[top.matrix, None], [sums, sparse.eye_array(count)]], format="csr"),
        np.append(top.row_lower, least),
        np.append(top.row_upper, np.full(count, np.inf)),
        np.append(top.lower, np.zeros(count)),
        np.append(top.upper, np.full(count, np.inf)),
        np.append(top.integer, np.zeros(count, bool)),
    )
    solver = open_solver(program, replace(options, log=None))
    costs = costs / unit
    costs = np.where((costs == 0) & (sums.sum(axis=0) > 0), 1e-4, costs)  # nothing grows for free
    solver.set_costs(np.append(costs, np.full(count, 10 * abs(costs[~top.integer]).max(initial=1))))
    result = solver.solve(0.005)
    if not result.status.found:
        return None
    x = result.x[: len(costs)]
    return np.where(top.integer, x.round(), x).clip(top.lower, top.upper)


def dive(problem: Problem, weights: np.ndarray, caps: np.ndarray, options: Options) -> Solution:
    """A good design with no proof, of a problem whose integers are all in its design.

    Relaxed, every unit is as cheap as the largest. So each size is priced at the average cost that
    it would really have, and sized again (slope scaling). The sizes are then rounded up.
    """
    linear = replace(problem, integer=problem.integer & False)
    design, options = problem.design, options.for_parts()
    scaled = Direct(linear, options)
    found = scaled.minimise(weights, caps)
    if not (found.status.found and problem.integer.any()):
        return found
    rows = np.flatnonzero(abs(problem.matrix) @ ~design == 0)
    top, sums = window(problem, rows, design, found.x), capacities(problem)[:, design]
    x, prices = found.x, 0 if found.prices is None else found.prices.clip(min=0)
    costs, scale = weights @ problem.costs, float(abs(weights) @ problem.scales)
    priced = ((weights + prices) @ problem.costs)[design]
    if (whole := rounded(top, sums, sums @ x[design], priced, options)) is None:
        return Solution(Status.UNKNOWN)
    # A unit that is not built would, if it were, stand in for those that are.
    alike = (sparse.diags_array(sums @ x[design]) @ sums.astype(bool)).max(axis=0).toarray()
    sizes = np.where(whole > 1e-6, whole, alike).clip(top.lower, top.upper)
    costs[design] = _average_costs(top, problem.operative[design], sizes, costs[design], options)
    scaled.solver.set_costs(costs / scale)
    if (result := scaled.solver.solve(seconds=options.time_limit or np.inf)).status.found:
        again = rounded(top, sums, sums @ result.x[design], priced, options)
        x, whole = (x, whole) if again is None else (result.x, again)
    x[design] = whole
    return Solution(Status.FEASIBLE, x=x, values=problem.values(x), prices=found.prices)


def _average_costs(
    top: Program, is_size: np.ndarray, sizes: np.ndarray, costs: np.ndarray, options: Options
) -> np.ndarray:
    """Costs with those of each size's pieces moved onto it, as they are at ``sizes`` or above."""
    rows = np.flatnonzero(abs(top.matrix) @ ~is_size > 0)
    present = top.matrix[rows].astype(bool).astype(float)
    group = connected_components(present.T @ present, directed=False)[1]
    own = window(top, rows, np.ones(len(costs), bool), 0 * sizes)
    sums = sparse.eye_array(len(costs), format="csr")[is_size]
    whole = rounded(
        own, sums, np.maximum(sizes[is_size], 1e-2 * typical(sizes[is_size])), costs, options
    )
    if whole is None:
        return costs
    size, paid = np.bincount(group, whole * is_size), np.bincount(group, whole * costs)
    moved = (
        (np.bincount(group, is_size) == 1) & (np.bincount(group, top.integer) > 0) & (size > 1e-6)
    )[group]
    return np.where(moved, is_size * (paid / np.maximum(size, 1e-6))[group], costs)
