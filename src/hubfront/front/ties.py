"""Lexicographic optimisation: the one rule for ties (Finke & Bertsch, Eqs. 8-10).

Of solutions that are equal in what is minimised, the best in the other objectives counts, in their
order. Of those, the one with the least sizes and no flows that undo each other.

So each objective in turn is capped at its best while the next is minimised. Where an optimum is
known only to a gap, its last digits mean nothing. Then augmentation weights stand in for all but
the first objective, which gets half the gap to gain from, and the optimiser polishes the solution.
"""

import math
from dataclasses import replace

import numpy as np

from hubfront.front.clean_end import gap_for, least_of
from hubfront.front.points import Point
from hubfront.solve.api import NOISE, Optimiser, Request, Solution, Status, objective_noise, refutes

# Margins on a cap at a solution's value, in multiples of the noise and in the order of trial.
_MARGINS = (1e-3, 0.1, 10)
# The largest share of the gap that the augmentation terms may count for.
AUGMENTATION_SHARE = 0.1


def lexicographic(
    optimiser: Optimiser,
    first: int,
    caps: np.ndarray,
    weights: np.ndarray | None = None,
    start: np.ndarray | None = None,
    max_magnitude: float = math.inf,
    found: Solution | None = None,
) -> Point:
    """The least of the objective ``first`` within the caps, and then of the others in turn.

    ``weights`` replace the usual augmentation. If `rough_end` has already ``found`` that least,
    only its proof and its ties are left.
    """
    problem, unit, gap = optimiser.problem, np.eye(len(caps)), gap_for(optimiser, first)
    is_usual = weights is None
    if weights is None:
        weights = unit[first] if optimiser.is_exact else problem.augmented(unit[first])
    if found is None or found.is_paused:
        start = found.x if found else start
        request = Request(weights, caps, start, max_magnitude=max_magnitude, polish=True)
        latest = least_of(optimiser, first, start) if first else optimiser.minimise(request)
        found = replace(latest, screening=found.screening) if found else latest
    if found.status.found and first == 0 and is_usual:
        found, weights = _with_less_augmentation(optimiser, found, weights, caps)
    if not found.status.found:
        return Point.of(problem, weights, caps, found)

    opening, proof, proven_caps, holding, last = found, found, caps, caps.copy(), first
    for index in [i for i in range(len(caps)) if i != first and (optimiser.is_exact or i == 0)]:
        binds = caps[index] - found.values[index] <= objective_noise(problem, found.values)[index]
        if binds and not problem.integer.any():
            continue
        holding[last], last = min(caps[last], _plus_gap(optimiser, found, gap)[last]), index
        augmented = problem.augmented(unit[0]) * np.isinf(holding)
        level = unit[index] if optimiser.is_exact else augmented
        latest, used_caps = minimise_from(optimiser, level, holding, found, polish=True)
        if latest.status is Status.UNBOUNDED:
            return replace(Point.of(problem, weights, caps, latest), unbounded=index)
        if index == 0:
            proof, proven_caps, weights = latest, used_caps, level
        found = latest if latest.status.found else found

    # A solution that refutes a bound goes back to the optimiser as a start, which then judges it.
    noise = objective_noise(problem, found.values)
    if first and refutes(found.values[first], opening.lead_bound, noise[first]):
        return lexicographic(optimiser, first, caps, None, found.x, max_magnitude)
    found = _with_least_sizes(optimiser, optimiser.tidy(found))
    noise = objective_noise(problem, found.values)
    if refutes(weights @ found.values, proof.bound, weights @ noise):
        found = proof = optimiser.minimise(Request(weights, proven_caps, found.x))

    solution = replace(
        proof,
        status=proof.status if proof.status.found else Status.FEASIBLE,
        x=found.x,
        values=found.values,
        prices=proof.prices if np.isfinite(caps).any() else None,
        screening=opening.screening,
        refuted=tuple({*opening.refuted, *proof.refuted}),
    )
    point = Point.of(problem, weights, proven_caps, solution)
    if first and opening.status is not Status.OPTIMAL:
        value, bound = opening.values[first], opening.lead_bound
        return replace(point, end_gap=(value - bound) / max(abs(value), point.noise[first]))
    return point


