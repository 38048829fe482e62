"""Benders decomposition against the direct solve: bound ≤ optimum ≤ reported value."""

import itertools
import os
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from random_systems import random_system
from systems import YEAR, demand, market, solve, source, storage, study_of, time_of, yearly

from hubfront import InputError
from hubfront.assess.audit import audit
from hubfront.front.anchors import anchor
from hubfront.front.points import caveats, efficient
from hubfront.front.request import FrontRequest
from hubfront.front.trace import Tracer
from hubfront.model.build import build
from hubfront.solve.api import Optimiser, Options, Request, SmallerModels, Status
from hubfront.solve.lp.benders.block import BlockLp
from hubfront.solve.lp.benders.loop import BendersLoop
from hubfront.solve.lp.solver import SolverError
from hubfront.solve.tuning import BENDERS
from hubfront.solve.verify.feasibility import violations

CASES = [(0, False), (2, False), (7, False), (4, True), (6, True)]
if "HUBFRONT_SEEDS" in os.environ:
    CASES = list(itertools.product(range(int(os.environ["HUBFRONT_SEEDS"])), [False, True]))
SPLIT = {"method": "decomposition", "block_steps": 6}
COST, NO_CAP = np.array([1.0]), np.array([np.inf])


def built_from(technologies, series=None, **sections):
    study, table = study_of(technologies, series, **sections)
    return study, build(study, time_of(study, table))


def check_front(study, built, gap, must_close):
    optimiser = Optimiser(built.problem, Options(gap=gap, **SPLIT))
    points = [anchor(optimiser, index) for index in range(len(study.objectives))]
    points += Tracer(optimiser, points).trace(FrontRequest(3))
    direct = Optimiser(built.problem, Options(method="direct", gap=1e-4, time_limit=5))
    for point in efficient(points):
        caps = np.append(np.inf, point.proven_caps[1:] + point.noise[1:] / 100)
        best = direct.minimise(Request(np.eye(len(caps))[0], caps, point.solution.x))
        noise = 10 * point.noise[0]
        assert point.bound <= best.values[0] + noise
        assert best.bound <= point.values[0] + noise
        assert (point.values <= point.caps + point.noise).all()
        assert audit(built.readout.design(point.solution.x), study) == []
        assert point.gap <= gap or not must_close
        assert not point.solution.refuted


@pytest.mark.parametrize(("seed", "integers"), CASES)
def test_a_bound_is_a_bound_and_a_design_is_a_design(seed, integers, no_last_resort):
    technologies, series, sections = random_system(seed, integers)
    objectives = ["cost", "ghg", "imports"][: 3 if seed == 0 else 2]
    study, built = built_from(technologies, series, **sections | {"objectives": objectives})
    check_front(study, built, 0.02 if integers else 0.002, must_close=not integers)


def test_decomposition_on_gurobi_agrees_with_highs(no_last_resort):
    technologies, series, sections = random_system(4, False)
    problem = built_from(technologies, series, **sections | {"objectives": ["cost"]})[1].problem
    found = Optimiser(problem, Options("gurobi", 1e-4, **SPLIT)).minimise(Request(COST, NO_CAP))
    optimum = Optimiser(problem, Options(method="direct")).minimise(Request(COST, NO_CAP)).values[0]
    assert (found.bound, found.values[0]) == approx((optimum, optimum), rel=1e-4)


def test_one_failed_block_does_not_end_the_decomposition(monkeypatch, no_last_resort):
    technologies, series, sections = random_system(4, False)
    problem = built_from(technologies, series, **sections | {"objectives": ["cost"]})[1].problem
    calls, real = itertools.count(), BlockLp.solve

    def flaky(*arguments):
        if next(calls) == 10:
            raise SolverError("infeasible")
        return real(*arguments)

    monkeypatch.setattr(BlockLp, "solve", flaky)
    found = Optimiser(problem, Options(gap=1e-3, **SPLIT)).minimise(Request(COST, NO_CAP))
    assert found.status is Status.OPTIMAL and next(calls) > 11


def test_a_check_of_feasibility_that_fails_does_not_end_the_decomposition(
    monkeypatch, no_last_resort
):
    technologies, series, sections = random_system(4, False)
    problem = built_from(technologies, series, **sections | {"objectives": ["cost"]})[1].problem
    real, checks = BendersLoop.advance, []

    def failing_without_objective(loop):
        if not loop.objective.weights.any():
            checks.append(loop)
            raise SolverError
        return real(loop)

    monkeypatch.setattr(BendersLoop, "advance", failing_without_objective)
    monkeypatch.setattr(BendersLoop, "looks_infeasible", lambda *_: True)
    found = Optimiser(problem, Options(gap=1e-3, **SPLIT)).minimise(Request(COST, NO_CAP))
    assert found.status is Status.OPTIMAL and len(checks) == 1


def spike():
    load = [1.0] * 48
    load[30] = 9
    return {"d": demand("load"), "unit": source(**yearly(1e6))}, {"load": load}


def test_the_price_on_unserved_energy_hides_no_shortfall(no_last_resort):
    # The last 8 kW serve one hour, at a million each: any fixed penalty would rather shed them.
    technologies, series = spike()
    technologies |= {name: storage(size={"max": 0.5}, **yearly(1e-3)) for name in "abc"}
    problem = built_from(technologies, series)[1].problem
    found = Optimiser(problem, Options(gap=1e-4, **SPLIT)).minimise(Request(COST, NO_CAP))
    assert found.values[0] == approx(7.5e6, rel=1e-4)
    assert not violations(problem, found.x).any()


