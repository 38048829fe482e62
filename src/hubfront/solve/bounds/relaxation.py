"""A bound from the problem without its integer decisions in time, which is then decomposed."""

from dataclasses import replace

import numpy as np

from hubfront.solve.backends import Options
from hubfront.solve.decomposition.method import Decomposed
from hubfront.solve.decomposition.split import split
from hubfront.solve.gate import Gate
from hubfront.solve.problem import Problem

# Of the gap. The rest is for what the schedule loses.
_GAP_SHARE = 0.2
# Of the time that is left. A design needs its share, and the relaxation goes on after it.
_FIRST_TURN = 1 / 3


def relaxed(problem: Problem) -> tuple[Problem, np.ndarray]:
    """The problem without its integer decisions in time; and the columns that it keeps."""
    kept = (problem.switching != 2) | problem.costs.any(axis=0)
    lean = problem.keeping_rows(abs(problem.matrix) @ ~kept == 0)
    lean = replace(lean, integer=lean.integer & lean.design)
    return lean.fixing(~kept, np.zeros(len(kept)))[0], kept


def widened(lean: np.ndarray, kept: np.ndarray, other: np.ndarray | float = 0.0) -> np.ndarray:
    """A relaxation's values in all columns."""
    x = np.zeros(len(kept)) + other
    x[kept] = lean
    return x


class Relaxation:
    def __init__(self, problem: Problem, options: Options) -> None:
        self.lean, self.kept = relaxed(problem)
        self.method = Decomposed(self.lean, options, split(self.lean, options.block_steps))
        self.gate: Gate
        """Of the latest question. Its designs are those to schedule."""

    def __call__(self, gate: Gate) -> None:
        self.gate = own = gate.aside(self.lean, "relaxation", gap=_GAP_SHARE * gate.options.gap)
        if gate.start is not None:
            own.start = gate.start[self.kept]
            own.offer(own.start, "start")
        with own.within(_FIRST_TURN * gate.left):
            self.method(own)

    def resume(self, gate: Gate, spare: float = 0) -> None:
        """Go on, but leave so many seconds."""
        if gate.left > spare:
            with self.gate.within(gate.left - spare):
                self.method.resume(self.gate)
