"""Sizes and their costs, each against an optimum computed by hand."""

import pytest
from pytest import approx
from systems import YEAR, demand, market, solve, source, yearly

from hubfront import InputError
from hubfront.solve.api import Optimiser, Options, Solution, Status

# Covers a kW for 100 a year, so it is what a unit has to beat.
GRID = {"grid": market(100 / YEAR)}


@pytest.mark.parametrize(("least", "size", "cost"), [(15, 15, 900), (20, 0, 1000)])
def test_a_minimum_size_is_built_whole_or_not_at_all(least, size, cost):
    unit = source(size={"min": least, "max": 50}, **yearly(60))
    solved = solve({"d": demand(10), "unit": unit, **GRID})  # else 10 kW for 600
    assert (solved.size("unit"), solved.cost) == approx((size, cost))


def test_whole_units_come_on_top_of_what_exists():
    unit = source(size={"step": 4, "existing": 1}, **yearly(60))
    solved = solve({"d": demand(10), "unit": unit, **GRID})
    assert (solved.size("unit"), solved.cost) == approx((9, 480 + 100))


@pytest.mark.parametrize(("fixed", "cost"), [(300, 990), (350, 1000)])
def test_a_fixed_charge_is_paid_if_anything_is_built_and_bears_upkeep(fixed, cost):
    unit = source(size={"max": 50}, **yearly(60, fixed=fixed, fixed_om=0.1))
    assert solve({"d": demand(10), "unit": unit, **GRID}).cost == approx(cost)


@pytest.mark.parametrize(("load", "cost"), [(4, 360), (10, 650)])
def test_a_concave_curve_gives_its_discount_only_to_large_units(load, cost):
    curve = [{"up_to": 5, "invest": 90}, {"up_to": 20, "invest": 40, "fixed": 250}]
    unit = source(cost={"curve": curve}, lifetime=1)
    assert solve({"d": demand(load), "unit": unit}).cost == approx(cost)


@pytest.mark.parametrize(("load", "cost"), [(4, 200), (10, 300)])
def test_a_power_law_is_interpolated_between_logarithmic_sizes(load, cost):
    # 100·√size at sizes 1, 4 and 16.
    scaling = {"reference": 1, "exponent": 0.5, "pieces": 2}
    unit = source(size={"min": 1, "max": 16}, **yearly(100, scaling=scaling))
    assert solve({"d": demand(load), "unit": unit}).cost == approx(cost)


def test_a_shared_roof_goes_to_what_saves_most_per_area_and_sets_big_m():
    system = {
        "d": demand(10),
        "a": source(**yearly(40, fixed=1)),
        "b": source(**yearly(60)),
        **GRID,
    }
    solved = solve(system, limits={"roof": {"sizes": {"a": 6, "b": 2}, "max": 12}})
    assert (solved.size("a"), solved.size("b"), solved.cost) == approx((0, 6, 760))
    assert solved.study.largest("a") == 2


def test_one_grid_connection_serves_both_directions():
    grid = market(0, sell={"price": 0}) | yearly(10)
    pv = source(size=7, availability="sun", must_take=True)
    solved = solve({"d": demand(2), "pv": pv, "grid": grid}, {"sun": [1, 0]})
    assert solved.size("grid") == approx(5)  # by purchases alone, 2


def test_a_project_lifetime_pays_every_replacement():
    unit = source(cost={"invest": 100, "replacement": 0.5}, lifetime=7)
    solved = solve(
        {"d": demand(1), "u": unit}, economics={"discount_rate": 0.07, "project_years": 30}
    )
    again = 1.07**-7 + 1.07**-14 + 1.07**-21 + 1.07**-28
    assert solved.cost == approx(0.0805864 * 100 * (1 + 0.5 * again), rel=1e-6)


@pytest.mark.parametrize("block", [{"size": {"min": 1}}, {"commitment": {"min_load": 0.5}}])
def test_big_m_is_never_guessed(block):
    with pytest.raises(InputError, match=r"technologies\.unit\.size needs a max"):
        solve({"d": demand(1), "unit": source(**block)})


def test_no_fixed_charge_is_reported_for_what_is_not_built():
    solved = solve(
        {"d": demand(1), "unit": source(size={"max": 5}, **yearly(1e5, fixed=7)), **GRID}
    )
    problem = solved.built.problem
    sloppy = solved.points[0].solution.x + problem.integer  # as a solver may, within its gap
    assert problem.values(sloppy) == approx([107])
    solution = Solution(Status.FEASIBLE, x=sloppy, values=problem.values(sloppy))
    assert Optimiser(problem, Options()).tidy(solution).values == approx([100])
