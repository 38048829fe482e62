"""Survival: what a controller without foresight carries, whatever the order of the study."""

import itertools

import numpy as np
import pytest
from product import run_data
from pytest import approx
from scipy.optimize import linprog
from systems import converter, demand, market, solve, source, storage, study_of, time_of, yearly

from hubfront.assess.resilience.simplex import maximise
from hubfront.assess.resilience.survival import survival
from hubfront.model.readout import Design, OperatedYear

FOR_GOOD = 14 * 24
GAS = {"gas": market(0.08, "gas")}
HEATED = GAS | {
    "ward": demand(50),
    "rooms": demand(40, "heat"),
    "heater": converter({"electricity": 1}, {"heat": 1}, size=40),
    "boiler": converter({"gas": 1}, {"heat": 0.8}, size=40),
    "genset": converter({"gas": 1}, {"electricity": 0.32}, size=60),
}


def shares(techs, series=None, step="h", levels=None, **storm):
    """Of a design with the sizes that exist, whose stores are full unless ``levels`` says less."""
    grid = market(0.2) | {"node": "a" if "a" in techs else None}
    outages = {"storm": {"of": "grid", **storm}}
    study, table = study_of(techs | {"grid": grid}, series, step, outages=outages)
    sizes = {name: asset.size.existing for name, asset in study.assets.items()}
    held = {name: np.full(len(table), size) for name, size in (sizes | (levels or {})).items()}
    design = Design(time_of(study, table), sizes, {}, {}, held, None)
    return survival([OperatedYear(None, study, design)])["share"].tolist()


def hours(techs, **more):
    """The mean, which is the same in the opposite order."""
    forwards = shares(techs, **more)
    assert shares(dict(reversed(techs.items())), **more) == forwards
    return sum(forwards)


def line(start, end, size, **more):
    return {"kind": "line", "carrier": "electricity", "from": start, "to": end, "size": size} | more


def genset(size, efficiency=0.5, **more):
    return converter({"gas": 1}, {"electricity": efficiency}, size=size, **more)


def test_the_boiler_leaves_the_generator_to_the_ward_in_every_order():
    for order in itertools.permutations(["rooms", "ward", "heater", "boiler"]):
        assert sum(shares({name: HEATED[name] for name in order} | HEATED)) == FOR_GOOD


def test_an_outage_without_a_price_is_built_beside_a_fuel_that_has_one(tmp_path):
    study = {"technologies": HEATED | {"grid": market(0.2)}, "time": {"step_hours": 24}}
    storm = {"of": "grid", "survive_hours": 12}
    tables = run_data(study | {"outages": {"storm": storm}}, tmp_path).tables
    assert tables.survival["share"].sum() == FOR_GOOD
    assert tables.front["cost"].item() == approx(50 * 8760 * (0.2 + 0.08))


def test_a_stock_is_burnt_where_it_gives_most():
    """The CHP unit takes 100 kW for both loads. The generator and the boiler would take 150."""
    techs = HEATED | {
        "ward": demand(32),
        "chp": converter({"gas": 1}, {"electricity": 0.32, "heat": 0.4}, size=32),
    }
    assert hours(techs, stocks={"gas": 1000}) == 10


def test_a_heat_store_is_drawn_before_the_battery_that_the_lights_need():
    techs = {
        "lights": demand(10),
        "rooms": demand(30, "heat"),
        "pump": converter({"electricity": 1}, {"heat": 3}, size=30),
        "battery": storage(size=100),
        "tank": storage("heat", size=300),
    }
    assert hours(techs) == 10


def test_two_stores_share_a_load_that_neither_could_carry():
    """The large one gives its 60 kW throughout, and the small one 40 kW for 5 hours."""
    techs = {
        "site": demand(100),
        "large": storage(size=600, hours_to_fill=10, discharge_efficiency=0.9),
        "small": storage(size=200, hours_to_fill=2),
    }
    assert hours(techs) == 5


def test_a_fuel_cell_refills_the_battery_between_the_peaks():
    """The mean load of 30 kW draws 600 kWh of hydrogen in 20 h, and the battery gives one more."""
    techs = {
        "site": demand("load"),
        "cell": converter({"hydrogen": 1}, {"electricity": 1}, size=30),
        "cavern": storage("hydrogen", size=600),
        "battery": storage(size=20),
    }
    assert shares(techs, {"load": [10, 50]})[19] == 1


def test_a_generator_refills_the_battery_from_its_stock():
    techs = GAS | {"site": demand("load"), "genset": genset(30), "battery": storage(size=20)}
    assert shares(techs, {"load": [10, 50]}, stocks={"gas": 1200})[19] == 1


