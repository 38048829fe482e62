"""The optimiser for pathways: bounds from both sides until they meet (Bornemann section 2.2).

From above, designs of a small model are verified on every step. From below, relaxations take turns,
the cheapest first, and the best counts. Decomposition works on both sides.
"""

import math
import time
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hubfront.solve.choose import open_optimiser
from hubfront.solve.direct import Direct
from hubfront.solve.optimiser import Mark, Optimiser, Solution
from hubfront.solve.problem import Problem
from hubfront.solve.reduced import Trial
from hubfront.solve.rounding import dive
from hubfront.solve.schedule import relaxed
from hubfront.solve.scheduled import Scheduled
from hubfront.solve.solver import Options, Status

_DESIGNS = 3
# The shares of the time limit for the aggregated bound, and of what is left for decomposition.
_AGGREGATION_SHARE, _DECOMPOSITION_SHARE = 0.06, 0.9


@dataclass(frozen=True)
class Aids:
    """Smaller problems, made only when asked for, that share the first design decisions."""

    reduced: Callable[[int], tuple[str, Problem]]
    """Ever finer models to design on, each with its name."""
    aggregated: Callable[[], Problem]
    """A relaxation."""
    common: int
    day: int
    """In steps."""
    bounds: Collection[str]


class Race:
    """The best design and the best bound so far, and when each was found."""

    def __init__(self, weights: np.ndarray, caps: np.ndarray, options: Options) -> None:
        self.weights, self.caps, self._options = weights, caps, options
        self.best, self.value, self.bound = Solution(Status.UNKNOWN), math.inf, -math.inf
        self.marks: list[Mark] = []
        self._start = time.monotonic()
        self.deadline = self._start + (options.time_limit or math.inf)

    @property
    def is_closed(self) -> bool:
        return self.best.gap(self.weights, self.bound) <= max(self._options.gap, 1e-6)

    @property
    def left(self) -> float:
        return self.deadline - time.monotonic()

    def mark(self, kind: str, source: str, value: float) -> None:
        earlier = [m.value for m in self.marks if (m.kind, m.source) == (kind, source)]
        if math.isfinite(value) and value not in earlier[-1:]:
            self.marks.append(Mark(time.monotonic() - self._start, kind, source, float(value)))

    def tell(self, source: str, value: float = math.inf, bound: float = -math.inf) -> None:
        if value < self.value:
            self.mark("upper", "decomposition", value)
        self.mark("lower", source, bound)
        self.value, self.bound = min(self.value, value), max(self.bound, bound)
        self._options.progress(self.value, self.bound)

    def enter(self, source: str, solution: Solution | None) -> None:
        if solution and solution.status.found:
            self.mark("upper", source, value := self.weights @ solution.values)
            if not self.best.status.found or value < self.weights @ self.best.values:
                self.best, self.value = solution, min(self.value, value)
            self._options.progress(self.value, self.bound)

    def options(self, seconds: float, source: Callable[[], str], designs: bool = True) -> Options:
        """For one that runs in this race. A relaxation's values are no ``designs``."""

        def progress(value: float, bound: float) -> None:
            self.tell(source(), value if designs else math.inf, bound)

        enough = self.value - self._options.gap * abs(self.value) if self.best.x.size else math.inf
        limited = self._options.until(min(self.deadline, time.monotonic() + seconds))
        return replace(limited, progress=progress, enough=enough)

    def result(self) -> Solution:
        if self.best.status.found:  # so that the record runs to the end of the search
            self.marks.append(
                Mark(
                    time.monotonic() - self._start, "upper", "end", self.weights @ self.best.values
                )
            )
        status = Status.OPTIMAL if self.is_closed else Status.FEASIBLE
        status = status if self.best.status.found else Status.UNKNOWN
        return replace(self.best, status=status, bound=self.bound, history=tuple(self.marks))


