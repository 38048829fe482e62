"""Pathways small enough to work out by hand. Stages are of five years from 2020, at no interest."""

import math
import os

import numpy as np
import pytest
from pytest import approx
from random_systems import random_system
from running import long
from systems import YEAR, compiled, converter, demand, market, solve, source, storage, study_of

from hubfront import InputError
from hubfront.assess.tables.front import Tables
from hubfront.front.anchors import anchor
from hubfront.model.network import assign
from hubfront.model.periods import with_periods
from hubfront.solve.api import Optimiser, Options, Request
from hubfront.solve.problem.relaxation import relax_schedule
from hubfront.solve.tuning import BENDERS, STRATEGY, TREE

COST, NO_CAP = np.array([1.0]), np.array([np.inf])


def stages(count, **more):
    return {"start": 2020, "stages": count, "years_per_stage": 5, **more}


def pathway(technologies, count, series=None, keys=None, **sections):
    solved = solve(technologies, series, pathway=stages(count, **keys or {}), **sections)
    assert not [note for note in solved.tables.notes if "AUDIT" in note]
    return solved


def built(solved, name, point=0):
    rows = solved.tables.vintages.query("technology == @name and point == @point and not existing")
    return rows.groupby("build_year")["size"].first().to_dict()


def installed(solved, name):
    return solved.tables.sizes.query("technology == @name and point == 0")["size"].tolist()


def test_existing_plant_retires_and_is_replaced_again_and_again():
    size = {"existing": 10, "max": 10}
    plant = source(size=size, build_year=2015, lifetime=10, cost={"invest": 100})
    solved = pathway({"d": demand(10), "plant": plant}, 4)
    # With an inclusive end of life (Eq. 4 as printed) it would be one unit, in 2030.
    assert built(solved, "plant") == approx({2025: 10, 2035: 10})
    by_stage = solved.tables.costs.groupby("year")["value"].sum()
    assert by_stage.to_dict() == approx({2025: 500, 2030: 500, 2035: 500, 2020: 0})
    assert solved.front["cost"].item() == approx(1500)


def test_a_bare_size_is_never_replaced_and_pays_upkeep_while_it_lasts():
    old = source(size=10, lifetime=5, cost={"invest": 100, "fixed_om": 0.1})
    solved = pathway({"d": demand(10), "old": old, "grid": market(1)}, 2)
    assert installed(solved, "old") == [10, 0]
    assert solved.cost == solved.front["cost"].item() == approx(5 * 100 + 5 * 10 * YEAR)


def test_a_converter_loses_yield_but_a_new_one_has_that_of_its_year():
    ratios = {"gas": 1}, {"electricity": {2020: 0.4, 2030: 0.6}}
    engine = converter(*ratios, cost={"invest": 1e6}, lifetime=10, degradation=0.02)
    load = demand({2020: 10, 2025: 14})
    solved = pathway({"d": load, "engine": engine, "gas": market(0.1, "gas")}, 2)
    assert built(solved, "engine") == approx({2020: 10, 2025: 4})
    fuel = 10 / 0.4 + 10 / (0.4 * 0.98**5) + 4 / 0.5
    assert solved.cost == approx(5 * (24 * 1e5 + 0.1 * YEAR * fuel))


def test_a_battery_fades_as_in_the_papers_table_a6_and_a_source_yields_less():
    battery = storage(size=10_000, lifetime=12, degradation=0.01667)
    pv = source(size=10, lifetime=30, degradation=0.01)
    solved = pathway({"d": demand(10), "grid": market(1), "battery": battery, "pv": pv}, 4)
    assert installed(solved, "battery") == approx([10_000, 9193, 8452, 0], abs=1)
    assert installed(solved, "pv") == [10] * 4
    assert solved.cost == approx(5 * YEAR * sum(10 - 10 * 0.99**age for age in (0, 5, 10, 15)))


