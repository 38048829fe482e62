"""Polishing for a design that a method other than the staircase has found."""

from dataclasses import replace

import numpy as np

from hubfront.solve.designs.following import following
from hubfront.solve.gate import NOISE, Gate, Solution
from hubfront.solve.interior.method import FEW_COLUMNS, Interior
from hubfront.solve.problem.ranges import loosened

# A cap holds its objective if the objective, at the cap's price, is this share of the weighted sum.
_PRICED = 1e-3


def polish(gate: Gate) -> None:
    """Break the ties of the best design by one staircase solve, with its integers held."""
    best = gate.best
    if best is None or best.is_polished or gate.left <= 0 or not _may_tie(gate, best):
        return
    linear, expand = following(gate.problem, best.x)
    method = "auto" if len(linear.lower) > FEW_COLUMNS else "staircase"
    held = gate.aside(loosened(linear).numbered(), method=method)
    held.polishes, held.warm_starts = True, gate.warm_starts
    if interior := Interior.of(held.problem, held.options):
        interior(held)
    if held.best:
        found = replace(held.best, x=expand(held.best.x))
        gate.offer(found.x, "polishing", prices=found.prices, is_polished=found.is_polished)


def _may_tie(gate: Gate, best: Solution) -> bool:
    """Whether an objective has no cap that holds it, or a size that is in use has no price."""
    problem = gate.problem
    magnitudes = abs(best.values - problem.constants)
    loose = gate.caps - best.values > max(gate.options.gap, NOISE) * magnitudes
    if best.prices is not None:
        loose |= best.prices * magnitudes < _PRICED * gate.size(gate.value)
    loose &= best.values - problem.floors > NOISE * magnitudes + 2 * NOISE * problem.cost_scale
    return bool(np.delete(loose, gate.lead).any() or (best.x > problem.lower)[problem.unpriced].any())
