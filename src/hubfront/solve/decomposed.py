"""The optimiser for long horizons with no integer decisions in time."""

import math
import time
from contextlib import suppress

import numpy as np

from hubfront.solve.block import BlockError
from hubfront.solve.decomposition import Decomposition, Memory
from hubfront.solve.direct import Direct
from hubfront.solve.goal import Goal
from hubfront.solve.optimiser import Optimiser, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.resizing import resized
from hubfront.solve.search import Search
from hubfront.solve.solver import Options, Status
from hubfront.solve.split import Split
from hubfront.solve.whole import WholeSearch

_MOST_ROUNDS, _LARGE = 300, 100_000
_RUNS_KEPT = 30


class Decomposed(Optimiser):
    is_exact = False

    def __init__(
        self, problem: Problem, options: Options, parts: Split, rounds: int | None = None
    ) -> None:
        """With ``rounds``, a search gives up after so many, and tries nothing else."""
        super().__init__(problem, options)
        self.split, self._rounds = parts, rounds
        self.parts = Decomposition(problem, parts, options)
        self._valued: set[int] = set()
        """The runs that gave a point. They stay, while others make room for newer ones."""
        self._stopped: tuple[Search, np.ndarray, np.ndarray] | None = None
        """The latest search, if the time limit ended it, with its weights and caps."""

    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        problem, parts = self.problem, self.parts
        deadline = self.options.deadline()
        (goal, norm), gap = self.goal(weights, caps), self._gap

        is_solution = (
            start is not None and not np.isnan(start).any() and problem.violation(start) < 1e-7
        )
        if is_solution and start is not None:
            parts.runs.append(parts.as_run(start))

        # The integer design comes second, when its relaxation has laid the cuts.
        search = Search(parts, goal, deadline)
        status = self._close(search, gap, norm, start)
        if parts.top.integer.any() and status is Status.OPTIMAL:
            search, status = self._made_whole(search, norm, start, is_solution)
        return self._finish(search, status, weights, caps)

    def resume(self) -> Solution | None:
        """Go on with the search that the time limit ended, under the present options."""
        if self._stopped is None:
            return None
        search, weights, caps = self._stopped
        search.deadline = self.options.deadline()
        norm = self.goal(weights, caps)[1]
        status = self._close(search, self._gap, norm, None)
        if self.parts.top.integer.any() and not search.whole and status is Status.OPTIMAL:
            search, status = self._made_whole(search, norm, None, False)
        return self._finish(search, status, weights, caps)

    @property
    def _gap(self) -> float:
        return 0.9 * max(self.options.gap, 1e-6)

    def _made_whole(
        self, guide: Search, norm: float, start: np.ndarray | None, is_solution: bool
    ) -> tuple[Search, Status | None]:
        search = WholeSearch(self.parts, guide.goal, guide.deadline)
        search.bound, search.prices = guide.bound, guide.prices
        if guide.best:
            search.plan_rounding(guide.best.shared)
        if start is not None:
            search.planned.insert(0 if is_solution else 1, start[self.parts.shared])
        return search, self._close(search, self._gap, norm, None)

    def _finish(
        self, search: Search, status: Status | None, weights: np.ndarray, caps: np.ndarray
    ) -> Solution:
        norm, gap = self.goal(weights, caps)[1], self._gap
        late = status in (Status.FEASIBLE, Status.UNKNOWN) and time.monotonic() >= search.deadline
        self._stopped = (search, weights, caps) if late else None
        if status is None and self._rounds:
            status = Status.FEASIBLE
        if status is None:
            return self._fall_back(weights, caps, search, norm)
        if status in (Status.INFEASIBLE, Status.UNBOUNDED):
            return Solution(status, math.inf if status is Status.INFEASIBLE else -math.inf)
        if status.found and search.best:
            with suppress(BlockError, ArithmeticError):
                search.tidy(gap)
            search.settle()
        return self._solution(search, status, norm)

    def verified(
        self, x: np.ndarray, weights: np.ndarray, caps: np.ndarray, priced: np.ndarray
    ) -> Solution | None:
        serving = self.serving(x, weights, caps)
        return super().verified(x if serving is None else serving, weights, caps, priced)

    def serving(self, x: np.ndarray, weights: np.ndarray, caps: np.ndarray) -> np.ndarray | None:
        """``x``, or if that leaves demand unmet, the same units in sizes that do not."""
        if self.problem.violation(x) <= 1e-6:
            return x
        return resized(self.parts, self.goal(weights, caps)[0], x, self.options)

    def goal(self, weights: np.ndarray, caps: np.ndarray) -> tuple[Goal, float]:
        """The same in terms of accounts, and the factor from its values to the weighted sum."""
        problem, parts = self.problem, self.parts
        scaled = np.append(weights, np.zeros(len(parts.scales) - len(weights))) * parts.scales
        norm = abs(scaled).sum() or 1.0
        lower = np.append(np.full(len(caps), -np.inf), parts.budget_ranges[0]) / parts.scales
        upper = np.append(caps - problem.offsets, parts.budget_ranges[1]) / parts.scales
        offsets = weights * problem.offsets / norm
        return Goal(
            scaled / norm, offsets.sum(), (lower, upper), offsets[abs(scaled).argmax()]
        ), norm

    def memory(self) -> Memory:
        return Memory(self.parts.cuts, self.parts.runs)

    def recall(self, memory: Memory) -> None:
        self.parts.cuts += memory.cuts
        self.parts.runs += memory.runs
        self._valued |= set(map(id, memory.runs[-1:]))

    def inherit(self, relaxation: "Decomposed") -> None:
        """Cuts hold for any restriction of their problem that has the same blocks and accounts."""
        own, other = self.parts.accounts, relaxation.parts.accounts
        if own.shape == other.shape and not (own != other).nnz:
            self.parts.cuts += relaxation.parts.cuts

    def _close(
        self, search: Search, gap: float, norm: float, start: np.ndarray | None
    ) -> Status | None:
        """Advance until the gap is met. None if decomposition cannot settle this problem."""
        parts, asked = self.parts, not search.goal.weights.any()
        # Among many integers, a search may take many rounds and still do better than a solver.
        limited = search.whole and search.deadline < math.inf and len(self.problem.lower) > _LARGE
        most = self._rounds or (math.inf if limited else _MOST_ROUNDS)
        try:
            if start is not None:
                search.try_design(start[parts.shared])
            while search.rounds < most:
                if status := search.advance(gap):
                    return status
                is_design = search.whole or not parts.top.integer.any()
                if norm:
                    value = search.value * norm if is_design else math.inf
                    self.options.progress(value, search.bound * norm)
                if norm and search.bound * norm >= self.options.enough:
                    return Status.FEASIBLE
                if search.best and abs(search.best.shared).max(initial=0) > 1e8 * parts.unit:
                    return Status.UNBOUNDED
                # Under a held schedule, the last of a shortfall can be very dear to mend.
                if search.looks_infeasible(1e4 if self._rounds else 1) and not asked:
                    if self._rounds:
                        return Status.UNKNOWN
                    # Only cuts that leave the objective out can prove that there is no solution.
                    goal = Goal(0 * search.goal.weights, 0, search.goal.ranges)
                    status = self._close(type(search)(parts, goal, search.deadline), gap, 0, None)
                    if status not in (Status.OPTIMAL, None):
                        return status
                    asked = True  # no answer is no reason to leave this search
        except (BlockError, ArithmeticError):
            if time.monotonic() >= search.deadline:
                search.take_stock()
                return Status.FEASIBLE if search.best else Status.UNKNOWN
        return None

    def _solution(self, search: Search, status: Status, norm: float) -> Solution:
        problem, best = self.problem, search.best
        if best is None or (problem.integer.any() and not search.whole):
            return Solution(Status.UNKNOWN, search.bound * norm)
        self._valued |= set(map(id, best.runs))
        older = [run for run in self.parts.runs[:-_RUNS_KEPT] if id(run) in self._valued]
        self.parts.runs = older + self.parts.runs[-_RUNS_KEPT:]
        x = problem.trimmed(best.x)
        prices = search.duals * norm / self.parts.scales
        costs = (search.goal.weights + search.duals) @ self.parts.accounts * norm
        return Solution(
            status,
            search.bound * norm,
            x,
            problem.values(x),
            prices[: len(problem.objectives)],
            costs,
        )

    def _fall_back(
        self, weights: np.ndarray, caps: np.ndarray, search: Search, norm: float
    ) -> Solution:
        own = self._solution(search, Status.FEASIBLE, norm)
        options = self.options.until(search.deadline)
        direct = Direct(self.problem, options).minimise(
            weights, caps, own.x if len(own.x) else None
        )
        return direct if direct.status is Status.UNBOUNDED else own.or_better(direct, weights)
