"""Tidying a solution before it is reported, without making any objective worse.

Sizes shrink to what the flows need, opposite flows cancel, and idle stores rest. Each function
takes a scaled problem and its ``x``, and returns a proposal for the feasibility check.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.problem import Problem
from hubfront.solve.problem.windows import step_range, window
from hubfront.solve.request import Options
from hubfront.solve.tolerances import PRESOLVE_ROUNDING
from hubfront.solve.tuning import HEURISTICS


def with_trimmed_sizes(problem: Problem, x: np.ndarray, options: Options) -> np.ndarray:
    """Each size down to what the other columns need, if that harms no objective."""
    # The integers' part of each row is kept apart, or a big-M would swallow the flows beside it.
    x, integer = x.copy(), problem.integer
    of_integers, of_flows = problem.matrix @ (x * integer), problem.matrix @ (x * ~integer)
    harmless = (problem.costs >= 0).all(axis=0)
    columns = np.flatnonzero(problem.design & harmless & np.isfinite(problem.lower))
    entries = sparse.csc_array(problem.matrix[:, columns])
    for column, (first, last) in zip(columns, pairwise(entries.indptr), strict=True):
        rows, values = entries.indices[first:last], entries.data[first:last]
        side = np.where(values > 0, problem.row_lower[rows], problem.row_upper[rows])
        same, other = (of_integers, of_flows) if integer[column] else (of_flows, of_integers)
        needs = (side - (same[rows] - values * x[column]) - other[rows]) / values
        needs = np.ceil(needs - PRESOLVE_ROUNDING / abs(values)) if integer[column] else needs
        least = min(needs.max(initial=problem.lower[column]), x[column])
        same[rows] -= (x[column] - least) * values
        x[column] = least
    return x


def without_opposite_flows(problem: Problem, x: np.ndarray, options: Options) -> np.ndarray:
    """Without flows that undo each other, wherever no objective or budget gains by them.

    The steps that have such flows are solved again with the design fixed, to remove the lesser of
    each pair. Then so are all steps near them, in the directions that their best operation takes.
    """
    opposite, x, length = problem.opposite_flows, x.copy(), HEURISTICS.tidying_steps
    units = abs(opposite.matrix).max(axis=1).toarray() if len(opposite.offset) else np.zeros(0)
    units = np.where(units > 0, units, 1)
    steps = step_range(problem, opposite.matrix)[1].reshape(-1, 2).max(axis=1)

    def steps_with_loops() -> np.ndarray:
        lesser = (opposite(x) / units).reshape(-1, 2).min(axis=1)
        return steps[(lesser > HEURISTICS.negligible_flow) & (steps >= 0)]

    if not len(steps_with_loops()):
        return x

    def lesser_flows() -> np.ndarray:
        flows = opposite(x).reshape(-1, 2)
        lesser = 2 * np.arange(len(flows)) + flows.argmin(axis=1)
        return (1 / units[lesser]) @ opposite.matrix[lesser]

    first_costs = problem.costs[0] / problem.cost_scale[0]
    solve_again = _Reoptimiser(problem, x, options)
    for stretch in np.unique(steps_with_loops() // length):
        inside = (problem.step // length == stretch) & ~problem.integer
        looping = inside & np.isin(problem.step, steps_with_loops())
        for free, costs in ((looping, None), (inside, first_costs), (inside, None)):
            if stretch not in steps_with_loops() // length:
                break
            solve_again(free, lesser_flows() if costs is None else costs)
    if len(steps_with_loops()) and problem.is_small:
        # A size that is a hair too large, within the gap, may be all that forces them.
        with_same_design = x.copy()
        solve_again(~problem.integer & ~problem.unpriced, lesser_flows())
        return with_same_design if len(steps_with_loops()) else x
    return x


def with_stores_at_rest(problem: Problem, x: np.ndarray, options: Options) -> np.ndarray | None:
    """With the stores idle, if they have no losses and gain nothing by cycling. Else None.

    A vertex may cycle such a store at random, which would lower its survival. The interior-point
    method, which solves the larger problems, leaves it idle.
    """
    opposite, negligible = problem.opposite_flows, HEURISTICS.negligible_flow
    if not problem.is_small or not len(opposite.offset):
        return None
    priced = abs(opposite.matrix) @ problem.costs.any(axis=0) > 0
    unpriced = np.repeat(~priced.reshape(-1, 2).any(axis=1), 2)
    taken, given = opposite(x)[unpriced].reshape(-1, 2).sum(axis=0)
    if not (taken > negligible and np.isclose(taken, given)):
        return None
    x, throughput = x.copy(), (unpriced / taken) @ opposite.matrix
    _Reoptimiser(problem, x, options)(~problem.design & ~problem.integer, throughput)
    return x if opposite(x)[unpriced].sum() < negligible * taken else None


class _Reoptimiser:
    """Solves parts of an ``x`` again in place, with no objective above its first value."""

    def __init__(self, problem: Problem, x: np.ndarray, options: Options) -> None:
        objectives = sparse.csr_array(problem.costs)
        self._problem = problem.with_rows(objectives, -np.inf, problem.costs @ x).scaled()
        self._by_column, self._x, self._options = sparse.csc_array(self._problem.matrix), x, options

    def __call__(self, free: np.ndarray, costs: np.ndarray) -> None:
        x = self._x
        program = window(self._problem, np.unique(self._by_column[:, free].indices), free, x)
        # What rounding has left off a row stays so, or there might be no solution.
        present = program.matrix @ x[free]
        np.minimum(program.row_lower, present, out=program.row_lower)
        np.maximum(program.row_upper, present, out=program.row_upper)
        if (result := open_solver(program, self._options, costs[free]).solve()).status.found:
            x[free] = result.x