def test_a_stock_is_rationed_if_the_outage_is_designed_for():
    """The battery gives only half of the load. Burnt at once, the stock lasts for 2 hours."""
    techs = GAS | {
        "site": demand(100),
        "genset": genset(100),
        "battery": storage(size=500, hours_to_fill=10),
    }
    assert hours(techs, stocks={"gas": 400}) == 2
    assert hours(techs, stocks={"gas": 400}, survive_hours=4) == 4


def test_a_node_leaves_the_shared_generator_to_the_node_that_has_no_other():
    techs = {
        "a": demand(50, node="a"),
        "b": demand(45, node="b"),
        "shared": source(size=50, node="hub"),
        "spare": source(size=50, node="end"),
        "to_a": line("hub", "a", 50),
        "to_b": line("hub", "b", 50, efficiency=0.9),
        "from_end": line("a", "end", 50),
    }
    assert hours(techs) == FOR_GOOD
    assert hours(techs | {"b": demand(46, node="b")}) == 0


def test_halves_of_a_store_last_as_the_whole_however_they_share_its_energy():
    half = storage(size=100, hours_to_fill=2, loss_per_hour=0.001)
    techs = {"site": demand(80), "one": half, "other": half}
    assert hours(techs, levels={"one": 100, "other": 0}) == 1


def test_an_idle_store_counts_as_full_since_that_costs_nothing():
    """A store that leaks costs something to keep full, so its level stands."""
    techs = {"site": demand(10), "battery": storage(size=50)}
    assert hours(techs, levels={"battery": 0}) == 5
    assert hours(techs, levels={"battery": 0}, start_levels={"battery": 20}) == 2
    techs["battery"] = storage(size=50, loss_per_hour=0.01)
    assert hours(techs, levels={"battery": 0}) == 0


def test_only_the_units_that_are_needed_burn_their_idling_fuel():
    """One unit of 50 kW takes (40 + 10) ÷ 0.5 = 100 kW of gas. With both on, it would be 120."""
    curve = {"lines": [{"slope": 0.5, "when_on": -10}]}
    units = genset({"existing": 100, "max": 100, "step": 50}, part_load=curve)
    assert hours(GAS | {"site": demand(40), "genset": units}, stocks={"gas": 600}) == 6
    pair = {name: genset(50, part_load=curve) for name in ("one", "other")}
    assert hours(GAS | {"site": demand(40)} | pair, stocks={"gas": 600}) == 6


def test_a_mix_keeps_to_its_shares():
    """At most 30 % of the 100 kW of fuel may be biogas, so the stock gives 70 kW."""
    mix = {"fuel": {"gas": {}, "biogas": {"max": 0.3}}}
    techs = GAS | {
        "site": demand(50),
        "digester": source("biogas", size=500),
        "genset": converter({"fuel": 1}, {"electricity": 0.5}, size=50, mix=mix),
    }
    assert hours(techs, stocks={"gas": 700}) == 10


def test_a_river_that_would_spill_spares_the_stock():
    techs = GAS | {
        "site": demand(50),
        "genset": genset(50),
        "dam": storage(size=10, inflow=40, chargeable=False),
    }
    assert hours(techs, stocks={"gas": 200}) == 11


@pytest.mark.parametrize("step", ["15min", "90min", "3h", "24h"])
def test_survival_is_counted_in_hours_whatever_the_step(step):
    techs = {"site": demand("load"), "battery": storage(size=135)}
    assert hours(techs, series={"load": [10] * 8}, step=step) == 13


def test_a_survival_time_that_ends_within_a_step_asks_for_no_more():
    """4 h of 10 kW are required. The other 44 h cost less to lose than to store."""
    techs = {"site": demand("load"), "grid": market(0.1), "battery": storage(**yearly(5))}
    storm = {"of": "grid", "survive_hours": 4, "hours": {48: 1}, "lost_load": 1}
    solved = solve(techs, {"load": [10, 10]}, step="24h", outages={"storm": storm})
    assert solved.size("battery") == approx(40) and "AUDIT" not in str(solved.tables.notes)
    assert solved.tables.outages["lost"].item() == approx(440)


def test_the_peak_start_counts_a_sized_demand_with_its_size():
    """The 20 cars of 5 kW in hour 3 are more than the site's 30 kW in hour 1."""
    techs = {"site": demand("load"), "cars": demand("plug", size=20), "grid": market(0.1)}
    storm = {"of": "grid", "hours": 1, "lost_load": 1}
    solved = solve(techs, {"load": [30, 0, 0], "plug": [0, 0, 5]}, outages={"storm": storm})
    assert solved.tables.outages["lost"].item() == approx(100)


