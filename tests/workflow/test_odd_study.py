"""One study with unusual names and paths, with mistakes, and with parts that are later removed."""

import csv
import shutil

import openpyxl
import pandas as pd
import pypsa
from product import run_data
from pytest import approx
from running import ROOT, hubfront, long
from systems import demand, market

from hubfront.assess.tables.front import Tables
from hubfront.cli import main
from hubfront.study.loading.load import load
from hubfront.workflow.written import record, remove_outdated

DATA, ISLAND = "load {2023} <b>.csv", "=Insel (ohne Netz), 島"
STUDY = f"""\
units: {{impacts: {{"-water/land": "=2+2"}}}}
series:
  Last (Büro): {{file: "{DATA}", column: load}}
  日照: {{file: "{DATA}", column: sun, scale: 2}}
technologies:
  "=Häuser": {{kind: demand, carrier: "@电 (AC)", profile: Last (Büro)}}
  grid {{a}}: {{kind: market, carrier: "@电 (AC)", buy: {{price: 25, impacts: {{-water/land: 1}}}}}}
  PV (roof):
    {{kind: source, carrier: "@电 (AC)", availability: 日照, cost: {{invest: 900}}, lifetime: 25}}
  Akku (2030): {{kind: storage, carrier: "@电 (AC)", cost: {{invest: 400}}, lifetime: 10}}
objectives: [cost, -water/land]
front: {{points: 2, batches: 1}}
references: {{today: {{}}}}
figures: {{only: stress}}
"""
PARTS = f"""\
scenarios:
  "{ISLAND}":
    {{"technologies.grid {{a}}": null, objectives: [cost], technologies.PV (roof).cost.invest: 0.9}}
stress: {{point: 0, cases: {{+kalt (1): {{series.Last (Büro): {{scale: 2}}}}}}}}
"""


def test_odd_names_and_paths_warnings_and_outdated_results(tmp_path, capsys):
    folder, out = tmp_path / "a {b} ü", tmp_path / "out {put} 果"
    folder.mkdir()
    shutil.copy(ROOT / "tests/hamlet.csv", folder / DATA)
    (study := folder / "my {study}.yaml").write_text(STUDY + PARTS, encoding="utf-8")
    said = hubfront("run", study, "--out", out, "-j", "2", cwd=tmp_path).stderr
    assert main(["check", str(study)]) == 0
    warnings = [line for line in said.splitlines() if line.startswith("warning")]
    assert warnings == capsys.readouterr().err.splitlines() and len(warnings) == 3

    base, island = Tables.read(out / "base"), Tables.read(out / ISLAND)
    page = (out / "report.html").read_text(encoding="utf-8")
    for words in ("is 25 EUR/kWh", "is an availability"):
        assert words in said and words in str(base.notes) and words in page
    assert "is 0.9 EUR/kW" in str(island.notes) and "is 0.9 EUR/kW" in page
    assert "reference today is left out" in island.notes[-2] and len(base.references) == 2
    assert "AUDIT" not in str(base.notes + island.notes)

    assert {*island.flows["technology"]} == {"=Häuser", "PV (roof)", "Akku (2030)"}
    assert "-water/land" in base.front and "=2+2/a" in {*base.totals["unit"]}
    assert "PV (roof)" in pypsa.Network(out / ISLAND / "networks/0.nc").generators.index
    assert pd.read_csv(out / "stress.csv")["case"][1] == "'+kalt (1)"
    for path in out.glob("**/*.csv"):
        for row in csv.reader(path.read_text(encoding="utf-8").splitlines()):
            pd.to_numeric([cell for cell in row if cell.startswith(tuple("=+-@"))])
    sheets = openpyxl.load_workbook(out / "results.xlsx")
    assert "f" not in {cell.data_type for sheet in sheets for row in sheet for cell in row}

    def files():
        paths = (path.relative_to(out) for path in out.glob("**/*.*") if path.is_file())
        return {p.as_posix() for p in paths if p.parts[0] in ("base", ISLAND, "figures", p.name)}

    mine = {f"{ISLAND}/mine.csv", f"figures/{ISLAND}-mine.png", f"{ISLAND}/costs.csv"}
    for name in mine:
        (out / name).write_text("mine")
    before = files()
    remove_outdated(out, load(study))
    assert files() == before
    study.write_text(STUDY, encoding="utf-8")
    remove_outdated(out, load(study))
    assert before - files() == {name for name in before if ISLAND in name} - mine | {"stress.csv"}
    assert not (out / ISLAND / "networks").exists()


def test_a_job_removes_what_it_wrote_before_unless_that_was_only_left_out(tmp_path):
    paths = [tmp_path / f"{point}.nc" for point in range(4)]
    for path in paths:
        path.write_text(path.name)
    record(tmp_path, "base", "networks", paths[:3])
    record(tmp_path, "base", "networks", paths[:1], keep=True)
    assert all(path.exists() for path in paths)
    record(tmp_path, "base", "networks", paths[:2])
    assert [path.exists() for path in paths] == [True, True, False, True]


@long
def test_a_study_with_nothing_to_size_gets_its_report(tmp_path):
    (tmp_path / "bare.yaml").write_text("""
time: {step_hours: 24}
technologies:
  homes: {kind: demand, carrier: electricity, profile: 2}
  grid: {kind: market, carrier: electricity, buy: {price: 0.1, impacts: {ghg: 0.4}}}
  green: {kind: market, carrier: electricity, buy: {price: 0.2, impacts: {ghg: 0}}}
objectives: [cost, ghg]
front: {points: 3, batches: 1}
references: {today: {}}
scenarios: {dear: {technologies.grid.buy.price: 0.3}}
figures: {only: front}
""")
    said = hubfront("run", "bare.yaml", cwd=tmp_path).stdout
    assert "Recommendation: Build nothing new." in said
    assert "the choice is the same" in (tmp_path / "results/bare/report.html").read_text("utf-8")


def test_a_pathway_with_nothing_to_decide_is_priced(tmp_path):
    study = {
        "economics": {"discount_rate": 0},
        "technologies": {"homes": demand(2), "grid": market(0.1)},
        "pathway": {"start": 2025, "stages": 2, "years_per_stage": 5},
        "time": {"step_hours": 24},
    }
    assert run_data(study, tmp_path).tables.front["cost"].item() == approx(10 * 8760 * 2 * 0.1)
