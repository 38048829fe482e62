"""The ends of a front, and what is said where there is none."""

import numpy as np

from hubfront.errors import NoOptimumError, NoSolutionError
from hubfront.front.points import Point
from hubfront.front.ties import best, rough_end
from hubfront.solve.backends import Status
from hubfront.solve.gate import Solution
from hubfront.solve.search import Search


def anchor(search: Search, first: int, found: Solution | None = None) -> Point:
    """The best in one objective, and among those the best in the others."""
    caps = np.full(len(search.problem.objectives), np.inf)
    return _checked(search, first, best(search, first, caps, found=found))


def early_anchor(search: Search, first: int) -> Point:
    """Enough to place the caps by. It is `unfinished` where the points need not wait for more.

    They do under decomposition, whose cuts from that end they use.
    """
    if first and not search.needs_ends and len(search.problem.objectives) == 2:
        return _checked(search, first, rough_end(search, first))
    return anchor(search, first)


def _checked(search: Search, first: int, point: Point) -> Point:
    names = search.problem.objectives
    name, solution = names[first if point.endless is None else point.endless], point.solution
    if solution.status is Status.INFEASIBLE:
        raise NoOptimumError(
            "No design meets all demands and limits. Raise a size's max or a market's max, or "
            "give surplus that must be produced a way out, such as a market that sells at 0."
        )
    if solution.status is Status.UNBOUNDED:
        raise NoOptimumError(
            f"{name} has no lower limit: something can grow for ever at a gain. Look for a "
            "selling price above a buying price or a cost of production, and give it a max.",
            name,
        )
    if not point.found and solution.is_late:
        raise NoSolutionError(
            f"The time limit struck before any design that minimises {name} was found. "
            "Raise solve.time_limit."
        )
    if not point.found:
        raise NoSolutionError(
            f"No method found a design that minimises {name}, or proved that there is none: what "
            "the solver gave failed its check. Look for a size.max, a price or a ratio that is "
            "many powers of ten from the others."
        )
    return point