def rough_end(optimiser: Optimiser, first: int) -> Point:
    """A later objective's least, at the value that it has once `lexicographic` uses its gap."""
    count = len(optimiser.problem.objectives)
    caps, found = np.full(count, np.inf), least_of(optimiser, first, may_pause=True)
    if not found.status.found:
        return Point(caps, found, found.bound, np.zeros(count))
    relaxed = _plus_gap(optimiser, found, gap_for(optimiser, first))
    values = np.where(np.arange(count) == first, relaxed, found.values)
    noise = objective_noise(optimiser.problem, values)
    return Point(caps, replace(found, values=values), -np.inf, noise, unfinished=found)


def minimise_from(
    optimiser: Optimiser,
    weights: np.ndarray,
    caps: np.ndarray,
    start: Solution,
    polish: bool = False,
) -> tuple[Solution, np.ndarray]:
    """Minimise under caps that ``start`` may meet exactly. Also returns the caps as used.

    A cap that holds to the last digit is often out of a solver's reach, so it gets a margin.
    """
    for margin in _MARGINS:
        noise = objective_noise(optimiser.problem, start.values)
        loose = np.maximum(caps, start.values + margin * noise)
        request = Request(weights, loose, start.x, polish=polish, is_tie_break=not weights[0])
        solution = optimiser.minimise(request)
        if not solution.refuted and solution.status is not Status.INFEASIBLE:
            break
    return solution, loose


def _with_least_sizes(optimiser: Optimiser, found: Solution) -> Solution:
    """The solution with the least sum of the unpriced sizes, and no objective worse.

    Polishing has mostly done that already, but for the number of whole units in those sizes.
    """
    problem, x = optimiser.problem, found.x
    if not (used := problem.unpriced & (x > problem.lower + NOISE * problem.scale)).any():
        return found
    fixed = np.where(problem.design, problem.costs.any(axis=0), problem.integer)
    rows = abs(problem.matrix[problem.design_rows & (problem.row_lower == problem.row_upper)])
    has_units = (rows @ used) @ (rows @ (problem.integer & ~fixed)) > 0
    is_long_schedule = not optimiser.is_exact and problem.schedule.any()
    if (found.has_least_sizes or is_long_schedule) and not has_units:
        return found
    wider = problem.with_bounds(problem.bounds_fixing(fixed, x))
    wider = wider.with_objective("sizes", problem.unpriced / problem.scale)
    weights, start = np.append(0 * found.values, 1), replace(found, values=wider.values(x))
    of_sizes = Optimiser(wider, replace(optimiser.options, absolute_gaps=()))
    small, _ = minimise_from(of_sizes, weights, np.append(found.values, np.inf), start)
    if not small.status.found:
        return found
    return optimiser.tidy(replace(found, x=small.x, values=small.values[:-1]))


def _plus_gap(optimiser: Optimiser, found: Solution, gap: float) -> np.ndarray:
    """The objectives of a solution, each raised by the gap unless the optimiser is exact."""
    variable = abs(found.values - optimiser.problem.constants)
    return found.values + gap * variable * (not optimiser.is_exact)


def _with_less_augmentation(
    optimiser: Optimiser, found: Solution, weights: np.ndarray, caps: np.ndarray
) -> tuple[Solution, np.ndarray]:
    """Solve again with smaller augmentation weights, if the usual ones have come to count."""
    lead, *others = weights * abs(found.values - optimiser.problem.constants)
    allowed = AUGMENTATION_SHARE * optimiser.options.gap * lead
    if sum(others) <= allowed:
        return found, weights
    weights = np.append(1, weights[1:] * allowed / sum(others) / 2)
    again = optimiser.minimise(Request(weights, caps, found.x, polish=True))
    # These weights may be too small to break a tie, which the first solution has done.
    if found.values[0] <= again.values[0] + objective_noise(optimiser.problem, found.values)[0]:
        again = replace(again, x=found.x, values=found.values)
    return replace(again, screening=found.screening), weights