def test_learning_pays_for_waiting_and_scale_for_building_at_once():
    load = {"d": demand({2020: 10, 2025: 40})}
    cost = {"invest": 100, "learning": 0.04}
    waits = pathway(load | {"unit": source(cost=cost, lifetime=10)}, 2)
    assert built(waits, "unit") == approx({2020: 10, 2025: 30})
    assert waits.cost == approx(10 * 100 + 30 * 100 * math.exp(-0.2) / 2)

    cost = {"invest": 100, "scaling": {"reference": 10, "exponent": 0.2, "pieces": 2}}
    once = pathway(load | {"unit": source(size={"min": 10, "max": 40}, cost=cost, lifetime=10)}, 2)
    assert built(once, "unit") == approx({2020: 40})
    assert once.cost == approx(1000 * 4**0.2)


def test_a_series_follows_its_path_and_cost_is_discounted_but_emissions_are_not():
    system = {"d": demand("load"), "grid": market(1, impacts={"ghg": 2})}
    scales = {"load": {2020: 1, 2030: 3}}
    solved = pathway(system, 2, {"load": [1, 3]}, {"discount_rate": 0.1}, scales=scales)
    years = [(2 if n < 5 else 4) * YEAR for n in range(10)]
    assert solved.cost == approx(sum(energy / 1.1**n for n, energy in enumerate(years)))
    assert solved.tables.impacts["value"].sum() == approx(2 * sum(years))
    assert set(solved.tables.totals["unit"]) >= {"EUR", "kg CO2-eq"}


CLEAN_LATER = {
    "d": demand(1),
    "coal": market(1, impacts={"ghg": 1}),
    "green": market({2020: 5, 2025: 2}, impacts={"ghg": 0}),
}


def test_a_budget_is_spent_where_abatement_is_dear_but_a_cap_holds_in_each_stage():
    assert pathway(CLEAN_LATER, 2, keys={"budgets": {"ghg": 5 * YEAR}}).cost == approx(15 * YEAR)
    assert pathway(CLEAN_LATER, 2, caps={"ghg": {2020: YEAR / 2, 2025: 0}}).cost == approx(
        25 * YEAR
    )


def test_the_front_of_total_cost_against_cumulative_emissions():
    front = pathway(CLEAN_LATER, 2, objectives=["cost", "ghg"], front={"points": 3}).front
    assert front[["cost", "ghg"]].to_numpy() / YEAR == approx(
        np.array([[10, 10], [15, 5], [35, 0]]), abs=1e-3
    )
    assert front["absolute_gap"].max() < 1


def test_without_foresight_a_plant_is_built_that_a_later_cap_strands():
    dirty = source(cost={"invest": 15}, lifetime=10, impacts={"operation": {"ghg": 1 / YEAR}})
    system = {"d": demand(1), "dirty": dirty, "clean": source(cost={"invest": 20}, lifetime=10)}
    caps = {"ghg": {2020: 9, 2025: 0}}
    assert pathway(system, 2, caps=caps).cost == approx(20)
    blind = pathway(system, 2, keys={"foresight": "myopic"}, caps=caps)
    assert blind.cost == approx(15 + 10) and built(blind, "clean") == approx({2025: 1})
    assert blind.front[["bound", "gap"]].isna().all(axis=None)


def test_units_are_switched_one_by_one_and_share_limits():
    # One unit of 20 could not serve the 6 kW hour. The old and the new together can.
    rules = {"commitment": {"min_load": 0.5}, "lifetime": 20, "cost": {"invest": 1}}
    unit = source(size={"existing": 10, "max": 50}, **rules)
    system = {"d": demand("load"), "unit": unit, "grid": market(1)}
    assert pathway(system, 1, {"load": [6, 20]}).cost == approx(5 * 10 / 20)
    limits = {"site": {"sizes": ["unit"], "max": 19}, "fuel": {"flows": ["unit"], "max": 12 * YEAR}}
    limited = pathway(system, 1, {"load": [6, 20]}, limits=limits)
    assert installed(limited, "unit") == approx([18])


