"""Answering one request after another on a problem, and keeping what each has proven."""

import logging
import math
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from hubfront.solve.heuristics import tidying
from hubfront.solve.heuristics.polishing import polish
from hubfront.solve.lp.direct import DirectSolve
from hubfront.solve.lp.ipm.warm_start import WarmStart, WarmStarts
from hubfront.solve.lp.solver import SolverError
from hubfront.solve.mip.big_m import regions_of, search_regions
from hubfront.solve.problem import Problem
from hubfront.solve.problem.presolve import without_trivial_rows
from hubfront.solve.problem.propagation import big_m_rows
from hubfront.solve.request import Options, Request, Solution, Status
from hubfront.solve.search import Search
from hubfront.solve.steps import CutPools, SmallerModels
from hubfront.solve.strategy import Strategy
from hubfront.solve.tolerances import INFERENCE_MARGIN, NOISE, SMALLEST_ENTRY, VOID_BIG_M
from hubfront.solve.tuning import STRATEGY
from hubfront.solve.verify.bounds import Prover, refutes
from hubfront.solve.verify.feasibility import checked, objective_noise
from hubfront.solve.verify.inference import ProvenBound, infer

_log = logging.getLogger("hubfront")


@dataclass(frozen=True)
class Memory:
    """What an optimiser has learned, for another of the same problem. It can be pickled."""

    solutions: list[Solution]
    """In scaled columns."""
    proven: list[ProvenBound]
    least: np.ndarray
    """A bound on each objective alone, under no caps."""
    cuts: CutPools


