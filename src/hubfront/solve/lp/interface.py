"""One interface to the LP engines, for the LPs that the tree and the heuristics need solved."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hubfront.solve.lp.direct import DirectSolve
from hubfront.solve.lp.ipm.method import InteriorPoint
from hubfront.solve.lp.ipm.warm_start import WarmStarts
from hubfront.solve.problem import Problem
from hubfront.solve.request import Solution
from hubfront.solve.search import Search

Engine = Callable[[Search], bool]
"""Solves the LP of a search, or returns False at once if the LP does not suit it."""


@dataclass(frozen=True)
class LpResult:
    solution: Solution | None
    """The best feasible solution found, with its prices and duals."""
    bound: float
    work: float


def solve_lp(
    parent: Search,
    lp: Problem,
    engines: Sequence[Engine],
    gap_share: float = 1,
    retry: bool = False,
    **changes: Any,
) -> LpResult:
    """Solve an LP for the parent's weights and caps, by the first of the engines that it suits.

    With ``retry``, the next engine takes over from one that fails. ``changes`` are those of
    `Search.subproblem`, such as a ``cutoff`` or a ``start``.
    """
    search = parent.subproblem(lp, gap_share, **changes)
    for engine in engines:
        if search.is_over or (engine(search) and not retry):
            break
    return LpResult(search.incumbent.solution, search.bound, search.budget.work)


def interior_point(search: Search, warm_starts: WarmStarts | None = None) -> bool:
    if method := InteriorPoint.if_suited(search.problem, search.options, warm_starts):
        method(search)
    return method is not None


def simplex(search: Search, max_columns: float = math.inf) -> bool:
    if is_suited := len(search.problem.lower) <= max_columns:
        DirectSolve(search.problem, search.options.for_subproblems())(search)
    return is_suited


def interior_point_method_for(lp: Problem) -> str:
    """The `Options.method` under which `interior_point` takes an LP of any size."""
    return "staircase" if lp.is_small else "auto"


def lifted(solution: Solution, x: np.ndarray, lp: Problem, problem: Problem) -> Solution:
    """The solution of an ``lp`` made from ``problem``, with that problem's ``x`` and duals."""
    duals = np.full(len(problem.row_lower) + 1, np.nan)  # the last takes those of added rows
    duals[lp.row_origin] = np.nan if solution.duals is None else solution.duals
    return replace(solution, x=x, duals=duals[:-1])
