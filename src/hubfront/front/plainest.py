"""The last of the ties: of designs that are equal in every objective, the plainest."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
from scipy import sparse

from hubfront.front.settling import settled
from hubfront.solve.backends import Options, open_solver
from hubfront.solve.gate import Gate, Solution
from hubfront.solve.interior.method import FEW_COLUMNS
from hubfront.solve.problem import Problem
from hubfront.solve.problem.parts import step_range, window
from hubfront.solve.search import Search

# So many steps are operated anew at once. A longer stretch takes more than its share of time.
_STRETCH = 336
# In scaled units. A smaller flow is the solver's noise.
_TRACE = 1e-5
# Likewise. No whole unit is kept for a row that would miss only this without it.
_ROUNDING = 1e-9


def plainest(search: Search, solution: Solution) -> Solution:
    """Each step is a proposal like any other, and counts only if the gate accepts it."""
    problem, options = search.problem, search.options.for_parts()
    steps = _trimmed, partial(_one_way, options=options), partial(_at_rest, options=options)
    for tidy in steps if solution.status.found else ():
        if (proposal := tidy(search.scaled, solution.x / problem.scale)) is None:
            continue
        gate = Gate(problem, np.zeros(len(solution.values)), solution.values, options)
        if found := gate.checked(proposal):
            solution = replace(solution, x=found.x * problem.scale, values=found.values)
    return settled(search, solution)


def _trimmed(problem: Problem, x: np.ndarray) -> np.ndarray:
    """With each size down to what the rest needs, if that harms no objective."""
    # The integers' part of each row is kept apart, or a big-M would swallow the flows beside it.
    x, whole = x.copy(), problem.integer
    held, flows = problem.matrix @ (x * whole), problem.matrix @ (x * ~whole)
    harmless = (problem.costs >= 0).all(axis=0)
    columns = np.flatnonzero(problem.design & harmless & np.isfinite(problem.lower))
    entries = sparse.csc_array(problem.matrix[:, columns])
    for column, (first, last) in zip(columns, pairwise(entries.indptr), strict=True):
        rows, values = entries.indices[first:last], entries.data[first:last]
        limit = np.where(values > 0, problem.row_lower[rows], problem.row_upper[rows])
        own, other = (held, flows) if whole[column] else (flows, held)
        needs = (limit - (own[rows] - values * x[column]) - other[rows]) / values
        needs = np.ceil(needs - _ROUNDING / abs(values)) if whole[column] else needs
        least = min(needs.max(initial=problem.lower[column]), x[column])
        own[rows] -= (x[column] - least) * values
        x[column] = least
    return x


def _one_way(problem: Problem, x: np.ndarray, options: Options) -> np.ndarray:
    """Without flows that undo each other, wherever no objective or budget gains by them.

    The steps that have such flows are operated anew with the design held, to remove the lesser of
    each pair. Then so are all steps near them, in the directions that their best operation takes.
    """
    opposed, x = problem.opposed, x.copy()
    units = abs(opposed.matrix).max(axis=1).toarray() if len(opposed.offset) else np.zeros(0)
    units = np.where(units > 0, units, 1)
    steps = step_range(problem, opposed.matrix)[1].reshape(-1, 2).max(axis=1)

    def both() -> np.ndarray:
        return ((opposed(x) / units).reshape(-1, 2).min(axis=1) > _TRACE) & (steps >= 0)

    if not both().any():
        return x
    totals, first = problem.costs @ x, problem.costs[0] / problem.cost_scale[0]
    problem = problem.with_rows(sparse.csr_array(problem.costs), -np.inf, totals).scaled()
    by_column = sparse.csc_array(problem.matrix)
    for stretch in np.unique(steps[both()] // _STRETCH):
        inside = (problem.step // _STRETCH == stretch) & ~problem.integer
        own = inside & np.isin(problem.step, steps[both()])
        for free, aim in ((own, None), (inside, first), (inside, None)):
            if stretch not in steps[both()] // _STRETCH:
                break
            flows = opposed(x).reshape(-1, 2)
            lesser = 2 * np.arange(len(flows)) + flows.argmin(axis=1)
            costs = (1 / units[lesser]) @ opposed.matrix[lesser] if aim is None else aim
            _operate_anew(problem, by_column, x, free, costs, options)
    return x


def _at_rest(problem: Problem, x: np.ndarray, options: Options) -> np.ndarray | None:
    """With the stores idle, if they have no losses and gain nothing by cycling. Else None.

    A vertex may cycle such a store at random, which would lower its survival. The staircase, which
    solves the larger problems, leaves it idle.
    """
    opposed = problem.opposed
    if len(x) > FEW_COLUMNS or not len(opposed.offset):
        return None
    priced = abs(opposed.matrix) @ problem.costs.any(axis=0) > 0
    unpriced = np.repeat(~priced.reshape(-1, 2).any(axis=1), 2)
    taken, given = opposed(x)[unpriced].reshape(-1, 2).sum(axis=0)
    if not (taken > _TRACE and np.isclose(taken, given)):
        return None
    held = problem.with_rows(sparse.csr_array(problem.costs), -np.inf, problem.costs @ x).scaled()
    x, free = x.copy(), (problem.step >= 0) & ~problem.integer
    throughput = (unpriced / taken) @ opposed.matrix
    _operate_anew(held, sparse.csc_array(held.matrix), x, free, throughput, options)
    return x if opposed(x)[unpriced].sum() < _TRACE * taken else None


def _operate_anew(
    problem: Problem,
    by_column: sparse.csc_array,
    x: np.ndarray,
    free: np.ndarray,
    costs: np.ndarray,
    options: Options,
) -> None:
    """Set the ``free`` columns of ``x`` to their least ``costs``, with all others held."""
    program = window(problem, np.unique(by_column[:, free].indices), free, x)
    # What rounding has left off a row stays so, or there might be no solution.
    present = program.matrix @ x[free]
    np.minimum(program.row_lower, present, out=program.row_lower)
    np.maximum(program.row_upper, present, out=program.row_upper)
    if (result := open_solver(program, options, costs[free]).solve()).status.found:
        x[free] = result.x