class Optimiser:
    def __init__(
        self, problem: Problem, options: Options, models: SmallerModels | None = None
    ) -> None:
        self.problem, self.options, self._models = problem, options, models
        self.scaled = problem.scaled()
        if faint := np.count_nonzero(abs(self.scaled.matrix.data) <= SMALLEST_ENTRY):
            message = "%d coefficients are too small for a solver. Designs are checked with them."
            _log.warning(message, faint)
        self.iterations = 0
        """The iterations of the interior-point method in all requests so far."""
        self._regions, self._warm_starts = regions_of(self.scaled), WarmStarts()
        self._known: deque[Solution] = deque(maxlen=STRATEGY.kept_solutions)
        self._resumed: list[Solution] = []
        self._least: np.ndarray
        self._forget_bounds()
        _log.info("%s", self.strategy)

    @property
    def is_exact(self) -> bool:
        """Whether the solver takes the problem whole, and can hold caps to the last digit."""
        return self.strategy.is_exact

    @property
    def needs_ends(self) -> bool:
        """Whether a front's points should wait for its ends, which are quick or leave them cuts."""
        return self.strategy.is_exact or self.strategy.shares_cuts

    def minimise(self, request: Request) -> Solution:
        search = self._start(request)
        is_late = self._search_regions(search)
        if self._refutes_infeasibility(search) and self._regions:
            is_late = self._search_regions(search)
        if not search.incumbent and search.known_within_caps:
            search.propose(min(search.known_within_caps, key=search.objective).x, Prover.INFERENCE)
        if search.request.polish and not search.is_unbounded:
            polish(search, self._warm_starts)
        self.iterations += search.budget.iterations
        if search.is_unbounded:
            return Solution(Status.UNBOUNDED)
        if (best := search.incumbent.solution) and self._test_bounds([best]):
            # The bound of this search may rest on the same false cuts.
            return self.minimise(replace(request, start=best.x * self.problem.scale))
        self._learn_from(search)
        return replace(self._answer(search), is_late=is_late)

    def tidy(self, solution: Solution) -> Solution:
        """The solution with no needless size or flow, and with its auxiliary columns exact."""
        if not solution.status.found:
            return solution
        options = self.options.for_subproblems()
        steps = (
            tidying.with_trimmed_sizes,
            tidying.without_opposite_flows,
            tidying.with_stores_at_rest,
        )
        for step in steps:
            x = step(self.scaled, solution.x / self.problem.scale, options)
            solution = self._if_no_worse(solution, x)
        return self._if_no_worse(solution, self._with_exact_auxiliaries(solution.x))

    # What passes between optimisers

    def witness(self, solutions: Iterable[Solution]) -> None:
        """Take solutions from elsewhere. No bound under caps that one meets may be above it."""
        self._known.extend(scaled := self._in_scaled_columns(solutions))
        self._test_bounds(scaled)

    def memory(self) -> Memory:
        cuts = self.strategy.steps.cut_pools()
        return Memory(list(self._known), list(self._proven), self._least.copy(), cuts)

    def recall(self, memory: Memory | None) -> None:
        """Take over the bounds and cuts of another optimiser of the same problem."""
        if memory:
            self._proven.extend(memory.proven)
            self._least = np.maximum(self._least, memory.least)
            self.strategy.steps.recalled.benders += memory.cuts.benders
            self.strategy.steps.recalled.covers += memory.cuts.covers
            self._test_bounds([*self._known, *self._resumed, *memory.solutions])

    def resume(self, memory: Memory | None, solutions: Iterable[Solution] = ()) -> None:
        """Go on from a run that had another gap or time limit, and found these solutions too."""
        self._resumed += self._in_scaled_columns(solutions) + (memory.solutions if memory else [])
        self.recall(memory)
        self._test_bounds(self._resumed)

    def warm_start(self) -> object | None:
        """The latest warm starts of the interior-point method, to be pickled for `start_from`."""
        return tuple(self._warm_starts.latest) or None

    def start_from(self, *starts: object | None) -> None:
        """Take results of `warm_start`. They are ignored unless their rows and columns fit."""
        for start in starts:
            if isinstance(start, tuple):
                self._warm_starts.given += [each for each in start if isinstance(each, WarmStart)]

    # One request

    def _start(self, request: Request) -> Search:
        """A search that has the request's start, and all that earlier requests give."""
        options = self.options if request.gap is None else replace(self.options, gap=request.gap)
        request = replace(request, polish=request.polish and not self.is_exact)
        search = Search(self.scaled, request, options, self.problem, list(self._known))
        search.propose_lead_bound(self._least[search.objective.lead])
        if request.start is not None:
            search.incumbent.suggest_start(start := request.start / self.problem.scale)
            search.propose(start, "start")
        self._propose_resumed(search)
        if self._resumed or not self.is_exact:  # else the solver is quick, and more exact
            search.propose_bound(infer(self._proven, search.weights, search.caps), Prover.INFERENCE)
        return search

    def _propose_resumed(self, search: Search) -> None:
        """Propose the best solution of an earlier run. One that just misses the caps is a start."""
        caps = search.caps + STRATEGY.nearly_within_caps * abs(search.caps)
        near = sorted((s for s in self._resumed if (s.values <= caps).all()), key=search.objective)
        if near and search.objective(near[0]) < search.incumbent.value:
            search.incumbent.suggest_start(near[0].x)
            search.history.record_screening(near[0].screening)
        for old in near:
            details = {"is_polished": old.is_polished, "has_least_sizes": old.has_least_sizes}
            if search.propose(old.x, Prover.INFERENCE, prices=old.prices, **details):
                return

    def _search_regions(self, search: Search) -> bool:
        return search_regions(search, self._regions, partial(Strategy, options=self.options))

    def _refutes_infeasibility(self, search: Search) -> bool:
        """Give the solver a try at a small problem that another method calls infeasible."""
        claim = search.bounds.best
        is_checked = claim.source in (Prover.SOLVER, Prover.CAREFUL_SOLVER)
        if claim.value < math.inf or is_checked or not self.problem.is_small:
            return False
        problem = self.scaled.keeping_rows(~big_m_rows(self.scaled, VOID_BIG_M))
        with suppress(SolverError):
            DirectSolve(problem, self.options).second_try(search, first_work=1)
        return bool(search.incumbent)

    def _answer(self, search: Search) -> Solution:
        history, refuted = search.history, search.bounds.refuted
        history.record("upper", "end", search.incumbent.value)  # so that it spans the whole search
        answer = Solution(Status.INFEASIBLE if search.bound == math.inf else Status.UNKNOWN)
        if best := search.incumbent.solution:
            status = Status.OPTIMAL if search.bound >= search.optimal_bound else Status.FEASIBLE
            answer = replace(best, status=status, x=best.x * self.problem.scale, duals=None)
        return replace(
            answer,
            bound=search.bound,
            lead_bound=search.lead_bound
            if search.request.bound_lead and not refuted
            else -math.inf,
            screening=history.screening,
            history=history.without_bounds_of(refuted),
            refuted=tuple(sorted(map(str, refuted))),
            is_paused=search.budget.is_paused,
        )

    # Bounds that outlast a request

    def _learn_from(self, search: Search) -> None:
        best, bound, lead = search.incumbent.solution, search.bounds.best, search.objective.lead
        if best:
            self._known.append(replace(best, duals=None, screening=search.history.screening))
        if search.bounds.refuted:
            self._forget_bounds()
            return
        if np.isinf(search.caps).all():
            is_alone = np.count_nonzero(search.weights) == 1 and search.weights[lead] == 1
            least = bound.value if is_alone else search.lead_bound
            self._least[lead] = max(self._least[lead], least)
        if math.isfinite(bound.value):
            margin = search.objective.noise(bound.value, best)
            margin += min(bound.max_error, INFERENCE_MARGIN * search.objective.scale)
            self._proven.append(ProvenBound(search.weights, search.caps, bound.value - margin))

    def _test_bounds(self, solutions: Iterable[Solution]) -> bool:
        """Drop all bounds if a solution refutes any. Returns whether that happened."""
        for solution in solutions:
            noise = objective_noise(self.problem, solution.values)
            is_proven = self._least > self.problem.objective_floors
            is_below_least = any(
                is_proven & list(map(refutes, solution.values, self._least, noise))
            )
            if is_below_least or any(old.is_refuted_by(solution, noise) for old in self._proven):
                _log.warning("A solution refutes an earlier bound, so all bounds and cuts go.")
                self._forget_bounds()
                return True
        return False

    def _forget_bounds(self) -> None:
        """Start without any bound, cut or cover. After a refutation, any of them may be false."""
        self._proven: deque[ProvenBound] = deque(maxlen=STRATEGY.kept_bounds)
        self._least = self.problem.objective_floors.copy()
        # If propagation leaves no region, no step will run, and the whole problem will do here.
        problem = self._regions[0].problem if self._regions else self.scaled
        options = self.options if self._regions else replace(self.options, method="direct")
        self.strategy: Strategy = Strategy(
            problem, options, self._models, self.problem.scale, self._warm_starts
        )
        for number, region in enumerate(self._regions):
            region.method = None if number else self.strategy

    # Solutions

    def _in_scaled_columns(self, solutions: Iterable[Solution]) -> list[Solution]:
        return [replace(s, x=s.x / self.problem.scale) for s in solutions if s.status.found]

    def _if_no_worse(self, solution: Solution, x: np.ndarray | None) -> Solution:
        """The solution moved to the scaled ``x``, if feasible and no worse in any objective."""
        if x is None or (found := checked(self.problem, solution.values, x)) is None:
            return solution
        return replace(solution, x=found.x * self.problem.scale, values=found.values)

    def _with_exact_auxiliaries(self, x: np.ndarray) -> np.ndarray | None:
        """The same sizes and flows, scaled, with the auxiliary columns at their least cost.

        A search that ends within its gap may leave a month's peak above the highest flow, or a
        cheaper tier unused. Its objective would then be more than the bill for those flows.
        """
        problem, free = self.problem, self.problem.auxiliary
        if not (priced := np.asarray(problem.costs[:, free].any(axis=1))).any():
            return None
        part, expand = problem.keeping_rows(abs(problem.matrix) @ free > 0).fixing(~free, x)
        options = Options(self.options.solver, method="direct")
        optimiser = Optimiser(without_trivial_rows(part, NOISE), options)
        least = optimiser.minimise(Request(1.0 * priced, np.full(len(priced), np.inf)))
        return expand(least.x) / problem.scale if least.status.found else None
