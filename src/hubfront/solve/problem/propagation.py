"""Bound propagation, and the tightening of big-M coefficients that it allows."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from hubfront.solve.problem.arrays import Problem, Range
from hubfront.solve.problem.scaling import PEAK
from hubfront.solve.tolerances import (
    FAR_LIMIT,
    HUGE_TERM,
    PRESOLVE_ROUNDING,
    RANGE_MARGIN,
    UNSAFE_BIG_M,
)

# Enough passes to go from a demand through stores and converters to a fuel.
_PASSES = 12
# Enough passes to go from a demand through two converters.
_NEAR_PASSES = 3


def activity_range(matrix: sparse.csr_array, lower: np.ndarray, upper: np.ndarray) -> Range:
    """The least and the most that each row can be within the column bounds."""
    plus, minus = matrix.maximum(0), matrix.minimum(0)
    plus.eliminate_zeros()
    minus.eliminate_zeros()
    return plus @ lower + minus @ upper, plus @ upper + minus @ lower


def divided_by(sides: np.ndarray, factors: np.ndarray) -> np.ndarray:
    """The bounds on x that sides on factor · x give. Sorting them would hide a contradiction."""
    return np.where(factors > 0, sides, sides[::-1]) / factors


def variable_bounds(problem: Problem, upper: bool) -> tuple[np.ndarray, ...]:
    """At most one row for each flow, of the form flow ≤ (or ≥) room + share · size.

    Returns the rows, their flows, their sizes, the rooms and the shares.
    """
    one_sided = np.isinf(problem.sides).sum(axis=0) == 1
    rows = np.flatnonzero(one_sided & (np.diff(problem.matrix.indptr) == 2))
    first, matrix = problem.matrix.indptr[rows], problem.matrix
    swap = problem.design[matrix.indices[first]]
    flow, size = matrix.indices[first + swap], matrix.indices[first + ~swap]
    on_flow, on_size = matrix.data[first + swap], matrix.data[first + ~swap]
    from_above = np.isfinite(problem.row_upper[rows])
    side = np.where(from_above, problem.row_upper[rows], problem.row_lower[rows])
    fits = ~problem.design[flow] & problem.design[size] & (on_flow * on_size != 0)
    use = np.flatnonzero(fits & ((from_above == (on_flow > 0)) == upper))
    use = use[np.unique(flow[use], return_index=True)[1]]
    return rows[use], flow[use], size[use], side[use] / on_flow[use], -on_size[use] / on_flow[use]


def implied_bounds(problem: Problem) -> Range:
    """The column bounds of a scaled problem after a few passes of propagation."""
    lower, upper = problem.bounds
    for _ in range(_NEAR_PASSES):
        lower, upper = _propagate(problem, lower, upper)[1]
    return lower, upper


def without_far_limits(problem: Problem) -> Problem:
    """A relaxation of a scaled problem, without the limits so large that they stand for "none"."""

    def near(lower: np.ndarray, upper: np.ndarray) -> Range:
        far = FAR_LIMIT * PEAK
        low, high = lower < upper.clip(max=0) - far, upper > lower.clip(min=0) + far
        return np.where(low, -np.inf, lower), np.where(high, np.inf, upper)

    (lower, upper), sides = near(*problem.bounds), near(*problem.sides)
    rows = np.where(big_m_rows(problem), problem.sides, sides)
    return replace(problem, lower=lower, upper=upper, row_lower=rows[0], row_upper=rows[1])


def big_m_rows(problem: Problem, ratio: float = UNSAFE_BIG_M) -> np.ndarray:
    """The rows in which a binary's coefficient is over ``ratio`` times the flows."""
    if not problem.binary.any():
        return np.zeros(len(problem.row_lower), dtype=bool)
    return abs(problem.matrix) @ problem.binary > ratio * PEAK * problem.row_scale


