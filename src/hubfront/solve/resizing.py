"""Other sizes for a design that does not quite work. None of them comes with a proof.

Nothing is built that the design lacks. Were all units open, a mix would have crumbs of each, and
rounding would build them all.
"""

import math
import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hubfront.solve.block import BlockError
from hubfront.solve.decomposition import Decomposition
from hubfront.solve.goal import Goal
from hubfront.solve.optimiser import ANY_GAP
from hubfront.solve.search import Search
from hubfront.solve.solver import Options

_MOST_ROUNDS, _TRIMMING_ROUNDS = 30, 20


def resized(
    parts: Decomposition, goal: Goal, x: np.ndarray, options: Options, same_pieces: bool = False
) -> np.ndarray | None:
    """A solution near ``x``. With the ``same_pieces``, all integers stay as they are."""
    top, shared = parts.top, x[parts.shared]
    held, closed = top.integer & same_pieces, parts.operative & (shared <= top.lower + 1e-6)
    lower = np.where(held, shared.round(), top.lower)
    box = lower, np.where(held | closed, lower, top.upper)
    search = Search(parts, goal, options.deadline(), box)
    with suppress(BlockError, ArithmeticError):
        search.try_design(shared)
        while search.rounds <= _MOST_ROUNDS:
            if search.advance(ANY_GAP) or search.looks_infeasible():
                break
            options.progress(math.inf, -math.inf)
            # The search closes in from the side of too little. A margin ends that sooner.
            if search.rounds > 3 and search.rounds % 2 and parts.runs[-1].unmet:
                search.try_design((1 + 0.01 * search.rounds) * parts.runs[-1].shared)
        # The first to serve all demand may be several times too large. Trimming it gets a fifth of
        # the time that is left, since it has yet to be scheduled.
        search.deadline = (search.deadline + 4 * time.monotonic()) / 5
        for _ in range(_TRIMMING_ROUNDS if search.best and top.integer.any() else 0):
            if search.advance(options.gap / 2):
                break
            options.progress(math.inf, -math.inf)
    if search.best is None:
        return None
    x = search.best.x
    if top.integer.any() and not same_pieces:
        if (whole := search.rounded_up(search.best.shared)) is None:
            return None
        x[parts.shared] = whole
    return np.where(parts.problem.integer, x.round(), x)


def overrun(parts: Decomposition, goal: Goal, x: np.ndarray) -> np.ndarray:
    """How far each account of ``x`` is above its range, or if negative, below it."""
    totals = parts.accounts @ x
    beyond = totals - totals.clip(*goal.ranges)
    return np.where(abs(beyond) > 1e-6 + 1e-7 * abs(totals), beyond, 0)


def with_reserve(
    parts: Decomposition, goal: Goal, x: np.ndarray, reserve: np.ndarray, options: Options
) -> np.ndarray:
    """A solution with each account so far from the limit that it overran. Failing that, ``x``."""
    ranges = goal.ranges[0] - reserve.clip(max=0), goal.ranges[1] - reserve.clip(min=0)
    goal, deadline = replace(goal, ranges=ranges), options.deadline()
    for same_pieces in (True, False):  # on its own piece of a cost curve, a size has its true price
        if (found := resized(parts, goal, x, options.until(deadline), same_pieces)) is not None:
            return found
    return x


def with_margin(parts: Decomposition, goal: Goal, x: np.ndarray, margin: float) -> np.ndarray:
    """``x`` with every size larger by a share, as far as the design's own rules allow."""
    shared = np.minimum(x[parts.shared] * (1 + margin * parts.operative), parts.top.upper)
    whole, x = Search(parts, goal, math.inf).rounded_up(shared), x.copy()
    x[parts.shared] = x[parts.shared] if whole is None else whole
    return x
