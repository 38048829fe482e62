"""From a design that does not quite work under on/off rules to one that does."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from systems import YEAR, demand, market, solve, source, study_of, time_of, yearly

from hubfront.model.build import build
from hubfront.solve import schedule
from hubfront.solve.direct import Direct
from hubfront.solve.fitting import Fitter
from hubfront.solve.scheduled import Scheduled
from hubfront.solve.solver import Options
from hubfront.solve.split import split
from hubfront.solve.whole import WholeSearch

OPTIONS = Options(gap=1e-3, block_steps=48)
COST, NO_CAP = np.array([1.0, 0]), np.full(2, np.inf)
WHOLE = {"size": {"min": 1, "max": 50}}


@pytest.fixture(autouse=True)
def no_sizing_under_a_schedule(monkeypatch):
    """That would mend these too, but on a large problem it takes as long as a schedule."""
    monkeypatch.setattr(Fitter, "followed", lambda *_: None)


def fitter_of(system, load):
    study, table = study_of(system, {"load": load}, objectives=["cost", "ghg"])
    built = build(study, time_of(study, table))
    return built, Fitter(built.problem, OPTIONS, split(built.problem, 48).budgets)


def test_a_shortfall_gets_a_margin_and_only_its_window_is_scheduled_anew(monkeypatch):
    unit = source(commitment={"min_load": 0.5}, impacts={"operation": {"ghg": 1}})
    system = {"d": demand("load"), "unit": unit | WHOLE | yearly(1), "old": source(size=1)}
    load = [8.0] * 288
    load[100] = 11
    built, fitter = fitter_of(system, load)
    x = fitter.widened(fitter.relaxation.minimise(COST, NO_CAP).x)
    x[built.readout.size_columns()["unit"]] = 9.8
    dives, real = [], schedule.dive_in_time
    monkeypatch.setattr(schedule, "dive_in_time", lambda *a: dives.append(a) or real(*a))
    found = fitter.fitted(x, built.problem.costs[0], (COST, NO_CAP), OPTIONS)
    assert found.values[0] == approx(9.8 * 1.01 * 1.02)
    assert 4 <= len(dives) < 8  # each of the three schedules has four windows


def test_a_schedule_that_overruns_its_cap_gets_a_design_with_a_reserve():
    # Relaxed, the unit serves the 3 kW that the sun leaves in the low hours. Really the grid must.
    system = {
        "d": demand("load"),
        "unit": source(size=10, commitment={"min_load": 0.5}),
        "sun": source(must_take=True, **WHOLE, **yearly(1e4)),
        "grid": market(0.1, impacts={"ghg": 1}),
    }
    built, fitter = fitter_of(system, [20, 20, 20, 9] * 24)
    caps = np.array([np.inf, 0.75 * 4 * YEAR])
    relaxed = fitter.relaxation.minimise(COST, caps)
    x, costs = fitter.widened(relaxed.x), fitter.priced(relaxed, fitter.kept, COST)
    assert built.readout.design(x).sizes["sun"] == approx(6, rel=0.01)
    found = fitter.fitted(x, costs, (COST, caps), OPTIONS)
    # The overrun is a mean of 0.75 kW. Half as much again takes 1.5 kW in three hours of four.
    assert built.readout.design(found.x).sizes["sun"] == approx(7.5, rel=0.01)
    assert found.values[1] <= caps[1]


def test_a_relaxation_may_leave_nothing_to_decide_in_time(monkeypatch):
    monkeypatch.undo()
    unit = source(commitment={"min_load": 0.5}, **WHOLE, **yearly(1))
    system, series = {"d": demand("load"), "unit": unit}, {"load": [8, 10] * 24}
    assert solve(system, series, solve={"method": "decomposition"}).cost == approx(10)


def test_a_better_design_counts_though_its_relative_gap_is_wider():
    system = {
        "d": demand("load"),
        "unit": source(size=10, commitment={"min_load": 0.5}),
        "sun": source(**WHOLE, **yearly(1e4)),
        "grid": market(0.1, impacts={"ghg": 1}),
    }
    problem = fitter_of(system, [10, 10, 10, 2] * 24)[0].problem
    problem = replace(problem, offsets=problem.offsets - 200 * COST)
    dear = Direct(problem, OPTIONS).minimise(COST, np.array([np.inf, 0]))
    found = Scheduled(problem, OPTIONS, split(problem, 48).budgets).minimise(COST, NO_CAP, dear.x)
    # The bound is -200, so the gap of the dear design is 101 %, and that of this one 184 %.
    assert found.values[0] == approx(0.1 * 2 * YEAR / 4 - 200)


def test_among_many_integers_a_unit_at_its_least_size_is_tried_unbuilt(monkeypatch):
    system = {name: source(**WHOLE, **yearly(1)) for name in ("large", "crumb")}
    system |= {"d": demand("load"), "grid": market(1, impacts={"ghg": 1})}
    built, fitter = fitter_of(system, [8, 10] * 48)
    parts, columns = fitter.relaxation.parts, built.readout.size_columns()
    x = fitter.relaxation.minimise(COST, NO_CAP).x
    x[[columns["large"], columns["crumb"]]] = 9, 1
    monkeypatch.setattr("hubfront.solve.whole._FEW_INTEGERS", 0)
    search = WholeSearch(parts, fitter.relaxation.goal(COST, NO_CAP)[0], np.inf)
    search._plan_without_crumbs(x[parts.shared])
    (x[parts.shared],) = search.planned
    assert x[[columns["large"], columns["crumb"]]] == approx([9, 0])