class Rigorous(Optimiser):
    def __init__(self, problem: Problem, options: Options, aids: Aids) -> None:
        super().__init__(problem, options)
        self._inner, self._aids = open_optimiser(problem, options), aids
        self.is_exact = self._inner.is_exact
        self._trial: Trial | None = None
        self._is_warm, self._design_seconds = False, 60.0

    def minimise(
        self, weights: np.ndarray, caps: np.ndarray, start: np.ndarray | None = None
    ) -> Solution:
        race = Race(weights, caps, self.options)
        for verdict in self._turns(race, start):
            if verdict and verdict.status in (Status.INFEASIBLE, Status.UNBOUNDED):
                return verdict
            if race.is_closed or race.left <= 0:
                break
        return race.result()

    def memory(self) -> Any:
        return self._inner.memory()

    def recall(self, memory: Any) -> None:
        self._inner.recall(memory)
        self._is_warm = True

    def _turns(self, race: Race, start: np.ndarray | None) -> Iterator[Solution | None]:
        if isinstance(self._inner, Direct):  # small enough for the solver to settle
            yield self._run(race, self._inner, "branch_and_cut", race.left, start)
            return
        # Once there are cuts, the full problem gives a design sooner than a small one.
        cold, self._is_warm, bounds = not self._is_warm, True, self._aids.bounds
        if cold:
            began = time.monotonic()
            start = self._design(race, 0)
            self._design_seconds = time.monotonic() - began
            yield None
            if "aggregation" in bounds:
                self._aggregate(race, start)
                yield None
        start = race.best.x if race.best.status.found else start
        share = _DECOMPOSITION_SHARE if "branch_and_cut" in bounds else 1
        yield self._run(race, self._inner, "decomposition", share * race.left, start)
        for number in range(cold, _DESIGNS):
            if race.left > self._design_seconds:
                self._design(race, number)
                yield None
        # On a problem of this size it may never end by itself.
        if "branch_and_cut" in bounds and race.left < math.inf:
            whole = Direct(self.problem, self.options)
            start = race.best.x if race.best.status.found else None
            yield self._run(race, whole, "branch_and_cut", race.left, start)

    def _run(
        self, race: Race, optimiser: Optimiser, name: str, seconds: float, start: np.ndarray | None
    ) -> Solution:
        def source() -> str:
            return (
                "relaxation" if isinstance(optimiser, Scheduled) and not optimiser.lifted else name
            )

        options = race.options(seconds, source)
        with optimiser.using(replace(options, lift="decomposition" in self._aids.bounds)):
            solution = optimiser.minimise(race.weights, race.caps, start)
        race.enter(name, solution)
        race.tell(source(), bound=solution.bound if solution.bound < math.inf else -math.inf)
        # What contradicts a verified design is numerical trouble, and no proof.
        return race.best if race.best.status.found and not solution.status.found else solution

    def _design(self, race: Race, number: int) -> np.ndarray | None:
        """Design on a small model, and verify that. Gives the design, even if it falls short."""
        aids, weights = self._aids, race.weights
        self._trial = trial = self._trial or Trial(
            self.problem, aids.day, self.options, aids.common
        )
        name, reduced = aids.reduced(number)
        options = self.options.until(race.deadline)
        found = trial.design(relaxed(reduced)[0], lambda p: dive(p, weights, race.caps, options))
        if not found.status.found:
            return None
        race.mark("reduced", name, weights @ found.values)
        priced = weights + (0 if found.prices is None else found.prices.clip(min=0))
        if (tried := trial.operate(found.x, priced, race.left)) is None:
            return None
        x, unmet = tried
        trial.add_worst_days(unmet)
        quiet = replace(self.options.until(race.deadline), progress=lambda *_: race.tell(name))
        with self._inner.using(quiet):
            race.enter(name, self._inner.verified(x, weights, race.caps, priced))
        return np.where(self.problem.design, x, np.nan)

    def _aggregate(self, race: Race, design: np.ndarray | None) -> None:
        problem = relaxed(self._aids.aggregated())[0]
        start = None
        if design is not None:
            start = np.where(problem.design, np.clip(0, problem.lower, problem.upper), np.nan)
            labels, own, theirs = np.intersect1d(
                problem.step, self.problem.step, return_indices=True
            )
            same = (labels < 0) & (-labels <= self._aids.common)
            start[own[same]] = design[theirs[same]]
        seconds = _AGGREGATION_SHARE * (self.options.time_limit or 1000)
        options = race.options(seconds, lambda: "aggregation", designs=False)
        found = open_optimiser(problem, options).minimise(race.weights, race.caps, start)
        race.tell("aggregation", bound=found.bound if found.bound < math.inf else -math.inf)
