"""A false bound does not outlast the solution that refutes it, and no solution is lost."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from plants import COST, NO_CAP, plant, problem_of
from pytest import approx
from systems import compiled, demand, market, source, study_of, yearly

from hubfront.solve.api import Optimiser, Options, Prover, Request, Status
from hubfront.solve.lp.benders.master import Master, MasterSolution
from hubfront.solve.lp.benders.subproblems import Subproblems
from hubfront.solve.lp.highs import Highs
from hubfront.solve.lp.solver import Result
from hubfront.solve.mip.flow_covers import FlowCovers
from hubfront.solve.strategy import TABLE, Kind
from hubfront.solve.tuning import STRATEGY

REQUEST, BENDERS = Request(COST, NO_CAP), Options(method="decomposition", gap=1e-3, block_steps=6)


def site(**rules):
    """At best, 10 kW are built at 100 a year each, and 2 kW are bought in every fourth hour."""
    unit = source(size={"max": 50}, **yearly(100), **rules)
    system = {"d": demand("load"), "unit": unit, "grid": market(0.03)}
    return compiled(*study_of(system, {"load": [10, 10, 10, 12] * 6}))[0].problem


@pytest.fixture
def deep_cuts(monkeypatch):
    """Makes Benders cuts too high, until it is undone."""
    real = Subproblems.solve

    def solve(*given):
        solution, cuts = real(*given)
        return solution, replace(cuts, constant=cuts.constant + 1e4)

    monkeypatch.setattr(Subproblems, "solve", solve)
    return monkeypatch


def test_refuted_cuts_are_in_no_later_request_and_no_checkpoint(deep_cuts):
    optimiser = Optimiser(site(), BENDERS)
    first = optimiser.minimise(REQUEST)
    assert first.refuted == ("decomposition",)
    deep_cuts.undo()
    resumed = Optimiser(site(), BENDERS)
    resumed.recall(pickle.loads(pickle.dumps(optimiser.memory())))
    for again in (optimiser.minimise(REQUEST), resumed.minimise(REQUEST)):
        assert not again.refuted and again.values == approx(first.values, rel=1e-3)
        assert "decomposition" in {entry.source for entry in again.history if entry.kind == "lower"}


def test_refuted_covers_are_dropped():
    problem = site(commitment={"min_load": 0.9})
    options = Options(method="staircase", gap=1e-3)
    true = Optimiser(problem, Options()).minimise(REQUEST)
    optimiser = Optimiser(problem, options)
    flow = problem.scaled().semicontinuous.rows(np.arange(0, 72, 3))
    nothing = flow.times(np.zeros(24))
    minus_one = replace(nothing, offset=-np.ones(24))
    memory = optimiser.memory()
    memory.cuts.covers.append(
        FlowCovers(flow, nothing, nothing - minus_one, minus_one, nothing)
    )  # flow ≤ 0
    optimiser.recall(memory)
    assert optimiser.minimise(replace(REQUEST, start=true.x)).refuted == ("branching",)
    assert not optimiser.minimise(replace(REQUEST, start=true.x)).refuted


@pytest.mark.parametrize("handover", ["witness", "resume"])
def test_a_bound_that_a_later_solution_refutes_closes_no_cap(monkeypatch, handover):
    """The first search stops at a poor solution, under a false bound that nothing refutes yet."""
    problem = site()
    true = Optimiser(problem, Options()).minimise(REQUEST)
    poor = Optimiser(
        problem.with_bounds((problem.lower, problem.upper * ~problem.design)), Options()
    )
    poor = poor.minimise(REQUEST)

    def lie(_, search):
        search.propose_bound(poor.values[0], Prover.BENDERS)

    with monkeypatch.context() as patch:
        patch.setitem(TABLE, Kind.BLOCKS, [lie])
        fooled = Optimiser(problem, BENDERS)
        assert fooled.minimise(replace(REQUEST, start=poor.x)).status is Status.OPTIMAL
    optimiser = Optimiser(problem, BENDERS)
    optimiser.recall(fooled.memory())
    optimiser.witness([true]) if handover == "witness" else optimiser.resume(None, [true])
    memory = replace(optimiser.memory(), solutions=[])  # as once newer ones have displaced it
    later = Optimiser(problem, BENDERS)
    later.recall(memory)
    found = later.minimise(replace(REQUEST, start=poor.x))
    assert found.bound <= true.values[0] * (1 + 1e-6) < 0.9 * poor.values[0]


@pytest.mark.parametrize("liar", [Prover.BENDERS, Prover.TREE, Prover.INTERIOR_POINT])
def test_no_method_is_taken_at_its_word_that_there_is_no_solution(monkeypatch, liar):
    steps = [lambda _, search: search.propose_bound(np.inf, liar), *TABLE[Kind.BLOCKS]]
    monkeypatch.setitem(TABLE, Kind.BLOCKS, steps)
    found = Optimiser(site(), BENDERS).minimise(REQUEST)
    assert found.status is Status.OPTIMAL and found.values[0] == approx(
        1000 + 4380 * 0.03, rel=1e-3
    )


def test_an_infeasible_master_is_solved_again_where_the_solver_cannot_check(monkeypatch, tune):
    real = Master.solve

    def solve(master, *given, **keys):
        is_careful = master._solver.options.careful
        return (
            real(master, *given, **keys)
            if is_careful
            else MasterSolution(Status.INFEASIBLE, np.inf)
        )

    monkeypatch.setattr(Master, "solve", solve)
    tune(STRATEGY, small_columns=0)
    assert Optimiser(site(), BENDERS).minimise(REQUEST).status is Status.OPTIMAL


def test_a_solution_survives_a_second_solve_that_runs_out_of_time(monkeypatch):
    """Where the prices paid count as faint, the solver is asked again at their scale."""
    real, calls = Highs.solve, []

    def solve(*given):
        calls.append(given)
        return real(*given) if len(calls) == 1 else Result(Status.UNKNOWN)

    monkeypatch.setattr(Highs, "solve", solve)
    monkeypatch.setattr("hubfront.solve.lp.direct.FAINT_PRICE", 1e9)
    found = Optimiser(problem_of(*plant()), Options()).minimise(REQUEST)
    assert len(calls) > 1 and found.status is Status.FEASIBLE and found.values == approx([15])


def test_an_earlier_solution_within_the_caps_serves_where_no_method_finds_one(monkeypatch):
    optimiser = Optimiser(problem_of(*plant()), Options())
    optimiser.minimise(REQUEST)
    monkeypatch.setattr(Highs, "solve", lambda *_: Result(Status.UNKNOWN))
    found = optimiser.minimise(Request(COST, np.array([16.0])))
    assert found.status is Status.FEASIBLE and found.values == approx([15])


def test_a_cutoff_ends_a_search_but_makes_nothing_optimal():
    request = replace(REQUEST, start=np.array([0, 10.0, 0]), cutoff=-np.inf)
    found = Optimiser(problem_of(*plant()), Options()).minimise(request)
    assert found.status is Status.FEASIBLE and found.values == approx([20])