def test_a_curve_that_ends_below_the_size_limits_the_plant_in_an_outage():
    """It gives 80 % of its size at most. There, 40 kW of 50 take (40 + 5) ÷ 0.5 = 90 kW of gas."""
    curve = {"lines": [{"slope": 0.5, "per_size": -0.1}], "max_load": 0.8}
    plant = genset({"max": 100}, part_load=curve, **yearly(1))
    techs = {"site": demand(40), "grid": market(0.01), "gas": market(1, "gas"), "genset": plant}
    storm = {"of": "grid", "survive_hours": 2, "hours": 2, "lost_load": 9, "stocks": {"gas": 180}}
    solved = solve(techs, outages={"storm": storm})
    assert solved.cost == approx(40 * 87.6 + 50 + 180) and "AUDIT" not in str(solved.tables.notes)
    assert solved.tables.survival["share"].tolist() == [1, 1]


def test_only_a_size_class_that_can_be_built_counts_in_an_outage():
    classes = [
        {"lines": [{"slope": 0.2}], "max_size": 10},
        {"lines": [{"slope": 0.5}], "min_size": 10},
    ]
    techs = GAS | {"site": demand(40), "grid": market(0.1), "genset": genset(40, part_load=classes)}
    solved = solve(
        techs, outages={"storm": {"of": "grid", "survive_hours": 2, "stocks": {"gas": 160}}}
    )
    assert solved.tables.survival["share"].tolist() == [1, 1]


def test_each_form_of_demand_is_critical_as_if_it_did_not_respond():
    """For 2 hours: 10 kW that could be shed, 20 that could be shifted, and 3 cars of 2 kW each."""
    techs = {
        "kiln": demand(10, shed={"price": 5}),
        "pumps": demand(20, shift={"hours": 3}),
        "cars": demand(None, flexible={"daily_energy": 48}, size=3),
        "grid": market(0.1),
        "battery": storage(power=yearly(1), **yearly(1)),
    }
    solved = solve(
        techs, {"unused": [0] * 24}, outages={"storm": {"of": "grid", "survive_hours": 2}}
    )
    assert (solved.size("battery"), solved.size("battery.power")) == approx((72, 36))
    assert solved.tables.survival["share"].tolist() == [1, 1]


def test_typical_days_keep_the_outage_on_the_original_steps():
    load = [10] * 72
    load[30:32] = 40, 25
    techs = {"site": demand("load"), "grid": market(0.1), "battery": storage(**yearly(1))}
    storm, time = {"of": "grid", "survive_hours": 2}, {"method": "typical_days", "count": 1}
    solved = solve(techs, {"load": load}, outages={"storm": storm}, time=time)
    assert solved.size("battery") == approx(65)
    assert solved.tables.survival["share"].tolist()[:2] == [1, 1]


@pytest.mark.parametrize("seed", range(12))
def test_a_random_site_survives_alike_when_shuffled_renamed_and_split(seed):
    draw, carriers = np.random.default_rng(seed), ["electricity", "heat", "gas"]
    techs = GAS | {"site": demand("load"), "rooms": demand(10, "heat")}
    techs["pv"] = source(availability="sun", size=40)
    for number, (taken, given) in enumerate([(2, 0), (2, 1), (0, 1), (0, 2)]):
        ratios = {carriers[taken]: 1}, {carriers[given]: draw.choice([0.5, 0.9])}
        techs[f"plant{number}"] = converter(*ratios, size=float(draw.choice([10, 30])))
    for number in range(3):
        size, rate = float(draw.choice([40, 100])), float(draw.choice([1, 5]))
        techs[f"store{number}"] = storage(carriers[draw.integers(2)], size=size, hours_to_fill=rate)
    series = {"load": draw.choice([10, 20, 45], 6), "sun": draw.choice([0, 0.2, 1], 6)}
    whole = shares(techs, series, stocks={"gas": 300})

    shuffled = [techs[name] for name in draw.permutation(list(techs)) if name != "gas"]
    halves = [
        part
        for tech in shuffled
        for part in ([tech | {"size": tech["size"] / 2}] * 2 if "size" in tech else [tech])
    ]
    renamed = {f"t{number}": tech for number, tech in enumerate(halves)} | GAS
    assert whole[0] and shares(renamed, series, stocks={"gas": 300}) == whole


def test_the_batched_simplex_agrees_with_highs():
    draw = np.random.default_rng(0)
    matrix = draw.choice([-1, -0.5, 0, 0, 0.9, 1], (60, 4, 7))
    supply, upper = draw.choice([0.0, 0, 1], (60, 4)), draw.choice([0.0, 1, 3], (60, 7))
    objectives = np.array([[1.0, 1, 0, 0, 0, 0, 0], [0, 0, 1, -1, 2, -1, 0]])
    weights = np.array([1e4, 1]) @ objectives
    for a, b, most, x in zip(
        matrix, supply, upper, maximise(matrix, supply, upper, objectives), strict=True
    ):
        best = linprog(-weights, -a, b, bounds=np.c_[0 * most, most]).x
        assert (b + a @ x >= -1e-9).all() and objectives @ x == approx(objectives @ best, abs=1e-7)
