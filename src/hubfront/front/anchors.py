"""The *anchors*, which are the ends of a front, and the errors for a study that has none."""

import numpy as np

from hubfront.errors import NoOptimumError, NoSolutionError
from hubfront.front.points import Point
from hubfront.front.ties import lexicographic, rough_end
from hubfront.solve.api import Optimiser, Solution, Status


def anchor(optimiser: Optimiser, first: int, found: Solution | None = None) -> Point:
    """The best in one objective, and among those the best in the others."""
    caps = np.full(len(optimiser.problem.objectives), np.inf)
    return _checked(optimiser, first, lexicographic(optimiser, first, caps, found=found))


def early_anchor(optimiser: Optimiser, first: int) -> Point:
    """An anchor that is exact enough to place the caps, and may be `unfinished`.

    It is finished at once where that is quick, or leaves Benders cuts that the points will use.
    """
    if first and not optimiser.needs_ends and len(optimiser.problem.objectives) == 2:
        return _checked(optimiser, first, rough_end(optimiser, first))
    return anchor(optimiser, first)


def _checked(optimiser: Optimiser, first: int, point: Point) -> Point:
    names = optimiser.problem.objectives
    name, solution = names[first if point.unbounded is None else point.unbounded], point.solution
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
