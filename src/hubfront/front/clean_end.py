"""The least of a later objective, which is the *clean end* of a front.

Unless the solver takes the problem whole, the other objectives have augmentation weights, which
keep the sizes finite. But those weights also hide any gain that is dear enough. So where no bound
rules such a gain out, the objective is minimised once more, alone, or the notes say that the front
may go further.
"""

from dataclasses import replace

import numpy as np

from hubfront.solve.api import (
    ZERO_OBJECTIVE,
    Optimiser,
    Prover,
    Request,
    Solution,
    Status,
    interior_point_method_for,
    objective_noise,
)
from hubfront.solve.problem.fixing import with_integers_fixed

# The sources in the history of a search in which only the interior-point method had a turn.
_INTERIOR_POINT_ALONE = {Prover.INTERIOR_POINT, Prover.INFERENCE, "start", "end"}


def gap_for(optimiser: Optimiser, index: int) -> float:
    """The gap for an objective's least. A later one leaves half of `solve.gap` for its ties."""
    return optimiser.options.gap / (2 if index and not optimiser.is_exact else 1)


def least_of(
    optimiser: Optimiser, index: int, start: np.ndarray | None = None, may_pause: bool = False
) -> Solution:
    """The least of one objective, with a `Solution.lead_bound` on it."""
    found = _augmented(optimiser, index, start, may_pause)
    if optimiser.is_exact or found.status is not Status.OPTIMAL:
        return replace(found, lead_bound=found.bound)
    if found.lead_bound >= _lowest_within_gap(optimiser, index, found):
        return found
    problem = optimiser.problem
    is_slow = problem.schedule.any() or not optimiser.needs_ends
    if problem.integer.any() and is_slow and not _relaxation_gains(optimiser, index, found):
        return found
    return _unaugmented(optimiser, index, found)


def _augmented(
    optimiser: Optimiser, index: int, start: np.ndarray | None = None, may_pause: bool = False
) -> Solution:
    count, gap = len(optimiser.problem.objectives), gap_for(optimiser, index)
    weights, caps = np.eye(count)[index], np.full(count, np.inf)
    weights = weights if optimiser.is_exact else optimiser.problem.augmented(weights)
    request = Request(weights, caps, start, gap, bound_lead=True, may_pause=may_pause)
    return optimiser.minimise(request)


def _unaugmented(optimiser: Optimiser, index: int, found: Solution) -> Solution:
    """The least without any augmentation, or ``found`` if that is within the gap of it."""
    by_interior_point = {entry.source for entry in found.history} <= _INTERIOR_POINT_ALONE
    if by_interior_point and not optimiser.needs_ends and not optimiser.problem.is_small:
        # It has tried without the weights already. What it cannot reach lies at sizes so vast that
        # only a solver finds them, and slowly.
        return replace(found, status=Status.FEASIBLE)
    count = len(optimiser.problem.objectives)
    again = optimiser.minimise(Request(np.eye(count)[index], np.full(count, np.inf), found.x))
    if again.status is Status.UNBOUNDED:
        return again
    if again.status.found and again.values[index] < _lowest_within_gap(optimiser, index, found):
        found = replace(again, screening=found.screening)
    status = Status.OPTIMAL if again.status is Status.OPTIMAL else Status.FEASIBLE
    return replace(found, status=status, lead_bound=again.bound)


def _lowest_within_gap(optimiser: Optimiser, index: int, found: Solution) -> float:
    """The lowest value of the objective that ``found`` is still within the gap of."""
    problem, value = optimiser.problem, found.values[index]
    terms = problem.augmented(np.eye(len(found.values))[index]) * abs(found.values)
    margin = objective_noise(problem, found.values)[index]
    margin += ZERO_OBJECTIVE * np.delete(terms, index).sum()
    return value - optimiser.options.gap * abs(value - problem.constants[index]) - margin


def _relaxation_gains(optimiser: Optimiser, index: int, found: Solution) -> bool:
    """Whether the weights hide a gain once whole units are relaxed and the schedule is fixed.

    That is an LP, which is far quicker than a second search among the integers.
    """
    problem = replace(optimiser.scaled, integer=optimiser.scaled.schedule)
    lp, _ = with_integers_fixed(problem, found.x / optimiser.problem.scale)
    relaxed = Optimiser(lp, replace(optimiser.options, method=interior_point_method_for(lp)))
    near = _augmented(relaxed, index)
    gains = near.status is not Status.OPTIMAL
    if not gains and near.lead_bound < (enough := _lowest_within_gap(relaxed, index, near)):
        gains = _unaugmented(relaxed, index, near).lead_bound < enough
    optimiser.iterations += relaxed.iterations
    return gains
