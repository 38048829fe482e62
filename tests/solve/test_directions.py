"""Schedules that follow the directions of a plan's flows, with no search in windows."""

import pytest
from pytest import approx
from systems import demand, market, solve, source, storage, trace, yearly

from hubfront.solve.heuristics.rolling_horizon import RollingHorizon
from hubfront.solve.problem.relaxation import relax_schedule
from hubfront.solve.tuning import STRATEGY

# The sun shines in cheap hours and in one dear hour, so the meter has a direction to choose.
DAY = {"sun": [0] * 12 + [1] * 4 + [0] * 8, "price": [0.1] * 15 + [0.3] + [0.1] * 8}


@pytest.mark.parametrize("method", ["staircase", "decomposition"])
@pytest.mark.parametrize("more", [{}, {"battery": storage(hours_to_fill=2, **yearly(500))}])
def test_a_net_meter_that_gains_nothing_by_reselling_needs_no_windows(method, more, monkeypatch):
    """12 kW export the 40 kWh that the night buys: 30 at 0.1 and 10 at 0.3."""
    monkeypatch.setattr(
        RollingHorizon, "__call__", lambda *_: pytest.fail("It searched in windows.")
    )
    technologies = {
        "house": demand(2),
        "pv": source(availability="sun", size={"max": 30}, **yearly(180)),
        "grid": market("price", sell={"price": 0.04, "net_metering": {}}),
    }
    solved = solve(technologies | more, DAY, solve={"method": method, "gap": 1e-4})
    assert solved.built.problem.integer.any() and solved.front["status"][0] == "optimal"
    assert solved.cost == approx(12 * 180 + 365 * (4 - 3 - 3), rel=1e-4)


def test_the_relaxation_of_a_given_plant_cannot_resell_all_of_its_load():
    """The cheap sunny hour either buys 2 kW or sells 18. Selling earns more.

    Buying 2 and selling 20 would raise the credited sales from 38 to 40 kWh.
    """
    day = {"sun": [0] * 11 + [1] * 5 + [0] * 8, "price": [0.1] * 12 + [0.3] * 4 + [0.1] * 8}
    technologies = {
        "house": demand(2),
        "pv": source(availability="sun", size=20),
        "grid": market("price", sell={"price": 0.04, "net_metering": {}}),
    }
    solved = solve(technologies, day)
    lean = relax_schedule(solved.built.problem)[0]
    (bound,) = trace(lean, solved.study)[0].solution.values
    assert (solved.cost, bound) == approx([365 * (3.8 - 38 * 0.3 - 52 * 0.04)] * 2)


@pytest.mark.parametrize(("most", "status"), [(0, "feasible"), (1, "optimal")])
def test_the_solver_is_spared_a_net_meters_many_decisions(most, status, tune):
    """With the PV's size open, the relaxation leaves a gap that only the solver would close."""
    tune(STRATEGY, tight_binaries=most)
    day = {"sun": [0] * 11 + [1] * 5 + [0] * 8, "price": [0.1] * 12 + [0.3] * 4 + [0.1] * 8}
    technologies = {
        "house": demand(2),
        "pv": source(availability="sun", size={"max": 30}, **yearly(100)),
        "grid": market("price", sell={"price": 0.04, "net_metering": {}}),
    }
    front = solve(technologies, day, solve={"method": "staircase", "gap": 1e-4}).front
    assert front["status"][0] == status
    assert (
        front["bound"][0] - 1e-3
        <= 1150 + 365 * (3.8 - 11.4 - 9.5 * 0.04)
        <= front["cost"][0] + 1e-3
    )
