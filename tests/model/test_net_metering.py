"""Net metering: no credit for what a meter would not show, monthly netting, and the size limit."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from systems import converter, demand, dump, market, solve, source, storage, yearly

from hubfront.assess.audit import audit

METHODS = ["auto", "direct", "decomposition", "staircase"]
# Four sunny hours at 0.3, and twenty dark ones at 0.1.
DAY = {"sun": [0] * 12 + [1] * 4 + [0] * 8, "price": [0.1] * 12 + [0.3] * 4 + [0.1] * 8}
# The sun also shines in one cheap hour.
MORNING = DAY | {"sun": [0] * 11 + [1] * 5 + [0] * 8}


def house(price="price", paid=0.04, pv=None, tiers=(), **rules):
    """A load of 2 kW, and PV at 100 a year."""
    grid = market(price, sell={"price": paid, "net_metering": rules}, tiers=list(tiers))
    pv = source(availability="sun", **yearly(100)) | (pv or {})
    return {"house": demand(2), "pv": pv, "grid": grid}


def checked(technologies, series, **sections):
    solved = solve(technologies, series, **sections)
    assert "AUDIT" not in str(solved.tables.notes)
    assert solved.front["status"][0] != "feasible" or "pathway" in sections
    return solved


def decisions(solved):
    return solved.built.problem.integer.sum()


def test_purchases_are_not_raised_by_selling_them_at_once():
    """The house buys 40 kWh a day, which 12 kW export. Reselling would pay for any size."""
    solved = checked(house(), DAY)
    assert (solved.cost, solved.size("pv"), decisions(solved)) == approx((-1720, 12, 0))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("size", [{}, {"size": {"max": 30}}])
def test_nor_by_selling_all_output_while_buying_for_the_load(size, method):
    """38 kWh are bought, which 11.5 kW export at 0.3. The cheap hour's surplus earns 0.04."""
    solved = checked(house(pv=size), MORNING, solve={"method": method})
    assert solved.cost == approx(1150 + 365 * (3.8 - 11.4 - 9.5 * 0.04), rel=1e-5)
    assert decisions(solved) == 1


@pytest.mark.parametrize("method", ["auto", "decomposition"])
@pytest.mark.parametrize(
    "more",
    [
        {"battery": storage(**yearly(5000))},
        {"battery": storage(charge_efficiency=0.9, **yearly(5000))},
        {"battery": storage(**yearly(5000), power=yearly(0.01))},
        {"dump": dump("electricity")},
        {"wholesale": {"kind": "market", "carrier": "electricity", "sell": {"price": 0.04}}},
        {"dump": dump("electricity"), "battery": storage(**yearly(5000))},
    ],
)
def test_nor_through_a_store_or_another_market(more, method):
    solved = checked(house() | more, DAY, solve={"method": method})
    assert (solved.cost, solved.size("pv")) == approx((-1720, 12), rel=1e-5)


def test_nor_by_selling_them_from_a_store_an_hour_later():
    """The store moves the sunny hours' load to the night, so all 48 kWh are bought, and 12 kW
    export as much. Cycling the store all night would raise the purchases tenfold."""
    solved = checked(house() | {"battery": storage(size=50)}, DAY)
    assert solved.cost == approx(1200 + 365 * (4.8 - 14.4))


def test_a_store_behind_the_meter_may_have_a_series_as_its_highest_level():
    """It must be empty by the end of the first dear hour, and serves that hour's load.

    That takes 2.5 kWh of the night. The PV exports 3 kWh in that hour, and 1 in each later one.
    """
    battery = storage(size=20, max_level="top", charge_efficiency=0.8)
    techs = house(pv={"size": 3}) | {"battery": battery}
    solved = checked(techs, DAY | {"top": [0.2] * 12 + [0] * 12})
    assert solved.cost == approx(365 * (42.5 * 0.1 - 6 * 0.3))


@pytest.mark.parametrize("efficiency", [1, 0.9])
@pytest.mark.parametrize("beyond", [{}, {"dump": dump("electricity") | {"node": "barn"}}])
def test_nor_through_a_line(efficiency, beyond):
    line = {"kind": "line", "carrier": "electricity", "from": "home", "to": "barn"}
    techs = {name: tech | {"node": "home"} for name, tech in house().items()}
    techs |= {"line": line | {"efficiency": efficiency}, "barn": demand(0, node="barn")} | beyond
    assert checked(techs, DAY).cost == approx(-1720)


def test_purchases_that_a_line_loses_on_their_way_count():
    """The meter shows 2.5 kW, so 50 kWh a day are credited, which 15 kW export."""
    line = {"kind": "line", "carrier": "electricity", "from": "gate", "to": "home"}
    techs = {name: tech | {"node": "gate"} for name, tech in house().items()}
    techs |= {"house": demand(2, node="home"), "line": line | {"efficiency": 0.8}}
    assert checked(techs, DAY).cost == approx(1500 + 365 * (5 - 15))


def test_a_selling_price_above_the_buying_price_is_no_money_pump():
    solved = checked(house(0.1, paid=0.12, pv={"size": 5}), DAY)
    assert solved.cost == approx(365 * (4 - 12 * 0.12))


def test_nor_is_a_credit_of_emissions():
    techs = house(0.2, paid=0, pv={"size": 5})
    techs["grid"]["buy"]["impacts"], techs["grid"]["sell"]["impacts"] = {"ghg": 1}, {"ghg": -2}
    assert checked(techs, DAY, objectives=["ghg"]).front["ghg"][0] == approx(365 * (40 - 24))


