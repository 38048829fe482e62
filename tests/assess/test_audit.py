"""The audit passes solved designs, and names each rule once a design or its study is changed."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from systems import converter, demand, market, solve, source, storage, study_of, time_of, yearly

from hubfront.assess.audit import audit
from hubfront.assess.audit.spans import daily_sums, trailing_sum
from hubfront.model.readout import Design
from hubfront.study.schema.study import Study

# Two days in steps of 6 h. Steam, heat and cold have one supplier each, which must follow them.
SERIES = {
    "load": [4, 2, 2, 6, 4, 2, 2, 6],
    "sun": [0, 1, 1, 0, 0, 1, 0.5, 0],
    "steam": [8, 0, 0, 6, 10, 0, 0, 8],
    "heat": [9, 4, 4, 6, 9, 2, 2, 6],
    "cold": [0, 5, 8, 0, 0, 4, 8, 0],
}
BUILD = {"build": {"ghg": 30}}
TOWN = {
    "load": demand("load"),
    "cars": {"kind": "demand", "carrier": "electricity", "size": 2}
    | {"flexible": {"daily_energy": 6, "max_power": 0.5}},
    "grid": market(0.3, sell={"price": 0.05, "price_for": {"pv": 0.1}}, impacts={"ghg": 0.4})
    | {"size": {"max": 50}, "exclusive": True, **yearly(1)},
    "pv": source(size=20, availability="sun", cost={"invest": 100, "fixed_om": 0.02}),
    "battery": storage(charge_efficiency=0.9, loss_per_hour=0.001, inflow=0.1, power=yearly(1))
    | {"size": {"max": 20}, "exclusive": True, **yearly(1)},
    "steam": demand("steam", "steam"),
    "unit": source("steam", size=10, cost={"variable": 0.01})
    | {"commitment": {"min_load": 0.5, "min_up_hours": 12, "min_down_hours": 12, "start_cost": 2}},
    "heat": demand("heat", "heat"),
    "boiler": converter({"fuel": 1}, {"heat": 0.9}, size={"max": 30}, lifetime=8, impacts=BUILD)
    | {"mix": {"fuel": {"gas": {}, "bio": {"min": 0.25}}}}
    | {"cost": {"invest": 50, "scaling": {"reference": 10, "exponent": 0.7}, "fixed_om": 0.03}},
    "cold": demand("cold", "cold"),
    "chiller": converter({"gas": 1}, {"cold": 1}, lifetime=20)
    | {"part_load": {"lines": [{"slope": 2, "per_size": -0.1}], "min_size": 2, "max_size": 12}}
    | {"cost": {"curve": [{"up_to": 8, "invest": 10}, {"up_to": 12, "invest": 9, "fixed": 20}]}},
    "gas": market(0.05, "gas"),
    "bio": market(0.1, "bio", imported=False),
}
SYSTEM = {name: tech | {"node": "town"} for name, tech in TOWN.items()} | {
    "farm": demand(1, node="farm"),
    "line": {"kind": "line", "carrier": "electricity", "from": "town", "to": "farm"}
    | {"efficiency": 0.8, "size": 2},
}
SECTIONS = {
    "step": "6h",
    "economics": {"discount_rate": 0.05, "project_years": 20},
    "caps": {"ghg": 1e9},  # so that the model counts it
    "indicators": {"fossil": {"flows": {"boiler.gas": 2}}},
}


@pytest.fixture(scope="module")
def town():
    solved = solve(SYSTEM, SERIES, **SECTIONS)
    return solved.design(), solved.study


@pytest.fixture(scope="module")
def sampled():
    """Two samples of two days, of which the second repeats the on/off decisions of the first."""
    unit = source(size=10, commitment={"min_load": 0.5})
    solved = solve(
        {"d": demand("load"), "unit": unit, "grid": market(1)},
        {"load": [9, 9, 8, 4], "high": [12, 12, 12, 12]},
        step="12h",
        time={"method": "typical_days", "count": 1, "storage": "hourly"},
        samples={"usual": {"weight": 9}, "hard": {"series": {"load": "high"}}},
    )
    return solved.design(), solved.study


def changed(study, path, value):
    """``path`` starts at a section or at a technology."""
    data = block = study.model_dump()
    keys = [int(key) if key.isdigit() else key for key in path.split(".")]
    *parents, last = keys if keys[0] in data else ["technologies", *keys]
    for key in parents:
        block = block[key]
    block[last] = value
    return Study.model_validate(data)


def assert_named(violations, words):
    assert any(words in violation for violation in violations), violations


def test_solved_designs_pass(town, sampled):
    assert audit(*town) == []
    assert audit(*sampled) == []


CURVE = "chiller.part_load.0"
TIGHTENED = [
    ("boiler.size.existing", 10, "boiler breaks its existing size by 1 kW"),
    ("boiler.size.max", 7, "boiler breaks its maximum size by 2 kW"),
    ("boiler.size.min", 12, "boiler breaks its minimum size by 3 kW"),
    ("boiler.size.step", 5, "boiler breaks its size step by 1 kW"),
    ("chiller.cost.curve", [{"up_to": 7, "invest": 10}], "end of its cost curve by 1 kW"),
    (f"{CURVE}.min_size", 9, "chiller breaks its size classes: none holds 8 kW"),
    ("load.profile", 2, "load breaks its profile by 4 kW in step 3"),
    ("cars.flexible.daily_energy", 7, "cars breaks its daily energy by 2 kWh on day"),
    ("cars.flexible.max_power", 0.2, "cars breaks its maximum power"),
    ("cars.flexible.min_power", 0.3, "cars breaks its minimum power"),
    ("grid.buy.max", 1, "grid breaks buy.max"),
    ("grid.sell.max", 1, "grid breaks sell.max"),
    ("pv.availability", 0.5, "pv breaks its availability by 10 kW"),
    ("boiler.availability", 0.5, "boiler breaks its availability by 4.5 kW"),
    ("chiller.availability", 0, "chiller breaks its standstill by 8 kW"),
    ("boiler.outputs.heat", "cold", "boiler breaks its standstill by 10 kW"),
    ("unit.full_load_hours", {"max": 3500}, "unit breaks its most full-load hours by 40 kWh"),
    ("unit.full_load_hours", {"min": 3510}, "unit breaks its least full-load hours by 60 kWh"),
    ("battery.full_load_hours", {"min": 8000}, "battery breaks its least full-load hours"),
    ("boiler.cost.discount_rate", 0, "boiler breaks the ledger of cost, item investment"),
    ("unit.must_take", True, "unit breaks must_take by 4 kW in step 3"),
    ("boiler.outputs.heat", 1, "boiler breaks the ratio of fuel to heat by 1 kW"),
    ("boiler.mix.fuel.bio.min", 0.5, "boiler breaks the minimum share of bio by 2.5 kW"),
    ("boiler.mix.fuel.gas.max", 0.5, "boiler breaks the maximum share of gas by 2.5 kW"),
    (f"{CURVE}.lines.0.when_on", 1, "chiller breaks its part-load curve by 1 kW"),
    (f"{CURVE}.lines", [{"slope": 3}, {"slope": 1}], "its part-load curve by 3.6 kW"),
    (f"{CURVE}.min_offset", 5, "minimum load of its curve by 1 kW in step 5"),
    (f"{CURVE}.max_load", 0.75, "maximum load of its curve by 2 kW"),
    ("unit.commitment.min_load", 0.7, "unit breaks its minimum load by 1 kW in step 3"),
    ("unit.commitment.min_up_hours", 13, "unit breaks its minimum up time by 10 kW in step 1"),
    ("unit.commitment.min_down_hours", 13, "unit breaks its minimum down time by 10 kW in step 3"),
    ("unit.commitment.ramp_per_hour", 0.05, "unit breaks its ramp up by 3 kW in step 7"),
    ("unit.commitment.ramp_per_hour", 0.05, "unit breaks its ramp down by 5 kW in step 5"),
    ("boiler.commitment", {"ramp_per_hour": 0.05}, "boiler breaks its ramp down by 4.3 kW"),
    ("battery.charge_efficiency", 0.8, "battery breaks its level equation"),
    ("battery.discharge_efficiency", 0.8, "battery breaks its level equation"),
    ("battery.loss_per_hour", 0.002, "battery breaks its level equation"),
    ("battery.ambient_loss", 0.01, "battery breaks its level equation by 1.197 kWh"),
    ("battery.min_level", 0.1, "battery breaks its minimum level by 2 kWh"),
    ("battery.max_level", 0.9, "battery breaks its maximum level by 2 kWh"),
    ("battery.hours_to_fill", 100, "battery breaks hours_to_fill on discharge"),
    ("battery.chargeable", False, "battery breaks the ban on charging"),
    ("battery.inflow", 0.04, "battery breaks its inflow by 0.06 kW"),
    ("line.efficiency", 0.4, "line breaks its efficiency on sent by 0.5 kW"),
    ("limits.x", {"sizes": {"pv": 2, "unit": 1}, "max": 45}, "Limit x breaks its maximum by 5."),
    ("limits.x", {"sizes": ["pv"], "min": 21}, "Limit x breaks its minimum by 1."),
    ("limits.x", {"flows": ["unit"], "max": 35000}, "Limit x breaks its maximum by 40."),
    ("limits.x", {"flows": ["unit"], "max": 100, "per": "day"}, "maximum by 8 on day 1"),
    ("limits.x", {"flows": {"unit.output": 2}, "min": 170, "per": "day"}, "minimum by 2 on day 0"),
    ("caps.fossil", 1, "The total of fossil breaks its cap"),
    ("caps.grid_dependence", 0.01, "The total of grid_dependence breaks its cap"),
    ("economics.project_years", None, "boiler breaks the ledger of cost, item replacement"),
    ("boiler.cost.scaling.pieces", 5, "boiler breaks the ledger of cost, item investment"),
    ("bio.buy.imported", True, "bio breaks the ledger of imports, item operation: it books 0 "),
]


@pytest.mark.parametrize(("path", "value", "words"), TIGHTENED)
def test_a_tighter_study_is_broken(town, path, value, words):
    design, study = town
    assert_named(audit(design, changed(study, path, value)), words)


# The field of the design, the key within it, its value in step 1, and what the audit should say.
CORRUPTED = [
    ("flows", ("farm", "demand"), 3, "electricity at farm breaks its balance by 2 kW in step 1"),
    ("flows", ("gas", "buy"), -1, "gas breaks the lower bound of 0 on buy by 1 kW in step 1"),
    ("flows", ("gas", "buy"), np.nan, "gas has a flow buy that is missing or not finite"),
    ("flows", ("grid", "buy"), 1, "grid breaks the exclusion of buy and sell by 1 kW in step 1"),
    ("flows", ("grid", "sell"), 99, "grid breaks its connection to sell"),
    ("flows", ("grid", "sell"), 99, "grid breaks the limit on sales at its plain price"),
    ("flows", ("boiler", "heat"), 11, "boiler breaks its size by 2 kW in step 1"),
    ("flows", ("unit", "output"), 3, "unit breaks its online size by 3 kW in step 1"),
    ("flows", ("battery", "charge"), 50, "battery breaks its power size on charge"),
    ("flows", ("line", "sent_back"), 3, "line breaks its size on sent_back by 1 kW in step 1"),
    ("states", ("grid", "sold for pv"), 21, "pv breaks the limit on sales at its own price by 1 "),
    ("states", ("grid", "sold for pv"), 21, "grid breaks the split of its sales"),
    ("states", ("grid", "sold for pv"), -1, "grid breaks the lower bound of 0 on sales for pv"),
    ("states", ("unit", "on"), 0.25, "unit breaks the switching of whole units by 0.25"),
    ("states", ("unit", "online"), 4, "unit breaks the link of online size to on by 4 kW"),
    ("states", ("unit", "online"), 12, "unit breaks the limit of online size to size by 2 kW"),
    ("states", ("chiller", "on"), 0, "chiller breaks the ban on input while off by 2.9 kW"),
    ("states", ("battery", "inflow"), -1, "battery breaks the limit of spill to inflow by 1 kW"),
    ("levels", "battery", 30, "battery breaks its level equation"),
]


@pytest.mark.parametrize(("field", "key", "value", "words"), CORRUPTED)
def test_a_corrupted_design_is_caught(town, field, key, value, words):
    design, study = deepcopy(town[0]), town[1]
    getattr(design, field)[key][1] = value
    assert_named(audit(design, study), words)


@pytest.mark.parametrize(("name", "ways"), [("battery", "charge"), ("line", "sent_back")])
def test_stores_and_lines_may_be_exclusive(town, name, ways):
    design, study = deepcopy(town[0]), town[1]
    design.flows[name, ways][:] = 1
    assert_named(audit(design, changed(study, f"{name}.exclusive", True)), "the exclusion of")


def test_an_existing_unit_in_no_size_class_must_idle(town):
    study = changed(changed(town[1], "chiller.size", 8), f"{CURVE}.min_size", 9)
    assert_named(audit(town[0], study), "chiller breaks idling outside its size classes by 8 kW")


def test_every_entry_of_the_ledger_is_recomputed(town):
    design, study = town
    booked = design.ledger[design.ledger["value"] != 0]
    assert booked["item"].nunique() == 11
    assert set(booked["account"]) == {*study.accounts, "investment"}
    for row in booked.itertuples():
        for factor in (0.99, 1.01):
            ledger = design.ledger.copy()
            ledger.loc[row.Index, "value"] *= factor
            (violation,) = audit(replace(design, ledger=ledger), study)
            assert (
                f"{row.technology} breaks the ledger of {row.account}, item {row.item}" in violation
            )


def test_an_extension_is_taken_as_given_but_counts_towards_a_cap(town):
    design, study = town
    ledger = design.ledger.copy()
    ledger.loc[len(ledger)] = ["cost", "grid", "extension", 1e6]
    design = replace(design, ledger=ledger)
    assert audit(design, study) == []
    assert_named(audit(design, changed(study, "caps.cost", 1e6)), "cost breaks its cap")


def test_either_piece_applies_at_a_border(town):
    # At 8 kW the first piece costs 80 and the second 92.
    design, study = town
    at_border = (design.ledger["technology"] == "chiller") & (design.ledger["item"] == "investment")
    for cost, count in ((92, 0), (86, 1)):
        ledger = design.ledger.copy()
        ledger.loc[at_border, "value"] *= cost / 80
        assert len(audit(replace(design, ledger=ledger), study)) == count


def test_on_off_decisions_repeat(sampled):
    design, study = deepcopy(sampled[0]), sampled[1]
    design.states["unit", "on"][3] = 1
    assert_named(audit(design, study), "repetition of on/off decisions by 1 units in step 3")


def test_a_limit_holds_in_each_sample_and_a_cap_in_their_mean(sampled):
    design, study = sampled
    limit = {"flows": ["unit"], "max": 9 * 8760}
    assert audit(design, changed(study, "limits.x", limit)) == [
        "Limit x breaks its maximum by 8760 in sample hard."
    ]
    mean = (0.9 * 13 / 4 + 0.1 * 2) * 8760
    assert audit(design, changed(study, "caps.imports", mean)) == []
    assert_named(audit(design, changed(study, "caps.imports", mean - 5)), "its cap by 5 kWh/a")


def stated(unit, output, on=None, starts=0):
    """A source that alone meets a demand, with no solver involved."""
    study, table = study_of({"d": demand("load"), "unit": unit}, {"load": output})
    size, output = study.assets["unit"].size, np.array(output, dtype=float)
    states = (
        {("unit", "on"): np.array(on), ("unit", "online"): size.step * np.array(on)} if on else {}
    )
    ledger = pd.DataFrame(
        [{"account": "cost", "technology": "unit", "item": "starts", "value": starts}]
    )
    flows = {("d", "demand"): output, ("unit", "output"): output.copy()}
    return Design(time_of(study, table), {"unit": size.existing}, flows, states, {}, ledger), study


@pytest.mark.parametrize(
    ("size", "swapped", "words"),
    [(30, 10, None), (30, 0, "item starts"), (30, 11, "item starts"), (20, 0, "its ramp up")],
)
def test_swapping_whole_units_widens_a_ramp_and_costs_starts(size, swapped, words):
    # Two units stay on. A ramp of 3 kW grows to the 7 kW needed only if a third takes over.
    rules = {"min_load": 0.5, "ramp_per_hour": 0.1, "start_cost": 1}
    unit = source(size={"existing": size, "max": size, "step": 10}, commitment=rules)
    violations = audit(*stated(unit, [10, 17], on=[2, 2], starts=swapped * 8760))
    if words:
        assert_named(violations, words)
    else:
        assert violations == []


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize(("error", "broken"), [(5e-7, False), (5e-5, True)])
def test_noise_passes_and_errors_do_not_in_any_unit(scale, error, broken):
    design, study = stated(source(size=2 * scale), [scale, 0])
    design.flows["unit", "output"][:] += error * scale
    assert bool(audit(design, study)) == broken


@pytest.mark.parametrize("scale", [1e-6, 1, 1e3])
@pytest.mark.parametrize(
    ("size", "keys", "words"),
    [
        ({}, {}, None),
        ({}, yearly(0, fixed=1000), "the ledger of cost, item investment"),
        ({"min": 20}, {}, "its minimum size"),
        ({}, {"commitment": {"min_load": 0.5}}, "its minimum load"),
    ],
)
def test_a_huge_maximum_waives_nothing(scale, size, keys, words):
    size = {key: scale * value for key, value in size.items()} | {"max": 1e9}
    design, study = stated(source(size=size, **keys), [10 * scale, 2 * scale])
    design.sizes["unit"] = 10 * scale
    design.states.update({("unit", "on"): np.ones(2), ("unit", "online"): np.full(2, 10 * scale)})
    violations = audit(design, study)
    assert len(violations) == bool(words) + ("cost" in keys)  # which is an investment too
    assert not words or words in violations[0]


@pytest.mark.parametrize("kilowatt", [1e-6, 1, 1e3])
@pytest.mark.parametrize(("error", "broken"), [(1e-7, False), (0.01, True)])
def test_a_small_carrier_beside_a_large_one_is_checked(kilowatt, error, broken):
    system = {"d": demand(1e6 * kilowatt), "grid": market(0, imported=False)}
    system |= {"home": demand(kilowatt, "heat"), "pump": converter({"electricity": 1}, {"heat": 4})}
    study, table = study_of(system)
    flows = {("d", "demand"): 1e6, ("grid", "buy"): 1e6 + 0.25, ("home", "demand"): 1}
    flows |= {("pump", "heat"): 1, ("pump", "electricity"): 0.25}
    flows = {key: np.array([kilowatt * value]) for key, value in flows.items()}
    ledger = pd.DataFrame(columns=["account", "technology", "item", "value"])
    design = Design(time_of(study, table), {"pump": kilowatt * (1 - error)}, flows, {}, {}, ledger)
    assert ["pump breaks its size" in violation for violation in audit(design, study)] == [
        True
    ] * broken


@pytest.mark.parametrize("hours", [0, 6, 7, 20, 500])
@pytest.mark.parametrize("linking", ["independent", "linked"])
def test_the_recent_past_is_a_walk_back_along_the_chain(linking, hours):
    rng = np.random.default_rng(0)
    settings = {"method": "typical_days", "count": 2, "segments": 3, "storage": linking}
    system = {"d": demand("load"), "grid": market(1)}
    time = time_of(*study_of(system, {"load": rng.random(18)}, "6h", time=settings))
    values = rng.random(len(time.chain))
    assert trailing_sum(time, values, hours) == approx(time.within(hours) @ values)


def test_days_are_joined_by_a_step_through_midnight_and_the_last_may_be_short():
    system, settings = {"d": demand("load"), "grid": market(1)}, {"method": "resample", "hours": 18}
    time = time_of(*study_of(system, {"load": [1] * 14}, "6h", time=settings))
    energy, days = daily_sums(time, np.arange(5))
    assert (energy.tolist(), days.tolist()) == ([108, 48], [3, 0.5])
