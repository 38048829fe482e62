"""The state of one request while methods work on it.

A *method* is any function of a `Search`. It reads the request, the incumbent and the budget there,
works in scaled columns, and proposes solutions and bounds. It accepts nothing itself.
"""

import copy
import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hubfront.solve.problem import Problem
from hubfront.solve.request import HistoryEntry, Options, Request, Screening, Solution
from hubfront.solve.verify.bounds import Bound, LowerBounds, Prover
from hubfront.solve.verify.feasibility import checked, is_improving_ray
from hubfront.solve.verify.optimality import WeightedSum

# The share of the noise by which a later solution may be worse and still replace the incumbent.
_EQUAL = 1e-3


@dataclass
class Budget:
    """The time that a search has left, and the effort that it has spent."""

    deadline: float
    parent: "Budget | None" = None
    work: float = 0
    """The work of the interior-point method, without that in subproblems."""
    iterations: int = 0
    """The iterations of the interior-point method, with those in subproblems."""
    is_paused: bool = False

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    @property
    def is_spent(self) -> bool:
        return self.seconds_left <= 0

    @contextmanager
    def limited_to(self, seconds: float) -> Iterator[None]:
        """An earlier deadline, for the duration of a block."""
        usual, self.deadline = self.deadline, min(self.deadline, time.monotonic() + seconds)
        try:
            yield
        finally:
            self.deadline = usual

    def spend(self, iterations: int, work: float = 0) -> None:
        self.iterations, self.work = self.iterations + iterations, self.work + work
        if self.parent:
            self.parent.spend(iterations)

    def pause(self) -> None:
        """Leave the rest of the proof for a later request."""
        self.is_paused = True


@dataclass
class Incumbent:
    """The best feasible solution so far, and the hints that may lead to a better one."""

    solution: Solution | None = None
    value: float = math.inf
    start: np.ndarray | None = None
    """A point to start from. It need not be feasible, and has NaN where it says nothing."""
    rejected: np.ndarray | None = None
    """The solver's latest solution, if it failed the feasibility check."""
    has_ray: bool = False
    """Whether an improving ray is verified, so that any solution makes the problem unbounded."""

    def __bool__(self) -> bool:
        return self.solution is not None

    def suggest_start(self, x: np.ndarray | None) -> None:
        self.start = x

    def note_rejected(self, x: np.ndarray | None) -> None:
        self.rejected = x


@dataclass
class History:
    """The solutions and bounds of a search, in the order in which they were found."""

    began: float = field(default_factory=lambda: time.monotonic())
    entries: list[HistoryEntry] = field(default_factory=list)
    screening: Screening | None = None

    def record(self, kind: str, source: str, value: float) -> None:
        if math.isfinite(value):
            seconds = time.monotonic() - self.began
            self.entries.append(HistoryEntry(seconds, kind, str(source), float(value)))

    def record_screening(self, screening: Screening | None) -> None:
        self.screening = screening

    def without_bounds_of(self, sources: set[Prover]) -> tuple[HistoryEntry, ...]:
        return tuple(e for e in self.entries if e.kind != "lower" or e.source not in sources)


