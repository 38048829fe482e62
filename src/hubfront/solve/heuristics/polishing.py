"""Polishing for a solution that the interior-point method did not find on the whole problem.

That method solves the LP that the solution's integers leave, and breaks its ties. Ties between
whole units or fixed costs are broken by rounding up the polished relaxation.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from hubfront.solve.lp.interface import interior_point, interior_point_method_for, solve_lp
from hubfront.solve.lp.ipm.warm_start import WarmStarts
from hubfront.solve.problem import Problem
from hubfront.solve.problem.fixing import with_integers_fixed
from hubfront.solve.problem.propagation import without_far_limits
from hubfront.solve.request import Solution
from hubfront.solve.search import Search
from hubfront.solve.tolerances import NOISE
from hubfront.solve.tuning import POLISHING
from hubfront.solve.verify.feasibility import objective_noise


def polish(search: Search, warm_starts: WarmStarts) -> None:
    """Propose the incumbent with its ties broken, if it may have any."""
    problem, best = search.problem, search.incumbent.solution
    if best is None or best.is_polished:
        return
    if search.budget.iterations and not problem.integer.any():  # the method has failed on this LP
        return
    is_loose = _loose_objectives(search, best).any()
    if not is_loose and not (best.x > problem.lower)[problem.unpriced].any():
        return
    polished = partial(_polished, search, warm_starts)
    best = _propose(search, polished(problem, best.x)) or best
    choices = problem.integer & problem.design & (problem.lower < problem.upper)
    if not is_loose or not choices.any():
        return
    free = replace(problem, integer=problem.integer & ~choices)
    # Rounding up may break a cap. Then a unit that is not needed still shows if none may be added.
    fewer = replace(free, upper=np.where(choices, best.x, free.upper))
    for relaxation in (free, fewer) if np.isfinite(search.caps).any() else (free,):
        relaxed = polished(relaxation, best.x)
        if relaxed is None:
            continue
        x = np.where(choices, np.ceil(relaxed.x - POLISHING.fractional), best.x)
        other = polished(problem, x) if (x != best.x).any() else None
        if other and (other.values <= best.values + objective_noise(problem, best.values)).all():
            _propose(search, other)
            return


def _loose_objectives(search: Search, best: Solution) -> np.ndarray:
    """The objectives that could be lower, and that no cap holds."""
    problem, objective = search.problem, search.objective
    magnitudes = abs(best.values - problem.constants)
    loose = search.caps - best.values > max(search.options.gap, NOISE) * magnitudes
    if best.prices is not None:
        binding = POLISHING.binding_share * objective.rule.magnitude(objective(best))
        loose |= best.prices * magnitudes < binding
    loose[objective.lead] = False
    return loose & (best.values - problem.objective_floors > objective_noise(problem, best.values))


def _polished(
    search: Search, warm_starts: WarmStarts, problem: Problem, x: np.ndarray
) -> Solution | None:
    """The polished optimum under the integers of ``x``, if the interior-point method finds it."""
    lp, expand = with_integers_fixed(problem, x)
    options = replace(search.options, method=interior_point_method_for(lp))
    lp = without_far_limits(lp).with_rows_numbered()
    engine = partial(interior_point, warm_starts=warm_starts)
    found = solve_lp(search, lp, [engine], options=options, polish=True).solution
    return found and replace(found, x=expand(found.x))


def _propose(search: Search, found: Solution | None) -> Solution | None:
    if found is None:
        return None
    details = {"prices": found.prices, "has_least_sizes": found.has_least_sizes}
    return search.propose(found.x, "polishing", is_polished=True, **details)
