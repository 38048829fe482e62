"""Fix and solve: the best sizes and flows under given values of the integers."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hubfront.solve.heuristics.repair import ShortfallRepair
from hubfront.solve.lp.benders.decomposition import Decomposition
from hubfront.solve.lp.benders.method import Benders
from hubfront.solve.lp.benders.partition import partition
from hubfront.solve.lp.interface import Engine, interior_point, lifted, simplex, solve_lp
from hubfront.solve.problem import Problem
from hubfront.solve.problem.fixing import with_integers_fixed
from hubfront.solve.request import Options, Solution
from hubfront.solve.search import Search
from hubfront.solve.tuning import HEURISTICS, STRATEGY


def decompose(problem: Problem, options: Options) -> Decomposition:
    """The problem in blocks, with a repair for their shortfalls."""
    blocks = partition(problem, options.block_steps)
    repair = ShortfallRepair(problem, blocks.budgets, options)
    return Decomposition(problem, blocks, options, repair)


def _limited_benders(search: Search) -> bool:
    if search.incumbent.start is not None:
        search.propose(search.incumbent.start, "start")
    decomposition = decompose(search.problem, search.options)
    Benders(decomposition, max_rounds=HEURISTICS.fixed_schedule_rounds)(search)
    return True


_FASTEST = interior_point, partial(simplex, max_columns=STRATEGY.small_columns), _limited_benders


def fix_and_solve(
    search: Search,
    problem: Problem,
    x: np.ndarray,
    source: str,
    gap_share: float = 1,
    engines: Sequence[Engine] = _FASTEST,
    is_schedule: bool = True,
) -> Solution | None:
    """Solve the LP that the integers of ``x`` leave of the problem, and propose its solution.

    Returns that solution with its duals, if the search accepts it. ``is_schedule`` is as in
    `with_integers_fixed`.
    """
    lp, expand = with_integers_fixed(problem, x, is_schedule)
    start = x[np.isin(problem.origin, lp.origin)]
    if (found := solve_lp(search, lp, engines, gap_share, start=start).solution) is None:
        return None
    found = lifted(found, expand(found.x), lp, problem)
    accepted = search.propose(found.x, source, prices=found.prices)
    return accepted and replace(accepted, duals=found.duals)
