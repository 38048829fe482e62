"""The ends of a front, by lexicographic optimisation (Finke & Bertsch Eqs. 8-10)."""

from dataclasses import replace

import numpy as np

from hubfront.errors import NoOptimumError, NoSolutionError
from hubfront.front.points import Point
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.solver import Status


def anchor(optimiser: Optimiser, first: int) -> Point:
    """The best in one objective, and among those the best in the others, in their order."""
    return _lexicographic(optimiser, first) if optimiser.is_exact else _within_gap(optimiser, first)


def _lexicographic(optimiser: Optimiser, first: int) -> Point:
    names = optimiser.problem.objectives
    unit, caps = np.eye(len(names)), np.full(len(names), np.inf)
    best = opening = optimiser.minimise(unit[first], caps)
    _require(best, names[first])
    bound, held, asked = best.bound, first, caps.copy()
    for index in (i for i in range(len(names)) if i != first):
        caps[held] = best.values[held]
        solution, caps = refine(optimiser, unit[index], caps, best)
        if solution.status is Status.UNBOUNDED:
            _require(solution, names[index])
        if index == 0:
            bound, asked = solution.bound, caps.copy()
        best, held = (solution if solution.status.found else best), index
    best = replace(best, prices=None, screening=opening.screening)
    end_gap = _gap(opening, unit[first]) if first else 0
    return Point(asked, best, bound, optimiser.problem.resolution, end_gap)


def _within_gap(optimiser: Optimiser, first: int) -> Point:
    """Where an optimum is known only to a gap, holding it to the last digit would mean nothing.

    So ties are broken by small weights, and an objective is held to within the gap of its best.
    """
    names, options = optimiser.problem.objectives, optimiser.options
    caps = np.full(len(names), np.inf)
    with optimiser.using(replace(options, gap=options.gap / 2) if first else options):
        best = optimiser.minimise(optimiser.problem.leaning(first), caps)
    _require(best, names[first])
    if first == 0:
        return Point.of(optimiser, optimiser.problem.leaning(0), caps, replace(best, prices=None))
    caps[first] = best.values[first] + options.gap / 2 * abs(best.values[first])
    weights = optimiser.problem.leaning(0) * np.isinf(caps)
    solution = optimiser.minimise(weights, caps, best.x)
    if not solution.status.found:
        solution = replace(best, status=Status.FEASIBLE, bound=-np.inf)
    solution = replace(solution, prices=None, screening=best.screening)
    end_gap = _gap(best, optimiser.problem.leaning(first))
    return replace(Point.of(optimiser, weights, caps, solution), end_gap=end_gap)


def _gap(solution: Solution, weights: np.ndarray) -> float:
    return 0 if solution.status is Status.OPTIMAL else solution.gap(weights)


def refine(
    optimiser: Optimiser, weights: np.ndarray, caps: np.ndarray, start: Solution
) -> tuple[Solution, np.ndarray]:
    """Minimise under caps that ``start`` meets exactly; also gives the caps as used.

    Held to the last digit, such caps are often numerically infeasible, so they get a margin.
    """
    for margin in (1e-9, 1e-7, 1e-5):
        loose = caps + margin * abs(caps) + margin / 1e-8 * optimiser.problem.resolution
        solution = optimiser.minimise(weights, loose, start.x)
        if solution.status is not Status.INFEASIBLE:
            return solution, loose
    return Solution(Status.UNKNOWN), caps


def _require(solution: Solution, objective: str) -> None:
    if solution.status is Status.INFEASIBLE:
        raise NoOptimumError(
            "No design meets all demands and limits. Raise a size's max or a market's max, or "
            "give surplus that must be produced a way out, such as a market that sells at 0."
        )
    if solution.status is Status.UNBOUNDED:
        raise NoOptimumError(
            f"{objective} has no lower limit: something can grow for ever at a gain. Look for a "
            "selling price above a buying price or a cost of production, and give it a max.",
            objective,
        )
    if not solution.status.found:
        raise NoSolutionError(
            f"The solver stopped before it found any design that minimises {objective}. "
            "Raise solve.time_limit."
        )
