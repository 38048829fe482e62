"""Whatever a method says, only true designs, bounds and verdicts get through."""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import hubfront
from hubfront.errors import NoSolutionError
from hubfront.front.anchors import anchor
from hubfront.front.points import Point, caveats, efficient
from hubfront.model.linear import Columns
from hubfront.solve.backends import Options, Result, SolverError, Status
from hubfront.solve.backends.highs import Highs
from hubfront.solve.gate import Gate
from hubfront.solve.problem.presolve import fewer_rows
from hubfront.solve.search import Search
from hubfront.solve.whole import Whole

COST, NO_CAP = np.ones(1), np.full(1, np.inf)


def plant(most=100.0, unit=1.0, constant=0.0):
    """A need of 10, made at 1 after a charge of 5, or bought at 2. So the optimum is 15."""
    model = linopy.Model()
    made, bought = (model.add_variables(0, name=name) for name in ("made", "bought"))
    built = model.add_variables(binary=True, name="built")
    model.add_constraints(made + bought == 10 * unit)
    model.add_constraints(made - most * unit * built <= 0)
    return model, {"cost": (made + 2 * bought) / unit + 5 * built + constant}


def problem_of(model, objectives):
    columns = Columns(model)
    return columns.problem({name: columns.affine([e]) for name, e in objectives.items()})


def gate_of(*arguments, gap=0.01, caps=NO_CAP, **more):
    """And a way to offer it a design as it was stated."""
    problem = problem_of(*plant(*arguments, **more))
    gate = Gate(problem, COST, caps, Options(gap=gap))
    gate.enter(problem.scaled())
    return gate, lambda *x: gate.offer(np.array(x) / problem.scale, "test")


@pytest.mark.parametrize("most", [100, 1e9, 1e20])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_no_unit_and_no_big_m_widens_the_tolerance(most, unit):
    gate, offer = gate_of(most, unit)
    assert offer(10 * unit, 0, 10 / most) is None
    assert offer(1e-3 * unit, (10 - 1e-3) * unit, 0) is None
    assert offer(9.999 * unit, 0, 1) is None
    assert offer(np.nan, 0, 1) is None
    assert offer((10 + 1e-9) * unit, 0, 1 - 1e-7).values == approx([15])
    assert gate.best.x[2] == 1


def test_a_design_beyond_a_cap_is_refused_whatever_the_constant():
    assert gate_of(constant=1e9, caps=np.array([1e9 + 19.9]))[1](0, 10, 0) is None


@pytest.mark.parametrize("bound", [15.1, np.inf])
@pytest.mark.parametrize("design_first", [True, False])
def test_a_bound_above_a_design_is_thrown_away_with_all_its_source_says(bound, design_first):
    gate, offer = gate_of()
    gate.prove(12, "sound")
    gate.prove(14, "faulty")
    steps = [lambda: offer(10, 0, 1), lambda: gate.prove(bound, "faulty")]
    for step in steps if design_first else steps[::-1]:
        step()
    gate.prove(14.99, "faulty")
    assert (gate.bound, gate.refuted, gate.is_closed) == (12, {"faulty"}, False)
    assert {mark.source for mark in gate.history if mark.kind == "lower"} == {"sound"}


def test_a_relaxation_that_is_refuted_takes_its_bound_back():
    gate, _ = gate_of()
    relaxed = gate.aside(replace(gate.problem, integer=np.zeros(3, bool)), "relaxation")
    relaxed.prove(14, "faulty")
    assert gate.bound == 14
    assert relaxed.offer(np.array([10, 0, 0.1]) / gate.compiled.scale, "test").values == approx(
        [10.5]
    )
    assert (gate.bound, gate.refuted) == (-np.inf, {"relaxation"})


@pytest.mark.parametrize("constant", [0, 1e9])
def test_a_constant_closes_no_gap(constant):
    gate, offer = gate_of(constant=constant)
    offer(0, 10, 0)
    gate.prove(constant + 15, "test")
    assert not gate.is_closed
    offer(10, 0, 1)
    assert gate.is_closed


