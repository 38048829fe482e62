"""Slope scaling, for problems whose integers are all in the design.

Relaxed, every unit is as cheap per kW as the largest. So each size is priced at the average cost
that it would really have, and the LP is solved again. The sizes are then rounded up.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.heuristics.rounding import round_up
from hubfront.solve.lp.direct import DirectSolve
from hubfront.solve.lp.interface import interior_point, lifted, solve_lp
from hubfront.solve.problem import USUAL, Affine, Problem, Program
from hubfront.solve.problem.presolve import presolve
from hubfront.solve.problem.windows import window
from hubfront.solve.request import Options, Solution
from hubfront.solve.search import Search
from hubfront.solve.tolerances import RESOLUTION
from hubfront.solve.tuning import HEURISTICS


def design_by_slopes(search: Search, problem: Problem) -> Solution | None:
    """An integer design of a small problem. The flows are those from before the rounding."""
    design, options = problem.design, search.options.for_subproblems()
    relaxed = search.subproblem(problem.lp_relaxation())
    (lp := DirectSolve(relaxed.problem, options))(relaxed)
    if (found := relaxed.incumbent.solution) is None or not problem.integer.any():
        return found
    x, costs = found.x, search.weights @ problem.costs
    program = window(problem, np.flatnonzero(problem.design_rows), design, x)
    sums = problem.capacity_sums[:, design]
    priced = (search.objective.with_prices(found) @ problem.costs)[design]
    if (rounded := round_up(program, sums, sums @ x[design], priced, options)) is None:
        return None
    # A unit that is not built would, if it were, stand in for those that are.
    alike = ((sums @ x[design])[:, None] * (sums.toarray() > 0)).max(axis=0, initial=0)
    sizes = np.where(rounded > RESOLUTION, rounded, alike).clip(program.lower, program.upper)
    costs[design] = _average_costs(program, problem.capacity[design], sizes, costs[design], options)
    lp.solver().set_costs(costs / search.objective.scale)
    if (result := lp.solver().solve(seconds=search.budget.seconds_left)).status.found:
        again = round_up(program, sums, sums @ result.x[design], priced, options)
        x, rounded = (x, rounded) if again is None else (result.x, again)
    x[design] = rounded
    return replace(found, x=x, values=problem.values(x))


def resize_by_slopes(
    search: Search, relaxed: Problem, x: np.ndarray, problem: Problem
) -> Solution | None:
    """The units that ``x`` builds, sized on all steps at their average costs there.

    None unless the interior-point method solves that. ``x`` is in the columns of ``relaxed``, which
    is ``problem`` without its on/off rules. The duals are of that problem's rows.
    """
    lp, expand = _at_average_costs(relaxed, x)
    if (found := solve_lp(search, lp, [interior_point], HEURISTICS.gap_share).solution) is None:
        return None
    x, design, options = expand(found.x), relaxed.design, search.options.for_subproblems()
    program = window(relaxed, np.flatnonzero(relaxed.design_rows), design, x)
    sums = relaxed.capacity_sums[:, design]
    costs = (search.objective.with_prices(found) @ relaxed.costs)[design]
    if (rounded := round_up(program, sums, sums @ x[design], costs, options)) is None:
        return None
    x[design] = rounded
    return lifted(found, x, lp, problem)


def _average_costs(
    design: Program, is_size: np.ndarray, sizes: np.ndarray, costs: np.ndarray, options: Options
) -> np.ndarray:
    """The costs with each size's pieces moved onto it, at their average at ``sizes``."""
    rows, curve = _cost_curves(design.matrix, is_size)
    curves = window(design, rows, np.ones(len(costs), bool), 0 * sizes)
    sums = sparse.eye_array(len(costs), format="csr")[is_size]
    least = sizes[is_size].clip(min=HEURISTICS.min_priced_size * USUAL)
    if (rounded := round_up(curves, sums, least, costs, options)) is None:
        return costs
    size, paid = np.bincount(curve, rounded * is_size), np.bincount(curve, rounded * costs)
    has_one_size = np.bincount(curve, is_size) == 1
    moved = has_one_size & (np.bincount(curve, design.integer) > 0) & (size > 0)
    return np.where(moved[curve], is_size * (paid / np.maximum(size, RESOLUTION))[curve], costs)


def _at_average_costs(problem: Problem, x: np.ndarray) -> tuple[Problem, Affine]:
    """An LP in the units that ``x`` builds, whose cost pieces keep their ratio to their size.

    What is NaN in ``x`` is free, with its integers relaxed.
    """
    columns, count = np.flatnonzero(problem.design), len(x)
    design_rows, is_size = np.flatnonzero(problem.design_rows), problem.capacity[columns]
    rows, curve = _cost_curves(problem.matrix[design_rows][:, columns], is_size)
    size_of = np.zeros(len(columns), dtype=int)
    size_of[curve[is_size]] = columns[is_size]
    known = (np.bincount(curve, is_size) == 1) & np.isfinite(np.bincount(curve, x[columns]))
    pieces, sizes = columns[known[curve] & ~is_size], size_of[curve][known[curve] & ~is_size]

    added = x - problem.lower
    unbuilt = problem.capacity & (added <= RESOLUTION)
    shares = np.where(unbuilt[sizes], 0, x[pieces] / added[sizes].clip(min=RESOLUTION))
    kept, constant = ~unbuilt, np.where(unbuilt, x, 0)
    kept[pieces], constant[pieces] = False, x[pieces] - shares * x[sizes]
    matrix = sparse.eye_array(count) + sparse.csr_array((shares, (pieces, sizes)), (count,) * 2)
    expand = Affine(sparse.csr_array(matrix)[:, kept], constant)
    stays = np.ones(len(problem.row_lower), dtype=bool)
    stays[design_rows[rows]] = abs(problem.matrix[design_rows[rows]][:, pieces]).sum(axis=1) == 0
    lp = problem.keeping_rows(stays).lp_relaxation().substituted(expand, kept)
    lp, presolved = presolve(lp, equations=False)
    return lp, expand.after(presolved)


def _cost_curves(matrix: sparse.csr_array, is_size: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The design's rows that have more than sizes, and the curve that they join each column to."""
    rows = np.flatnonzero(abs(matrix) @ ~is_size > 0)
    pattern = matrix[rows].astype(bool).astype(float)
    return rows, sparse.csgraph.connected_components(pattern.T @ pattern, directed=False)[1]
