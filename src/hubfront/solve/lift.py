"""Raising a relaxation's bound by what the integer decisions cost in each block.

The master's duals add each block's cuts up to one. A block's integer problem, with its own copy of
the shared columns, may prove a higher constant for that same cut. The duals stay feasible, so the
bound rises by the sum of these lifts (the strengthened cuts of Zou, Ahmed & Sun 2019).
"""

import math
import time
from dataclasses import replace

import numpy as np

from hubfront.solve.backends import open_solver
from hubfront.solve.cuts import Cuts
from hubfront.solve.decomposed import Decomposed
from hubfront.solve.problem import Problem, Range
from hubfront.solve.solver import Options
from hubfront.solve.window import window

_BLOCK_SECONDS = 8
# After so many blocks, the rest are left if they would not close a fifth of the gap.
_TRIAL_BLOCKS = 3


def lifted_bound(
    problem: Problem,
    kept: np.ndarray,
    relaxation: Decomposed,
    aim: tuple[np.ndarray, np.ndarray, np.ndarray],
    known: tuple[float, float],
    deadline: float,
) -> float:
    """``aim`` is weights, caps and prices on the caps; ``known`` the bound and value so far.

    ``relaxation`` is of ``problem`` in the ``kept`` columns.
    """
    (weights, caps, prices), (bound, value), parts = aim, known, relaxation.parts
    free = np.full(len(caps), np.inf)
    options = relaxation.options
    # The lifts start from the master's linear optimum, which whole sizes may leave far behind.
    goal, norm = relaxation.goal(weights, caps)
    master = parts.master("bound")
    master.aim(goal.weights, goal.ranges)
    linear = (master.solve(parts.top.lower, parts.top.upper).bound + goal.offset) * norm
    if bound - linear > value - bound:
        return bound
    with relaxation.using(replace(options, progress=Options.progress)):
        if not relaxation.minimise(weights + prices, free).status.found:
            return bound
    # Only designs that beat the known one matter. Their sizes lie in a box, which tightens big-M.
    box = parts.box_within(goal.weights, goal.ranges, value / norm - goal.offset)

    goal, norm = relaxation.goal(weights + prices, free)
    master.catch_up(parts.cuts)
    master.aim(goal.weights, goal.ranges)
    proposal = master.solve(*box)
    if proposal.cut_duals is None or proposal.prices is None:
        return bound
    start = (proposal.bound + goal.offset) * norm - prices @ np.where(prices > 0, caps, 0)
    ranges = parts.operation.account_ranges()
    count, lift = relaxation.split.count, 0.0
    for done, block in enumerate(np.random.default_rng(0).permutation(count)):
        if done == _TRIAL_BLOCKS and start + lift * count / done - bound < (value - bound) / 5:
            break
        shares = proposal.cut_duals * ((parts.cuts.block == block) & parts.cuts.prices.any(axis=1))
        cut = parts.cuts.summed(shares)
        # Where the master leans on an account's own range and not on cuts, that is part of the sum.
        rest = goal.weights + proposal.prices - cut.prices[0]
        ends = np.where(rest > 0, ranges[0][block], ranges[1][block])
        rest, ends = (np.where(np.isfinite(ends), part, 0) for part in (rest, ends))
        cut = replace(cut, prices=cut.prices + rest, constant=cut.constant + rest @ ends)
        seconds = min(_BLOCK_SECONDS, deadline - time.monotonic())
        lift += norm * _lift(problem, kept, relaxation, block, cut, box, seconds)
        options.progress(value, max(bound, min(start + lift, value)))
        if time.monotonic() > deadline:
            break
    return max(bound, min(start + lift, value))


def _lift(
    problem: Problem,
    kept: np.ndarray,
    relaxation: Decomposed,
    block: int,
    cut: Cuts,
    box: Range,
    seconds: float,
) -> float:
    columns = np.flatnonzero(kept)
    own, shared = columns[relaxation.split.column_block == block], columns[relaxation.split.shared]
    if not len(own):
        return 0.0
    steps = problem.step[own]
    free = ~kept & (steps.min() <= problem.step) & (problem.step <= steps.max())
    free[own] = free[shared] = True
    costs, lower, upper = np.zeros(len(kept)), problem.lower.copy(), problem.upper.copy()
    costs[own] = (cut.prices[0] @ relaxation.parts.accounts)[relaxation.split.column_block == block]
    costs[shared] = -cut.slopes.toarray()[0]
    lower[shared], upper[shared] = box
    rows = np.flatnonzero(abs(problem.matrix) @ ~free == 0)
    program = window(replace(problem, lower=lower, upper=upper), rows, free, 0 * costs)
    solver = open_solver(program, replace(relaxation.options.for_parts(), repeated=True))
    solver.set_costs(costs[free], -cut.constant[0])
    proven = solver.solve(0.02, seconds).bound
    return max(0.0, proven) if proven < math.inf else 0.0
