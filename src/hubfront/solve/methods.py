"""Which methods suit a problem, in the order of their turns. A new one gets its place here."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any, Protocol

import numpy as np

from hubfront.solve.backends import Options
from hubfront.solve.bounds.relaxation import Relaxation, relaxed
from hubfront.solve.bounds.tree import BRANCHING, NODE_SHARE, Tree
from hubfront.solve.decomposition.method import Decomposed
from hubfront.solve.decomposition.split import Split, split
from hubfront.solve.designs.fitting import Fitter
from hubfront.solve.designs.following import following
from hubfront.solve.designs.reduced import Trial
from hubfront.solve.designs.starts import Models, Staged, screen
from hubfront.solve.gate import Gate, Method, Solution
from hubfront.solve.interior.method import FEW_COLUMNS, Interior
from hubfront.solve.problem import Problem
from hubfront.solve.problem.ranges import loosened
from hubfront.solve.whole import PATIENCE, Whole, seek_ray

Solve = Callable[..., object]
# Up to so many integers in a problem of few columns, a solver takes it whole about as fast.
_FEW_INTEGERS = 400
# With more integers in the design, cuts that serve all choices of them beat a solve for each.
_FEW_CHOICES = 6
# Cuts pay where many steps share few design decisions.
_FEW_STEPS, _MANY_SIZES = 300, 150
# Beyond these, as under typical days, the blocks are too entangled to be worth parting.
_MOST_LINKS_PER_BLOCK, _MOST_FAR_LINKS = 100, 40
# With on/off decisions and more columns, a solver improves on no design and no bound in minutes.
_HOPELESS_COLUMNS = 60_000
# With more decisions whose cuts are in the relaxation, a solver spends minutes to find them again.
_HOPELESS_DECISIONS = 1000
# With more, a tree gets through too few nodes to add to what decomposition has proven.
_TREE_COLUMNS = 300_000
# Times the last schedule's seconds, which the relaxation leaves of a time limit for another.
_SCHEDULE_ROOM = 1.5
# For a pathway: how many small models give a design; the aggregated bound's work, and the most of
# a time limit that it gets.
_DESIGNS, _AGGREGATION_WORK, _AGGREGATION_SHARE = 3, 60, 0.06
# Of the time limit: kept for the solver whole, where the problem is small or the study asks.
_WHOLE_SHARE = 0.1


@dataclass(frozen=True)
class Aids:
    """Smaller problems that share the first ``common`` design decisions. ``day`` is in steps."""

    day: int
    reduced: Models
    aggregated: Callable[[], Problem] | None = None
    """For a pathway, a relaxation."""
    common: float = math.inf
    bounds: Collection[str] = ("decomposition",)


class Learner(Protocol):
    """A method whose `memory` another search of the same problem can `recall`."""

    def memory(self) -> Any: ...

    def recall(self, memory: Any) -> None: ...


@dataclass(frozen=True)
class Plan:
    methods: list[Method]
    is_exact: bool = False
    """Whether caps can be held to the last digit at little cost."""
    learners: list[Learner] = field(default_factory=list)
    lays_cuts: bool = False
    """Whether one question leaves cuts that speed up the next."""


@dataclass(frozen=True)
class _Planner:
    problem: Problem
    """Without the limits that stand for "none"."""
    limited: Problem
    options: Options
    solve: Solve
    whole: Callable[..., Whole]
    aids: Aids | None
    trial: Trial | None

    def linear(self) -> Plan:
        """No integer decisions in time."""
        # These take a while to set up, and are mostly not needed after the staircase.
        others = cache(self._decomposed)
        first: Method | None
        if self.problem.integer.any():
            first = self._tree(self._held) if self.options.method == "staircase" else None
        else:
            first = Interior.of(self.problem, self.options)

        within_limits = cache(lambda: Interior.of(self.limited.numbered(), self.options))

        def far(gate: Gate) -> None:
            """A limit that seemed to stand for "none" may be all that ends a gain."""
            if not (isinstance(first, Interior) and first.has_diverged and self._is_loosened):
                return
            if interior := within_limits():
                interior(gate)

        def later(gate: Gate) -> None:
            self.solve(gate, others().methods)

        return Plan([first, far, later]) if first else others()

    def switched(self) -> Plan:
        problem, options = self.problem, self.options
        if (parts := _parts(problem, options)) is None:
            return self._exact()
        relaxation = Relaxation(problem, options)
        fitter = Fitter(problem, options, parts.budgets, relaxation)
        tree = self._tree(fitter.fit)

        def resume(gate: Gate) -> None:
            spare = fitter.seconds or (options.time_limit or 0) / 4
            relaxation.resume(gate, _SCHEDULE_ROOM * spare)

        # In a pathway most of the gap is the bound's, so it comes before any better schedule.
        known: list[Method] = [fitter.adopt, fitter.borrow]
        by_cuts: list[Method] = [fitter, fitter.borrow] if self._is_staged else [*known, fitter]
        by_cuts = [relaxation, *by_cuts, resume, fitter, relaxation.resume, fitter.improve]

        def where_tree_fails(gate: Gate) -> None:
            if gate.value - gate.bound == math.inf:
                self.solve(gate, by_cuts)

        few = (problem.integer & problem.design).sum() <= _FEW_CHOICES and not self._is_staged
        if options.method == "staircase" or (few and Interior.of(relaxation.lean, options)):
            by_tree: list[Method] = [fitter.adopt, tree, fitter.borrow, fitter.improve]
            by_tree.append(where_tree_fails)
            return Plan(self._ended(by_tree), learners=[tree])
        turns = list(by_cuts)
        if "decomposition" in self._bounds and len(problem.lower) <= _TREE_COLUMNS:
            turns.append(lambda gate: tree(gate, relaxation.box(gate)) if gate.best else None)
        turns = self._staged(turns, relaxation.method, fitter)
        return Plan(self._ended(turns), learners=[relaxation.method, tree], lays_cuts=True)

    def _exact(self) -> Plan:
        return Plan([self.whole(), partial(seek_ray, solve=self.solve)], is_exact=True)

    def _decomposed(self) -> Plan:
        if (parts := _parts(self.problem, self.options)) is None:
            return self._exact()
        decomposed = Decomposed(self.problem, self.options, parts)
        turns = self._ended(self._staged([decomposed], decomposed))
        return Plan(turns, learners=[decomposed], lays_cuts=True)

    def _tree(self, fit: Callable[[Gate, Solution], object]) -> Tree:
        patient = bool(self.options.time_limit) and len(self.problem.lower) > _HOPELESS_COLUMNS
        return Tree(self.problem, self.options, _node, fit, patient)

    def _held(self, gate: Gate, found: Solution) -> Solution | None:
        """An interior point is never quite whole."""
        linear, expand = following(self.problem, np.where(self.problem.integer, found.x.round(), 0))
        _node(own := gate.aside(linear, share=NODE_SHARE))
        return own.best and gate.offer(expand(own.best.x), BRANCHING, prices=own.best.prices)

    def _staged(
        self, turns: list[Method], decomposed: Decomposed, fitter: Fitter | None = None
    ) -> list[Method]:
        """For a pathway, with small models and an aggregated bound around them."""
        if not (self.aids and self.trial and self._is_staged):
            return turns
        staged = Staged(self.trial, self.aids.reduced, decomposed.parts, fitter)

        def open_cold(gate: Gate) -> None:
            """Once there are cuts, the full problem gives a design sooner than a small one."""
            if not len(decomposed.parts.cuts):
                staged(gate, 0)
                if "aggregation" in self._bounds and not gate.is_closed:
                    self._aggregate(gate)

        return [open_cold, *turns, *(partial(staged, number=n) for n in range(1, _DESIGNS))]

    def _aggregate(self, gate: Gate) -> None:
        assert self.aids and self.aids.aggregated and self.trial
        problem = self.trial.adopted(relaxed(self.aids.aggregated())[0])
        own = gate.aside(problem, "aggregation", work=_AGGREGATION_WORK)
        own.start = None if gate.start is None else self.trial.start_for(own.problem, gate.start)
        with own.within(_AGGREGATION_SHARE * (gate.options.time_limit or math.inf)):
            self.solve(own)

    def _ended(self, turns: list[Method]) -> list[Method]:
        """With a search for a ray, and the solver whole as the last resort."""
        columns, limit, patience = len(self.problem.lower), self.options.time_limit, math.inf
        if _is_switched(self.problem):
            patience = (math.inf if limit else PATIENCE) if columns <= _HOPELESS_COLUMNS else 0
            marks = self.problem.switching[self.problem.integer]
            if not limit and len(marks) > _HOPELESS_DECISIONS and (marks == 3).all():
                patience = 0
        if limit and ("branch_and_cut" in self._bounds or columns <= FEW_COLUMNS):
            spare, patience = _WHOLE_SHARE * limit, math.inf
            turns = [partial(_leaving, method=method, spare=spare) for method in turns]
        return [*turns, partial(seek_ray, solve=self.solve), self.whole(patience)]

    @property
    def _is_loosened(self) -> bool:
        loose, limited = self.problem, self.limited
        return bool((loose.ends != limited.ends).any() or (loose.sides != limited.sides).any())

    @property
    def _is_staged(self) -> bool:
        return bool(self.aids and self.aids.aggregated)

    @property
    def _bounds(self) -> Collection[str]:
        return self.aids.bounds if self.aids else Aids.bounds


def plan(
    problem: Problem, options: Options, solve: Solve, aids: Aids | None, scale: np.ndarray
) -> Plan:
    """``solve`` answers a gate on any other problem, or with given methods."""
    whole, limited = partial(Whole, problem, options), problem
    problem = loosened(problem).numbered()
    aids = aids if len(problem.lower) else None  # with nothing to decide, nothing is smaller
    trial = Trial(problem, scale, aids.day, options, aids.common) if aids else None
    planner = _Planner(problem, limited, options, solve, whole, aids, trial)
    own = planner.switched() if _is_switched(problem) else planner.linear()
    if aids and trial and not aids.aggregated:
        own.methods.insert(0, partial(screen, trial=trial, reduced=aids.reduced(0)[1], solve=solve))
    return own


def _is_switched(problem: Problem) -> bool:
    return bool((problem.integer & ~problem.design).any())


def _node(gate: Gate) -> None:
    """A linear problem that is worth no more than one fast try."""
    if interior := Interior.of(gate.problem, gate.options):
        interior(gate)
    if not gate.is_closed and len(gate.problem.lower) <= _HOPELESS_COLUMNS:
        Whole(gate.problem, gate.options.for_parts())(gate)


def _leaving(gate: Gate, method: Method, spare: float) -> None:
    with gate.within(gate.left - spare):
        method(gate)


def _parts(problem: Problem, options: Options) -> Split | None:
    """The blocks, if the problem is worth decomposing."""
    integers = (problem.integer & ~problem.design).sum()
    auto = options.method != "decomposition" and not (options.method == "staircase" and integers)
    small = len(problem.lower) <= FEW_COLUMNS and integers <= _FEW_INTEGERS
    if options.method == "direct" or problem.design.all() or (auto and small):
        return None
    short_or_wide = problem.step.max() < _FEW_STEPS or problem.operative.sum() > _MANY_SIZES
    if auto and short_or_wide and not integers:
        return None
    parts = split(problem, options.block_steps)
    undivided = parts.count == 1 and not integers
    return None if auto and (undivided or _is_entangled(problem, parts)) else parts


def _is_entangled(problem: Problem, parts: Split) -> bool:
    """Whether blocks share much besides the design and what neighbours hand on."""
    links = parts.shared & ~problem.design & (problem.switching == 0)
    at = problem.matrix[:, links].tocoo()
    pairs = np.unique([at.col, parts.row_block[at.row]], axis=1)
    reach = np.bincount(pairs[0, pairs[1] >= 0], minlength=links.sum())
    return links.sum() > _MOST_LINKS_PER_BLOCK * parts.count or (reach > 3).sum() > _MOST_FAR_LINKS
