"""Polishing for a design that was not found by a staircase solve of the whole problem.

The staircase solves the linear problem that the design's integers leave, and breaks its ties. Ties
between whole units or fixed costs are broken by rounding up the polished relaxation.
"""

from dataclasses import replace

import numpy as np

from hubfront.solve.designs.following import following
from hubfront.solve.gate import NOISE, Gate, Solution, noise
from hubfront.solve.interior.method import FEW_COLUMNS, Interior
from hubfront.solve.problem import Problem
from hubfront.solve.problem.ranges import loosened

SOURCE = "polishing"
# A cap holds its objective if the objective, at the cap's price, is this share of the weighted sum.
_PRICED = 1e-3
# An interior point is never quite whole. It is rounded up only if it is further above an integer.
_WHOLE = 1e-4


def polish(gate: Gate) -> None:
    """Offer the gate its best design with the ties broken, if that design may have any."""
    problem, best = gate.problem, gate.best
    if best is None or best.is_polished:
        return
    if gate.iterations and not problem.integer.any():  # the staircase has failed on this problem
        return
    is_loose = _loose(gate, best).any()
    if not is_loose and not (best.x > problem.lower)[problem.unpriced].any():
        return
    best = _offered(gate, _solved(gate, problem, best.x)) or best
    choices = problem.integer & problem.design & (problem.lower < problem.upper)
    if not is_loose or not choices.any():
        return
    free = replace(problem, integer=problem.integer & ~choices)
    # Rounding up may break a cap. Then a unit that is not needed still shows if none may be added.
    fewer = replace(free, upper=np.where(choices, best.x, free.upper))
    for relaxation in (free, fewer) if np.isfinite(gate.caps).any() else (free,):
        relaxed = _solved(gate, relaxation, best.x)
        x = np.where(choices, np.ceil(relaxed.x - _WHOLE), best.x) if relaxed else best.x
        other = _solved(gate, problem, x) if (x != best.x).any() else None
        if other and (other.values <= best.values + noise(problem, best.values)).all():
            _offered(gate, other)
            return


def by_staircase(problem: Problem) -> str:
    """The `solve.method` that gives a linear problem to the staircase, unless it is too wide."""
    return "auto" if len(problem.lower) > FEW_COLUMNS else "staircase"


def _loose(gate: Gate, best: Solution) -> np.ndarray:
    """The objectives that could be lower, and that no cap holds."""
    problem = gate.problem
    magnitudes = abs(best.values - problem.constants)
    loose = gate.caps - best.values > max(gate.options.gap, NOISE) * magnitudes
    if best.prices is not None:
        loose |= best.prices * magnitudes < _PRICED * gate.size(gate.value)
    loose[gate.lead] = False
    return loose & (best.values - problem.floors > noise(problem, best.values))


def _solved(gate: Gate, problem: Problem, x: np.ndarray) -> Solution | None:
    """The polished optimum with the integers of ``x``, if the staircase alone finds it."""
    linear, expand = following(problem, x)
    held = gate.aside(loosened(linear).numbered(), method=by_staircase(linear))
    held.polishes, held.warm_starts = True, gate.warm_starts
    if gate.left > 0 and (interior := Interior.of(held.problem, held.options)):
        interior(held)
    return held.best and replace(held.best, x=expand(held.best.x))


def _offered(gate: Gate, found: Solution | None) -> Solution | None:
    if found is None:
        return None
    polished = {"is_polished": True, "has_least_sizes": found.has_least_sizes}
    return gate.offer(found.x, SOURCE, prices=found.prices, **polished)
