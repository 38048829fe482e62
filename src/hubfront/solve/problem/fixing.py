"""The smaller problems that remain when the integers, or the design, are fixed."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem.arrays import Affine, Problem, Switching
from hubfront.solve.problem.presolve import without_trivial_rows


def with_integers_fixed(
    problem: Problem, x: np.ndarray, is_schedule: bool = True
) -> tuple[Problem, Affine]:
    """The LP in all sizes and flows under the integers of ``x``, and the map from its columns.

    If ``x`` is a consistent schedule, the columns that only serve it are substituted out too. One
    that is a share of a size, such as the size that is online, keeps that share.
    """
    x = np.where(problem.integer, x.round(), x)
    lp = problem.with_bounds(problem.bounds_fixing(problem.integer, x)).lp_relaxation()
    if not is_schedule:
        return lp, Affine(sparse.eye_array(len(x), format="csr"), np.zeros(len(x)))
    switching = problem.switching > Switching.NONE
    continuous = np.flatnonzero(switching & ~problem.integer)
    size = _size_of(problem, continuous)
    tied, size = continuous[size >= 0], size[size >= 0]
    shares = np.divide(x[tied], x[size], out=np.zeros(len(tied)), where=x[size] > 1e-6)
    shares = np.where(abs(shares - shares.round()) < 1e-5, shares.round(), shares)
    kept = problem.design | (~switching & ~problem.integer)
    constant = np.where(kept | (switching & (abs(x) < 1e-6)), 0, x)
    constant[tied] = 0
    matrix = sparse.eye_array(len(x)) + sparse.csr_array((shares, (tied, size)), (len(x),) * 2)
    expand = Affine(sparse.csr_array(matrix)[:, kept], constant)
    return without_trivial_rows(lp.substituted(expand, kept)), expand


def _size_of(problem: Problem, columns: np.ndarray) -> np.ndarray:
    """For each column, the only size that its group of connected columns meets in a row, or -1."""
    pattern = problem.matrix.astype(bool).astype(float)
    flows = ~problem.design & ~problem.integer
    flows[columns] = False
    rows = pattern[pattern @ flows == 0]
    adjacent = rows[:, columns].T @ rows[:, columns]
    _, group = sparse.csgraph.connected_components(adjacent, directed=False)
    sizes = np.flatnonzero(problem.design & ~problem.integer)
    column, size = (rows[:, columns].T @ rows[:, sizes]).nonzero()
    groups, met = np.unique([group[column], sizes[size]], axis=1)
    only = np.full(len(columns), -1)
    only[groups] = met
    only[np.bincount(groups, minlength=len(columns)) != 1] = -1
    return only[group]


def with_online_sizes_substituted(problem: Problem) -> tuple[Problem, Affine]:
    """A problem whose design is fixed, with each online size as a multiple of its binary.

    Where the design is too small for a flow, that flow wins, so a solution needs checking.
    """
    problem, count = _without_trivial_rows_but_demands(problem), len(problem.lower)
    problem = replace(problem, upper=np.maximum(problem.lower, problem.upper))
    # The rows a · online + b · binary, within their sides.
    rows = np.flatnonzero(np.diff(problem.matrix.indptr) == 2)
    entries = problem.matrix[rows]
    columns, values = entries.indices.reshape(-1, 2), entries.data.reshape(-1, 2)
    order = np.argsort(problem.integer[columns], axis=1)
    (online, binary), (a, b) = (np.take_along_axis(part, order, 1).T for part in (columns, values))
    use = (problem.binary & (problem.lower < problem.upper))[binary] & ~problem.integer[online]
    use &= problem.switching[online] > Switching.NONE
    rows, online, binary, a, b = (part[use] for part in (rows, online, binary, a, b))
    by_state, determined = [], np.isin(np.arange(count), online)
    for state in (0, 1):
        low, high = np.sort((problem.sides[:, rows] - b * state) / a, axis=0)
        lower, upper = problem.bounds
        np.maximum.at(lower, online, low)
        np.minimum.at(upper, online, high)
        determined &= np.isclose(lower, upper, 1e-9, 1e-7)
        by_state.append(lower)
    (when_off, when_on), (online, first) = by_state, np.unique(online, return_index=True)
    online, binary = online[determined[online]], binary[first][determined[online]]
    kept = ~determined & (problem.lower < problem.upper)
    slopes = sparse.csr_array((when_on[online] - when_off[online], (online, binary)), (count,) * 2)
    expand = Affine((slopes + sparse.eye_array(count))[:, kept], np.where(kept, 0, when_off))
    small = _without_trivial_rows_but_demands(problem.substituted(expand, kept), 1e-7)
    small = replace(small, upper=np.maximum(small.lower, small.upper), origin=np.flatnonzero(kept))
    # Such as all that belongs to a unit that is not built.
    unused = (abs(small.matrix).sum(axis=0) == 0) & ~small.costs.any(axis=0)
    small, rest = small.fixing(unused | (small.lower == small.upper), np.clip(0, *small.bounds))
    return small, expand.after(rest)


def _without_trivial_rows_but_demands(problem: Problem, slack: float = 1e-10) -> Problem:
    """A demand that one switched unit serves alone stays a row, so that it may fall short."""
    pattern = problem.matrix.astype(bool)
    switching = (problem.switching > Switching.NONE) | problem.integer
    switched = pattern.T @ (pattern @ switching) & ~switching
    demands = (problem.row_lower > 1e-9) | (problem.row_upper < -1e-9)
    demands &= (np.diff(pattern.indptr) == 1) & (pattern @ switched)
    rows = problem.matrix[demands], problem.row_lower[demands], problem.row_upper[demands]
    return without_trivial_rows(problem.keeping_rows(~demands), slack).with_rows(*rows)
