"""A reference has its stated and existing sizes, and an infeasible one never fails the run."""

import pandas as pd
import product
import pypsa
import pytest
from pytest import approx
from systems import YEAR, converter, demand, market, source, storage, yearly

SITE = {"site": demand(10), "grid": market(0.2, impacts={"ghg": 0.5})}
BILL = 10 * 0.2 * YEAR
# Each kW saves 219 a year.
PV = source(availability=0.125, size={"max": 40}, **yearly(100))
CHILLER = converter({"electricity": 1}, {"cold": 4}, **yearly(20))
COOLED = {"wing": demand(8, "cold"), "chiller": CHILLER}


def run(folder, technologies, references=None, **sections):
    study = {
        "economics": {"discount_rate": 0},
        "time": {"year": 2021, "step_hours": 24},
        "technologies": SITE | technologies,
        "references": references or {"today": {}},
        "solve": {"gap": 0},
    }
    answer = product.run_data(study | sections, folder)
    assert answer.verdict == "solved", answer.message
    assert set(answer.tables.front["status"]) == {"optimal"}
    return answer.tables


def values(tables, objective="cost"):
    rows = tables.references[tables.references["objective"] == objective]
    assert set(rows["status"]) == {"optimal"}, tables.notes
    return dict(zip(rows["reference"], rows["value"], strict=True))


@pytest.mark.parametrize(
    ("pv", "limits", "waived"),
    [
        (PV, {"duty": {"sizes": ["pv"], "min": 40}}, None),
        (PV, {"duty": {"sizes": ["pv"], "min": 20}}, None),
        (PV | {"cost": {}}, {}, None),
        (PV, {"green": {"flows": ["pv"], "min": 1000}}, "limits.green.min"),
        (PV, {"less": {"flows": ["grid"], "max": 60_000}}, "limits.less.max"),
    ],
)
def test_today_builds_nothing_whatever_is_asked_of_designs(tmp_path, pv, limits, waived):
    tables = run(tmp_path, {"pv": pv}, limits=limits)
    assert values(tables) == {"today": approx(BILL)}
    assert tables.references["saving"].item() == approx(BILL - tables.front["cost"].item())
    assert not waived or f"today does not meet {waived}" in str(tables.notes)


def test_only_the_rules_that_a_reference_cannot_meet_are_waived(tmp_path):
    """The cheap contract gives 8760 kWh at 0.1, and would give all if its limit went too."""
    limits = {
        "contract": {"flows": ["cheap"], "max": YEAR},
        "green": {"flows": ["pv"], "min": 1000},
    }
    tables = run(tmp_path, {"pv": PV, "cheap": market(0.1)}, limits=limits, caps={"ghg": 20_000})
    assert values(tables) == {"today": approx(BILL - 876)}
    assert "contract" not in str(tables.notes)


def test_stated_sizes_hold_outside_the_range_of_designs(tmp_path):
    pv = PV | {"size": {"existing": 4, "min": 10, "step": 10, "max": 44}}
    sizes = {"none": 0, "small": 7, "large": 50}
    references = {"today": {}} | {name: {"pv": size} for name, size in sizes.items()}
    tables = run(tmp_path, {"pv": pv}, references, limits={"roof": {"sizes": ["pv"], "max": 30}})
    expected = {name: BILL - 219 * size + 100 * max(size - 4, 0) for name, size in sizes.items()}
    assert values(tables) == approx(expected | {"today": BILL - 4 * 219})


def test_a_reference_that_cannot_work_is_left_out_with_what_it_lacks(tmp_path):
    references = {"today": {}, "small": {"chiller": 5}, "large": {"chiller": 12}}
    tables = run(tmp_path, COOLED, references)
    assert tables.front["cost"].item() == approx(1.2 * BILL + 160)
    assert values(tables) == {"large": approx(1.2 * BILL + 240)}
    today, small, baseline = tables.notes[-3:]
    assert "today is left out" in today and "cold falls short by 70,080 kWh" in today
    assert "small is left out" in small and "cold falls short by 26,280 kWh" in small
    assert "no saving, NPV" in baseline and tables.finance["npv"].isna().all()


