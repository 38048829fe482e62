"""No reported point is dominated, no size is larger than it need be, and the ends are the ends."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from systems import YEAR, compiled, demand, market, solve, source, storage, study_of, yearly

from hubfront.errors import InputError
from hubfront.front.anchors import anchor
from hubfront.front.augmecon import Extent, solve_caps
from hubfront.front.points import Point, caveats, efficient
from hubfront.solve.api import Optimiser, Options, Solution, Status
from hubfront.solve.tuning import STRATEGY

METHODS = ["direct", "staircase", "decomposition"]
# Two days in thirds: the night takes 40 kWh, the day 160 and the evening 80.
DAYS = {
    name: np.tile(np.repeat(thirds, 8), 2)
    for name, thirds in {"load": [5, 20, 10], "sun": [0, 0.5, 0], "mix": [0.5, 0.2, 0.4]}.items()
}
SITE = {"office": demand("load"), "grid": market(0.2, impacts={"ghg": 0.4})}


def panel(ghg, price=50, size=None, **cost):
    impacts = {"build": {"ghg": ghg}}
    return source(availability="sun", size=size or {}, impacts=impacts, **yearly(price, **cost))


def solved_by(method, system, objectives=("cost", "ghg"), series=DAYS, **sections):
    sections |= {"front": {"points": 2}, "solve": {"method": method, "gap": 1e-3}}
    return solve(system, series, objectives=list(objectives), **sections)


def optimiser_of(method, system, objectives=("cost", "ghg"), series=DAYS, **sections):
    problem = compiled(*study_of(system, series, objectives=list(objectives), **sections))[
        0
    ].problem
    return Optimiser(problem, Options(gap=1e-3, method=method))


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("factor", [1, 1e-6, 1e6, -1])
def test_cars_that_cost_the_same_at_any_hour_charge_in_the_best(method, factor):
    """With a negative factor, the second objective is maximised, and the night is the best."""
    cars = {"kind": "demand", "carrier": "electricity"}
    cars["flexible"] = {"daily_energy": 240, "max_power": 40}
    system = {"office": demand("load"), "cars": cars, "grid": market(0.2, impacts={"ghg": "mix"})}
    end = anchor(optimiser_of(method, system, series=DAYS | {"mix": factor * DAYS["mix"]}), 0)
    daily = 40 * 0.5 + 160 * 0.2 + 80 * 0.4 + 240 * (0.2 if factor > 0 else 0.5)
    assert end.values == approx([37_960, 365 * daily * factor], rel=1e-3)


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("keys", "size", "cost"),
    [
        ({}, 40, 10_760),
        ({"size": {"step": 7, "max": 70}}, 42, 10_860),
        ({"size": {"max": 700}, "fixed": 100}, 40, 10_860),
    ],
)
def test_of_two_panels_at_one_price_the_cleaner_is_built(method, order, keys, size, cost):
    panels = [("local", panel(25, **keys)), ("shipped", panel(125, **keys))]
    end = anchor(optimiser_of(method, SITE | dict(panels[::order])), 0)
    assert end.values == approx([cost, 25 * size + 0.4 * 120 * 365], rel=1e-3)


def test_a_pathway_breaks_its_ties_too():
    pathway = {"start": 2030, "stages": 2, "years_per_stage": 1}
    system = SITE | {"local": panel(25), "shipped": panel(125)}
    end = anchor(optimiser_of("staircase", system, pathway=pathway), 0)
    assert end.values == approx([2 * 10_760, 2 * 18_520], rel=1e-3)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [{}, {"max": 5000}, {"max": 500, "step": 25}])
def test_a_store_that_no_objective_prices_holds_just_the_night(method, size):
    """The sun is free and has power to spare, so any larger store would do as well."""
    battery = storage(charge_efficiency=0.9, size=size, **yearly(20))
    system = SITE | {"pv": source(availability="sun", size=200), "battery": battery}
    solved = solved_by(method, system, ["ghg"])
    needed = 125 if "step" in size else 120
    assert solved.size("battery") == approx(needed, rel=2e-3)
    assert solved.cost == approx(20 * needed, rel=2e-3)


@pytest.mark.parametrize("method", METHODS)
def test_a_free_store_is_not_made_smaller_at_the_expense_of_an_objective(method):
    """Storing the 120 kWh of the dirty hours costs nothing, and saves 1 % of the emissions."""
    mix = np.where(DAYS["sun"], 0.4, 0.41)
    system = {"office": demand("load"), "grid": market(0.2, impacts={"ghg": "mix"})}
    system["battery"] = storage(size={"max": 5000}, **yearly(0))
    solved = solved_by(method, system, series=DAYS | {"mix": mix})
    assert solved.front["ghg"][0] == approx(280 * 365 * 0.4, rel=1e-3)
    assert 110 < solved.size("battery") < 121


@pytest.mark.parametrize("method", METHODS[1:])
def test_an_inner_point_does_not_use_up_a_cap_that_it_does_not_need(method):
    """Half of the power must be green, and the two green offers differ only in their water."""
    offers = {"grey": (1, 1, 3), "wet": (2, 0, 2), "dry": (2, 0, 1), "dear": (9, 1, 0)}
    system = {n: market(p, impacts={"ghg": g, "water": w}) for n, (p, g, w) in offers.items()}
    optimiser = optimiser_of(method, system | {"office": demand(1)}, ["cost", "ghg", "water"])
    extent = Extent.of([anchor(optimiser, index) for index in range(3)])
    for water in (np.inf, 2.4, 2.02):
        point = solve_caps(optimiser, extent, YEAR * np.array([np.inf, 0.5, water]))
        assert point.values / YEAR == approx([1.5, 0.5, 2], rel=1e-3)


FAINT = DAYS | {"sun": np.tile(np.repeat([1e-7, 0.5, 0.1], 8), 2)}


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_clean_end_goes_as_far_as_it_can_whatever_the_cost(method):
    """The nights' 5 kW take 50 GW of panels."""
    solved = solved_by(method, SITE | {"pv": panel(0)}, series=FAINT)
    assert solved.front["ghg"].iloc[-1] == approx(0, abs=1e-3)
    assert solved.size("pv", 1) == approx(5e7, rel=1e-3)
    assert not any("further" in note for note in solved.tables.notes)