def test_the_network_has_investment_periods():
    pv = source(availability="sun", cost={"invest": 1}, lifetime=5)
    system = {"d": demand({2020: 1, 2025: 3}), "pv": pv, "battery": storage(size=9)}
    solved = pathway(system, 2, {"sun": [1, 0]})
    networks, readout = solved.built.network, solved.built.readout
    parts = readout.parts_of(solved.points[0].solution.x)[1:]
    for stage in zip(networks, readout.books.readouts[1:], parts, strict=True):
        assign(*stage)
    n = with_periods(networks, solved.study.pathway)
    assert n.investment_periods.tolist() == [2020, 2025]
    assert n.generators_t.p["pv"].tolist() == approx([2, 0, 6, 0])
    assert (n.generators_t.p_max_pu["pv"] * n.generators.p_nom_opt["pv"]).tolist() == approx(
        [2, 0, 6, 0]
    )
    assert n.loads_t.p_set["d"].tolist() == [1, 1, 3, 3]


@pytest.mark.parametrize(
    ("plant", "sections", "words"),
    [
        ({"size": 5, "build_year": 2000, "lifetime": 10}, {}, "retired by 2020"),
        ({"size": 5, "build_year": 2021}, {}, "after the pathway's start"),
        ({"size": {2020: 1, 2025: 2}, "lifetime": 9}, {}, "cannot follow a path"),
        ({"availability": {2020: 1, 2025: -1}}, {}, "availability in 2025 is -1"),
        ({}, {"references": {"a": {}}}, "one per stage"),
    ],
)
def test_what_a_pathway_cannot_mean_is_refused(plant, sections, words):
    with pytest.raises(InputError, match=words):
        study_of({"d": demand(1), "plant": source(**plant)}, pathway=stages(2), **sections)


@long
@pytest.mark.parametrize("seed", range(int(os.environ.get("HUBFRONT_SEEDS", "0"))) or [4])
def test_every_bound_is_a_bound_and_the_pathway_passes_its_audit(seed, tune):
    technologies, series, sections = random_system(seed, integers=True)
    sections["economics"].pop("project_years", None)
    for tech in technologies.values():
        tech |= {"degradation": 0.02} if "lifetime" in tech else {}
    sections |= {"objectives": ["cost"], "scales": {"load": {2020: 1, 2025: 1.3}}}
    study, table = study_of(technologies, series, pathway=stages(2), **sections)
    model, readout, _ = compiled(study, table)
    tune(STRATEGY, pathway_models=1)
    tune(TREE, max_nodes=3)
    tune(BENDERS, many_cuts=0, many_integers=0)  # so that the aggregated master is used
    options = Options(gap=0.01, method="decomposition", block_steps=6, time_limit=300)
    point = anchor(model.optimiser(options), 0)
    direct = Optimiser(model.problem, Options(method="direct", gap=1e-4, time_limit=10))
    best = direct.minimise(Request(COST, NO_CAP, point.solution.x))
    tables = Tables.of([point], [point], readout, study)
    lower = tables.bounds.query("kind == 'lower'")
    assert {"aggregation", "relaxation"} <= set(lower["source"])
    assert lower["value"].max() <= best.values[0] * (1 + 1e-6)
    assert best.bound <= point.values[0] * (1 + 1e-6)
    assert tables.costs["value"].sum() == approx(point.values[0])
    assert "5 typical days" in set(tables.bounds.query("kind == 'reduced'")["source"])
    assert not [note for note in tables.notes if "AUDIT" in note]


@pytest.mark.parametrize(("others", "reduced"), [({"grid": market(1)}, 90), ({}, 120)])
def test_a_first_pathway_grows_to_the_peak_that_its_small_model_misses(others, reduced, tune):
    """A lone unit's peak is a bound on its size, which the small model keeps."""
    tune(STRATEGY, small_columns=0)
    unit = source(size={"min": 1, "max": 50}, commitment={"min_load": 0.2}, lifetime=10)
    system = {"d": demand("load"), "unit": unit | {"cost": {"invest": 10}}, **others}
    sections = {"pathway": stages(2), "time": {"method": "resample", "hours": 4}}
    sections["solve"] = {"certify": True}
    study, table = study_of(system, {"load": [8, 8, 8, 12] * 6}, **sections)
    found = compiled(study, table)[0].optimiser(Options(gap=0.01)).minimise(Request(COST, NO_CAP))
    first = {mark.kind: mark.value for mark in found.history[::-1]}
    assert (first["reduced"], first["upper"]) == approx((reduced, 120), rel=0.002)