@pytest.mark.parametrize(("cost", "today"), [(yearly(10), BILL), ({}, BILL / 2)])
def test_a_store_gets_no_power_that_is_not_stated_unless_it_is_only_a_limit(tmp_path, cost, today):
    """With 10 kW, the store moves the 120 kWh of a day's dear half to its cheap one."""
    series = {"price": {"kind": "daily", "values": [0.1] * 12 + [0.3] * 12}}
    battery = storage(size=120, power={"size": {"max": 10}} | cost)
    references = {"today": {}, "wired": {"battery.power": 10}}
    technologies = {"grid": market("price"), "battery": battery}
    tables = run(tmp_path, technologies, references, series=series, time={"step_hours": 12})
    assert values(tables) == approx({"today": today, "wired": BILL / 2 + 100 * bool(cost)})


def test_plant_with_neither_size_nor_investment_is_used_and_named(tmp_path):
    tables = run(tmp_path, COOLED | {"chiller": CHILLER | {"cost": {}}})
    assert values(tables) == {"today": approx(1.2 * BILL)}
    assert "today uses as much of chiller (for cold) as it needs" in str(tables.notes)


def test_the_limit_of_a_connection_is_no_plant_that_today_lacks(tmp_path):
    tables = run(tmp_path, {"grid": SITE["grid"] | {"size": {"max": 50}}, "pv": PV})
    assert values(tables) == {"today": approx(BILL)}
    assert "reference" not in str(tables.notes)


def test_free_plant_with_only_a_maximum_exists_if_today_cannot_work_without(tmp_path):
    tables = run(tmp_path, COOLED | {"chiller": CHILLER | {"cost": {}, "size": {"max": 50}}})
    assert values(tables) == {"today": approx(1.2 * BILL)}
    assert "as much of chiller (for cold)" in str(tables.notes)
    assert "has no chiller" not in str(tables.notes)


@pytest.mark.parametrize("is_design", [True, False])
def test_the_sizes_of_a_point_give_its_figures(tmp_path, is_design):
    """The pieces of the cost curve end at the roof, even where the roof's limit does not apply."""
    pv = PV | yearly(400, scaling={"reference": 10, "exponent": 0.8}) | {"size": {"max": 100}}
    limits = {"roof": {"sizes": ["pv"], "max": 70}}
    sections = {"objectives": ["cost", "ghg"], "front": {"points": 3}}
    first = run(tmp_path, COOLED | {"pv": pv}, limits=limits, **sections)
    sizes = first.sizes.groupby("point")[["technology", "size"]]
    references = {f"p{point}": dict(rows.to_numpy()) for point, rows in sizes}
    if not is_design:
        limits["duty"] = {"sizes": ["chiller"], "min": 9}
    again = run(tmp_path, COOLED | {"pv": pv}, references, limits=limits, **sections)
    assert len(references) == 3
    for objective in sections["objectives"]:
        assert [*values(again, objective).values()] == approx(first.front[objective].tolist())


def test_a_reference_in_a_network_builds_nothing(tmp_path):
    network = pypsa.Network()
    network.add("Bus", ["town", "farm"])
    network.add("Load", ["town", "farm"], bus=["town", "farm"], p_set=[5, 2])
    network.add("Generator", "grid", bus="town", p_nom=9, marginal_cost=10)
    network.add("Generator", "wind", bus="farm", p_nom_extendable=True, capital_cost=3)
    network.export_to_netcdf(tmp_path / "town.nc")
    study = {"network": "town.nc", "references": {"today": {}, "large": {"wind": 4}}}
    tables = product.run_data(study, tmp_path).tables
    assert values(tables) == {"large": approx(62)} and "today is left out" in str(tables.notes)


def test_stress_keeps_a_size_that_the_demand_forces(tmp_path):
    study = {
        "economics": {"discount_rate": 0},
        "technologies": SITE | COOLED,
        "stress": {"cases": {"dear": {"technologies.grid.buy.price": 0.4}}},
    }
    product.run_data(study, tmp_path)
    product.workflow(product.load(tmp_path / "study.yaml"), tmp_path, "--until", "collect_stress")
    table = pd.read_csv(tmp_path / "stress.csv")
    assert table["cost"].tolist() == approx([1.2 * BILL + 160, 2.4 * BILL + 160])
    assert set(table["status"]) == {"optimal"} and not table["unserved"].any()
