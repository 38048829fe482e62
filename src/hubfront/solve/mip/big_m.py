"""Branching on regions of the design, within each of which the big-Ms are safe for a solver.

A limit of 1e9 makes a big-M that lets any flow past a binary that is 0 to the solver's tolerance.
So the sizes are first held to a *near* region, in which the big-Ms are modest. Each *far* region,
where one size is larger, is then mostly ruled out by its LP relaxation or by what that size costs.
A problem without such big-Ms is one region.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from scipy import sparse

from hubfront.solve.mip.tree import Node, Tree
from hubfront.solve.problem import PEAK, Affine, Problem
from hubfront.solve.problem.propagation import big_m_rows, tightened
from hubfront.solve.search import Method, Search
from hubfront.solve.tolerances import VOID_BIG_M
from hubfront.solve.tuning import TREE
from hubfront.solve.verify.bounds import NO_BOUND, Bound, Prover
from hubfront.solve.verify.feasibility import objective_noise, unscaled_and_rounded, violations


@dataclass
class Region:
    problem: Problem
    """A scaled problem that has every solution of the region, and perhaps more."""
    unrelaxed: Problem
    """The region with all its rules, among them the big-Ms that no solver should see."""
    is_far: bool = False
    """Whether its ``problem`` is only an LP relaxation, which is meant to rule it out."""
    method: Method | None = None
    """What solves it, which keeps what it learns from one request to the next."""


def regions_of(problem: Problem | None) -> list[Region]:
    """Regions that cover a scaled problem, the most likely first; none for an infeasible None."""
    if problem is not None and big_m_rows(problem).any():
        problem = tightened(problem)
    if problem is None or not big_m_rows(problem).any():
        return [] if problem is None else [Region(problem, problem)]
    edge = TREE.near_region * np.maximum(PEAK, problem.lower)
    wide = ~problem.binary & (problem.upper > 2 * edge)
    if len(sizes := _sizes_to_blame(problem, np.flatnonzero(wide & problem.design), edge)):
        far = []
        for column in sizes:
            above, problem = _split(problem, column, edge[column], edge[column])
            far.append(Region(above.keeping_rows(~big_m_rows(above)).lp_relaxation(), above, True))
        return [*regions_of(problem), *far]
    # No size is to blame. Limiting the flows gives a solution, and the rest is left to branching.
    near = tightened(replace(problem, upper=np.where(wide, edge, problem.upper)))
    helps = near and big_m_rows(near).sum() < big_m_rows(problem).sum()
    parts = [near, problem] if near and helps else [problem]
    return [Region(part.keeping_rows(~big_m_rows(part, VOID_BIG_M)), part) for part in parts]


def search_regions(
    search: Search, regions: list[Region], method_for: Callable[[Problem], Method]
) -> bool:
    """Solve each region, and split those that stay open. Returns whether time ran out in any."""
    refuted = search.bounds.refuted
    roots = [_RegionNode(region, search.bounds.best, refuted, method_for) for region in regions]
    solved = Tree(roots, search.adopt_regions).solve_nodes(search, past_stuck=True)
    is_late = [node.is_late for node in islice(solved, TREE.max_regions)]
    return any(is_late) or search.budget.is_spent


class _RegionNode(Node):
    def __init__(
        self,
        region: Region,
        bound: Bound,
        refuted: set[Prover],
        method_for: Callable[[Problem], Method],
    ) -> None:
        self._region, self._bound, self._refuted = region, bound, refuted
        self._method_for, self._is_solved, self.is_late = method_for, False, False
        self._rejected: np.ndarray | None = None

    @property
    def bound(self) -> Bound:  # type: ignore[override]
        return NO_BOUND if self._bound.source in self._refuted else self._bound

    @property
    def is_solved(self) -> bool:  # type: ignore[override]
        """A region is solved again if the source of its bound is refuted elsewhere."""
        return self._is_solved and self.bound == self._bound

    def solve(self, search: Search, elsewhere: float) -> None:
        region, budget = self._region, search.budget
        within = search.region(region.problem, self.bound, elsewhere)
        share = TREE.region_time if elsewhere < search.pruning_value else 1
        search.incumbent.note_rejected(None)
        with budget.limited_to(share * budget.seconds_left):
            region.method = region.method or self._method_for(region.problem)
            relaxed = (
                within.relaxation(region.problem, Prover.RELAXATION) if region.is_far else None
            )
            region.method(relaxed or within)
            self.is_late = budget.is_spent
        self._bound, self._rejected = within.bounds.best, search.incumbent.rejected
        self._is_solved = True
        search.incumbent.suggest_start(None)

    def children(self, search: Search) -> "list[_RegionNode] | None":
        problem = self._region.unrelaxed
        if self._region.is_far:
            parts = [problem]
        elif (x := self._rejected) is not None and (column := _leaking(search, problem, x)) >= 0:
            below = np.clip(np.floor(x[column]), problem.lower[column], problem.upper[column] - 1)
            parts = [*_split(problem, column, below, below + 1)]
        else:
            return None
        regions = [region for part in parts for region in regions_of(_improving(part, search))]
        return [_RegionNode(r, self.bound, self._refuted, self._method_for) for r in regions]


def _leaking(search: Search, region: Problem, x: np.ndarray) -> int:
    """The integer that lets most through in the rows that ``x`` violates, or -1."""
    problem = search.original
    rows = problem.matrix[violations(problem, unscaled_and_rounded(problem, x)) > 0]
    leaks = abs(rows).sum(axis=0) * (abs(x - x.round()) + 1e-15)
    leaks *= region.integer & (region.lower < region.upper)
    return int(leaks.argmax()) if leaks.any() else -1


def _split(problem: Problem, column: int, below: float, above: float) -> tuple[Problem, Problem]:
    """The problem with the column at least ``above``; and with it at most ``below``."""
    lower, upper = problem.lower.copy(), problem.upper.copy()
    lower[column], upper[column] = above, below
    return replace(problem, lower=lower), replace(problem, upper=upper)


def _improving(problem: Problem, search: Search) -> Problem | None:
    """The problem with the big-Ms that suffice within the caps and below the incumbent's value."""
    best, margin = search.incumbent.solution, 0.0
    if best:
        margin = abs(search.weights) @ objective_noise(search.original, best.values)
    weights = np.vstack([np.eye(len(search.caps)), search.weights])
    sums = Affine(sparse.csr_array(weights @ problem.costs), weights @ problem.offsets)
    most = np.append(search.caps, search.incumbent.value + margin)
    tight = tightened(problem.with_limits(sums, -np.inf, most).scaled())
    return tight and tight.keeping_rows(np.arange(len(problem.row_lower)))


def _sizes_to_blame(problem: Problem, sizes: np.ndarray, edge: np.ndarray) -> np.ndarray:
    """Few of the ``sizes`` that, held to the ``edge``, make as many big-Ms safe as all do."""

    def unsafe_rows(held: np.ndarray) -> int:
        upper = problem.upper.copy()
        upper[held] = edge[held]
        tight = tightened(replace(problem, upper=upper))
        return big_m_rows(tight).sum() if tight else 0

    if len(sizes) > TREE.max_region_sizes:
        return sizes[:0]
    if (fewest := unsafe_rows(sizes)) == big_m_rows(problem).sum():
        return sizes[:0]
    # Auxiliary columns are dropped in their order, so that their sum, which is last, is kept.
    for column in sorted(sizes, key=(problem.capacity | problem.auxiliary).__getitem__):
        sizes = rest if unsafe_rows(rest := sizes[sizes != column]) <= fewest else sizes
    return sizes
