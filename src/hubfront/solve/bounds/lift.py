"""Raising a relaxation's bound by what the integer decisions cost in each block.

The master's duals add each block's cuts up to one. A block's integer problem, with its own copy of
the shared columns, may prove a higher constant for that same cut. The duals stay feasible, so the
bound rises by the sum of these lifts (the strengthened cuts of Zou, Ahmed & Sun 2019).
"""

import math
from dataclasses import replace

import numpy as np

from hubfront.solve.backends import open_solver
from hubfront.solve.bounds.relaxation import Relaxation
from hubfront.solve.decomposition.cuts import Cuts
from hubfront.solve.decomposition.state import Goal
from hubfront.solve.gate import Gate
from hubfront.solve.problem import Range
from hubfront.solve.problem.parts import window

# Lifting takes minutes, so a narrower gap than this is left as it is.
_WORTH_LIFTING = 0.01
# A solver proves most of what it ever will of a block in this time, or to this gap.
_BLOCK_SECONDS, _BLOCK_GAP = 8, 0.02
# After so many blocks, the rest are left if they would not close this share of the gap.
_TRIAL_BLOCKS, _LEAST_GAIN = 3, 0.2
# Of the gap. The cuts are laid this tightly first, since any slack in them is lifted in vain.
_GAP_SHARE = 0.05


def lift(gate: Gate, relaxation: Relaxation) -> None:
    own, parts, bound, value = relaxation.gate, relaxation.method.parts, gate.bound, gate.value
    if gate.best is None or own.best is None or own.best.prices is None or gate.best.prices is None:
        return
    narrow = value - bound <= _WORTH_LIFTING * gate.size(value)
    if narrow or gate.weights[0] < 1 or not gate.holds(gate.best.x):
        return
    # The lifts start from the master's linear optimum, which whole sizes may leave far behind.
    goal, master = Goal(parts, own), parts.master("bound")
    master.aim(goal.weights, goal.ranges)
    linear = goal.real(master.solve(parts.top.lower, parts.top.upper).bound + goal.offset)
    if bound - linear > value - bound:
        return
    # The caps are charged, at prices between the relaxation's and the design's own.
    prices = (own.best.prices + gate.best.prices).clip(min=0) / 2 * np.isfinite(gate.caps)
    priced = gate.aside(relaxation.lean, gap=_GAP_SHARE * gate.options.gap)
    priced.weights, priced.caps = gate.weights + prices, np.full(len(prices), np.inf)
    relaxation.method(priced)
    # Only designs that beat the known one matter. Their sizes lie in a box, which tightens big-M.
    box = parts.box_within(goal.weights, goal.ranges, (value - goal.real(goal.offset)) / goal.norm)
    goal = Goal(parts, priced)
    master.catch_up(parts.cuts)
    master.aim(goal.weights, goal.ranges)
    proposal = master.solve(*box)
    if proposal.cut_duals is None or proposal.prices is None:
        return
    start = goal.real(proposal.bound + goal.offset) - prices @ np.where(prices > 0, gate.caps, 0)
    ranges, count, raised = parts.operation.account_ranges(), parts.split.count, 0.0
    for done, block in enumerate(np.random.default_rng(0).permutation(count)):
        gain = start + raised * count / max(done, 1) - bound
        if gate.left <= 0 or (done == _TRIAL_BLOCKS and gain < _LEAST_GAIN * (value - bound)):
            break
        shares = proposal.cut_duals * ((parts.cuts.block == block) & parts.cuts.prices.any(axis=1))
        cut = parts.cuts.summed(shares)
        # Where the master leans on an account's own range and not on cuts, that is part of the sum.
        rest = goal.weights + proposal.prices - cut.prices[0]
        ends = np.where(rest > 0, ranges[0][block], ranges[1][block])
        rest, ends = (np.where(np.isfinite(ends), part, 0) for part in (rest, ends))
        cut = replace(cut, prices=cut.prices + rest, constant=cut.constant + rest @ ends)
        raised += goal.norm * _lift(gate, relaxation, block, cut, box)
        gate.prove(start + raised, "decomposition")


def _lift(gate: Gate, relaxation: Relaxation, block: int, cut: Cuts, box: Range) -> float:
    problem, kept, parts = gate.problem, relaxation.kept, relaxation.method.parts
    columns, inside = np.flatnonzero(kept), parts.split.column_block == block
    own, shared = columns[inside], columns[parts.shared]
    if not len(own):
        return 0.0
    steps = problem.step[own]
    free = ~kept & (steps.min() <= problem.step) & (problem.step <= steps.max())
    free[own] = free[shared] = True
    costs, lower, upper = np.zeros(len(kept)), problem.lower.copy(), problem.upper.copy()
    costs[own] = (cut.prices[0] @ parts.accounts)[inside]
    costs[shared] = -cut.slopes.toarray()[0]
    lower[shared], upper[shared] = box
    rows = np.flatnonzero(abs(problem.matrix) @ ~free == 0)
    program = window(replace(problem, lower=lower, upper=upper), rows, free, 0 * costs)
    solver = open_solver(program, replace(parts.options, repeated=True), costs[free])
    old = cut.constant[0]
    solver.watch = lambda value, bound: value - bound <= _BLOCK_GAP * (value - old) < math.inf
    proven = solver.solve(0, min(_BLOCK_SECONDS, gate.left)).bound - old
    return max(0.0, proven) if proven < math.inf else 0.0
