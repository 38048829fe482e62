"""The five kinds, each against an optimum computed by hand."""

import pytest
from pytest import approx
from systems import YEAR, converter, demand, dump, market, solve, source, storage, yearly

from hubfront import InputError


def test_a_short_horizon_is_weighted_to_a_year():
    # Unweighted, the two hours would cost 0.7.
    solved = solve({"d": demand("load"), "grid": market("p")}, {"load": [1, 2], "p": [0.1, 0.3]})
    assert solved.cost == approx(0.7 * YEAR / 2)


@pytest.mark.parametrize(("rate", "annuity"), [(0, 0.05), (0.07, 0.0943929)])
def test_investment_is_annuitised_and_existing_size_pays_only_upkeep(rate, annuity):
    pv = source(size={"existing": 4}, cost={"invest": 1000, "fixed_om": 0.02}, lifetime=20)
    solved = solve({"d": demand(10), "pv": pv}, economics={"discount_rate": rate})
    assert solved.size("pv") == approx(10)
    assert solved.cost == approx(6 * 1000 * annuity + 10 * 20, rel=1e-6)


def test_a_bare_number_is_a_fixed_size_and_output_may_be_curtailed():
    pv = source(size=5, availability="sun", cost={"invest": 900})
    solved = solve({"d": demand(2), "pv": pv, "grid": market(1)}, {"sun": [1, 0.2]})
    assert solved.size("pv") == 5
    assert solved.flow("pv", "output") == approx([2, 1])
    assert solved.cost == approx(YEAR / 2)


@pytest.mark.parametrize(("rated_on", "size"), [("heat", 12), ("electricity", 6)])
def test_size_and_cost_follow_rated_on_while_the_cop_varies(rated_on, size):
    pump = converter({"electricity": 1}, {"heat": "cop"}, rated_on=rated_on, **yearly(100))
    solved = solve({"d": demand(12, "heat"), "pump": pump, "grid": market(0.1)}, {"cop": [2, 4]})
    assert solved.size("pump") == approx(size)
    assert solved.cost == approx(100 * size + 0.1 * 4.5 * YEAR)


def test_nothing_is_dumped_unless_the_study_allows_it():
    system = {
        "d": demand(4),
        "h": demand(1, "heat"),
        "gas": market(0.04, "gas"),
        "grid": market(1),
        "chp": converter({"gas": 1}, {"electricity": 0.4, "heat": 0.5}),
    }
    assert solve(system).cost == approx((2 * 0.04 + 3.2) * YEAR)  # held to the heat demand
    assert solve(system | {"cooler": dump("heat")}).cost == approx(10 * 0.04 * YEAR)


def test_market_limits_and_sales():
    grid = market(0.3, sell={"price": 0.1, "max": 3})
    solved = solve({"d": demand(2), "grid": grid, "hydro": source(size=10)})
    assert solved.cost == approx(-0.3 * YEAR)


def test_storage_loses_on_the_way_in_on_the_way_out_and_while_it_stands():
    store = storage(charge_efficiency=0.8, discharge_efficiency=0.5, loss_per_hour=0.2, **yearly(1))
    solved = solve(
        {"d": demand("load"), "grid": market("p"), "store": store}, {"load": [0, 4], "p": [0.01, 9]}
    )
    # 4 out needs 8 inside, so 10 an hour earlier, so 12.5 bought.
    assert solved.size("store") == approx(10)
    assert solved.cost == approx(10 + 12.5 * 0.01 * YEAR / 2)


def test_storage_advances_by_duration_and_cost_by_duration_times_count():
    # One day in two steps of 12 h. By weight, the store would be 365 times too large.
    solved = solve(
        {"d": demand(1), "grid": market("p"), "store": storage(**yearly(2))},
        {"p": [0.1] * 12 + [1] * 12},
        time={"method": "resample", "hours": 12},
    )
    assert solved.size("store") == approx(12)
    assert solved.cost == approx(24 + 0.1 * YEAR)


def test_hours_to_fill_makes_power_need_size():
    store = storage(hours_to_fill=4, **yearly(1))
    solved = solve({"d": demand("l"), "g": market("p"), "s": store}, {"l": [0, 3], "p": [0, 9]})
    assert solved.size("s") == approx(12)


def test_the_breakdowns_sum_to_the_objectives():
    pv = source(
        availability="sun",
        cost={"invest": 500, "fixed_om": 0.03, "variable": 0.01},
        lifetime=25,
        impacts={"build": {"ghg": 1000}, "operation": {"ghg": 0.001}},
    )
    grid = market(0.02, impacts={"ghg": 0.5})
    solved = solve(
        {"d": demand(1), "pv": pv, "grid": grid}, {"sun": [0.1, 0.4]}, objectives=["cost", "ghg"]
    )
    tables = solved.tables
    assert len(tables.front) == 11
    assert tables.costs.groupby("point")["value"].sum().tolist() == approx(
        tables.front["cost"].tolist()
    )
    assert tables.impacts.groupby("point")["value"].sum().tolist() == approx(
        tables.front["ghg"].tolist()
    )
    assert tables.front["ghg"].iloc[-1] == approx(10 * 1000 / 25 + 0.001 * YEAR, rel=1e-5)


def test_segments_keep_energy_and_are_marked_approximate():
    solved = solve(
        {"d": demand("load"), "grid": market(1)},
        {"load": [1, 1, 1, 5, 5, 2]},
        time={"method": "segments", "count": 3},
    )
    assert solved.built.readout.time.duration.tolist() == [3, 2, 1]
    assert solved.cost == approx(2.5 * YEAR)
    assert solved.front["status"].item() == "approximate"
    assert solved.front["bound"].isna().all()


def test_an_impossible_or_endless_study_is_the_users_to_mend():
    with pytest.raises(InputError, match="No design meets"):
        solve({"d": demand(5), "grid": market(1, max=4)})
    with pytest.raises(InputError, match="no lower limit"):
        solve({"d": demand(5), "grid": market(1, sell={"price": 2})})
