"""Regions of the design's range, within each of which a solver's answer can be trusted.

A limit of 1e9 makes a big-M that lets any flow past a binary that is 0 to the solver's tolerance.
So the sizes are first held to a *near* region, in which the big-Ms are modest. Each *far* region,
where one size is larger, is then mostly ruled out by its relaxation or by what that size costs.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from hubfront.solve.gate import Gate, Method, noise
from hubfront.solve.problem import PEAK, Affine, Problem
from hubfront.solve.problem.ranges import narrowed, oversized

# In peaks: where the near region ends. That holds days of storage, and PV for the darkest of them.
_NEAR = 2.0**7
# Times its flows. A larger big-M binds nothing within a solver's tolerance, and only misleads it.
_VOID = 2.0**23
# With more sizes than this, finding those that matter would take longer than branching does.
_MOST_SIZES = 200


@dataclass
class Region:
    problem: Problem
    """Scaled. It has every design of the region, and perhaps more."""
    whole: Problem | None = None
    """For a far region, all its rules. Its ``problem`` is then only their linear relaxation."""
    methods: list[Method] | None = None


def divided(problem: Problem | None) -> list[Region]:
    """Regions that cover a scaled problem, the most likely first."""
    if problem is not None and oversized(problem).any():
        problem = narrowed(problem)
    if problem is None or not oversized(problem).any():
        return [] if problem is None else [Region(problem)]
    edge = _NEAR * np.maximum(PEAK, problem.lower)
    wide = ~problem.binary & (problem.upper > 2 * edge)
    if len(sizes := _deciding(problem, np.flatnonzero(wide & problem.design), edge)):
        far = []
        for column in sizes:
            whole, problem = _halves(problem, column, edge[column], edge[column])
            linear = replace(whole.keeping_rows(~oversized(whole)), integer=whole.integer & False)
            far.append(Region(linear, whole))
        return [*divided(problem), *far]
    # No size is to blame. Holding the flows gives a design, and the rest is left to branching.
    near = narrowed(replace(problem, upper=np.where(wide, edge, problem.upper)))
    helps = near and oversized(near).sum() < oversized(problem).sum()
    parts = [near, problem] if near and helps else [problem]
    return [Region(part.keeping_rows(~oversized(part, _VOID))) for part in parts]


def branches(region: Region, gate: Gate) -> list[Region] | None:
    """What to search in place of a region that its methods left open, if there is anything."""
    problem = region.whole or region.problem
    if region.whole:
        return divided(_better(problem, gate))
    if gate.leak is None:
        return None
    column, value = gate.leak
    below = np.clip(np.floor(value), problem.lower[column], problem.upper[column] - 1)
    halves = _halves(problem, column, below, below + 1)
    return [part for half in halves for part in divided(_better(half, gate))]


def _halves(problem: Problem, column: int, below: float, above: float) -> tuple[Problem, Problem]:
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[column], upper[column] = above, below
    return replace(problem, lower=lower), replace(problem, upper=upper)


def _better(problem: Problem, gate: Gate) -> Problem | None:
    """Narrowed to the designs that meet the caps and beat the best one, which need smaller Ms."""
    margin = abs(gate.weights) @ noise(gate.compiled, gate.best.values) if gate.best else 0
    weights = np.vstack([np.eye(len(gate.caps)), gate.weights])
    sums = Affine(sparse.csr_array(weights @ problem.costs), weights @ problem.offsets)
    most = np.append(gate.caps, gate.value + margin)
    own = narrowed(problem.with_limits(sums, -np.inf, most).scaled())
    return own and own.keeping_rows(np.arange(len(problem.row_lower)))


def _deciding(problem: Problem, sizes: np.ndarray, edge: np.ndarray) -> np.ndarray:
    """Few of these sizes that mend as many big-Ms as all of them do, if held to the edge."""

    def left(held: np.ndarray) -> int:
        upper = problem.upper.copy()
        upper[held] = edge[held]
        own = narrowed(replace(problem, upper=upper))
        return oversized(own).sum() if own else 0

    if len(sizes) > _MOST_SIZES or (fewest := left(sizes)) == oversized(problem).sum():
        return sizes[:0]
    # Auxiliary columns go in their order, so a sum of them, which comes last, stays for them all.
    for column in sorted(sizes, key=(problem.operative | problem.auxiliary).__getitem__):
        sizes = rest if left(rest := sizes[sizes != column]) <= fewest else sizes
    return sizes
