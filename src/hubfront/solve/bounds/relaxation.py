"""The problem without its integer decisions in time, and its bound by decomposition."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from hubfront.solve.backends import Options
from hubfront.solve.decomposition.method import Decomposed
from hubfront.solve.decomposition.split import split
from hubfront.solve.decomposition.state import Goal
from hubfront.solve.gate import Gate, Solution
from hubfront.solve.problem import Problem, Range
from hubfront.solve.problem.parts import step_range

# Of the gap. The rest is for what the schedule loses.
_GAP_SHARE = 0.2
# Of a time limit. A design needs its share, and the relaxation goes on after it.
_FIRST_TURN = 1 / 3
# In steps. The few up and down times that reach from the end to the start would double the work.
_ROUND_THE_YEAR = 300


def relaxed(problem: Problem, timed: bool = False) -> tuple[Problem, np.ndarray]:
    """The problem without its integer decisions in time; and the columns that it keeps.

    If ``timed``, it keeps all that up and down times are stated in, and is several times as slow.
    """
    kept = (problem.switching < 2) | problem.costs.any(axis=0)
    if timed:
        first, last = step_range(problem)
        problem = problem.keeping_rows(
            (last - first < _ROUND_THE_YEAR) | (abs(problem.matrix) @ ~kept == 0)
        )
        kept |= ~problem.integer | (abs(problem.thresholds.matrix).sum(axis=0) > 0)
    lean = problem.keeping_rows(abs(problem.matrix) @ ~kept == 0)
    none = lean.thresholds.rows(np.arange(0))
    lean = replace(lean, integer=lean.integer & lean.design, thresholds=none)
    return lean.fixing(~kept, np.zeros(len(kept)))[0], kept


def widened(lean: np.ndarray, kept: np.ndarray, other: np.ndarray | float = 0.0) -> np.ndarray:
    """A relaxation's values in all columns."""
    x = np.zeros(len(kept)) + other
    x[kept] = lean
    return x


def restated(found: Solution, x: np.ndarray, part: Problem, whole: Problem) -> Solution:
    """The solution of a ``part`` of a numbered problem, with that one's ``x`` and rows."""
    duals = np.full(len(whole.row_lower) + 1, np.nan)
    duals[part.row_origin] = np.nan if found.duals is None else found.duals
    return replace(found, x=x, duals=duals[:-1])


class Relaxation:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.lean, self.kept = relaxed(problem)
        self._options = options
        self.gate: Gate | None = None
        """Of the latest question. Its designs are those to schedule."""

    @cached_property
    def method(self) -> Decomposed:
        return Decomposed(self.lean, self._options, split(self.lean, self._options.block_steps))

    def __call__(self, gate: Gate) -> None:
        self.gate = own = gate.aside(self.lean, "relaxation", _GAP_SHARE)
        if gate.start is not None:
            own.start = gate.start[self.kept]
            own.offer(own.start, "start")
        with own.within(_FIRST_TURN * gate.left):
            self.method(own)

    def resume(self, gate: Gate, spare: float = 0) -> None:
        """Go on, but leave so many seconds."""
        if self.gate and gate.left > spare:
            with self.gate.within(gate.left - spare):
                self.method.resume(self.gate)

    def box(self, gate: Gate) -> Range:
        """By the cuts so far, the range of each design column in all that beats the best design."""
        assert self.gate is not None
        parts = self.method.parts
        goal = Goal(parts, self.gate)
        value = (gate.value - goal.real(goal.offset)) / goal.norm
        lower, upper = parts.box_within(goal.weights, goal.ranges, value)
        return lower[parts.design], upper[parts.design]