def test_a_month_at_its_minimum_gives_no_free_purchases():
    """January buys 744 kWh and is topped up, so more would be free there. February exports far
    more, against a peak charge of 5000: 745 kWh × 0.2 and the rest at 0.01."""
    load, sun = np.zeros(365), np.zeros(365)
    load[:31], load[31], sun[32:59], sun[0] = 1, 1 / 24, 1, 0.1
    techs = house(0.2, paid=0.01, pv={"size": 10}) | {"house": demand("load")}
    techs["grid"]["bill"] = {"minimum": 600}
    techs["grid"]["buy"]["peaks"] = {"p": {"price": [0, 24 * 5000, *[0] * 10]}}
    february = 5000 + 0.2 - 745 * 0.2 - (6480 - 745) * 0.01
    solved = checked(techs, {"load": load, "sun": sun}, step="24h")
    assert solved.cost == approx(11 * 600 + february)


@pytest.mark.parametrize(
    "techs",
    [
        house(0.2) | {"battery": storage(charge_efficiency=0.9, **yearly(50))},
        house(paid=0) | {"battery": storage(hours_to_fill=2, **yearly(50))},
        house(pv={"size": {"max": 9}}) | {"battery": storage(**yearly(50))},
    ],
    ids=["flat price", "all sales credited", "output below demand"],
)
def test_it_stays_linear_where_no_wash_trade_can_gain(techs):
    assert decisions(checked(techs, MORNING)) == 0


def test_output_is_not_both_credited_and_sold_at_its_own_price():
    """Of 20 kWh a day, each earns 0.3 once. A free generator serves the load and could stand in."""
    feed_in = {"kind": "market", "carrier": "electricity", "sell": {"price_for": {"pv": 0.3}}}
    engine = source(availability="sun", size=10)
    techs = house(pv={"size": 5}, paid=0, sizes=["pv"]) | {"feed_in": feed_in, "engine": engine}
    assert checked(techs, DAY).cost == approx(365 * (4 - 20 * 0.3))


def test_the_audit_finds_a_wash_trade_that_pays():
    solved = checked(house(pv={"size": 13}), DAY)
    design, night = solved.design(), np.arange(24) == 0
    flows = {key: f + 4 * night * (key[0] == "grid") for key, f in design.flows.items()}
    states = {("grid", "metered"): design.flows["grid", "sell"]}
    faults = audit(replace(design, flows=flows, states=states), solved.study)
    assert "grid breaks the rule that a net meter runs one way by 4 kW in step 0." in faults


RISING = [{"up_to": 400, "price": 0}, {"price": 0.1}]
FALLING = [{"up_to": 400, "price": 0.1}, {"price": 0}]


@pytest.mark.parametrize(
    ("tiers", "credit", "cost"),
    [
        (RISING, 1, 5840 * 0.2 + 1040 * 0.1),
        (FALLING, 1, 5840 * 0.2 + 4800 * 0.1),
        (RISING, 0.5, 8760 * 0.2 + 3960 * 0.1),
        ([{"up_to_hours": 100, "price": 0.1}, {"price": 0}], 1, 5840 * 0.2 + 2400 * 0.1),
    ],
)
def test_with_monthly_netting_the_tiers_count_the_net_energy(tiers, credit, cost):
    """A day buys 32 kWh and exports 16."""
    techs = house(0.2, pv={"size": 4}, tiers=tiers, netting="month", credit=credit)
    assert checked(techs, {"sun": [0] * 8 + [1] * 8 + [0] * 8}).cost == approx(cost)


@pytest.mark.parametrize(("netting", "credited"), [("year", 1440), ("month", 48)])
def test_a_months_surplus_is_carried_only_by_yearly_netting(netting, credited):
    """PV runs on all but one day of January, and so exports 1440 kWh."""
    techs = house(0.2, pv={"size": 4}, netting=netting)
    solved = checked(techs, {"sun": np.repeat([1, 0], [30, 335])}, step="24h")
    assert solved.cost == approx(0.2 * (335 * 48 - credited) - 0.04 * (1440 - credited))


@pytest.mark.parametrize("foresight", ["perfect", "myopic"])
@pytest.mark.parametrize(("limit", "paid"), [(10, 0.02), (11, 0.2)])
def test_the_limit_goes_by_the_size_as_built_however_worn(limit, paid, foresight):
    pv = {"size": 11, "lifetime": 30, "degradation": 0.01, "cost": {}}
    techs = house(0.2, paid=0.02, pv=pv, max=limit) | {"house": demand(5)}
    pathway = {"start": 2025, "stages": 2, "years_per_stage": 10, "foresight": foresight}
    surplus = 3650 * 4 * (6 + 11 * 0.99**10 - 5)
    assert checked(techs, DAY, pathway=pathway).cost == approx(146_000 - paid * surplus)


def test_a_size_far_above_the_limit_and_the_demand_is_not_cut_off():
    techs = house(0.2, paid=0.1, pv={"size": {"max": None}}, max=5)
    techs["grid"]["sell"]["max"] = 50_000
    assert checked(techs, DAY).size("pv") == approx(50_002)


def test_a_part_load_curve_is_credited_whatever_its_efficiency():
    """Its curve gives 500 times what its ratios say."""
    curve = {"lines": [{"slope": 0.5}]}
    engine = converter({"gas": 1}, {"electricity": 0.001}, rated_on="gas", part_load=curve)
    engine |= {"availability": "sun", "size": {"max": 100}} | yearly(1)
    techs = house(0.2, paid=0, sizes=["pv"], max=24) | {"pv": engine, "gas": market(0, "gas")}
    assert checked(techs, DAY).cost == approx(24)
