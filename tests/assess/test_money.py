"""Tax, escalation and incentives, and the investor's figures that follow."""

from dataclasses import replace

import numpy as np
import pytest
from product import run_data
from pytest import approx
from systems import demand, market, solve, source, storage, study_of

from hubfront.assess.money.finance import irr, payback
from hubfront.assess.summary.recommendation import answer, why_chosen
from hubfront.study.checks.sections import study_warnings

TODAY = {"references": {"today": {}}, "solve": {"gap": 0}}


def site(pv=None, grid=None, **economics):
    """1 kW all year at 0.1, which is 876. PV of 1 kW replaces that."""
    panel = source(size={"max": 1}, cost={"invest": 2000}, lifetime=10) | (pv or {})
    techs = {"site": demand(1), "grid": market(0.1) | (grid or {}), "pv": panel}
    return {"technologies": techs, "economics": {"discount_rate": 0.1} | economics, **TODAY}


def solved(study, folder):
    run = run_data(study, folder)
    assert run.verdict == "solved", run.message
    assert "AUDIT" not in str(run.tables.notes)
    return run.tables


@pytest.mark.parametrize(
    ("bound", "words"), [(300, "up to 25.5 EUR/a less cost"), (-np.inf, "nothing is proven")]
)
def test_a_design_short_of_its_gap_is_not_called_the_best(bound, words):
    result = solve(site()["technologies"], economics={"discount_rate": 0.1})
    assert why_chosen(result.tables, result.study) == "It has the least cost."
    assert not answer(result.tables, result.study, 0).remarks
    tables = replace(
        result.tables, front=result.tables.front.assign(status="feasible", bound=bound)
    )
    assert why_chosen(tables, result.study).endswith("of all that were found.")
    assert words in answer(tables, result.study, 0).remarks[0]


def test_each_incentive_comes_in_its_year(tmp_path):
    depreciation = {"schedule": [0.5, 0.5], "bonus": 0.2, "less_credit": 0.5}
    cost = {"invest": 1000, "fixed_om": 0.01, "rebate": 100, "tax_credit": 0.3}
    cost |= {"depreciation": depreciation, "replace_in": [2], "replacement": 0.1}
    economics = {"project_years": 3, "tax_rate": 0.4, "om_escalation": 0.5}
    tables = solved(site({"cost": cost}, {"escalation": 0.2}, **economics), tmp_path)
    flows = tables.cashflows.set_index(["item", "year"])["value"].to_dict()
    assert flows == approx(
        {("investment", 0): -1000, ("rebate", 0): 100, ("tax_credit", 1): 300}
        | {("depreciation", 1): 0.4 * 850 * 0.6, ("depreciation", 2): 0.4 * 850 * 0.4}
        | {("replacement", 2): -60}
        | {("fixed_om", y): -6 * 1.5**y for y in (1, 2, 3)}
        | {("baseline", y): 0.6 * 876 * 1.2**y for y in (1, 2, 3)}
    )
    net, row = tables.cashflows.groupby("year")["value"].sum(), tables.finance.iloc[0]
    assert row["investment"] == 1000 and row["payback_years"] == approx(900 / net[1])
    assert row["npv"] == approx(net @ 1.1**-net.index, rel=1e-5)
    assert net @ (1 + row["irr"]) ** -net.index == approx(0, abs=1e-6)
    assert tables.bills.groupby("point")["value"].sum().to_dict() == approx({"today": 876})


@pytest.mark.parametrize(
    ("pv", "economics"),
    [
        ({"lifetime": 7.5}, {}),
        ({"lifetime": 4}, {"project_years": 9.5}),
        ({"cost": {"invest": 2000, "discount_rate": 0.02, "tax_credit": 0.1}}, {"tax_rate": 0.2}),
        ({"cost": {"invest": 2000, "rebate": 50}, "lifetime": 3.2}, {"discount_rate": 0}),
    ],
)
def test_the_cash_flows_are_worth_the_life_cycle_cost(pv, economics, tmp_path):
    study = site(pv, **economics)
    study["technologies"]["store"] = storage(cost={"invest": 1e4}, lifetime=11)
    tables, rate = solved(study, tmp_path), study["economics"]["discount_rate"]
    flows = tables.cashflows.query("item != 'baseline'")
    assert tables.finance["investment"].item() == 2000
    assert flows["value"] @ (1.0 + rate) ** -flows["year"] == approx(
        -tables.finance["life_cycle_cost"].item()
    )


