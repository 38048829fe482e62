"""Reserves count only the spare power that something could feed."""

from dataclasses import replace

import pytest
from pytest import approx
from systems import converter, demand, dump, market, solve, source, storage, yearly

from hubfront.assess.audit import audit

# The generator is at full load, and each kW more of it costs 100. The reserve is 20 kW.
VILLAGE = {
    "village": demand(100, "ac"),
    "genset": source("ac", size={"existing": 100}, **yearly(100)),
}
MARGIN = {"covers": {"village": 0.2}}


def held(techs, series=None, margin=None, **sections):
    reserves = sections.pop("reserves", {"margin": MARGIN | (margin or {})})
    solved = solve(VILLAGE | techs, series or {"unused": [0, 0]}, reserves=reserves, **sections)
    assert "AUDIT" not in str(solved.tables.notes)
    return solved


def inverter(efficiency=1, **more):
    return converter({"dc": 1}, {"ac": efficiency}, **(more or yearly(1)))


def engine(**more):
    return converter({"gas": 1}, {"ac": 0.5}, size=50, **more)


@pytest.mark.parametrize("method", ["direct", "decomposition"])
def test_an_inverter_needs_energy_behind_it_for_the_hours(method):
    """20 kW for 2 hours through efficiencies of 0.8 and 0.5 take 100 kWh."""
    techs = {
        "inverter": inverter(0.8),
        "battery": storage("dc", discharge_efficiency=0.5, **yearly(2)),
    }
    solved = held(techs, margin={"hours": 2}, solve={"method": method, "gap": 1e-6})
    assert (solved.size("inverter"), solved.size("battery")) == approx((20, 100), rel=1e-4)


def test_the_audit_finds_an_inverter_with_too_little_behind_it():
    solved = held({"inverter": inverter(), "battery": storage("dc", **yearly(2))})
    design = solved.design()
    less = replace(design, levels={"battery": design.levels["battery"] / 2})
    assert "The reserve margin breaks its supply of dc by 10 kW" in str(audit(less, solved.study))
    assert "breaks its cover by 20 kW" in str(audit(replace(design, states={}), solved.study))


def test_a_loop_does_not_feed_itself():
    rectifier = converter({"ac": 1}, {"dc": 1}, size=50)
    assert held({"inverter": inverter(size=50), "rectifier": rectifier}).size("genset") == approx(
        120
    )


def test_two_inverters_do_not_count_one_battery_twice():
    techs = {
        "one": inverter(size=20),
        "other": inverter(size=20),
        "battery": storage("dc", size=12),
    }
    assert held(techs).size("genset") == approx(108)


def test_a_source_feeds_only_what_it_has_spare():
    techs = {
        "inverter": inverter(size=50),
        "pv": source("dc", availability="sun", size=10),
        "mast": demand(2, "dc"),
    }
    assert held(techs, {"sun": [1, 0.5]}).size("genset") == approx(117)


@pytest.mark.parametrize(
    ("gas", "genset"),
    [
        (market(1, "gas"), 100),
        (market(1, "gas", max=10), 115),
        (market(1, "gas") | {"size": 30}, 105),
        (market(1, "gas", max=10) | {"size": 30}, 115),
    ],
)
def test_a_market_feeds_up_to_its_limits(gas, genset):
    assert held({"engine": engine(), "gas": gas}).size("genset") == approx(genset)


def test_a_market_that_holds_a_reserve_keeps_to_its_highest_power():
    grid = market(1, "ac", max=5) | {"size": 50}
    assert held({"grid": grid}, margin={"by": ["grid", "genset"]}).size("genset") == approx(115)


def test_what_is_flared_could_be_burnt_instead():
    """The engine is too dear to run, so all 30 kW of gas are dumped."""
    techs = {
        "engine": engine(cost={"variable": 1}),
        "digester": source("gas", size=30, must_take=True),
        "flare": dump("gas"),
    }
    assert held(techs).size("genset") == approx(105)


def test_a_chain_is_as_strong_as_its_weakest_link():
    techs = {
        "inverter": inverter(size=50),
        "cell": converter({"hydrogen": 1}, {"dc": 0.5}, size=15),
        "tank": storage("hydrogen", **yearly(1)),
    }
    solved = held(techs)
    assert (solved.size("genset"), solved.size("tank")) == approx((105, 30))


def test_what_a_holder_draws_of_the_reserves_carrier_is_taken_off():
    """Each kW from the cell takes 2 of hydrogen, for which the reformer draws 0.2."""
    techs = {
        "cell": converter({"hydrogen": 1}, {"ac": 0.5}, **yearly(1)),
        "reformer": converter({"gas": 1.5, "ac": 0.1}, {"hydrogen": 1}, size=99),
        "gas": market(1, "gas"),
    }
    assert held(techs).size("cell") == approx(25)


def test_a_mix_is_called_within_its_shares():
    """6 kW of pilot oil are at least a fifth of the fuel, so that is 30 kW, and gives 15."""
    mix = {"fuel": {"gas": {}, "oil": {"min": 0.2}}}
    techs = {
        "engine": converter({"fuel": 1}, {"ac": 0.5}, size=50, mix=mix),
        "gas": market(1, "gas"),
        "oil": market(1, "oil", max=6),
    }
    assert held(techs).size("genset") == approx(105)


def test_a_line_holds_only_what_its_far_end_has_spare():
    techs = {name: tech | {"node": "here"} for name, tech in VILLAGE.items()} | {
        "cable": {
            "kind": "line",
            "carrier": "ac",
            "from": "here",
            "to": "there",
            "size": 50,
            "efficiency": 0.8,
        },
        "farm": demand(10, "ac", node="there"),
        "hydro": source("ac", size=20, node="there"),
    }
    assert held(techs, margin={"by": ["genset", "cable"]}).size("genset") == approx(112)


@pytest.mark.parametrize("most", [None, 1000])
def test_a_unit_that_is_off_holds_what_its_curve_allows(most):
    curve = {"lines": [{"slope": 0.5, "per_size": -0.05}], "min_load": 0.1, "max_load": 0.3}
    techs = {"engine": engine(part_load=curve), "gas": market(1, "gas", max=most)}
    assert held(techs).size("genset") == approx(105)


def test_two_reserves_may_count_the_same_headroom():
    reserves = {"fast": MARGIN, "slow": {"covers": {"village": 0.1}, "hours": 3}}
    assert held({}, reserves=reserves).size("genset") == approx(120)
    techs = {"inverter": inverter(), "battery": storage("dc", **yearly(2))}
    solved = held(techs, reserves=reserves)
    assert (solved.size("inverter"), solved.size("battery")) == approx((20, 30))


@pytest.mark.parametrize(
    "sections",
    [
        {"step": "15min"},
        {"step": "24h"},
        {"time": {"method": "typical_days", "count": 1}},
        {"samples": {"one": {}, "other": {"weight": 3}}},
        {"pathway": {"start": 2030, "stages": 2, "years_per_stage": 1}},
    ],
)
def test_the_energy_behind_an_inverter_does_not_depend_on_the_form_of_time(sections):
    techs = {"inverter": inverter(), "battery": storage("dc", min_level=0.2, **yearly(2))}
    techs["genset"] = source("ac", size=100)
    sizes = held(techs, {"unused": [0] * 48}, **sections).tables.sizes
    assert sizes.query("technology == 'battery'")["size"].max() == approx(25)
