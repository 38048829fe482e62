"""The rows that make a relaxation pay a part-load curve's no-load losses."""

import numpy as np
import pytest
from pytest import approx
from systems import YEAR, converter, demand, market, storage, study_of, time_of, yearly

from hubfront.model import build as building
from hubfront.solve.api import Optimiser, Options, Request
from hubfront.solve.problem.relaxation import relax_schedule


def problem_of(technologies, series):
    study, table = study_of(technologies, series)
    return building.build(study, time_of(study, table)).problem


def least(problem):
    request = Request(np.ones(1), np.full(1, np.inf))
    return Optimiser(problem, Options(gap=0)).minimise(request).values[0]


def boiler_house(curve, **boiler):
    return {
        "rooms": demand("warmth", "heat"),
        "gas": market(1, "gas"),
        "boiler": converter({"gas": 1}, {"heat": 1}, rated_on="gas", part_load=curve, **boiler),
    }


@pytest.mark.parametrize("size", [10, {"min": 10, "max": 10}])
def test_a_relaxed_unit_that_serves_a_demand_alone_pays_its_no_load_loss(size):
    # On in both hours, it burns 2 + 1 and 4 + 1 kW. Partly on, it would burn a mean of 3.33.
    curve = {"lines": [{"slope": 1, "per_size": -0.1}]}
    problem = problem_of(boiler_house(curve, size=size), {"warmth": [2, 4]})
    assert least(relax_schedule(problem)[0]) == approx(4 * YEAR)


def test_a_relaxed_unit_of_a_small_class_pays_that_class_s_loss():
    # At its full 4 kW of gas it gives 3. On by 4 in 100, it would lose a twenty-fifth of 1 kW.
    small = {"lines": [{"slope": 1, "when_on": -1}], "max_size": 4}
    large = {"lines": [{"slope": 0.1}], "min_size": 4}
    technologies = boiler_house([small, large], size={"min": 1, "max": 100})
    technologies["rooms"] = demand(3, "heat", shed={"share": 1, "price": 100})
    assert least(relax_schedule(problem_of(technologies, {}))[0]) == approx(4 * YEAR)


@pytest.mark.parametrize("seed", range(8))
def test_the_flow_cover_cuts_off_no_optimum(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    line = {"slope": 0.9, "per_size": -rng.uniform(0, 0.2), "when_on": -rng.uniform(0, 0.3)}
    size = {"max": 24, "step": 4} if seed % 2 else {"min": 1, "max": 24}
    technologies = boiler_house({"lines": [line], "min_load": 0.4}, size=size, **yearly(100)) | {
        "workshop": demand("net", "heat"),
        "pool": demand(2, "heat", shed={"share": 0.5, "price": 1.5}),
        "district": market(3, "heat", sell={"price": rng.uniform(0, 1.5), "max": 3}),
        "tank": storage("heat", charge_efficiency=0.9, **yearly(rng.uniform(10, 300))),
    }
    series = {"warmth": rng.uniform(0, 8, 6).tolist(), "net": rng.uniform(-4, 2, 6).tolist()}
    covered = problem_of(technologies, series)
    monkeypatch.setattr(building, "add_flow_covers", lambda builder: None)
    plain = problem_of(technologies, series)
    assert len(covered.row_lower) > len(plain.row_lower)
    assert least(covered) == approx(least(plain), rel=1e-6)
