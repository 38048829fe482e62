"""Which methods suit a problem, in the order of their turns. A new one gets its place here."""

import math
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from hubfront.solve.backends import Options
from hubfront.solve.bounds.lift import lift
from hubfront.solve.bounds.relaxation import Relaxation, relaxed
from hubfront.solve.decomposition.method import Decomposed
from hubfront.solve.decomposition.split import Split, split
from hubfront.solve.designs.fitting import Fitter
from hubfront.solve.designs.reduced import Trial
from hubfront.solve.designs.starts import Models, Staged, screen
from hubfront.solve.gate import Gate, Method
from hubfront.solve.interior.method import Interior
from hubfront.solve.problem import Problem
from hubfront.solve.problem.ranges import loosened
from hubfront.solve.whole import PATIENCE, Whole, seek_ray

Solve = Callable[..., object]
# Up to these sizes, a solver takes the whole problem about as fast as decomposition would.
_FEW_COLUMNS, _FEW_INTEGERS = 12_000, 400
# Cuts pay where many steps share few design decisions.
_FEW_STEPS, _MANY_SIZES = 300, 150
# Beyond these, as under typical days, the blocks are too entangled to be worth parting.
_MOST_LINKS_PER_BLOCK, _MOST_FAR_LINKS = 100, 40
# With on/off decisions and more columns, a solver improves on no design and no bound in minutes.
_HOPELESS_COLUMNS = 60_000
# Times the last schedule's seconds, which the relaxation leaves for another.
_SCHEDULE_ROOM = 1.5
# For a pathway: how many small models give a design, and the aggregated bound's share of the time
# limit, or its seconds without one.
_DESIGNS, _AGGREGATION_SHARE, _AGGREGATION_SECONDS = 3, 0.06, 60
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


class Plan(NamedTuple):
    methods: list[Method]
    is_exact: bool = False
    """Whether caps can be held to the last digit at little cost."""
    learner: Decomposed | Interior | None = None
    """The method whose `memory` another search of the same problem can `recall`."""


def plan(
    problem: Problem, options: Options, solve: Solve, aids: Aids | None, scale: np.ndarray
) -> Plan:
    """``solve`` answers a gate on any other problem, or with given methods."""
    whole, problem = partial(Whole, problem, options), loosened(problem)
    trial = Trial(problem, scale, aids.day, options, aids.common) if aids else None
    first: list[Method] = []
    if aids and trial and not aids.aggregated:
        first = [partial(screen, trial=trial, reduced=aids.reduced(0)[1], solve=solve)]
    # They take a while to set up, and are mostly not needed after the staircase.
    others = cache(partial(_others, problem, options, solve, aids, trial, whole))
    if _is_for_staircase(problem, options) and (interior := Interior.of(problem, options)):
        return Plan([*first, interior, lambda gate: solve(gate, others().methods)], False, interior)
    return others()._replace(methods=[*first, *others().methods])


def _others(
    problem: Problem,
    options: Options,
    solve: Solve,
    aids: Aids | None,
    trial: Trial | None,
    whole: Callable[..., Whole],
) -> Plan:
    ray, parts = partial(seek_ray, solve=solve), _parts(problem, options)
    if parts is None:
        return Plan([whole(), ray], is_exact=True)

    first: list[Method] = []
    turns: list[Method]
    fitter, bounds, patience = None, aids.bounds if aids else Aids.bounds, math.inf
    if (problem.integer & ~problem.design).any():
        relaxation = Relaxation(problem, options)
        decomposed = relaxation.method
        fitter = own = Fitter(problem, options, parts.budgets, relaxation)

        def resume(gate: Gate) -> None:
            relaxation.resume(gate, _SCHEDULE_ROOM * (own.seconds or (options.time_limit or 0) / 4))

        turns = [relaxation, own, resume, own, relaxation.resume]
        turns += [partial(lift, relaxation=relaxation)] * ("decomposition" in bounds)
        patience = PATIENCE if options.time_limit is None else math.inf
        patience = patience if len(problem.lower) <= _HOPELESS_COLUMNS else 0
    else:
        turns = [decomposed := Decomposed(problem, options, parts)]
    if aids and trial and aids.aggregated:
        staged, cuts = Staged(trial, aids.reduced, decomposed.parts, fitter), decomposed.parts

        def open_cold(gate: Gate) -> None:
            """Once there are cuts, the full problem gives a design sooner than a small one."""
            if not len(cuts.cuts):
                staged(gate, 0)
                if "aggregation" in bounds and not gate.is_closed:
                    _aggregate(gate, trial, aids, solve)

        first = [open_cold]
        turns += [partial(staged, number=number) for number in range(1, _DESIGNS)]
    if options.time_limit and ("branch_and_cut" in bounds or len(problem.lower) <= _FEW_COLUMNS):
        spare, patience = _WHOLE_SHARE * options.time_limit, math.inf
        turns = [partial(_leaving, method=method, spare=spare) for method in turns]
    return Plan([*first, *turns, ray, whole(patience)], False, decomposed)


def _leaving(gate: Gate, method: Method, spare: float) -> None:
    with gate.within(gate.left - spare):
        method(gate)


def _aggregate(gate: Gate, trial: Trial, aids: Aids, solve: Method) -> None:
    assert aids.aggregated is not None
    own = gate.aside(trial.adopted(relaxed(aids.aggregated())[0]), "aggregation")
    own.start = None if gate.start is None else trial.start_for(own.problem, gate.start)
    limit = gate.options.time_limit
    with own.within(_AGGREGATION_SHARE * limit if limit else _AGGREGATION_SECONDS):
        solve(own)


def _is_for_staircase(problem: Problem, options: Options) -> bool:
    large = options.method == "auto" and len(problem.lower) > _FEW_COLUMNS
    return (large or options.method == "staircase") and not problem.integer.any()


def _parts(problem: Problem, options: Options) -> Split | None:
    """The blocks, if the problem is worth decomposing."""
    integers, auto = (problem.integer & ~problem.design).sum(), options.method != "decomposition"
    small = len(problem.lower) <= _FEW_COLUMNS and integers <= _FEW_INTEGERS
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
