"""Life-cycle assessment: factor tables, phases, and what is missing."""

import os
import subprocess
import sys

import openpyxl
import pytest
from pytest import approx
from running import hubfront
from systems import YEAR, demand, market, solve, source

from hubfront import InputError
from hubfront.study.loading.load import load

TABLE = [
    ["item", "per", "category", "value", "unit"],
    ["panel", "MWp", "climate change", 1500, "t CO2-eq"],
    ["panel", "MWp", "land use", 2000, "m2"],
    ["panel", "MWp", "water", "", "m3"],
    ["gas", "10 MJ", "climate change", 0.7, "kg  CO2 Eq"],
    ["roof", "m2", "land use", 3, "m²"],
    ["odd", "kWh", "land use", 3, "Pt"],
]
STUDY = """\
lca: {file: factors.csv, categories: {climate change: ghg}}
technologies:
  homes: {kind: demand, carrier: power, profile: 1}
  grid: {kind: market, carrier: power, buy: {price: 1, item: gas}}
  pv: {kind: source, carrier: power, lifetime: 25, impacts: {items: {build: panel}}}
objectives: [cost, land_use]
"""


def loaded(tmp_path, old="", new="", form="csv", rows=TABLE):
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in [["Our factors"], *rows]:
            book.active.append(row)
        book.save(tmp_path / "factors.csv")
    else:
        text = "\n".join(";".join(map(str, row)) for row in rows)
        (tmp_path / "factors.csv").write_text(text.replace(".", ","), encoding="utf-8")
    (tmp_path / "s.yaml").write_text(STUDY.replace(old, new))
    return load(tmp_path / "s.yaml").base


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_a_table_is_converted_to_the_studys_units(tmp_path, form):
    study = loaded(tmp_path, form=form)
    assert study.assets["pv"].impacts.build == approx({"ghg": 1500, "land_use": 2})
    assert study.technologies["grid"].buy.impacts == approx({"ghg": 0.07 * 3.6})
    assert study.unit_of("land_use") == "m2/a"


def test_an_amount_bridges_units_and_the_studys_own_number_goes_first(tmp_path):
    roof = "{items: {build: {name: roof, amount: 5}}}"
    assert loaded(tmp_path, "{items: {build: panel}}", roof).assets["pv"].impacts.build == {
        "land_use": 15
    }
    impacts = loaded(tmp_path, "{items:", "{build: {ghg: 7}, items:").assets["pv"].impacts
    assert impacts.build["ghg"] == 7


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("build: panel", "build: roof", r'is per "m2" \(factors.csv:6\), but is needed per kW'),
        ("item: gas", "item: panel", "needed per kWh"),
        ("item: gas", "item: odd", "lca.same_units"),
        ("build: panel", "build: panels", 'Did you mean "panel"'),
        ("file: factors.csv,", "", "Set lca.file"),
    ],
)
def test_units_and_names_are_checked(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        loaded(tmp_path, old, new)


def test_a_factor_given_twice_is_refused(tmp_path):
    with pytest.raises(InputError, match="second time"):
        loaded(tmp_path, rows=[*TABLE, TABLE[1]])


def test_the_published_tables_are_read(tmp_path, reference):
    table = reference.parent / "data/lca/optimes_ef31.csv"
    text = STUDY.replace("factors.csv", str(table)).replace("climate change", "climate_change")
    text = text.replace("item: gas", "item: heat_from_natural_gas").replace("panel", "pv_ground")
    (tmp_path / "s.yaml").write_text(text.replace("land_use", "water_use"))
    study = load(tmp_path / "s.yaml").base
    assert len(study.categories) == 16 and study.assets["pv"].impacts.build["ghg"] == 1590.7


def system():
    impacts = {
        "build": {"ghg": 100, "metals": 20},
        "replacement": {"metals": 4},
        "replacement_years": 7,
        "operation": {"metals": "wear"},
    }
    unit = source(size={"max": 3}, cost={"invest": 1}, lifetime=20, impacts=impacts)
    return {"d": demand(5), "unit": unit, "grid": market(1, impacts={"ghg": 0.5})}


@pytest.mark.parametrize(
    "sections", [{}, {"pathway": {"start": 2020, "stages": 2, "years_per_stage": 3}}]
)
def test_a_category_is_the_same_whether_it_steers_or_is_assessed_afterwards(sections):
    years, series = 6 if sections else 1, {"wear": [0.001, 0.003]}
    for caps in ({}, {"metals": 1e9}):
        tables = solve(system(), series, caps=caps, **sections).tables
        metals = (
            tables.impacts.query("category == 'metals'").groupby("phase")["value"].sum() / years
        )
        # Twenty years take three stacks, and the first comes with the unit.
        assert metals.to_dict() == approx(
            {"construction": 3, "replacement": 2 * 4 * 3 / 20, "operation": 0.006 * YEAR}
        )


def test_a_missing_factor_is_told_and_scores_say_so():
    lca = {"normalisation": {"ghg": 10, "metals": 2}, "weights": {"ghg": 0.5}}
    tables = solve(system(), {"wear": [0, 0]}, lca=lca).tables
    assert set(map(tuple, tables.missing_factors.to_numpy())) == {
        ("metals", "grid", "operation"),
        ("ghg", "unit", "operation"),
        ("ghg", "unit", "replacement"),
    }
    assert "missing_factors.csv" in tables.notes[-1]
    ghg = tables.scores.set_index("category").loc["ghg"]
    assert (ghg["weighted"], ghg["complete"]) == (approx((15 + YEAR) / 10 * 0.5), False)


PROJECT = """
import bw2data
bw2data.projects.set_current("tiny")
bw2data.Database("air").write({("air", "co2"): {"name": "CO2", "type": "emission", "unit": "kg"}})
def made(code, *inputs):
    output = {"input": ("works", code), "amount": 1, "type": "production"}
    return {"name": code, "unit": "kilowatt hour" if code == "power" else "unit", "exchanges": [output, *inputs]}
bw2data.Database("works").write({
    ("works", "power"): made("power", {"input": ("air", "co2"), "amount": 0.5, "type": "biosphere"}),
    ("works", "panel"): made("panel", {"input": ("works", "power"), "amount": 600, "type": "technosphere"}),
})
for name, factor in (("warming", 1), ("souring", 0.01)):
    method = bw2data.Method(("tiny", name))
    method.register(unit="kg CO2-eq" if factor == 1 else "mol H+")
    method.write([(("air", "co2"), factor)])
"""  # noqa: E501
REQUEST = """\
project: tiny
methods: {ghg: [tiny, warming], land use: [tiny, souring]}
items:
  gas: {database: works, code: power}
  panel: {database: works, name: panel, amount: 2.5, per: kW}
"""


def test_a_factor_table_from_brightway(tmp_path):
    options = {"cwd": tmp_path, "env": os.environ | {"BRIGHTWAY2_DIR": str(tmp_path)}}
    subprocess.run([sys.executable, "-c", PROJECT], check=True, capture_output=True, **options)
    (tmp_path / "request.yaml").write_text(REQUEST)
    hubfront("factors", "request.yaml", **options)
    (tmp_path / "s.yaml").write_text(STUDY)
    study = load(tmp_path / "s.yaml").base
    assert study.assets["pv"].impacts.build == approx({"ghg": 750, "land_use": 7.5})
    assert study.technologies["grid"].buy.impacts["ghg"] == approx(0.5)
    assert "left as it is" in hubfront("factors", "request.yaml", status=2, **options).stderr