def test_a_better_design_counts_though_its_relative_gap_is_wider():
    gate, offer = gate_of(constant=-14.9)
    gate.prove(-10, "test")
    offer(0, 10, 0), offer(10, 0, 1), offer(0, 10, 0)
    assert gate.value == approx(0.1)


def test_unbounded_needs_a_design_and_a_ray_that_gains():
    model = linopy.Model()
    buy, sell, spare = (model.add_variables(0, name=name) for name in ("buy", "sell", "spare"))
    model.add_constraints(buy - sell == 1)
    gate = Gate(
        problem_of(model, {"cost": buy - 2 * sell + spare}).scaled(), COST, NO_CAP, Options()
    )
    assert gate.offer_ray(np.array([1.0, 1, 0])) and not gate.is_unbounded
    gate.offer(np.array([256.0, 0, 0]), "test")
    assert not gate.offer_ray(np.array([0, 1.0, 0])) and not gate.offer_ray(np.array([0, 0, 1.0]))
    assert not gate.is_unbounded
    assert gate.offer_ray(np.array([1.0, 1, 0])) and gate.is_unbounded


def lying(monkeypatch, lie):
    """HiGHS, but right only when it is told to be careful."""
    real = Highs.solve

    def solve(solver, *arguments):
        result = real(solver, *arguments)
        return result if solver.options.careful else lie(result)

    monkeypatch.setattr(Highs, "solve", solve)


@pytest.mark.parametrize(
    "lie",
    [
        lambda result: replace(result, bound=2 * result.bound),
        lambda result: replace(result, x=result.x / 2, bound=result.bound / 2),
        lambda result: Result(Status.UNBOUNDED),
        lambda result: Result(Status.INFEASIBLE, bound=np.inf),
        lambda result: Result(Status.UNKNOWN),
    ],
    ids=["bound", "design", "unbounded", "infeasible", "nothing"],
)
def test_what_fails_the_gate_goes_to_the_next_method(monkeypatch, lie):
    lying(monkeypatch, lie)
    front = hubfront.pareto_front(*plant())
    assert front.points[["cost", "bound"]].to_numpy() == approx(15)


def test_a_refuted_bound_is_reported(monkeypatch):
    lying(monkeypatch, lambda result: replace(result, bound=2 * result.bound))
    assert "thrown away" in hubfront.pareto_front(*plant()).notes[0]


def test_infeasible_is_refused_where_an_earlier_design_meets_the_caps(monkeypatch):
    search = Search(problem_of(*plant()), Options())
    search.minimise(COST, NO_CAP)
    lying(monkeypatch, lambda result: Result(Status.INFEASIBLE, bound=np.inf))
    assert search.minimise(COST, np.array([16.0])).values == approx([15])


def test_infeasible_stands_where_the_second_try_finds_nothing(monkeypatch):
    def solve(solver, *_):
        careful = solver.options.careful
        return Result(Status.UNKNOWN) if careful else Result(Status.INFEASIBLE, bound=np.inf)

    monkeypatch.setattr(Highs, "solve", solve)
    found = Search(problem_of(*plant()), Options()).minimise(COST, NO_CAP)
    assert found.status is Status.INFEASIBLE


def test_finding_nothing_is_no_verdict_and_not_the_time_limits_fault(monkeypatch):
    def fail(*_):
        raise SolverError

    monkeypatch.setattr(Whole, "_solve", fail)
    with pytest.raises(NoSolutionError, match="No method found") as error:
        anchor(Search(problem_of(*plant()), Options(time_limit=1000)), 0)
    assert "time" not in str(error.value)


