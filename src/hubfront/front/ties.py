"""The one rule for ties (Finke & Bertsch Eqs. 8-10).

Of designs that are equal in what is minimised, the best in the other objectives counts, in their
order. Of those, the one with the least sizes and no flows that undo each other.

So each objective in turn is held at its best while the next is minimised. Where an optimum is known
only to a gap, its last digits mean nothing. Then augmentation weights stand in for all but the
first objective, which gets half the gap to gain from, and the search polishes the design.
"""

import math
from dataclasses import replace

import numpy as np

from hubfront.front.least import gap_of, least
from hubfront.front.plainest import plainest
from hubfront.front.points import Point
from hubfront.solve.backends import Status
from hubfront.solve.gate import NOISE, Solution, noise
from hubfront.solve.search import Search

# Times the noise. Held to the last digit, an objective is often numerically out of reach.
_MARGINS = (1e-3, 0.1, 10)
# Of the gap: the most that the small weights may count for.
LEAN_SHARE = 0.1


def best(
    search: Search,
    first: int,
    caps: np.ndarray,
    weights: np.ndarray | None = None,
    start: np.ndarray | None = None,
    reach: float = math.inf,
    found: Solution | None = None,
) -> Point:
    """The least of one objective within the caps. ``weights`` may lean towards the others.

    If that least is already ``found`` by `rough_end`, its proof and its ties are left.
    """
    problem, unit, gap = search.problem, np.eye(len(caps)), gap_of(search, first)
    chosen = weights is not None
    if weights is None:
        weights = unit[first] if search.is_exact else problem.leaning(unit[first])
    if found is None or found.is_paused:
        start = found.x if found else start
        if first:
            later = least(search, first, start)
        else:
            later = search.minimise(weights, caps, start, reach, polishes=True)
        found = replace(later, screening=found.screening) if found else later
    if found.status.found and first == 0 and not chosen:
        found, weights = _leaning_less(search, found, weights, caps)
    opening = found
    if not found.status.found:
        return Point.of(problem, weights, caps, found)

    proof, proven_caps, holding, last = found, caps, caps.copy(), first
    for index in [i for i in range(len(caps)) if i != first and (search.is_exact or i == 0)]:
        binds = caps[index] - found.values[index] <= noise(problem, found.values)[index]
        if binds and not problem.integer.any():
            continue
        holding[last], last = min(caps[last], _within_room(search, found, gap)[last]), index
        leaning = unit[index] if search.is_exact else problem.leaning(unit[0]) * np.isinf(holding)
        later, used = held(search, leaning, holding, found, polishes=True)
        if later.status is Status.UNBOUNDED:
            return replace(Point.of(problem, weights, caps, later), endless=index)
        if index == 0:
            proof, proven_caps, weights = later, used, leaning
        found = later if later.status.found else found

    if first and found.values[first] < opening.lead_bound - noise(problem, found.values)[first]:
        return best(search, first, caps, None, found.x, reach)  # so the gate hears of it
    found = _least_sizes(search, plainest(search, found))
    if weights @ found.values < proof.bound - weights @ noise(problem, found.values):
        found = proof = search.minimise(weights, proven_caps, found.x)  # so the gate hears of it
    refuted = tuple({*opening.refuted, *proof.refuted})
    prices = proof.prices if np.isfinite(caps).any() else None
    own = {"x": found.x, "values": found.values, "screening": opening.screening}
    status = proof.status if proof.status.found else Status.FEASIBLE
    solution = replace(proof, status=status, prices=prices, refuted=refuted, **own)
    point = Point.of(problem, weights, proven_caps, solution)
    if first and opening.status is not Status.OPTIMAL:
        value, bound = opening.values[first], opening.lead_bound
        return replace(point, end_gap=(value - bound) / max(abs(value), point.noise[first]))
    return point


def rough_end(search: Search, first: int) -> Point:
    """A later objective's least, with the value that it has once `best` has used its room."""
    problem, count, gap = search.problem, len(search.problem.objectives), gap_of(search, first)
    caps = np.full(count, np.inf)
    found = least(search, first, may_pause=True)
    if not found.status.found:
        return Point(caps, found, found.bound, np.zeros(count))
    values = np.where(np.arange(count) == first, _within_room(search, found, gap), found.values)
    margins = noise(problem, values)
    return Point(caps, replace(found, values=values), -np.inf, margins, unfinished=found)


def _least_sizes(search: Search, found: Solution) -> Solution:
    """The design with the least sum of the sizes that no objective prices, and no objective worse.

    Polishing has mostly done that already, but for the number of whole units in those sizes.
    """
    problem, x = search.problem, found.x
    if not (used := problem.unpriced & (x > problem.lower + NOISE * problem.scale)).any():
        return found
    kept = np.where(problem.design, problem.costs.any(axis=0), problem.integer)
    rows = abs(problem.matrix[problem.of_design & (problem.row_lower == problem.row_upper)])
    has_units = (rows @ used) @ (rows @ (problem.integer & ~kept)) > 0
    is_long_schedule = not search.is_exact and (problem.integer & ~problem.design).any()
    if (found.has_least_sizes or is_long_schedule) and not has_units:
        return found
    lower, upper = problem.holding(kept, x)
    wider = replace(problem, lower=lower, upper=upper)
    wider = wider.with_objective("sizes", problem.unpriced / problem.scale)
    weights, start = np.append(0 * found.values, 1), replace(found, values=wider.values(x))
    options = replace(search.options, absolute_gaps=())
    small, _ = held(Search(wider, options), weights, np.append(found.values, np.inf), start)
    if not small.status.found:
        return found
    return plainest(search, replace(found, x=small.x, values=small.values[:-1]))


def _within_room(search: Search, found: Solution, gap: float) -> np.ndarray:
    return found.values + gap * abs(found.values - search.problem.constants) * (not search.is_exact)


def _leaning_less(
    search: Search, found: Solution, weights: np.ndarray, caps: np.ndarray
) -> tuple[Solution, np.ndarray]:
    """The small weights were set by usual prices. Where they came to count, solve with less."""
    own, *others = weights * abs(found.values - search.problem.constants)
    allowed = LEAN_SHARE * search.options.gap * own
    if sum(others) <= allowed:
        return found, weights
    weights = np.append(1, weights[1:] * allowed / sum(others) / 2)
    again = search.minimise(weights, caps, found.x, polishes=True)
    # These weights may be too small to break a tie, which the first design has done.
    if found.values[0] <= again.values[0] + noise(search.problem, found.values)[0]:
        again = replace(again, x=found.x, values=found.values)
    return replace(again, screening=found.screening), weights


def held(
    search: Search, weights: np.ndarray, caps: np.ndarray, start: Solution, polishes: bool = False
) -> tuple[Solution, np.ndarray]:
    """Minimise under caps that ``start`` may meet exactly; also gives the caps as used."""
    tell = search.options.progress
    # A later objective's figures would pass for those of the first.
    progress = tell if weights[0] else lambda *_: tell(math.nan, math.nan)
    for margin in _MARGINS:
        loose = np.maximum(caps, start.values + margin * noise(search.problem, start.values))
        solution = search.minimise(weights, loose, start.x, polishes=polishes, progress=progress)
        if not solution.refuted and solution.status is not Status.INFEASIBLE:
            break
    return solution, loose