def test_aggregation_stays_a_relaxation_where_waste_is_of_use():
    # Gas must be burnt, and there is no other way to be rid of it: the worn engine is the better.
    engine = converter({"gas": 1}, {"electricity": 0.5}, lifetime=10, degradation=0.1)
    engine |= {"size": {"existing": 1, "max": 2}, "build_year": 2015, "cost": {"invest": 1}}
    system = {"d": demand(1), "engine": engine, "gas": market(-1, "gas", max=9)}
    study, table = study_of(system, pathway=stages(1))
    model = compiled(study, table)[0]
    problems = model.problem, relax_schedule(model.staging.smaller_models(24, 1).aggregated())[0]
    exact, loose = (
        Optimiser(p, Options(method="direct")).minimise(Request(COST, NO_CAP)).values[0]
        for p in problems
    )
    assert exact == approx(-5 * YEAR / (0.5 * 0.9**5))
    assert loose <= exact  # at the best efficiency alone it would be -5 × 8760 × 2


def test_aggregation_lets_a_source_switch_off_if_its_build_year_did():
    mill = {"kind": "source", "carrier": "electricity", "must_take": True, "size": 2}
    mill |= {"lifetime": 20, "commitment": {"min_load": {2020: 0.5, 2025: 0}}}
    system = {"d": demand(1), "mill": mill, "grid": market(0.1) | {"sell": {"price": -1}}}
    study, table = study_of(system, pathway=stages(2))
    model = compiled(study, table)[0]
    problems = model.problem, relax_schedule(model.staging.smaller_models(24, 1).aggregated())[0]
    exact, loose = (
        Optimiser(p, Options(method="direct")).minimise(Request(COST, NO_CAP)).values[0]
        for p in problems
    )
    assert exact == approx(10 * YEAR * 0.1)
    assert loose <= exact  # made to run in 2025, it would pay 5 × 8760 for its surplus


@pytest.mark.parametrize("storage_method", ["independent", "superposed"])
def test_a_pathway_on_typical_days(storage_method):
    battery = storage(cost={"invest": 1}, lifetime=5)
    system = {"d": demand(1), "grid": market("price"), "battery": battery}
    time = {"method": "typical_days", "count": 1, "storage": storage_method}
    solved = pathway(system, 2, {"price": [1, 3] * 3}, time=time, step="12h")
    assert solved.cost == approx(10 * YEAR + 2 * 12)
    assert solved.front["status"].item() == "approximate"


EXISTING = {"size": {"existing": 10}, "build_year": 2015}


@pytest.mark.parametrize(
    ("store", "power", "keys", "cost"),
    [
        ({}, {}, {"foresight": "myopic"}, 112_600),
        ({"size": 120, "lifetime": None}, {"lifetime": 5}, {}, 87_600 + 2000),
        # The 10 kW that exist serve the first stage, and the next cost 162.75 a year at 10 %.
        ({}, EXISTING | {"cost": {"invest": 100, "discount_rate": 0.1}}, {}, 111_600 + 813.727),
    ],
)
def test_a_store_may_have_a_power_of_its_own(store, power, keys, cost):
    power = {"cost": {"invest": 100}, "lifetime": 10, **power}
    battery = storage(cost={"invest": 200}, lifetime=10, power=power) | store
    system = {"d": demand(10), "grid": market("price"), "battery": battery}
    solved = pathway(system, 2, {"price": [0.1, 0.5]}, keys, step="12h")
    assert solved.cost == approx(cost)
    assert installed(solved, "battery.power") == approx([10, 10])


def test_full_load_hours_go_by_the_size_as_built():
    old = source(size=10, lifetime=10, degradation=0.05, full_load_hours={"max": YEAR / 2})
    solved = pathway({"d": demand(10), "old": old, "grid": market(1)}, 2)
    # Taken as a smaller unit, it would give only 3.87 kW in the second stage.
    assert solved.cost == approx(10 * 5 * YEAR)
