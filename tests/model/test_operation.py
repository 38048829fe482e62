"""On/off, part load and mixes, each against an optimum computed by hand."""

import pandas as pd
import pytest
from pytest import approx
from systems import YEAR, converter, demand, dump, market, solve, source, yearly

HEAT = {"d": demand("load", "heat"), "gas": market(1, "gas")}


def run(load, commitment, size=10, more=None, **sections):
    """A unit with free fuel, beside a grid at 1. Gives the solved system."""
    unit = source(size=size, commitment=commitment, **yearly(1e-3))
    system = {"d": demand("load"), "unit": unit, "grid": market(1), **(more or {})}
    return solve(system, {"load": load}, **sections)


def output(*args, **options):
    return run(*args, **options).flow("unit", "output")


def test_a_minimum_load_keeps_a_unit_small():
    # At size 10 it would miss all three low steps (9 kWh). At 6 it misses 4 kWh of the peak.
    solved = run([3, 3, 3, 10], {"min_load": 0.5}, {"max": 100})
    assert solved.size("unit") == approx(6)
    assert solved.flow("unit", "output") == approx([3, 3, 3, 6])


def test_whole_units_are_switched_one_by_one():
    # Were the three one unit, it could not run below 12.
    size = {"existing": 30, "max": 30, "step": 10}
    assert output([5, 30, 3], {"min_load": 0.4}, size) == approx([5, 30, 0])


@pytest.mark.parametrize("size", [10, {"max": 10}])
def test_up_and_down_times_wrap_round_the_horizon(size):
    load = [10, 0, 10, 10, 0, 10, 10]
    assert output(load, {"min_load": 0.5, "min_up_hours": 3}, size) == approx(
        [10, 0, 0, 0, 0, 10, 10]
    )
    assert sum(output(load, {"min_load": 0.5, "min_down_hours": 2}, size)) == approx(30)


def test_up_time_counts_hours_not_steps():
    # Steps of 1, 5 and 2 h. The 5 h step alone is long enough, though it is only one step.
    time = {"method": "segments", "count": 3}
    rules = {"min_load": 0.5, "min_up_hours": 3}
    assert output([0] + [9] * 5 + [1] * 2, rules, time=time) == approx([0, 9, 0])
    assert output([0] + [1] * 5 + [9] * 2, rules, time=time) == approx([0, 0, 0])


def test_start_costs_are_weighted_to_a_year():
    solved = run([8, 0], {"min_load": 0.5, "start_cost": 0.3})
    assert solved.cost == approx(0.3 * 10 * YEAR / 2)
    assert output([8, 0], {"min_load": 0.5, "start_cost": 0.9}) == approx([0, 0])


def test_ramps_alone_need_no_binary():
    solved = run([0, 10, 10, 10], {"ramp_per_hour": 0.3})
    assert solved.flow("unit", "output") == approx([0, 3, 6, 3])
    assert not solved.built.problem.integer.any()


def test_a_slow_unit_can_still_start():
    assert output([0, 10, 10, 10], {"min_load": 0.5, "ramp_per_hour": 0.1}) == approx([0, 5, 6, 5])


def boiler(part_load, **more):
    return converter({"gas": 1}, {"heat": 1}, part_load=part_load, **{"size": {"max": 50}, **more})


def test_an_affine_curve_on_a_unit_being_sized():
    # heat = gas − 0.1·size − 1, rated on gas: size = 8 + 0.1·size + 1 = 10. Off, it burns nothing.
    curve = {"lines": [{"slope": 1, "per_size": -0.1, "when_on": -1}], "min_size": 1}
    solved = solve(HEAT | {"b": boiler(curve, rated_on="gas")}, {"load": [8, 3, 0]})
    assert solved.size("b") == approx(10)
    assert solved.flow("b", "gas") == approx([10, 5, 0])


@pytest.mark.parametrize(("rated_on", "size"), [("gas", 10), ("heat", 7)])
def test_a_concave_curve_is_best_at_part_load(rated_on, size):
    lines = [{"slope": 0.9}, {"slope": 0.5, "per_size": 2 / size}]
    unit = boiler({"lines": lines}, size=size, rated_on=rated_on)
    solved = solve(HEAT | {"b": unit}, {"load": [1.8, 7]})
    assert solved.flow("b", "gas") == approx([2, 10])
    assert not solved.built.problem.integer.any()


def test_output_below_the_curve_is_reported():
    unit = boiler({"lines": [{"slope": 0.9}, {"slope": 0.5, "per_size": 0.2}]}, size=10)
    solved = solve(HEAT | {"b": unit, "gas": market(-1, "gas")}, {"load": [1, 1]})
    assert "b gives less than its part-load curve" in solved.tables.notes[0]


@pytest.mark.parametrize(("price", "size", "gas"), [(100, 20, 5), (3000, 4, 8)])
def test_a_size_class_has_its_own_curve(price, size, gas):
    classes = [
        {"max_size": 20, "lines": [{"slope": 0.5}]},
        {"min_size": 20, "lines": [{"slope": 0.8}]},
    ]
    solved = solve(HEAT | {"b": boiler(classes, **yearly(price))}, {"load": [4, 4]})
    assert (solved.size("b"), solved.flow("b", "gas")[0]) == approx((size, gas))


def test_other_outputs_follow_the_first_and_a_slope_may_vary():
    chp = converter(
        {"gas": 1}, {"heat": 0.5, "power": 0.25}, part_load={"lines": [{"slope": "eta"}]}
    )
    solved = solve(HEAT | {"chp": chp, "out": dump("power")}, {"load": [4, 4], "eta": [0.4, 0.5]})
    assert solved.flow("chp", "gas") == approx([10, 8])
    assert solved.flow("chp", "power") == approx([2, 2])


def test_a_mix_keeps_its_shares():
    mix = {"fuel": {"h2": {"max": 0.6}, "bio": {"min": 0.1}, "gas": {}}}
    fuels = {"h2": market(0.5, "h2"), "bio": market(3, "bio")}
    unit = converter({"fuel": 1}, {"heat": 0.5}, mix=mix, rated_on="fuel")
    solved = solve(HEAT | fuels | {"b": unit}, {"load": [5]})
    flows = pd.Series({fuel: solved.flow("b", fuel).item() for fuel in mix["fuel"]})
    assert flows.tolist() == approx([6, 1, 3])
    assert solved.size("b") == approx(10)
