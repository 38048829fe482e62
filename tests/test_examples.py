"""The studies in config/, each in a form small enough to run here."""

import os
from itertools import pairwise

import pandas as pd
import pytest
from product import run_data
from pytest import approx
from ruamel.yaml import YAML
from running import ROOT, hubfront, long

from hubfront.cli import main

DAYS = {"method": "typical_days", "count": 2, "segments": 3, "storage": "superposed"}
QUICK = {"certify": False, "gap": 0.02}
SPLIT = {"method": "decomposition", "gap": 0.02}
ENDS = {"points": 2}
# What replaces each study's own sections, and the one scenario that runs beside the base.
REDUCED = {
    "island": ({"time": DAYS, "solve": QUICK, "front": ENDS}, "today"),
    "household": ({"time": DAYS, "solve": QUICK, "front": {"points": 3}}, "base"),
    "community": ({"front": ENDS}, "centralised"),
    "district": (
        {"time": {"step_hours": 24}, "front": ENDS, "solve": SPLIT, "references": {}},
        "m0_3",
    ),
    "europe": ({"time": DAYS | {"storage": "independent"}, "front": ENDS}, "base"),
    "waste-plant": (
        {
            "time": DAYS | {"storage": "independent"},
            "solve": QUICK | {"gap": 0.5},
            "pathway": {"start": 2022, "stages": 2, "years_per_stage": 10},
        },
        "base",
    ),
}
SHAPING = ("annual", "peak", "scale", "offset", "clip")


def offline(name):
    """The study, with patterns of our own in place of what it downloads."""
    study = YAML(typ="safe").load(ROOT / f"config/{name}.yaml")
    for site, weather in study.get("weather", {}).items():
        study["weather"][site] = {"builtin": "greensboro"} if "url" in weather else weather
    for key, series in study["series"].items():
        if "url" in series:
            level = 0.1 if "EUR" in series.get("unit", "") else 5000 if "load" in key else 0.3
            values = [level * (1 + hour % 12 / 12) for hour in range(24)]
            kept = {k: series[k] for k in SHAPING if k in series}
            study["series"][key] = {"kind": "daily", "values": values, **kept}
    return study


def run_reduced(name, folder):
    changes, scenario = REDUCED[name]
    study = offline(name) | changes
    if "HUBFRONT_LONG" not in os.environ:
        study["figures"]["only"] = ["front", "sheet", "vintages"]
    YAML(typ="safe").dump(study, folder / "study.yaml")
    said = hubfront("run", "study.yaml", "--out", "out", "--only", scenario, cwd=folder).stdout
    assert "AUDIT" not in said
    assert {path.parent.name for path in folder.glob("out/*/front.csv")} == {"base", scenario}
    assert (folder / "out/report.html").exists() and not (folder / "out/sensitivity.csv").exists()
    return lambda table, variant="base": pd.read_csv(folder / "out" / variant / f"{table}.csv")


@long
def test_island(tmp_path):
    read = run_reduced("island", tmp_path)
    today, front = read("front", "today"), read("front")
    assert front["cost"][0] < today["cost"][0]
    # Table 2's boiler burns what the factory's 40 GWh take.
    gas = read("flows", "today").query("technology == 'gas'")["value"].item()
    assert gas == approx(40e6 / 0.98, rel=1e-3)


@long
def test_household(tmp_path):
    sizes = run_reduced("household", tmp_path)("sizes")
    pumps = sizes.query("technology == 'heat_pump'")["size"] / 3.5
    assert pumps.tolist() == approx(pumps.round().tolist(), abs=1e-6) and pumps.nunique() > 1


@long
def test_community(tmp_path):
    read = run_reduced("community", tmp_path)
    # Fonseca's Table 2 has 103.8 k€ a year for 5000 m², and the text about 12 kg per kg reformed.
    costs = read("costs").query("point == 0 and technology == 'pv' and item == 'investment'")
    assert costs["value"].sum() == approx(103.8e3, abs=50)
    emitted = read("impacts", "centralised").query("technology == 'gas'")["value"].sum()
    assert emitted / (60 * 365) == approx(10 + 65.4 * 0.040, rel=1e-3)
    central = read("totals", "centralised").set_index("account")["value"]
    assert central["grid_dependence"] > 1  # reforming loses half of the gas


@long
def test_district(tmp_path):
    read = run_reduced("district", tmp_path)
    assert "steps of 24 hours" in (tmp_path / "out/base/notes.txt").read_text()
    outcome = read("reduced", "m0_3").iloc[0]
    assert not outcome["operated"] < 0.999 * outcome["verified"]  # dearer, or it falls short
    boiler = read("reduced_sizes", "m0_3").query("technology == 'boiler'")
    assert boiler["verified"].item() == approx(1000, rel=1e-2)


@long
def test_europe(tmp_path):
    read = run_reduced("europe", tmp_path)
    front = read("front")
    assert set(front["status"]) == {"approximate"} and read("sizes")["node"].nunique() == 14
    assert front["ghg"].iloc[-1] == approx(0, abs=1e-6 * front["ghg"].max() + 1)


@long
def test_waste_plant(tmp_path):
    old = run_reduced("waste-plant", tmp_path)("sizes").query("technology == 'old_chp_1'")
    assert old.set_index("year")["size"].reindex([2022, 2032], fill_value=0).tolist() == [943, 0]


def test_the_cost_curves_of_the_district_have_no_jumps():
    for name, tech in offline("district")["technologies"].items():
        pieces = tech.get("cost", {}).get("curve", [])
        for piece, following in pairwise(pieces):
            ends = [p["invest"] * piece["up_to"] + p.get("fixed", 0) for p in (piece, following)]
            assert ends[0] == approx(ends[1], rel=2e-3), name


@pytest.mark.parametrize(
    "name",
    ["community", "waste-plant", *(pytest.param(n, marks=long) for n in ("district", "europe"))],
)
def test_the_pinned_downloads_are_read(name, reference, monkeypatch, capsys):
    monkeypatch.setenv("HUBFRONT_DATA_DIR", str(reference.parent / "data/downloads"))
    assert main(["check", str(ROOT / f"config/{name}.yaml")]) == 0
    warnings = [line for line in capsys.readouterr().err.splitlines() if "warning" in line]
    # The district's substitute prices are of another year than its loads, which is rightly said.
    assert len(warnings) == (name == "district")
    assert all("series.spot is from 2018" in line for line in warnings)


def test_the_shop_needs_no_download_and_its_battery_pays_by_the_peaks(tmp_path):
    study = YAML(typ="safe").load(ROOT / "config/shop.yaml")
    study |= {"objectives": ["cost"], "choose": {}, "scenarios": {}}
    answer = run_data(study, tmp_path)
    assert answer.message == "" and "AUDIT" not in str(answer.tables.notes)
    bills = answer.tables.bills.query("item == 'peak monthly'").groupby("point")["value"].sum()
    assert bills[0] < 0.6 * bills["today"] and 3 < answer.tables.finance["payback_years"][0] < 10


def test_a_part_that_the_study_lacks_is_refused(capsys):
    assert main(["run", str(ROOT / "config/island.yaml"), "--only", "todya"]) == 2
    assert '"today"' in capsys.readouterr().err
