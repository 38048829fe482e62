"""Decomposition as a method, for long horizons with no integer decisions in time."""

import math
from contextlib import suppress

import numpy as np

from hubfront.solve.backends import Options, SolverError
from hubfront.solve.decomposition.boxes import Boxes
from hubfront.solve.decomposition.cuts import Cuts
from hubfront.solve.decomposition.descent import Descent
from hubfront.solve.decomposition.operation import Run
from hubfront.solve.decomposition.split import Split
from hubfront.solve.decomposition.state import Decomposition, Goal
from hubfront.solve.gate import Gate
from hubfront.solve.problem import USUAL, Problem

SOURCE = "decomposition"
# After so many rounds the solver gets the problem whole, unless it has too many columns.
_MOST_ROUNDS, _LARGE = 300, 100_000
# In a unit of work, a round gets through so many columns.
_PACE = 2e5
# Runs take memory, and slow each mix.
_RUNS_KEPT = 30
# A size beyond this has most likely run away along a ray.
_RUNAWAY = 1e8 * USUAL
# Under a held schedule, the last of a shortfall can need a penalty so much higher to go.
_PATIENCE = 1e4


class Decomposed:
    def __init__(
        self, problem: Problem, options: Options, parts: Split, rounds: int | None = None
    ) -> None:
        """With ``rounds``, it gives up after so many, and seeks no proof of infeasibility."""
        self.parts, self._rounds = Decomposition(problem, parts, options), rounds
        self._valued: set[int] = set()
        """The runs that gave a point. They stay, while others make room for newer ones."""
        self._descent: Descent | None = None
        """The latest, if it has not ended by itself."""

    def __call__(self, gate: Gate) -> None:
        parts = self.parts
        if gate.best and gate.holds(gate.best.x):
            parts.runs.append(parts.as_run(gate.best.x))
        self._descent = Descent(parts, Goal(parts, gate))
        if gate.start is not None:
            with suppress(SolverError):
                self._descent.try_design(gate.start[parts.shared])
        self.resume(gate)

    def resume(self, gate: Gate) -> None:
        """Go on where the deadline struck."""
        if (descent := self._descent) is None:
            return
        parts = self.parts
        self._descend(descent)
        if not descent.has_designs and descent.is_closed and not gate.is_closed:
            descent = Boxes(descent)
            if gate.start is not None:
                descent.planned.insert(0 if gate.best else 1, gate.start[parts.shared])
            self._descend(descent)
        self._descent = descent if gate.left <= 0 else None
        if descent.best is None or not descent.has_designs:
            return
        with suppress(SolverError):
            descent.drop_crumbs()
            descent.settle()
        self._valued |= set(map(id, descent.best.runs))
        older = [run for run in parts.runs[:-_RUNS_KEPT] if id(run) in self._valued]
        parts.runs = older + parts.runs[-_RUNS_KEPT:]
        prices = descent.duals * descent.goal.norm / parts.scales
        duals = np.full(len(parts.problem.row_lower), np.nan)
        duals[parts.split.budgets] = -prices[len(gate.caps) :]
        gate.offer(descent.best.x, SOURCE, prices=prices[: len(gate.caps)], duals=duals)

    def memory(self) -> tuple[Cuts, list[Run]]:
        return self.parts.cuts, self.parts.runs

    def recall(self, memory: tuple[Cuts, list[Run]]) -> None:
        """Take over what another has learned of the same problem."""
        cuts, runs = memory
        self.parts.cuts += cuts
        self.parts.runs += runs
        self._valued |= set(map(id, runs[-1:]))

    def _descend(self, descent: Descent) -> None:
        goal, gate = descent.goal, descent.goal.gate
        # Among many integers, it may take many rounds and still do better than a solver.
        timed = descent.whole and gate.left < math.inf and len(gate.problem.lower) > _LARGE
        most, asked = self._rounds or (math.inf if timed else _MOST_ROUNDS), not goal.weights.any()
        most = min(most, gate.options.work * _PACE / len(gate.problem.lower))
        try:
            while descent.rounds < most:
                goes_on = descent.advance()
                gate.prove(goal.real(descent.bound), SOURCE)
                runaway = descent.best and abs(descent.best.shared).max(initial=0) > _RUNAWAY
                hopeless = self._rounds and descent.looks_infeasible(_PATIENCE)
                if not goes_on or runaway or hopeless or gate.is_closed or SOURCE in gate.refuted:
                    return
                if not self._rounds and not asked and descent.looks_infeasible():
                    asked = True
                    if self._is_infeasible(descent):
                        gate.prove(math.inf, SOURCE)
                        return
        except SolverError:
            descent.take_stock()

    def _is_infeasible(self, descent: Descent) -> bool:
        """Only cuts that leave the objective out can prove that there is no solution."""
        gate = descent.goal.gate.aside(self.parts.problem)
        gate.weights = np.zeros(len(gate.weights))
        plain = Descent(self.parts, Goal(self.parts, gate))
        self._descend(Boxes(plain) if descent.whole else plain)
        return gate.bound == math.inf