def test_a_clean_end_that_is_not_proven_without_the_weight_on_cost_says_so(monkeypatch):
    optimiser = optimiser_of("staircase", SITE | {"pv": panel(0)}, series=FAINT)
    minimise = optimiser.minimise

    def failing(request):
        if request.weights[0]:
            return minimise(request)
        found = minimise(replace(request, weights=np.array([1e-3, 1])))
        return replace(found, status=Status.FEASIBLE, bound=-np.inf)

    monkeypatch.setattr(optimiser, "minimise", failing)
    ends = [anchor(optimiser, index) for index in range(2)]
    assert ends[1].values[1] == approx(40 * 365 * 0.4, rel=1e-3)
    assert "may go further" in next(caveats(ends, ends, ["cost", "ghg"], 1e-3))


def test_an_ordinary_clean_end_is_proven_by_the_solve_that_found_it(monkeypatch):
    optimiser = optimiser_of(
        "staircase", SITE | {"pv": panel(25), "battery": storage(**yearly(150))}
    )
    asked, minimise = [], optimiser.minimise
    monkeypatch.setattr(optimiser, "minimise", lambda *a, **k: asked.append(1) or minimise(*a, **k))
    end = anchor(optimiser, 1)
    assert end.values[1] == approx(70 * 25, rel=1e-3) and end.end_gap == 0 and len(asked) == 2


def test_a_grid_too_large_for_memory_is_refused_with_its_count():
    sections = {"objectives": ["cost", "ghg", "imports", "investment"]}
    with pytest.raises(InputError, match=r"1,000,000,000 cells.*adaptive"):
        study_of(SITE, DAYS, **sections, front={"points": 1000})
    for front in ({"spacing": "adaptive"}, {"caps": {"ghg": [1], "imports": [1, 2]}}):
        study, _ = study_of(SITE, DAYS, **sections, front={"points": 1000, **front})
        assert study.front.cells(study.objectives) <= 2000


def test_a_long_problem_says_that_it_may_go_further_and_stays_with_the_staircase(tune):
    tune(STRATEGY, small_columns=0)
    faint = FAINT | {"sun": np.maximum(FAINT["sun"], 1e-6)}
    end = anchor(optimiser_of("staircase", SITE | {"pv": panel(0, price=5000)}, series=faint), 1)
    assert end.values[1] > 1000 and end.end_gap > 0.5
    assert "branch_and_cut" not in {mark.source for mark in end.solution.history}


def test_ends_that_differ_only_by_the_solvers_error_are_one_point():
    def end(cost, ghg, bound):
        solution = Solution(Status.OPTIMAL, values=np.array([cost, ghg]))
        return Point(np.full(2, np.inf), solution, bound, np.full(2, 1e-3))

    assert len(efficient([end(8340, 13680.48, 8339.85), end(8340.02, 13680.04, 8339.85)])) == 1
    assert len(efficient([end(8340, 13680.48, 8340), end(8340.02, 13680.04, 8340.02)])) == 2
    assert len(efficient([end(8340, 14000, 8339.85), end(8340.02, 13680.04, 8339.85)])) == 2


def test_a_backup_battery_without_losses_rests_and_so_is_always_full():
    system = {"ward": demand("load"), "grid": market(0.2), "battery": storage(size=100)}
    solved = solve(system, series={"load": [10] * 24}, outages={"storm": {"of": "grid"}})
    assert solved.design().flows["battery", "charge"] == approx(0)
    assert (solved.tables.survival["share"] == 1).sum() == 10