@pytest.mark.parametrize("factor", [2, -2])
def test_presolve_keeps_a_contradiction(factor):
    model, objectives = plant()
    model.add_constraints(factor * model.variables["bought"] == factor * 3)
    problem = problem_of(model, objectives)
    crossed = replace(problem, row_lower=problem.row_lower + np.array([0, 0, 1]))
    smaller = fewer_rows(crossed)
    assert (smaller.lower > smaller.upper).any()


def test_a_constant_makes_no_point_optimal():
    solution = Search(problem_of(*plant()), Options()).minimise(COST, NO_CAP)
    own = replace(solution, values=np.array([1e6 + 20]))
    point = Point(NO_CAP, own, 1e6 + 15, np.full(1, 1e-6), constant=1e6)
    assert point.gap < 0.01 and point.status(0.01) == "feasible"


def test_a_bound_meets_the_designs_of_other_jobs():
    search = Search(problem_of(*plant()), Options())
    solution = search.minimise(COST, NO_CAP)

    def point(cost, ghg, cap):
        own = replace(solution, values=np.array([cost, ghg], float))
        return Point(np.array([np.inf, cap]), own, cost, np.full(2, 1e-6))

    cheap, dear = efficient([point(15, 5, 5), point(20, 3, 6)])
    assert (cheap.bound, dear.bound) == (15, -np.inf)
    assert "thrown away" in " ".join(caveats([cheap, dear], [], ["cost", "ghg"], 0.01))


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
@pytest.mark.parametrize(("most", "unit"), [(1e9, 1), (1e20, 1), (1e9, 1e-9), (1e12, 1e9)])
def test_a_linopy_model_with_any_big_m_in_any_unit(most, unit, solver):
    front = hubfront.pareto_front(*plant(most, unit), solver=solver)
    assert front.points[["cost", "bound"]].to_numpy() == approx(15)
    assert front.solution(0)["made"] == approx(10 * unit)


def test_a_leak_that_no_range_closes_is_branched_on():
    """Each plant may make any amount for nothing and dump it, so nothing limits its big-M."""
    model, sites = linopy.Model(), pd.RangeIndex(3, name="site")
    made = model.add_variables(0, coords=[sites], name="made")
    built = model.add_variables(binary=True, coords=[sites], name="built")
    model.add_constraints(made.sum() - model.add_variables(0, name="dumped") == 10)
    model.add_constraints(made - 1e12 * built <= 0)
    cost = (built * xr.DataArray([7, 5, 6], [sites])).sum()
    assert hubfront.pareto_front(model, {"cost": cost}).points["bound"].item() == approx(5)


def test_the_optimum_may_lie_far_beyond_any_demand():
    model = linopy.Model()
    made, sold = (model.add_variables(0, name=name) for name in ("made", "sold"))
    built = model.add_variables(binary=True, name="built")
    model.add_constraints(made - sold == 10)
    model.add_constraints(made - 1e7 * built <= 0)
    front = hubfront.pareto_front(model, {"cost": made + 5 * built - 1.5 * sold})
    assert front.points[["cost", "bound"]].to_numpy() == approx(1e7 + 5 - 1.5 * (1e7 - 10))


def test_the_solver_whole_tells_its_progress_and_stops_at_the_limit():
    rng, model, items = np.random.default_rng(0), linopy.Model(), pd.RangeIndex(60, name="item")
    x = model.add_variables(binary=True, coords=[items], name="x")
    misses = model.add_variables(0, coords=[pd.RangeIndex(6, name="row")], name="miss")
    weights = xr.DataArray(rng.integers(0, 100, (6, 60)), [misses.indexes["row"], items])
    model.add_constraints((weights * x).sum("item") + misses == weights.sum("item") // 2)
    told = []
    options = Options(time_limit=0.5, progress=lambda *ends: told.append(ends))
    found = Search(problem_of(model, {"miss": misses.sum()}), options).minimise(COST, NO_CAP)
    assert (found.status, found.is_late) == (Status.FEASIBLE, True)
    assert len({value for value, _ in told if value < np.inf}) > 1
