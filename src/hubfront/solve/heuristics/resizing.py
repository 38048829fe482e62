"""Sizing the units of a design anew, by a few rounds of Benders decomposition.

Nothing is built that the design lacks. Were all units open, a combination would have a little of
each, and rounding would build them all.
"""

from contextlib import suppress

import numpy as np

from hubfront.solve.heuristics.rounding import round_up_shared
from hubfront.solve.lp.benders.decomposition import Decomposition, MasterObjective
from hubfront.solve.lp.benders.loop import BendersLoop
from hubfront.solve.lp.solver import SolverError
from hubfront.solve.search import Search
from hubfront.solve.tolerances import RESOLUTION
from hubfront.solve.tuning import HEURISTICS


def resize(
    parts: Decomposition,
    search: Search,
    x: np.ndarray,
    reserve: np.ndarray | float = 0,
    first_found: bool = False,
) -> np.ndarray | None:
    """A solution near ``x``, with each account its ``reserve`` short of the limit it overran."""
    rows, shared = parts.shared_rows, x[parts.blocks.shared]
    objective = MasterObjective(parts, search.subproblem(parts.problem))
    lowest, highest = objective.ranges
    objective.ranges = lowest - np.minimum(reserve, 0), highest - np.maximum(reserve, 0)
    unbuilt = parts.capacity & (shared <= rows.lower + RESOLUTION)
    # On its piece of a cost curve a size has its true price, so that is tried first.
    tries = [rows.integer] * bool(np.any(reserve) and rows.integer.any()) + [rows.integer & False]
    for fixed in tries:
        lower = np.where(fixed, shared.round(), rows.lower)
        loop = BendersLoop(parts, objective, (lower, np.where(fixed | unbuilt, lower, rows.upper)))
        with suppress(SolverError):
            _run(loop, shared, 0 if first_found else HEURISTICS.trimming_rounds)
        if loop.best:
            x, sizes = loop.best.x, loop.best.shared
            rounded = round_up_shared(loop, sizes) if (rows.integer & ~fixed).any() else sizes
            x[parts.blocks.shared] = sizes if rounded is None else rounded
            return np.where(parts.problem.integer, x.round(), x)
    return None


def _run(loop: BendersLoop, start: np.ndarray, trimming_rounds: int) -> None:
    loop.try_point(start)
    while loop.best is None and loop.rounds < HEURISTICS.resizing_rounds and loop.advance():
        if loop.looks_infeasible():
            break
    last_round, budget = loop.rounds + trimming_rounds, loop.search.budget
    with budget.limited_to(HEURISTICS.trimming_time * budget.seconds_left):
        while loop.best and loop.rounds < last_round and loop.advance():
            pass
