"""The ends of a front, by lexicographic optimisation (Finke & Bertsch Eqs. 8-10)."""

from dataclasses import replace

import numpy as np

from hubfront.errors import InputError
from hubfront.front.points import Point
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.solver import Status


class NoSolutionError(RuntimeError):
    """The solver stopped with neither a solution nor a proof that there is none."""


def anchor(optimiser: Optimiser, first: int) -> Point:
    """The best in one objective, and among those the best in the others, in their order."""
    names = optimiser.problem.objectives
    unit, caps = np.eye(len(names)), np.full(len(names), np.inf)
    best = optimiser.minimise(unit[first], caps)
    _require(best, names[first])
    bound, held = (best.bound if first == 0 else -np.inf), first
    for index in (i for i in range(len(names)) if i != first):
        caps[held] = best.values[held]
        solution, caps = refine(optimiser, unit[index], caps, best)
        if solution.status is Status.UNBOUNDED:
            _require(solution, names[index])
        if index == 0:
            bound = solution.bound
        best, held = (solution if solution.status.found else best), index
    caps[0] = np.inf
    return Point(caps, replace(best, prices=None), bound, optimiser.resolution)


def refine(
    optimiser: Optimiser, weights: np.ndarray, caps: np.ndarray, start: Solution
) -> tuple[Solution, np.ndarray]:
    """Minimise under caps that ``start`` meets exactly; also gives the caps as used.

    Held to the last digit, such caps are often numerically infeasible, so they get a margin.
    """
    for margin in (1e-9, 1e-7, 1e-5):
        loose = caps + margin * abs(caps) + margin / 1e-8 * optimiser.resolution
        solution = optimiser.minimise(weights, loose, start.x)
        if solution.status is not Status.INFEASIBLE:
            return solution, loose
    return Solution(Status.UNKNOWN), caps


def _require(solution: Solution, objective: str) -> None:
    if solution.status is Status.INFEASIBLE:
        raise InputError(
            "No design meets all demands and limits. Raise a size's max or a market's max, or "
            "give surplus that must be produced a way out, such as a market that sells at 0."
        )
    if solution.status is Status.UNBOUNDED:
        raise InputError(
            f"{objective} has no lower limit: something can grow for ever at a gain. Look for a "
            "selling price above a buying price or a cost of production, and give it a max."
        )
    if not solution.status.found:
        raise NoSolutionError(
            f"The solver stopped before it found any design that minimises {objective}. "
            "Raise solve.time_limit."
        )