def test_levelised_degradation_is_the_mean_yield_by_worth(tmp_path):
    pv = {"degradation": 0.5, "cost": {"invest": 10}}
    tables = solved(site(pv, {"escalation": 0.1}, project_years=2, levelise=True), tmp_path)
    assert tables.flows.query("technology == 'pv'")["value"].item() == approx(0.75 * 8760)


def test_investment_is_an_objective_or_a_cap(tmp_path):
    front = solved(
        site() | {"objectives": ["cost", "investment"], "front": {"points": 3}}, tmp_path / "a"
    )
    assert front.front["investment"].tolist() == approx([2000, 1000, 0], abs=0.01)
    assert front.finance["npv"].tolist() == approx(
        np.array([1, 0.5, 0]) * (876 * 6.144567 - 2000), abs=0.1
    )
    capped = solved(site() | {"caps": {"investment": 500}}, tmp_path / "b")
    assert capped.sizes["size"].item() == approx(0.25)


def test_a_study_may_keep_its_own_account_of_that_name(tmp_path):
    tables = solved(site() | {"indicators": {"investment": {"flows": ["pv"]}}}, tmp_path)
    assert tables.totals.set_index("account")["value"]["investment"] == approx(8760)
    assert tables.finance["investment"].item() == 2000


def test_a_pathway_invests_each_vintage_once_and_its_upkeep_rises():
    pv = source(cost={"invest": 100, "fixed_om": 0.1}, lifetime=2)
    pathway, economics = (
        {"start": 2030, "stages": 3, "years_per_stage": 1},
        {"discount_rate": 0, "om_escalation": 0.5},
    )
    tables = solve({"site": demand(1), "pv": pv}, pathway=pathway, economics=economics).tables
    assert tables.finance["investment"].item() == approx(200)
    assert tables.front["cost"][0] == approx(150 + 10 * (1.5 + 1.5**2 + 1.5**3))


def test_today_is_the_baseline_though_it_misses_a_cap(tmp_path):
    study = site(grid={"buy": {"price": 0.1, "impacts": {"ghg": 1}}}) | {"caps": {"ghg": 100}}
    tables = solved(study, tmp_path)
    assert tables.finance["npv"].item() > 0 and "operated without them" in str(tables.notes)


def test_irr_and_payback():
    assert irr(np.array([-100.0, 0, 121])) == approx(0.1)
    assert np.isnan(irr(np.array([-1.0, -1]))) and np.isnan(payback(np.array([-10.0, 4, 4])))
    assert payback(np.array([-10.0, 8, 8])) == 1.25
    assert payback(np.array([-10.0, 20, -20, 20])) == 0.5 + 1 + 0.5


@pytest.mark.parametrize(
    ("study", "words"),
    [
        (site(grid={"escalation": 0.02}), "grid.escalation needs economics.project_years"),
        (site(tax_rate=25), "tax_rate"),
        (site({"cost": {"invest": 1, "depreciation": "macrs5"}}), 'Did you mean "macrs_5"'),
        (site({"cost": {"invest": 1, "depreciation": [50, 50]}}), "add up to 100"),
        (site({"cost": {"invest": 1, "replace_in": [30]}}, project_years=20), "after the project"),
        (site(salvage=True), "needs economics.project_years"),
        (site({"cost": {"invest": 1, "replace_existing": True}}), "needs economics.project_years"),
        (site(baseline="todya"), 'Did you mean "today"'),
    ],
)
def test_bad_rates_are_refused(study, words):
    with pytest.raises(ValueError, match=words):
        study_of(**study)