def tightened(problem: Problem) -> Problem | None:
    """A scaled problem with each big-M cut down to what it needs. None if it is infeasible.

    Only integers keep their new bounds, which are whole. Others would just upset the duals.
    """
    lower = np.where(problem.integer, np.ceil(problem.lower - PRESOLVE_ROUNDING), problem.lower)
    upper = np.where(problem.integer, np.floor(problem.upper + PRESOLVE_ROUNDING), problem.upper)
    for _ in range(_PASSES):
        problem, (low, high) = _propagate(problem, lower, upper)
        if (low > high).any():
            return None
        same = np.allclose(low, lower, 0.01) and np.allclose(high, upper, 0.01)
        lower, upper = low, high
        if same:
            break
    bounds = np.where(problem.integer, [lower, upper], problem.bounds)
    return _propagate(problem, lower, upper)[0].with_bounds(bounds)


def _propagate(problem: Problem, lower: np.ndarray, upper: np.ndarray) -> tuple[Problem, Range]:
    """One pass over all entries: the problem with tighter big-Ms, and the tighter bounds."""
    entries = problem.matrix.tocoo()
    row, column, value = entries.row, entries.col, entries.data
    terms = np.sort([value * lower[column], value * upper[column]], axis=0)
    # For each entry, the range of the rest of its row.
    least = _least_of_others(row, terms[0]) - RANGE_MARGIN
    most = RANGE_MARGIN - _least_of_others(row, -terms[1])
    sides = problem.sides[:, row]
    low, high = divided_by(sides - [most, least], value)
    # A binary is probed both ways, since dividing by its big-M would lose the flows.
    is_binary, when_on = problem.binary[column], sides - value
    off, on = ((least <= side[1]) & (side[0] <= most) for side in (sides, when_on))
    low, high = np.where(is_binary, 1.0 * ~off, low), np.where(is_binary, 1.0 * on, high)
    lower, upper = lower.copy(), upper.copy()
    np.maximum.at(lower, column, np.where(problem.integer[column], np.ceil(low), low))
    np.minimum.at(upper, column, np.where(problem.integer[column], np.floor(high), high))

    # In each row, the largest binary gets a new entry, from what the rest may be when off and on.
    big = np.flatnonzero(is_binary)[np.argsort(-abs(value[is_binary]), kind="stable")]
    big = big[np.unique(row[big], return_index=True)[1]]
    is_fixed = lower[column[big]] == upper[column[big]]
    usable = is_fixed | (np.isinf(sides[:, big]).sum(axis=0) == 1)
    big, is_fixed = big[usable], is_fixed[usable]
    states = np.array([sides[:, big], when_on[:, big]])
    reach = np.array([np.maximum(states[:, 0], least[big]), np.minimum(states[:, 1], most[big])])
    reach = np.where(np.isinf(states), 0, reach.swapaxes(0, 1))
    value, row_lower, row_upper = value.copy(), problem.row_lower.copy(), problem.row_upper.copy()
    value[big] = np.where(is_fixed, 0, (reach[0] - reach[1]).sum(axis=0))
    if_free = np.where(np.isinf(states[0]), states[0], reach[0])
    if_fixed = np.where(lower[column[big]] > 0, states[1], states[0])
    row_lower[row[big]], row_upper[row[big]] = np.where(is_fixed, if_fixed, if_free)
    matrix = sparse.csr_array((value, (row, column)), entries.shape)
    matrix.eliminate_zeros()
    return replace(problem, matrix=matrix, row_lower=row_lower, row_upper=row_upper), (lower, upper)


def _least_of_others(row: np.ndarray, terms: np.ndarray) -> np.ndarray:
    """For each term, a lower bound on the sum of the other terms in its row."""
    infinite = terms < -HUGE_TERM * PEAK
    terms = np.where(infinite, 0, np.minimum(terms, HUGE_TERM * PEAK))
    sums = np.bincount(row, terms)[row] - terms
    return np.where(np.bincount(row, infinite)[row] > infinite, -np.inf, sums)
