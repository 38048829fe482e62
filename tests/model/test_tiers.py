"""Tiers with no limit on purchases, and tiers whose end is in kWh per kW of the peak."""

import numpy as np
import pytest
from pytest import approx
from systems import converter, demand, market, solve, source, storage, study_of, yearly

FALLING = [{"up_to": 500, "price": 0.05}, {"price": 0}]
METHODS = ["auto", "direct", "decomposition", "staircase"]


def bill(technologies, series=None, **sections):
    """The least cost, which must be proven and agree with the bill."""
    solved = solve(technologies, series, **sections)
    assert "AUDIT" not in str(solved.tables.notes)
    assert solved.front["status"][0] in ("optimal", "approximate")
    billed = solved.tables.costs.query("point == 0 and technology == 'grid'")["value"].sum()
    assert solved.tables.bills.query("technology == 'grid'")["value"].sum() == approx(billed, 1e-4)
    return solved.cost


@pytest.mark.parametrize("method", METHODS)
def test_a_flexible_demand_passes_a_falling_tier_however_large_it_is(method):
    buses = {"kind": "demand", "carrier": "electricity", "flexible": {"daily_energy": 48_000}}
    techs = {"buses": buses, "grid": market(0.1, tiers=FALLING)}
    cost = bill(techs, {"day": [0] * 24}, solve={"method": method})
    assert cost == approx(1_752_000 + 12 * 25)


@pytest.mark.parametrize("unit", [1e-3, 1, 1e3])
@pytest.mark.parametrize("limited", ["plant", "offtake"])
def test_a_plant_with_no_demand_passes_a_falling_tier(unit, limited):
    """Each kW gains 438 a year and costs 50. The first tier adds 300."""
    tiers = [{"up_to": 500 * unit, "price": 0.05 / unit}, {"price": 0}]
    plant = converter({"electricity": 1}, {"hydrogen": 0.5}, rated_on="electricity")
    sell = {"price": 0.2 / unit, "max": 5e4 * unit if limited == "offtake" else None}
    techs = {
        "grid": market(0.05 / unit, tiers=tiers),
        "plant": plant | yearly(50 / unit),
        "offtake": {"kind": "market", "carrier": "hydrogen", "sell": sell},
    }
    if limited == "plant":
        techs["plant"]["size"] = {"max": 1e5 * unit}
    assert bill(techs) == approx(-388e5 + 300)


@pytest.mark.parametrize("method", METHODS)
def test_a_falling_tier_is_proven_where_nothing_limits_purchases(method):
    """The market could resell without end. PV covers the sunny step and no more."""
    techs = {
        "site": demand(10),
        "grid": market(0.1, sell={"price": 0.01}, tiers=FALLING),
        "pv": source(availability="sun", **yearly(100)),
        "battery": storage(charge_efficiency=0.9, **yearly(5000)),
    }
    assert bill(techs, {"sun": [1, 0]}, solve={"method": method}) == approx(4380 + 1000 + 300)


def test_a_falling_tier_of_a_peak_needs_no_limit():
    buses = {"kind": "demand", "carrier": "electricity", "flexible": {"daily_energy": 48_000}}
    peak = {"tiers": [{"up_to": 1, "price": 10}, {"price": 1}]}
    techs = {"buses": buses, "grid": market(0, peaks={"p": peak})}
    assert bill(techs, {"day": [0] * 24}) == approx(12 * (10 + 1999))


def blocks(*tiers):
    """Tiers from (price, up_to, up_to_hours)."""
    return [dict(zip(("price", "up_to", "up_to_hours"), tier, strict=False)) for tier in tiers]


@pytest.mark.parametrize(
    ("tiers", "month"),
    [
        (blocks((0.1, None, 200), (0.05,)), 4000 * 0.1 + 6950 * 0.05),
        (blocks((0.05, None, 200), (0.1,)), 4000 * 0.05 + 6950 * 0.1),
        (blocks((0.1, None, 600), (0.05,)), 10_950 * 0.1),
        (blocks((0.1, None, 1e9), (0.05,)), 10_950 * 0.1),
        (blocks((0.1, 3000, 200), (0.05,)), 3000 * 0.1 + 7950 * 0.05),
        (blocks((0.1, 5000, 200), (0.05,)), 4000 * 0.1 + 6950 * 0.05),
        (blocks((0.05, 3000, 200), (0.1,)), 3000 * 0.05 + 7950 * 0.1),
        (blocks((0.05, 5000, 200), (0.1,)), 4000 * 0.05 + 6950 * 0.1),
        (blocks((0.1, None, 200), (0.2, None, 400), (0.05,)), 400 + 800 + 2950 * 0.05),
        # The second block ends before the first, and so is empty.
        (blocks((0.1, 5000), (0.2, None, 200), (0.05,)), 500 + 5950 * 0.05),
        (blocks((0.1, 5000), (0.05, None, 200), (0.2,)), 500 + 5950 * 0.2),
        (blocks((0.1, 3000), (0.05, None, 200), (0.2,)), 300 + 50 + 6950 * 0.2),
    ],
)
def test_a_block_ends_at_so_many_hours_of_the_peak(tiers, month):
    """A month has 10,950 kWh and a peak of 20 kW."""
    techs = {"site": demand("load"), "grid": market(0, tiers=tiers)}
    assert bill(techs, {"load": [10, 20]}) == approx(12 * month)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("prices", "peak", "battery"), [((0.1, 0.05), 15, 5), ((0.05, 0.1), 30, 10)]
)
def test_a_battery_moves_the_real_peak_and_so_the_block(prices, peak, battery, method):
    """A kW of peak moves 2400 kWh a year by 0.05, which is 120, and takes a kWh at 50."""
    grid = market(0, tiers=blocks((prices[0], None, 200), prices[1:]))
    techs = {"site": demand("load"), "grid": grid, "battery": storage(**yearly(50))}
    energy = 12 * (200 * peak * prices[0] + (10_950 - 200 * peak) * prices[1])
    cost = bill(techs, {"load": [10, 20]}, solve={"method": method})
    assert cost == approx(energy + 50 * battery, rel=1e-5)


@pytest.mark.parametrize("prices", [(0.1, 0.05), (0.05, 0.1)])
def test_each_month_has_its_own_peak_and_hours(prices):
    load = np.full(365, 100.0)
    load[40] = 300  # in February, which so has 72,000 kWh
    hours = [200, 100, *[200] * 10]
    grid = market(0, tiers=blocks((prices[0], None, hours), prices[1:]))
    first = 11 * 20_000 + 30_000
    cost = bill({"site": demand("load"), "grid": grid}, {"load": load}, step="24h")
    assert cost == approx(first * prices[0] + (880_800 - first) * prices[1])


@pytest.mark.parametrize(
    ("buy", "words"),
    [
        ({"tiers": blocks((1, None, 200))}, "no price for what is beyond"),
        ({"tiers": blocks((1, None, 200), (1, None, 100), (1,))}, "is below"),
        ({"tiers": blocks((1, None, "load"), (1,))}, "must be a number"),
        ({"peaks": {"p": {"tiers": blocks((1, None, 200), (1,))}}}, "only for tiers of energy"),
    ],
)
def test_hours_that_make_no_sense_are_refused(buy, words):
    with pytest.raises(ValueError, match=words):
        study_of({"site": demand(1), "grid": market(0, **buy)})
