"""From a design that does not quite work under on/off rules to one that does."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from systems import YEAR, demand, market, solve, source, study_of, time_of, yearly

from hubfront.front.probes import operate
from hubfront.model.build import build
from hubfront.solve.api import Optimiser, Options, Request, Solution, Status
from hubfront.solve.heuristics.diving import WindowSolver
from hubfront.solve.heuristics.relax_and_fix import RelaxAndFix
from hubfront.solve.heuristics.repair import ShortfallRepair
from hubfront.solve.heuristics.slope_scaling import resize_by_slopes
from hubfront.solve.lp.benders.decomposition import MasterObjective
from hubfront.solve.lp.benders.loop import BendersLoop
from hubfront.solve.mip.integer_benders import IntegerBendersLoop
from hubfront.solve.problem.relaxation import in_all_columns
from hubfront.solve.search import Search
from hubfront.solve.strategy import Strategy
from hubfront.solve.tuning import BENDERS
from hubfront.solve.verify.feasibility import violations

OPTIONS = Options(gap=1e-3, block_steps=48)
COST = np.array([1.0, 0])
WHOLE = {"size": {"min": 1, "max": 50}}
DIRTY = {"impacts": {"operation": {"ghg": 1}}}


@pytest.fixture(autouse=True)
def no_sizing_under_a_schedule(monkeypatch):
    """That would repair these too, but on a large problem it takes as long as a schedule."""
    monkeypatch.setattr(RelaxAndFix, "fix_and_solve", lambda *_, **__: None)


class Relaxed:
    """A system whose relaxation is solved, with the heuristics alone to find a solution."""

    def __init__(self, system, load, ghg=np.inf):
        study, table = study_of(system, {"load": load}, objectives=["cost", "ghg"])
        built = build(study, time_of(study, table))
        problem, self.scale = built.problem.scaled().with_rows_numbered(), built.problem.scale
        self.columns = built.readout.size_columns()
        self.search = Search(problem, Request(COST, np.array([np.inf, ghg])), OPTIONS)
        self.steps = Strategy(problem, OPTIONS).steps
        self.steps.benders_on_relaxation(self.search)
        relaxed = self.steps._relaxed_search.incumbent.solution
        self.x = in_all_columns(relaxed.x, self.steps.relaxation[1])

    def schedule(self):
        self.steps.schedule_relaxed_solution(self.search)
        return self.search.incumbent.solution

    def sizes(self, x, *names):
        return [(x * self.scale)[self.columns[name]] for name in names]

    def resize(self, **sizes):
        for name, size in sizes.items():
            self.x[self.columns[name]] = size / self.scale[self.columns[name]]


def test_a_shortfall_is_built_for_and_only_its_window_is_scheduled_anew(monkeypatch):
    unit = source(commitment={"min_load": 0.5}, **DIRTY)
    system = {"d": demand("load"), "unit": unit | WHOLE | yearly(1), "old": source(size=1)}
    case = Relaxed(system, [8.0] * 100 + [11] + [8] * 187)
    case.resize(unit=9.8)
    dives, real = [], WindowSolver.__call__
    monkeypatch.setattr(WindowSolver, "__call__", lambda *a: dives.append(a) or real(*a))
    plan = Solution(Status.FEASIBLE, x=case.x, values=case.search.problem.values(case.x))
    found = case.steps._relax_and_fix(case.search, plan)
    assert found.values[0] == approx(10)
    assert 4 <= len(dives) < 8  # each of the two schedules has four windows


def test_a_unit_that_the_relaxation_has_no_use_for_is_built_for_the_low_hours():
    unit = source(size={"max": 200}, commitment={"min_load": 0.5}, **DIRTY)
    system = {"d": demand("load"), "big": unit | yearly(1), "small": unit | yearly(2)}
    case = Relaxed(system, [100, 100, 20] * 96)
    assert case.sizes(case.x, "big", "small") == approx([100, 0], abs=0.1)
    found = case.schedule()
    assert case.sizes(found.x, "small") == approx([20])


def test_a_unit_too_large_for_the_low_hours_shrinks():
    unit = source(size={"max": 200}, commitment={"min_load": 0.5, "min_up_hours": 6}, **yearly(1))
    system = {"d": demand("load"), "unit": unit, "grid": market(1, max=50, impacts={"ghg": 1})}
    case = Relaxed(system, [100, 100, 30] * 96)
    assert case.sizes(case.x, "unit") == approx([100], rel=1e-3)
    found = case.schedule()
    assert case.sizes(found.x, "unit") == approx([60])


def test_a_schedule_that_overruns_its_cap_gets_a_design_with_a_reserve():
    # Relaxed, the unit serves the 3 kW that the sun leaves in the low hours. Really the grid must.
    system = {
        "d": demand("load"),
        "unit": source(size=10, commitment={"min_load": 0.5}),
        "sun": source(must_take=True, **WHOLE, **yearly(1e4)),
        "grid": market(0.1, impacts={"ghg": 1}),
    }
    case = Relaxed(system, [20, 20, 20, 9] * 24, ghg=0.75 * 4 * YEAR)
    assert case.sizes(case.x, "sun") == approx([6], rel=0.01)
    found = case.schedule()
    # The overrun is a mean of 0.75 kW. Half as much again takes 1.5 kW in three hours of four.
    assert case.sizes(found.x, "sun") == approx([7.5], rel=0.01)


def test_where_no_schedule_is_found_a_neighbours_serves(monkeypatch):
    monkeypatch.undo()
    system = {
        "d": demand("load"),
        "unit": source(size=10, commitment={"min_load": 0.5}, **DIRTY),
        "clean": source(**WHOLE, **yearly(10)),
    }
    loose, tight = (Relaxed(system, [10, 12] * 48, ghg * YEAR) for ghg in (8, 7))
    tight.search.known = [loose.schedule()]
    assert loose.search.incumbent.value == approx(30, rel=1e-3)
    tight.steps.schedules_of_neighbours(tight.search)
    assert tight.search.incumbent.value == approx(40, rel=1e-3)


def test_a_plan_is_sized_at_what_its_units_really_cost():
    """Relaxed, the unit costs 10 a kW like one of 100 kW, and would serve the peak too."""
    curve = [{"up_to": 20, "invest": 30}, {"up_to": 100, "invest": 5, "fixed": 500}]
    unit = source(size={"max": 100}, cost={"curve": curve}, lifetime=1)
    system = {"d": demand("load"), "unit": unit, "other": source(**yearly(1))}
    case = Relaxed(system | {"grid": market(40 / YEAR, impacts={"ghg": 1})}, [8, 10] * 48)
    problem = case.search.problem
    search = Search(
        problem, Request(COST, np.full(2, np.inf)), replace(OPTIONS, method="staircase")
    )
    start = {case.columns["unit"]: 5, case.columns["other"]: 0}
    fixed = {column: size / case.scale[column] for column, size in start.items()}
    small = operate(problem, Options(), fixed).solution.x
    plan = resize_by_slopes(search, problem, small, problem)
    assert case.sizes(plan.x, "unit", "other") == approx([8, 0], abs=1e-3)
    assert search.propose(plan.x, "").values[0] == approx(8 * 30 + 40, rel=1e-3)


def test_a_relaxation_may_leave_nothing_to_decide_in_time(monkeypatch):
    monkeypatch.undo()
    unit = source(commitment={"min_load": 0.5}, **WHOLE, **yearly(1))
    system, series = {"d": demand("load"), "unit": unit}, {"load": [8, 10] * 24}
    assert solve(system, series, solve={"method": "decomposition"}).cost == approx(10)


def test_among_many_integers_a_unit_at_its_least_size_is_tried_unbuilt(tune):
    system = {name: source(**WHOLE, **yearly(1)) for name in ("large", "tiny")}
    case = Relaxed(
        system | {"d": demand("load"), "grid": market(1, impacts={"ghg": 1})}, [8, 10] * 48
    )
    case.resize(large=9, tiny=1)
    tune(BENDERS, many_integers=0)
    parts = case.steps._benders.decomposition
    loop = IntegerBendersLoop(BendersLoop(parts, MasterObjective(parts, case.search)))
    loop._queue_without_smallest_units(case.x[parts.blocks.shared])
    (case.x[parts.blocks.shared],) = loop.queued
    assert case.sizes(case.x, "large", "tiny") == approx([9, 0])


def test_a_long_horizon_has_all_its_scattered_shortfalls_repaired_at_once():
    # 12 shortfalls in 3600 steps. With a limit of 8 windows, 4 would be left for a new schedule.
    system = {"d": demand("load"), "unit": source(size=10, commitment={"min_load": 0.4})}
    system["grid"] = market(1, max=1)
    study, table = study_of(system, {"load": [0, 5] * 1800})
    problem = build(study, time_of(study, table)).problem.scaled()
    request = Request(np.ones(1), np.full(1, np.inf))
    x = Optimiser(problem, Options(method="direct")).minimise(request).x
    x[(problem.step >= 0) & (problem.step % 300 == 1)] = 0
    assert violations(problem, x).any()
    repair = ShortfallRepair(problem, np.zeros(len(problem.row_lower), bool), OPTIONS)
    assert not violations(problem, repair(x, problem.costs[0], np.inf)).any()