def test_decomposition_proves_a_study_impossible_or_endless(no_last_resort):
    technologies, series = spike()
    small = {
        "unit": source(size={"max": 3}, **yearly(1)),
        "s": storage(size={"max": 2}, **yearly(1)),
    }
    with pytest.raises(InputError, match="No design"):
        solve(technologies | small, series, solve={"method": "decomposition"})
    rich = {"unit": source(**yearly(1)), "grid": market(2, sell={"price": 1})}
    with pytest.raises(InputError, match="no lower limit"):
        solve(technologies | rich, series, solve={"method": "decomposition"})


def test_a_time_limit_gives_the_best_design_so_far_with_its_true_gap(monkeypatch):
    technologies, series, sections = random_system(1, False)
    problem = built_from(technologies, series, **sections | {"objectives": ["cost"]})[1].problem
    clock, seen = [0.0], []

    def progress(value, bound):
        seen.append(value - bound)
        clock[0] += 1e3 * np.isfinite(seen[-1])  # time runs out once there is a gap to tell

    monkeypatch.setattr("time.monotonic", lambda: clock[0])
    options = Options(gap=1e-7, time_limit=500, progress=progress, **SPLIT)
    found = Optimiser(problem, options).minimise(Request(COST, NO_CAP))
    optimum = Optimiser(problem, Options(method="direct")).minimise(Request(COST, NO_CAP)).values[0]
    assert found.status is Status.FEASIBLE
    assert found.bound < optimum < found.values[0]
    assert not violations(problem, found.x).any()


def test_a_reduced_design_that_falls_short_gets_its_worst_day_and_is_made_again():
    technologies, series = spike()
    technologies |= {name: source(**yearly(2e6)) for name in ("dear", "dearer")}
    full = built_from(technologies, series)[1].problem
    reduced = built_from(technologies, series, time={"method": "resample", "hours": 8})[1].problem
    found = Optimiser(
        full, Options(), SmallerModels(24, lambda _: ("steps of 8 hours", reduced))
    ).minimise(Request(COST, NO_CAP))
    assert (found.screening.unmet_steps, found.screening.days_added) == (1, 1)
    assert found.screening.reduced[0] == approx(9e6)  # without that day, 2e6
    assert found.screening.operated[0] == found.values[0] == approx(9e6)


def test_a_schedule_gets_the_backup_that_its_relaxation_does_without(no_last_resort):
    # Relaxed, the unit serves the 1 kW hours too. Really it cannot, and the boiler must be built.
    unit = source(size={"max": 50}, commitment={"min_load": 0.5}, **yearly(10))
    system = {"d": demand("load"), "unit": unit, "boiler": source(**yearly(20, variable=1))}
    solved = solve(system, {"load": [10, 10, 10, 1] * 12}, solve={"method": "decomposition"})
    assert solved.cost == approx(100 + 20 + YEAR / 4)
    assert solved.front["bound"].item() == approx(solved.cost, rel=0.02)  # without covers, 100


def test_giving_up_on_decomposition_loses_neither_its_design_nor_its_bound(tune, no_last_resort):
    technologies, series, sections = random_system(1, False)
    problem = built_from(technologies, series, **sections | {"objectives": ["cost"]})[1].problem
    optimum = Optimiser(problem, Options()).minimise(Request(COST, NO_CAP)).values[0]
    tune(BENDERS, max_rounds=12)
    found = Optimiser(problem, Options(gap=1e-9, **SPLIT)).minimise(Request(COST, NO_CAP))
    assert found.status is Status.FEASIBLE
    assert 0 < found.bound < optimum < found.values[0]


def test_an_end_whose_search_stopped_early_is_noted(monkeypatch):
    technologies, series, sections = random_system(4, False)
    problem = built_from(technologies, series, **sections)[1].problem
    optimiser = Optimiser(problem, Options(gap=1e-2, **SPLIT))
    ends, real = [anchor(optimiser, 0)], optimiser.minimise

    def stopped(request):
        found, lead = real(request), request.weights.argmax()
        return replace(found, status=Status.FEASIBLE, bound=0.9 * found.values[lead])

    monkeypatch.setattr(optimiser, "minimise", stopped)
    ends.append(anchor(optimiser, 1))
    assert "least ghg stopped at a gap of 10.00%" in next(
        caveats(ends, ends, ["cost", "ghg"], 0.01)
    )


def test_blocks_in_threads_give_the_same_design():
    technologies, series, sections = random_system(4, False)
    problem = built_from(technologies, series, **sections | {"objectives": ["cost"]})[1].problem
    one, two = (
        Optimiser(problem, Options(gap=1e-3, threads=n, **SPLIT)).minimise(Request(COST, NO_CAP))
        for n in (1, 2)
    )
    np.testing.assert_array_equal(one.x, two.x)


def test_the_aggregated_master_gives_bounds_and_closes_the_gap(tune, no_last_resort):
    rng = np.random.default_rng(0)
    curve = {"invest": 500, "scaling": {"reference": 5, "exponent": 0.6}}
    system = {
        "d": demand("load"),
        "grid": market("price", impacts={"ghg": 1}),
        "pv": source(availability="sun", size={"max": 60}, cost=curve, lifetime=1),
        "battery": storage(
            size={"max": 60}, cost=curve | {"invest": 90, "variable": 0.01}, lifetime=1
        ),
    }
    series = {
        name: rng.uniform(0, top, 24).tolist()
        for name, top in zip(("load", "price", "sun", "dim"), (9, 0.6, 1, 0.3), strict=True)
    }
    samples = {"a": {}, "b": {"series": {"sun": "dim"}}}
    study, built = built_from(system, series, samples=samples, objectives=["cost", "ghg"])
    tune(BENDERS, many_cuts=0, many_integers=0)
    check_front(study, built, 0.002, must_close=True)
