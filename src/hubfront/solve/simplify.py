"""A smaller problem with the same optima.

Solvers presolve too, but not when they start warm, and not while keeping the design columns apart.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem import Affine, Problem


def simplify(problem: Problem) -> tuple[Problem, Affine]:
    """The smaller problem, and the map from its columns to the original ones."""
    count = len(problem.lower)
    expand = Affine(sparse.eye_array(count, format="csr"), np.zeros(count))
    for _ in range(20):
        shape = problem.matrix.shape
        problem = _rows_to_bounds(problem)
        problem, old = problem.fixing(problem.lower == problem.upper, problem.lower)
        expand = expand.after(old)
        problem = _without_idle_rows(problem)
        problem, old = solved_for(problem, *_pivots(problem))
        expand = expand.after(old)
        if problem.matrix.shape == shape:
            break
    return problem, expand


def fewer_rows(problem: Problem, slack: float = 1e-10) -> Problem:
    """The same columns, without the rows that are mere bounds or can never bind.

    ``slack`` is the rounding to forgive, in the values that columns were fixed at.
    """
    return _without_idle_rows(_rows_to_bounds(problem, 10 * slack), slack)


def activity_range(
    matrix: sparse.csr_array, lower: np.ndarray, upper: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The least and the most that each row can be within the columns' bounds."""
    plus, minus = matrix.maximum(0), matrix.minimum(0)
    plus.eliminate_zeros()
    minus.eliminate_zeros()
    return plus @ lower + minus @ upper, plus @ upper + minus @ lower


def _rows_to_bounds(problem: Problem, slack: float = 1e-9) -> Problem:
    single = np.diff(problem.matrix.indptr) == 1
    entries = problem.matrix[single]
    ends = np.sort([problem.row_lower[single], problem.row_upper[single]] / entries.data, axis=0)
    lower, upper = problem.lower.copy(), problem.upper.copy()
    np.maximum.at(lower, entries.indices, ends[0])
    np.minimum.at(upper, entries.indices, ends[1])
    lower = np.where(problem.integer, np.ceil(lower - 1e-9), lower)
    upper = np.where(problem.integer, np.floor(upper + 1e-9), upper)
    rounding = (lower > upper) & np.isclose(lower, upper, rtol=slack, atol=slack)
    return replace(
        problem.keeping_rows(~single), lower=np.where(rounding, upper, lower), upper=upper
    )


def _without_idle_rows(problem: Problem, slack: float = 1e-10) -> Problem:
    least, most = activity_range(problem.matrix, problem.lower, problem.upper)
    return problem.keeping_rows(
        (least < problem.row_lower - slack) | (most > problem.row_upper + slack)
    )


def solved_for(
    problem: Problem, rows: np.ndarray, columns: np.ndarray, pivots: np.ndarray
) -> tuple[Problem, Affine]:
    """Solve equations for one column each, and put the result in its place."""
    count = len(problem.lower)
    kept = np.ones(count, dtype=bool)
    kept[columns] = False
    identity = sparse.eye_array(count, format="csr")
    solved = sparse.csr_array((1 / pivots, (columns, np.arange(len(rows)))), (count, len(rows)))
    old = Affine(
        sparse.csr_array((identity - solved @ problem.matrix[rows])[:, kept]),
        solved @ problem.row_lower[rows],
    )
    others = np.ones(len(problem.row_lower), dtype=bool)
    others[rows] = False
    # An eliminated column's bounds live on as a row.
    problem = problem.keeping_rows(others).with_rows(
        identity[columns], problem.lower[columns], problem.upper[columns]
    )
    return problem.substituted(old, kept), old


def _pivots(problem: Problem) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Equations and columns whose elimination adds hardly any entries, and that don't interact."""
    matrix, entries = problem.matrix, problem.matrix.tocoo()
    row, column, value = entries.row, entries.col, entries.data
    in_row, in_column = np.diff(matrix.indptr), np.bincount(column, minlength=matrix.shape[1])
    largest = np.zeros(matrix.shape[0])
    np.maximum.at(largest, row, abs(value))
    free = np.isinf(problem.lower) & np.isinf(problem.upper)
    cheap = (
        (in_row[row] == 2) | (in_column[column] == 1) | (free[column] & (in_column[column] == 2))
    )
    allowed = (
        (problem.row_lower == problem.row_upper)[row]
        & ~problem.integer[column]
        & ~problem.design[column]
        & (abs(value) >= 1e-4 * largest[row])
    )
    candidates = np.flatnonzero(cheap & allowed)
    candidates = candidates[np.lexsort((-column[candidates], in_column[column[candidates]]))]
    chosen = candidates[np.unique(row[candidates], return_index=True)[1]]
    # Where one's column stands in another's equation, a fixed lottery says which waits.
    ticket = np.random.default_rng(0).permutation(len(chosen))
    a, b = matrix[row[chosen]][:, column[chosen]].nonzero()
    losers = np.where(ticket[a] > ticket[b], a, b)[a != b]
    chosen = np.delete(chosen, losers)
    return row[chosen], column[chosen], value[chosen]
