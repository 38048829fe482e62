"""The least of a later objective, which is where a front ends.

Unless the solver gets the problem whole, the other objectives have augmentation weights, which keep
the sizes finite. But those weights also hide any gain that is dear enough. So where no bound rules
such a gain out, the objective is minimised once more, alone, or the notes say that the front may go
further.
"""

from dataclasses import replace

import numpy as np

from hubfront.solve.backends import Status
from hubfront.solve.designs.following import following
from hubfront.solve.gate import Solution, noise
from hubfront.solve.interior.method import FEW_COLUMNS, SOURCE
from hubfront.solve.polish import by_staircase
from hubfront.solve.search import Search

# An objective below this share of the augmentation terms beside it counts as 0.
_AT_ZERO = 1e-3
# The sources in the history of a search in which no method but the staircase had a turn.
_STAIRCASE_ALONE = {SOURCE, "start", "earlier", "end"}


def gap_of(search: Search, index: int) -> float:
    """The gap for an objective's least. A later one leaves half of `solve.gap` for its ties."""
    return search.options.gap / (2 if index and not search.is_exact else 1)


def least(
    search: Search, index: int, start: np.ndarray | None = None, may_pause: bool = False
) -> Solution:
    """The least of one objective, with a `Solution.lead_bound` on it."""
    found = _augmented(search, index, start, may_pause)
    if search.is_exact or found.status is not Status.OPTIMAL:
        return replace(found, lead_bound=found.bound)
    if found.lead_bound >= _within_gap(search, index, found):
        return found
    problem = search.problem
    is_slow = (problem.integer & ~problem.design).any() or not search.needs_ends
    if problem.integer.any() and is_slow and not _relaxation_gains(search, index, found):
        return found
    return _alone(search, index, found)


def _augmented(
    search: Search, index: int, start: np.ndarray | None = None, may_pause: bool = False
) -> Solution:
    count, gap = len(search.problem.objectives), gap_of(search, index)
    weights = np.eye(count)[index]
    weights = weights if search.is_exact else search.problem.leaning(weights)
    caps = np.full(count, np.inf)
    return search.minimise(weights, caps, start, may_pause=may_pause, bounds_lead=True, gap=gap)


def _alone(search: Search, index: int, found: Solution) -> Solution:
    """The least without any augmentation, or ``found`` if that is within the gap of it."""
    by_staircase_alone = {mark.source for mark in found.history} <= _STAIRCASE_ALONE
    if by_staircase_alone and not search.needs_ends and len(search.problem.lower) > FEW_COLUMNS:
        # It has tried without the weights already. What it cannot reach lies at sizes so vast that
        # only a solver finds them, and slowly.
        return replace(found, status=Status.FEASIBLE)
    count = len(search.problem.objectives)
    again = search.minimise(np.eye(count)[index], np.full(count, np.inf), found.x)
    if again.status is Status.UNBOUNDED:
        return again
    if again.status.found and again.values[index] < _within_gap(search, index, found):
        found = replace(again, screening=found.screening)
    status = Status.OPTIMAL if again.status is Status.OPTIMAL else Status.FEASIBLE
    return replace(found, status=status, lead_bound=again.bound)


def _within_gap(search: Search, index: int, found: Solution) -> float:
    """The lowest value of the objective that ``found`` is still within the gap of."""
    problem, value = search.problem, found.values[index]
    terms = problem.leaning(np.eye(len(found.values))[index]) * abs(found.values)
    margin = noise(problem, found.values)[index] + _AT_ZERO * np.delete(terms, index).sum()
    return value - search.options.gap * abs(value - problem.constants[index]) - margin


def _relaxation_gains(search: Search, index: int, found: Solution) -> bool:
    """Whether the weights hide a gain once whole units are relaxed and the schedule is held.

    That is a linear problem, which is far quicker than a second search among the integers.
    """
    problem = search.scaled
    problem = replace(problem, integer=problem.integer & ~problem.design)
    linear, _ = following(problem, found.x / search.problem.scale)
    relaxed = Search(linear, replace(search.options, method=by_staircase(linear)))
    near = _augmented(relaxed, index)
    gains = near.status is not Status.OPTIMAL
    if not gains and near.lead_bound < (enough := _within_gap(relaxed, index, near)):
        gains = _alone(relaxed, index, near).lead_bound < enough
    search.iterations += relaxed.iterations
    return gains
