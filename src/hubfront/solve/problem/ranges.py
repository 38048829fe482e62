"""The ranges that a problem's rows imply for its columns, and the big-Ms that those allow."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem.arrays import Problem, Range
from hubfront.solve.problem.scaling import PEAK

# Times a row's flows. A binary may be 1e-7 from whole, and this big-M lets 0.04 % of them through.
LOOSE = 2.0**12
# A larger term would swallow the others in a sum, so it counts as infinite.
_HUGE = 2.0**28 * PEAK
# Beyond this, a limit's rounding in a sum nears a solver's tolerance, and misleads its presolve.
_FAR = 2.0**16 * PEAK
# Added to each implied range, in scaled units: well above rounding, and too little to matter.
_MARGIN = 1e-3
# Enough to go from a demand through stores and converters to a fuel.
_PASSES = 12
# Enough to go from a demand through two converters.
_NEAR_PASSES = 3


def activity_range(matrix: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> Range:
    """The least and the most that each row can be within the columns' bounds."""
    plus, minus = matrix.maximum(0), matrix.minimum(0)
    plus.eliminate_zeros()
    minus.eliminate_zeros()
    return plus @ lower + minus @ upper, plus @ upper + minus @ lower


def divided_by(sides: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """Lower and upper ends. Sorting them would turn a contradiction into a range."""
    return np.where(factors > 0, sides, sides[::-1]) / factors


def size_limits(problem: Problem, upper: bool) -> tuple[np.ndarray, ...]:
    """At most one row for each flow, of the kind flow ≤ (or ≥) room + share · size.

    Gives the rows, their flows, their sizes, the rooms and the shares.
    """
    one_sided = np.isinf(problem.sides).sum(axis=0) == 1
    rows = np.flatnonzero(one_sided & (np.diff(problem.matrix.indptr) == 2))
    first, matrix = problem.matrix.indptr[rows], problem.matrix
    swap = problem.design[matrix.indices[first]]
    flow, size = matrix.indices[first + swap], matrix.indices[first + ~swap]
    own, other = matrix.data[first + swap], matrix.data[first + ~swap]
    from_above = np.isfinite(problem.row_upper[rows])
    side = np.where(from_above, problem.row_upper[rows], problem.row_lower[rows])
    fits = ~problem.design[flow] & problem.design[size] & (own * other != 0)
    use = np.flatnonzero(fits & ((from_above == (own > 0)) == upper))
    use = use[np.unique(flow[use], return_index=True)[1]]
    return rows[use], flow[use], size[use], side[use] / own[use], -other[use] / own[use]


def implied(problem: Problem) -> Range:
    """Bounds on the columns of a scaled problem, as far as a few rows in turn imply them."""
    lower, upper = problem.ends
    for _ in range(_NEAR_PASSES):
        lower, upper = _narrowed_once(problem, lower, upper)[1]
    return lower, upper


def loosened(problem: Problem) -> Problem:
    """A scaled problem without the limits that stand for "none". It is a relaxation."""

    def near(lower: np.ndarray, upper: np.ndarray) -> Range:
        low, high = lower < upper.clip(max=0) - _FAR, upper > lower.clip(min=0) + _FAR
        return np.where(low, -np.inf, lower), np.where(high, np.inf, upper)

    (lower, upper), sides = near(*problem.ends), near(*problem.sides)
    rows = np.where(oversized(problem), problem.sides, sides)
    return replace(problem, lower=lower, upper=upper, row_lower=rows[0], row_upper=rows[1])


def oversized(problem: Problem, ratio: float = LOOSE) -> np.ndarray:
    """The rows with a big-M of more than so many times their flows."""
    if not problem.binary.any():
        return np.zeros(len(problem.row_lower), dtype=bool)
    return abs(problem.matrix) @ problem.binary > ratio * PEAK * problem.row_scale


def narrowed(problem: Problem) -> Problem | None:
    """A scaled problem with each big-M cut down to what it needs. None if it has no solution.

    Only integers keep their new bounds. The others would add nothing, and upset the duals.
    """
    lower, upper = problem.lower, problem.upper
    for _ in range(_PASSES):
        problem, (low, high) = _narrowed_once(problem, lower, upper)
        if (low > high).any():
            return None
        same = np.allclose(low, lower, 0.01) and np.allclose(high, upper, 0.01)
        lower, upper = low, high
        if same:
            break
    ends = np.where(problem.integer, [lower, upper], problem.ends)
    return replace(_narrowed_once(problem, lower, upper)[0], lower=ends[0], upper=ends[1])


def _narrowed_once(problem: Problem, lower: np.ndarray, upper: np.ndarray) -> tuple[Problem, Range]:
    at = problem.matrix.tocoo()
    row, column, value = at.row, at.col, at.data
    ends = np.sort([value * lower[column], value * upper[column]], axis=0)
    # For each entry, the range of the rest of its row.
    least, most = _others(row, ends[0]) - _MARGIN, _MARGIN - _others(row, -ends[1])
    sides = problem.sides[:, row]
    low, high = divided_by(sides - [most, least], value)
    # A binary is tried both ways, since dividing by its big-M would lose the flows.
    switch, when_on = problem.binary[column], sides - value
    off, on = ((least <= end[1]) & (end[0] <= most) for end in (sides, when_on))
    low, high = np.where(switch, 1.0 * ~off, low), np.where(switch, 1.0 * on, high)
    lower, upper = lower.copy(), upper.copy()
    np.maximum.at(lower, column, np.where(problem.integer[column], np.ceil(low), low))
    np.minimum.at(upper, column, np.where(problem.integer[column], np.floor(high), high))

    # In each row, the largest binary gets a new entry, from what the rest may be when off and on.
    own = np.flatnonzero(switch)[np.argsort(-abs(value[switch]), kind="stable")]
    own = own[np.unique(row[own], return_index=True)[1]]
    held = lower[column[own]] == upper[column[own]]
    usable = held | (np.isinf(sides[:, own]).sum(axis=0) == 1)
    own, held = own[usable], held[usable]
    states = np.array([sides[:, own], when_on[:, own]])
    reach = np.array([np.maximum(states[:, 0], least[own]), np.minimum(states[:, 1], most[own])])
    reach = np.where(np.isinf(states), 0, reach.swapaxes(0, 1))
    value, row_lower, row_upper = value.copy(), problem.row_lower.copy(), problem.row_upper.copy()
    value[own] = np.where(held, 0, (reach[0] - reach[1]).sum(axis=0))
    free = np.where(np.isinf(states[0]), states[0], reach[0])
    fixed = np.where(lower[column[own]] > 0, states[1], states[0])
    row_lower[row[own]], row_upper[row[own]] = np.where(held, fixed, free)
    matrix = sparse.csr_array((value, (row, column)), at.shape)
    matrix.eliminate_zeros()
    return replace(problem, matrix=matrix, row_lower=row_lower, row_upper=row_upper), (lower, upper)


def _others(row: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """For each term, no more than the sum of the others in its row."""
    endless = terms < -_HUGE
    terms = np.where(endless, 0, np.minimum(terms, _HUGE))
    sums = np.bincount(row, terms)[row] - terms
    return np.where(np.bincount(row, endless)[row] > endless, -np.inf, sums)
