"""Presolve: a smaller problem with the same optima.

Solvers presolve too, but not when they start warm, and not while keeping the design columns apart.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem.arrays import Affine, Problem
from hubfront.solve.problem.propagation import activity_range, big_m_rows, divided_by
from hubfront.solve.problem.scaling import extremes
from hubfront.solve.tolerances import PRESOLVE_ROUNDING

_MAX_ROUNDS = 20
# Relative to its row. Dividing by a smaller entry would blow up the others.
_MIN_PIVOT = 1e-4


def presolve(problem: Problem, equations: bool = True) -> tuple[Problem, Affine]:
    """The smaller problem, and the map from its columns to the original ones.

    Solving ``equations`` for a column makes it smaller still, but loses their duals.
    """
    count = len(problem.lower)
    expand = Affine(sparse.eye_array(count, format="csr"), np.zeros(count))
    # A constant that is added to a huge big-M is lost, so such rows keep all their columns.
    kept = problem.origin[problem.matrix[big_m_rows(problem)].indices]
    priced = problem.costs.any(axis=0)
    for number in range(_MAX_ROUNDS):
        shape = problem.matrix.shape
        problem = _rows_to_bounds(problem, PRESOLVE_ROUNDING)
        fixed = (problem.lower == problem.upper) & ~np.isin(problem.origin, kept)
        if fixed.any() or number == 0:  # the first also clears what rounding left in the matrix
            problem, old = problem.fixing(fixed, problem.lower)
            expand = expand.after(old)
        problem = _without_redundant_rows(problem, PRESOLVE_ROUNDING)
        if equations:
            # Prices are taken never to cancel, so that their values do not shape the result.
            priced_now = abs(expand.matrix).T @ priced > 0
            pivots = _pivots(problem, np.isin(problem.origin, kept), priced_now)
            if len(pivots[0]):
                problem, old = solved_for(problem, *pivots)
                expand = expand.after(old)
        if problem.matrix.shape == shape:
            break
    return problem, expand


def without_trivial_rows(problem: Problem, slack: float = PRESOLVE_ROUNDING) -> Problem:
    """The same columns, without the rows that are mere bounds or can never bind.

    ``slack`` is the rounding to forgive, in the values that columns were fixed at.
    """
    return _without_redundant_rows(_rows_to_bounds(problem, slack), slack)


def _rows_to_bounds(problem: Problem, slack: float) -> Problem:
    single = np.diff(problem.matrix.indptr) == 1
    entries = problem.matrix[single]
    bounds = divided_by(problem.sides[:, single], entries.data)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    np.maximum.at(lower, entries.indices, bounds[0])
    np.minimum.at(upper, entries.indices, bounds[1])
    lower = np.where(problem.integer, np.ceil(lower - PRESOLVE_ROUNDING), lower)
    upper = np.where(problem.integer, np.floor(upper + PRESOLVE_ROUNDING), upper)
    touch = (lower > upper) & np.isclose(lower, upper, slack, 10 * slack * problem.scale)
    lower = np.where(touch, upper, lower)
    if not single.any() and (problem.bounds == (lower, upper)).all():
        return problem  # with the row scales that it has cached
    return replace(problem.keeping_rows(~single), lower=lower, upper=upper)


def _without_redundant_rows(problem: Problem, slack: float) -> Problem:
    least, most = activity_range(problem.matrix, problem.lower, problem.upper)
    room = slack * problem.row_scale
    binds = (least < problem.row_lower - room) | (most > problem.row_upper + room)
    keep = binds | big_m_rows(problem)
    return problem if keep.all() else problem.keeping_rows(keep)


def solved_for(
    problem: Problem, rows: np.ndarray, columns: np.ndarray, pivots: np.ndarray
) -> tuple[Problem, Affine]:
    """The problem with the ``columns`` substituted out by their equations, and the map back."""
    count = len(problem.lower)
    kept = np.ones(count, dtype=bool)
    kept[columns] = False
    identity = sparse.eye_array(count, format="csr")
    solved = sparse.csr_array((1 / pivots, (columns, np.arange(len(rows)))), (count, len(rows)))
    matrix = sparse.csr_array((identity - solved @ problem.matrix[rows])[:, kept])
    old = Affine(matrix, solved @ problem.row_lower[rows])
    others = np.ones(len(problem.row_lower), dtype=bool)
    others[rows] = False
    # An eliminated column's bounds live on as a row.
    problem = problem.keeping_rows(others).with_rows(identity[columns], *problem.bounds[:, columns])
    return problem.substituted(old, kept), old


def _pivots(problem: Problem, kept: np.ndarray, priced: np.ndarray) -> tuple[np.ndarray, ...]:
    """Rows, columns and entries of pivots that cause hardly any fill-in, and do not interact."""
    matrix, entries = problem.matrix, problem.matrix.tocoo()
    row, column, value = entries.row, entries.col, entries.data
    in_row, in_column = np.diff(matrix.indptr), np.bincount(column, minlength=matrix.shape[1])
    weight = abs(value) * problem.scale[column]
    free = np.isinf(problem.lower) & np.isinf(problem.upper)
    cheap = (in_row == 2)[row] | ((in_column == 1) | (free & (in_column == 2)))[column]
    # A price may move to one other column. Spread further, a high one would drown the real costs.
    pair = (in_row == 2) & (problem.row_lower == 0)
    allowed = (problem.row_lower == problem.row_upper)[row] & (~priced[column] | pair[row])
    switched = abs(problem.semicontinuous.matrix).sum(axis=0) > 0  # flow covers need these
    allowed &= ~(problem.integer | problem.design | switched | kept)[column]
    allowed &= weight >= _MIN_PIVOT * extremes(row, weight, len(in_row))[1][row]
    candidates = np.flatnonzero(cheap & allowed)
    candidates = candidates[np.lexsort((-column[candidates], in_column[column[candidates]]))]
    chosen = candidates[np.unique(row[candidates], return_index=True)[1]]
    # Where one's column stands in another's equation, a fixed lottery says which waits.
    ticket = np.random.default_rng(0).permutation(len(chosen))
    a, b = matrix[row[chosen]][:, column[chosen]].nonzero()
    losers = np.where(ticket[a] > ticket[b], a, b)[a != b]
    chosen = np.delete(chosen, losers)
    return row[chosen], column[chosen], value[chosen]