class Search:
    """One request on one problem, with its incumbent, its lower bounds and its budget."""

    def __init__(
        self,
        problem: Problem,
        request: Request,
        options: Options,
        original: Problem | None = None,
        known: Sequence[Solution] = (),
    ) -> None:
        """``problem`` is scaled, and so are the ``known`` solutions of other requests."""
        self.problem, self.request, self.options, self.known = problem, request, options, known
        self.weights, self.caps = request.weights, request.caps
        self.original = original or problem
        """The problem that solutions are checked against."""
        self.objective = WeightedSum(self.original, request, options)
        self.budget = Budget(time.monotonic() + (options.time_limit or math.inf))
        self.incumbent, self.history, self.bounds = Incumbent(), History(), LowerBounds(set())
        self.lead_bound = -math.inf
        """A bound on the leading objective alone."""
        self.parent: Search | None = None
        """The search that this one is a subproblem of."""
        self._relaxes_as: Prover | None = None
        self._root, self._elsewhere = self, math.inf
        self._test_against_known()

    # Searches within this one

    def subproblem(
        self, problem: Problem, gap_share: float = 1, options: Options | None = None, **changes: Any
    ) -> "Search":
        """A search of another problem by the same deadline, with ``changes`` to the request."""
        options = options or self.options
        absolute = tuple(gap_share * gap for gap in options.absolute_gaps)
        options = replace(options, gap=gap_share * options.gap, absolute_gaps=absolute)
        request = Request(self.weights, self.caps, max_magnitude=self.request.max_magnitude)
        search = Search(problem, replace(request, **changes), options)
        search.parent, search.budget = self, Budget(self.budget.deadline, self.budget)
        search.incumbent.suggest_start(search.request.start)
        return search

    def relaxation(self, problem: Problem, source: Prover, *args: Any, **changes: Any) -> "Search":
        """A subproblem that relaxes this one, so that its bounds count here under ``source``."""
        search = self.subproblem(problem, *args, **changes)
        search._relaxes_as = source
        return search

    def region(self, problem: Problem, inherited: Bound, elsewhere: float) -> "Search":
        """The same search, with bounds that hold only within a region of the problem.

        ``inherited`` is the region's bound so far, and ``elsewhere`` the least of all others.
        """
        search = copy.copy(self)
        search.problem, search._elsewhere = problem, elsewhere
        search.bounds = LowerBounds(self.bounds.refuted)
        search._test_against_known()
        search.bounds.add(inherited)
        return search

    def adopt_regions(self, least: Bound) -> None:
        """Replace the bound with the ``least`` of regions that cover the problem."""
        self.bounds = LowerBounds(self.bounds.refuted)
        self._test_against_known()
        self.bounds.add(least)

    # What methods may ask

    @property
    def bound(self) -> float:
        return self.bounds.best.value

    @property
    def gap(self) -> float:
        return self.incumbent.value - self.bound

    @property
    def is_unbounded(self) -> bool:
        return self.incumbent.has_ray and bool(self.incumbent)

    @property
    def optimal_bound(self) -> float:
        """The bound at which the incumbent is optimal."""
        solution, value = self.incumbent.solution, self.incumbent.value
        return value - (self.objective.allowed_gap(value, solution.values) if solution else 0)

    @property
    def pruning_value(self) -> float:
        """The bound at which a search, or a node, needs no more work."""
        return min(self.optimal_bound, self.request.cutoff)

    @property
    def known_within_caps(self) -> list[Solution]:
        return [known for known in self.known if (known.values <= self.caps).all()]

    @property
    def is_closed(self) -> bool:
        """Whether the request is answered."""
        if self.is_unbounded or (self._relaxes_as and self.parent and self.parent.is_closed):
            return True
        return self.bound >= self.pruning_value

    @property
    def is_over(self) -> bool:
        return self.is_closed or self.budget.is_spent

    def contains(self, x: np.ndarray) -> bool:
        """Whether ``x`` is within the column bounds of this search's region."""
        return bool(((self.problem.lower <= x) & (x <= self.problem.upper)).all())

    def report(self, value: float = math.inf, bound: float = -math.inf) -> None:
        """Show the progress, with a value and a bound that a method is yet to propose."""
        if self.parent:
            self.parent.report()
        elif self.request.is_tie_break:
            self.options.progress(math.nan, math.nan)
        else:
            bound = min(max(bound, self.bound), self._elsewhere)
            self.options.progress(min(value, self.incumbent.value), bound)

    # What methods may propose

    def propose(self, x: np.ndarray, source: str, **details: Any) -> Solution | None:
        """Returns ``x`` as a solution with these ``details`` if it is feasible, best or not."""
        if (solution := checked(self.original, self.caps, x)) is None:
            return None
        solution = replace(solution, **details)
        value = self.objective(solution)
        self.history.record("upper", source, value)
        if value <= self._replacement_value(solution, value):
            self.incumbent.solution, self.incumbent.value = solution, value
        for search in {self, self._root}:
            search._test_against(solution)
        self._pass_up()
        return solution

    def propose_bound(self, value: float, source: Prover, max_error: float = math.inf) -> None:
        """Propose a bound on this region, which is infinite if the region has no solution."""
        if self.bounds.add(Bound(value, source, max_error)):
            shown = min(value, self.bounds.best_known, self._elsewhere)
            self.history.record("lower", source, shown)
        self._pass_up()

    def propose_lead_bound(self, value: float) -> None:
        """Propose a bound on the leading objective alone. Only the whole problem has one."""
        if self._elsewhere == math.inf:
            self.lead_bound = self._root.lead_bound = max(self.lead_bound, value)

    def propose_ray(self, direction: np.ndarray) -> bool:
        """Returns whether the direction is an improving ray."""
        is_ray = is_improving_ray(self.original, self.weights, self.caps, direction)
        self.incumbent.has_ray |= is_ray
        return is_ray

    def _replacement_value(self, solution: Solution, value: float) -> float:
        """The highest value at which a solution replaces the incumbent."""
        # Of two equal solutions the later counts, since it may have prices or be tidier.
        incumbent = self.incumbent
        highest = incumbent.value + _EQUAL * self.objective.noise(value, incumbent.solution)
        if solution.is_polished and incumbent:  # it may use up the gap, but not open it
            base = self.bound if self.is_closed else incumbent.value
            highest = max(highest, base + self.objective.allowed_gap(value))
        return highest

    def _test_against(self, solution: Solution) -> None:
        value = self.objective(solution)
        if value < self.bounds.best_known and self.contains(solution.x):
            self.bounds.test_against(value, self.objective.noise(value, solution))

    def _test_against_known(self) -> None:
        for solution in filter(None, [*self.known_within_caps, self.incumbent.solution]):
            # A region may be tightened to what beats the incumbent, and so lack a worse solution.
            if self.objective(solution) <= self.incumbent.value:
                self._test_against(solution)

    def _pass_up(self) -> None:
        if self.parent and self._relaxes_as:
            if self.bounds.refuted:
                self.parent.bounds.refuted.add(self._relaxes_as)
            self.parent.propose_bound(self.bound, self._relaxes_as)
        self.report()


Method = Callable[[Search], object]
