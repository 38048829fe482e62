"""Benders decomposition as a method of a search, for problems without integers in time."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hubfront.solve.lp.benders.cuts import Cuts
from hubfront.solve.lp.benders.decomposition import Decomposition, MasterObjective
from hubfront.solve.lp.benders.loop import BendersLoop
from hubfront.solve.lp.benders.subproblems import SubproblemSolution
from hubfront.solve.lp.solver import SolverError
from hubfront.solve.problem import USUAL
from hubfront.solve.search import Search
from hubfront.solve.tuning import BENDERS
from hubfront.solve.verify.bounds import Prover

BendersMemory = tuple[Cuts, list[SubproblemSolution]]


class Benders:
    def __init__(
        self,
        decomposition: Decomposition,
        integer_loop: Callable[[BendersLoop], BendersLoop] | None = None,
        max_rounds: int | None = None,
    ) -> None:
        """Where the design has integers, ``integer_loop`` goes on from the loop that relaxed them.

        With ``max_rounds``, the method is a heuristic, and seeks no proof of infeasibility.
        """
        self.decomposition = decomposition
        self._integer_loop, self._max_rounds = integer_loop, max_rounds
        self._used: set[int] = set()
        """The ids of the subproblem solutions behind an answer, which are never dropped."""
        self._interrupted: BendersLoop | None = None

    def __call__(self, search: Search) -> None:
        parts, incumbent = self.decomposition, search.incumbent
        if incumbent.solution and search.contains(incumbent.solution.x):
            parts.add_solution(incumbent.solution.x)
        loop = BendersLoop(parts, MasterObjective(parts, search))
        if incumbent.start is not None:
            with suppress(SolverError):
                loop.try_point(incumbent.start[parts.blocks.shared])
        self._complete(loop)

    def resume(self) -> None:
        """Go on with the latest search, if its deadline interrupted it."""
        if self._interrupted:
            self._complete(self._interrupted)

    def memory(self) -> BendersMemory:
        return self.decomposition.cuts, self.decomposition.solutions

    def recall(self, memory: BendersMemory) -> None:
        """Take over the cuts and solutions of another instance for the same problem."""
        cuts, solutions = memory
        self.decomposition.cuts += cuts
        self.decomposition.solutions += solutions
        self._used |= set(map(id, solutions[-1:]))

    def _complete(self, loop: BendersLoop) -> None:
        search = loop.search
        self._run(loop)
        is_fractional = loop.is_closed and not loop.gives_solutions
        if is_fractional and self._integer_loop and not search.is_closed:
            self._run(loop := self._integer_loop(loop))
        self._interrupted = loop if search.budget.is_spent else None
        if loop.best and loop.gives_solutions:
            with suppress(SolverError):
                loop.purify()
                loop.reoptimise()
            self._propose_best(loop)

    def _run(self, loop: BendersLoop) -> None:
        search, columns = loop.search, len(loop.search.problem.lower)
        # Among many integers, Benders may take many rounds and still do better than a solver.
        is_timed = search.budget.deadline < math.inf and columns > BENDERS.unlimited_columns
        usual = math.inf if loop.is_integer and is_timed else BENDERS.max_rounds
        rounds = self._max_rounds or usual
        rounds = min(rounds, search.options.work * BENDERS.columns_per_work / columns)
        may_test_feasibility = not self._max_rounds and loop.objective.weights.any()
        try:
            while loop.rounds < rounds:
                goes_on = loop.advance()
                if loop.bound == math.inf and not self._confirms_infeasibility(loop):
                    return
                search.propose_bound(loop.objective.in_search_units(loop.bound), Prover.BENDERS)
                if not goes_on or search.is_closed or self._is_hopeless(loop):
                    return
                if may_test_feasibility and loop.looks_infeasible():
                    may_test_feasibility = False
                    if self._is_infeasible(loop):
                        search.propose_bound(math.inf, Prover.BENDERS)
                        return
        except SolverError:
            loop.update_best()

    def _is_hopeless(self, loop: BendersLoop) -> bool:
        largest = abs(loop.best.shared).max(initial=0) if loop.best else 0
        if largest > BENDERS.runaway_size * USUAL or Prover.BENDERS in loop.search.bounds.refuted:
            return True
        return bool(self._max_rounds) and loop.looks_infeasible(BENDERS.fixed_schedule_penalty)

    def _is_infeasible(self, loop: BendersLoop) -> bool:
        """Search without an objective, since only the cuts of such a search prove infeasibility."""
        parts = self.decomposition
        search = loop.search.subproblem(parts.problem, weights=0 * loop.search.weights)
        relaxed = BendersLoop(parts, MasterObjective(parts, search))
        integer_loop = self._integer_loop if loop.is_integer else None
        self._run(integer_loop(relaxed) if integer_loop else relaxed)
        return search.bound == math.inf

    def _confirms_infeasibility(self, loop: BendersLoop) -> bool:
        """Whether a new master finds no solution either, without presolve and a warm basis."""
        parts, seconds = self.decomposition, loop.search.budget.seconds_left
        careful = replace(parts.options, careful=True, work=BENDERS.first_master_work)
        master = parts.new_master(careful, loop.is_integer)
        master.set_objective(0 * loop.objective.weights, loop.objective.ranges)
        rows = parts.shared_rows
        return not master.solve(rows.lower, rows.upper, seconds=seconds).status.found

    def _propose_best(self, loop: BendersLoop) -> None:
        assert loop.best is not None
        parts, kept, count = self.decomposition, BENDERS.kept_solutions, len(loop.search.caps)
        self._used |= set(map(id, loop.best.solutions))
        older = [solution for solution in parts.solutions[:-kept] if id(solution) in self._used]
        parts.solutions = older + parts.solutions[-kept:]
        prices = loop.duals * loop.objective.norm / parts.scales
        duals = np.full(len(parts.problem.row_lower), np.nan)
        duals[parts.blocks.budgets] = -prices[count:]
        loop.search.propose(loop.best.x, Prover.BENDERS, prices=prices[:count], duals=duals)
