"""Names are text: in keys, in the model, and in CSV files."""

import pandas as pd
import product
import pytest
from pytest import approx

from hubfront import InputError
from hubfront.assess.tables.csv_files import read_table, write_table
from hubfront.study.loading.load import load
from hubfront.study.schema.names import file_stem

STUDY = """\
technologies:
  homes: {kind: demand, carrier: power, profile: 10}
  grid: {kind: market, carrier: power, buy: {price: 0.3}}
  NAME: {kind: source, carrier: power, availability: 0.2, cost: {invest: 900}, lifetime: 8}
  PV r: {kind: source, carrier: power, availability: 0.2, size: 5}
"""


def written(tmp_path, name, more=""):
    (tmp_path / "s.yaml").write_text((STUDY + more).replace("NAME", name), encoding="utf-8")
    return tmp_path / "s.yaml"


@pytest.mark.parametrize("key", ["PV [roof]", "PV [ro*"])
def test_brackets_in_a_key_are_no_pattern(tmp_path, key):
    more = f'scenarios: {{a: {{"technologies.{key}.**.invest": 500}}}}'
    study = load(written(tmp_path, "PV [roof]", more)).scenarios["a"]
    assert [study.assets[name].cost.invest for name in ("PV [roof]", "PV r")] == [500, 0]


@pytest.mark.parametrize(
    ("name", "more", "words"),
    [
        ("St. Gallen", "", "separates the parts of a key"),
        ("grid (buy)", "", "a part of grid"),
        ("pv", "scenarios: {50/50: {}}", "names a folder"),
        ("pv", "name: '{a}'", "names a folder"),
        ("pv (2030)", "pathway: {start: 2030, stages: 2, years_per_stage: 5}", r"pv \[2030\]"),
    ],
)
def test_a_name_that_cannot_work_is_refused(tmp_path, name, more, words):
    with pytest.raises(InputError, match=words):
        load(written(tmp_path, name, more))


def test_vintages_keep_a_name_with_brackets_and_its_limit(tmp_path):
    more = """\
limits: {sun: {flows: [NAME], max: 8760}}
pathway: {start: 2030, stages: 2, years_per_stage: 5}
"""
    path = written(tmp_path, "PV (roof)", more)
    path.write_text(path.read_text().replace("lifetime: 8", "lifetime: 8, degradation: 0.01"))
    tables = product.run(path, tmp_path).tables
    flows = tables.flows[tables.flows["technology"] == "PV (roof)"]
    assert flows["value"].tolist() == approx([8760, 8760], rel=1e-4)
    assert "PV" not in {*tables.costs["technology"]} and "AUDIT" not in str(tables.notes)


def test_a_csv_file_has_no_formula_and_reads_back(tmp_path):
    texts = ["=1+1", "'=a", "+a", "-a", "@a", " =a", "a;=1", "a;'=1", "it's", "-5", "NA", "光"]
    table = pd.DataFrame({"name": texts, "=x": -1.5})
    write_table(table.assign(mixed=[-2.5, "=a"] * 6), tmp_path / "t.csv")
    raw = pd.read_csv(tmp_path / "t.csv", dtype=str, keep_default_na=False)
    cells = {part for cell in [*raw, *raw.to_numpy().ravel()] for part in cell.split(";")}
    assert {cell for cell in cells if cell.strip()[0] in "=+-@"} == {"-5", "-1.5", "-2.5"}
    assert read_table(tmp_path / "t.csv", ["name"]).drop(columns="mixed").equals(table)


def test_a_name_in_a_figures_stem_makes_no_folder():
    assert file_stem("impact_water/land (m³)?") == "impact_water%2Fland (m³)%3F"