def worth_its_flows(tables, rate):
    flows = tables.cashflows.query("item != 'baseline'")
    life_cycle_cost = tables.finance["life_cycle_cost"].item()
    assert flows["value"] @ (1.0 + rate) ** -flows["year"] == approx(-life_cycle_cost)
    return life_cycle_cost


def test_salvage_lets_the_durable_plant_win():
    durable, flimsy = (source(cost={"invest": i}, lifetime=n) for i, n in ((1000, 19), (900, 10)))
    system = {"site": demand(10), "durable": durable, "flimsy": flimsy}
    economics = {"discount_rate": 0, "project_years": 20}
    assert solve(system, economics=economics).cost == approx(900)
    credited = solve(system, economics=economics | {"salvage": True})
    assert credited.cost == approx(10_000 / 19) and credited.size("durable") == approx(10)


SUBSIDISED = {"rebate": 100, "tax_credit": 0.3, "depreciation": [1]}


@pytest.mark.parametrize(
    ("lifetime", "cost", "salvage", "others"),
    [
        # Half of the replacement is left, and it cost 2000 × 0.5 after a tax of 40 %.
        (8, {"replacement": 0.5}, 300, 2000 + 600 / 1.1**8),
        (12, {}, 0, 2000),
        (48, {}, 1500, 2000),
        # Three quarters of 2000 − 100 − 600 − 800.
        (48, SUBSIDISED, 375, 1900 - 1400 / 1.1),
        # A quarter is renewed in year 6 for 300 and has 18 of 24 years left. The rest has 12.
        (24, {"replacement": 0.25, "replace_in": [6]}, 225 + 750, 2000 + 300 / 1.1**6),
    ],
)
def test_salvage_is_the_unused_share_of_the_net_cost(lifetime, cost, salvage, others, tmp_path):
    pv = {"lifetime": lifetime, "cost": {"invest": 2000} | cost}
    tables = solved(site(pv, project_years=12, salvage=True, tax_rate=0.4), tmp_path)
    assert tables.cashflows.query("item == 'salvage' and year == 12")["value"].sum() == approx(
        salvage
    )
    assert worth_its_flows(tables, 0.1) == approx(others - salvage / 1.1**12)
    net = tables.cashflows.groupby("year")["value"].sum()
    assert tables.finance["npv"].item() == approx(net @ 1.1**-net.index)
    assert tables.finance["investment"].item() == 2000


@pytest.mark.parametrize(
    ("plant", "cost", "salvage", "paid"),
    [
        ({"size": 1}, {"replace_in": [5]}, False, 1000),
        ({"size": 1, "lifetime": 20}, {"replace_in": [5]}, True, 1000 - 250),
        ({"size": 1, "lifetime": 8}, {"fixed": 500}, True, 2 * 1500 - 750),
        ({"size": {"existing": 0.4}, "lifetime": 20}, {"replace_in": [5]}, False, 600 + 1000),
    ],
)
def test_existing_plant_is_replaced_on_request(plant, cost, salvage, paid, tmp_path):
    plant = source(cost={"invest": 1000, "replace_existing": True} | cost, **plant)
    economics = {"discount_rate": 0, "project_years": 20, "salvage": salvage}
    study = {"technologies": {"site": demand(1), "plant": plant}, "economics": economics}
    tables = solved(study, tmp_path)
    assert worth_its_flows(tables, 0) == approx(paid)
    assert "replace_existing" not in str(tables.notes)


@pytest.mark.parametrize(
    ("lifetime", "cost", "warned"),
    [
        (20, {"replace_in": [5]}, ["replace_in"]),
        (10, {}, ["lifetime"]),
        (20, {}, []),
        (20, {"replace_in": [5], "replace_existing": False}, []),
    ],
)
def test_existing_plant_that_is_not_replaced_gets_a_warning(lifetime, cost, warned):
    plant = source(size=1, lifetime=lifetime, cost={"invest": 1000} | cost)
    result = solve({"site": demand(1), "plant": plant}, economics={"project_years": 20})
    assert result.cost == 0
    assert [
        d.key[-1] for d in study_warnings(result.study) if "replace_existing" in d.message
    ] == warned
