"""Whatever a method says, only true designs, bounds and verdicts get through."""

from dataclasses import replace

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from plants import COST, NO_CAP, lying, plant, problem_of
from pytest import approx

import hubfront
from hubfront.errors import NoSolutionError
from hubfront.front.anchors import anchor
from hubfront.front.points import Point, caveats, efficient
from hubfront.solve.api import Optimiser, Options, Request, Status
from hubfront.solve.lp.direct import DirectSolve
from hubfront.solve.lp.highs import Highs
from hubfront.solve.lp.solver import Result, SolverError
from hubfront.solve.problem.presolve import without_trivial_rows
from hubfront.solve.search import Search
from hubfront.solve.verify.bounds import Prover
from hubfront.solve.verify.inference import ProvenBound, infer


def search_of(*arguments, gap=0.01, caps=NO_CAP, **more):
    """A search, and a function that proposes it a solution in the model's units."""
    problem = problem_of(*plant(*arguments, **more))
    search = Search(problem.scaled(), Request(COST, caps), Options(gap=gap), problem)
    return search, lambda *x: search.propose(np.array(x) / problem.scale, "test")


@pytest.mark.parametrize("most", [100, 1e9, 1e20])
@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_no_unit_and_no_big_m_widens_the_tolerance(most, unit):
    search, propose = search_of(most, unit)
    assert propose(10 * unit, 0, 10 / most) is None
    assert propose(1e-3 * unit, (10 - 1e-3) * unit, 0) is None
    assert propose(9.999 * unit, 0, 1) is None
    assert propose(np.nan, 0, 1) is None
    assert propose((10 + 1e-9) * unit, 0, 1 - 1e-7).values == approx([15])
    assert search.incumbent.solution.x[2] == 1


def test_a_design_beyond_a_cap_is_refused_whatever_the_constant():
    assert search_of(constant=1e9, caps=np.array([1e9 + 19.9]))[1](0, 10, 0) is None


@pytest.mark.parametrize("bound", [15.1, np.inf])
@pytest.mark.parametrize("design_first", [True, False])
def test_a_bound_above_a_design_is_thrown_away_with_all_its_source_says(bound, design_first):
    search, propose = search_of()
    search.propose_bound(12, Prover.SOLVER)
    search.propose_bound(14, Prover.BENDERS)
    steps = [lambda: propose(10, 0, 1), lambda: search.propose_bound(bound, Prover.BENDERS)]
    for step in steps if design_first else steps[::-1]:
        step()
    search.propose_bound(14.99, Prover.BENDERS)
    assert (search.bound, search.bounds.refuted, search.is_closed) == (12, {Prover.BENDERS}, False)
    history = search.history.without_bounds_of(search.bounds.refuted)
    assert {entry.source for entry in history if entry.kind == "lower"} == {Prover.SOLVER}


def test_a_relaxation_that_is_refuted_takes_its_bound_back():
    search, _ = search_of()
    relaxed = search.relaxation(search.problem.lp_relaxation(), Prover.RELAXATION)
    relaxed.propose_bound(14, Prover.BENDERS)
    assert search.bound == 14
    assert relaxed.propose(np.array([10, 0, 0.1]) / search.original.scale, "test").values == approx(
        [10.5]
    )
    assert (search.bound, search.bounds.refuted) == (-np.inf, {"relaxation"})


@pytest.mark.parametrize("constant", [0, 1e9])
def test_a_constant_closes_no_gap(constant):
    search, propose = search_of(constant=constant)
    propose(0, 10, 0)
    search.propose_bound(constant + 15, Prover.SOLVER)
    assert not search.is_closed
    propose(10, 0, 1)
    assert search.is_closed


def test_a_better_design_counts_though_its_relative_gap_is_wider():
    search, propose = search_of(constant=-14.9)
    search.propose_bound(-10, Prover.SOLVER)
    propose(0, 10, 0), propose(10, 0, 1), propose(0, 10, 0)
    assert search.incumbent.value == approx(0.1)


