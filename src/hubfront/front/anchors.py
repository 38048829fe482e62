"""The ends of a front, and what is said where there is none."""

import numpy as np

from hubfront.errors import NoOptimumError, NoSolutionError
from hubfront.front.points import Point
from hubfront.front.ties import best
from hubfront.solve.backends import Status
from hubfront.solve.search import Search


def anchor(search: Search, first: int) -> Point:
    """The best in one objective, and among those the best in the others."""
    names = search.problem.objectives
    point = best(search, first, np.full(len(names), np.inf))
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