def test_unbounded_needs_a_design_and_a_ray_that_gains():
    model = linopy.Model()
    buy, sell, spare = (model.add_variables(0, name=name) for name in ("buy", "sell", "spare"))
    model.add_constraints(buy - sell == 1)
    problem = problem_of(model, {"cost": buy - 2 * sell + spare}).scaled()
    search = Search(problem, Request(COST, NO_CAP), Options())
    search.propose(np.array([256.0, 0, 0]), "test")
    assert not search.propose_ray(np.array([0, 1.0, 0])) and not search.propose_ray(
        np.array([0, 0, 1.0])
    )
    assert not search.is_unbounded
    assert search.propose_ray(np.array([1.0, 1, 0])) and search.is_unbounded
    without_solution = Search(problem, Request(COST, NO_CAP), Options())
    assert without_solution.propose_ray(np.array([1.0, 1, 0])) and not without_solution.is_unbounded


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
def test_what_fails_the_check_goes_to_the_next_method(monkeypatch, lie):
    lying(monkeypatch, lie)
    front = hubfront.pareto_front(*plant())
    assert front.points[["cost", "bound"]].to_numpy() == approx(15)


def test_a_refuted_bound_is_reported(monkeypatch):
    lying(monkeypatch, lambda result: replace(result, bound=2 * result.bound))
    assert "thrown away" in hubfront.pareto_front(*plant()).notes[0]


def test_infeasible_is_refused_where_an_earlier_design_meets_the_caps(monkeypatch):
    optimiser = Optimiser(problem_of(*plant()), Options())
    optimiser.minimise(Request(COST, NO_CAP))
    lying(monkeypatch, lambda result: Result(Status.INFEASIBLE, bound=np.inf))
    assert optimiser.minimise(Request(COST, np.array([16.0]))).values == approx([15])


def test_infeasible_stands_where_the_second_try_finds_nothing(monkeypatch):
    def solve(solver, *_):
        careful = solver.options.careful
        return Result(Status.UNKNOWN) if careful else Result(Status.INFEASIBLE, bound=np.inf)

    monkeypatch.setattr(Highs, "solve", solve)
    found = Optimiser(problem_of(*plant()), Options()).minimise(Request(COST, NO_CAP))
    assert found.status is Status.INFEASIBLE


def test_finding_nothing_is_no_verdict_and_not_the_time_limits_fault(monkeypatch):
    def fail(*_):
        raise SolverError

    monkeypatch.setattr(DirectSolve, "_solve", fail)
    with pytest.raises(NoSolutionError, match="No method found") as error:
        anchor(Optimiser(problem_of(*plant()), Options(time_limit=1000)), 0)
    assert "time" not in str(error.value)


@pytest.mark.parametrize("factor", [2, -2])
def test_presolve_keeps_a_contradiction(factor):
    model, objectives = plant()
    model.add_constraints(factor * model.variables["bought"] == factor * 3)
    problem = problem_of(model, objectives)
    crossed = replace(problem, row_lower=problem.row_lower + np.array([0, 0, 1]))
    smaller = without_trivial_rows(crossed)
    assert (smaller.lower > smaller.upper).any()


def test_an_inferred_bound_charges_the_cap_at_the_old_weight():
    """With cost + 10 ghg ≥ 100, a cap of 3 on ghg leaves a cost of 70 at least."""
    old = ProvenBound(np.array([0.1, 1]), np.array([np.inf, 5]), 10)
    for cap, bound in ((3, 70), (5, 50), (6, -np.inf), (np.inf, -np.inf)):
        assert infer([old], np.array([1.0, 0]), np.array([np.inf, cap])) == approx(bound)


def test_a_constant_makes_no_point_optimal():
    solution = Optimiser(problem_of(*plant()), Options()).minimise(Request(COST, NO_CAP))
    changed = replace(solution, values=np.array([1e6 + 20]))
    point = Point(NO_CAP, changed, 1e6 + 15, np.full(1, 1e-6), constant=1e6)
    assert point.gap < 0.01 and point.status(0.01) == "feasible"


def test_a_bound_meets_the_designs_of_other_jobs():
    optimiser = Optimiser(problem_of(*plant()), Options())
    solution = optimiser.minimise(Request(COST, NO_CAP))

    def point(cost, ghg, cap):
        changed = replace(solution, values=np.array([cost, ghg], float))
        return Point(np.array([np.inf, cap]), changed, cost, np.full(2, 1e-6))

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
    reported = []
    options = Options(time_limit=0.5, progress=lambda *ends: reported.append(ends))
    found = Optimiser(problem_of(model, {"miss": misses.sum()}), options).minimise(
        Request(COST, NO_CAP)
    )
    assert (found.status, found.is_late) == (Status.FEASIBLE, True)
    assert len({value for value, _ in reported if value < np.inf}) > 1
