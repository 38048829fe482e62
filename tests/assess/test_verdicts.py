"""What a run says of its designs: a failed audit is a status, and the headline names all plant."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import product
import pytest
from pytest import approx
from systems import converter, demand, market, solve, source, storage, yearly

import hubfront
from hubfront import cli
from hubfront.assess.audit import audit, verdicts
from hubfront.assess.summary.findings import front_findings
from hubfront.assess.summary.recommendation import answer, why_chosen
from hubfront.assess.tables.decisions import chosen
from hubfront.assess.tables.front import Tables
from hubfront.front.points import efficient
from hubfront.workflow.jobs import collect

# The front has 0, 5 and 10 kW of PV.
SYSTEM = {
    "homes": demand(10),
    "grid": market(0.1, impacts={"ghg": 0.5}),
    "pv": source(size={"max": 10}, **yearly(1000)),
}
FRONT = {"objectives": ["cost", "ghg"], "front": {"points": 3}}


@pytest.fixture
def fail_at(monkeypatch):
    """Have the audit reject the designs with these sizes of PV."""

    def install(*sizes):
        def strict(design, study):
            return ["pv breaks a rule."] * any(abs(design.sizes["pv"] - s) < 0.1 for s in sizes)

        monkeypatch.setattr(verdicts, "audit", strict)

    return install


def test_a_point_that_fails_its_audit_is_neither_optimal_nor_chosen(fail_at):
    rules = {"choose": {"prices": {"ghg": 9}}}
    assert chosen(solve(SYSTEM, **FRONT, **rules).tables.choices) == ("prices", 2)
    fail_at(10)
    solved = solve(SYSTEM, **FRONT, **rules)
    tables = replace(solved.tables, notes=[])
    assert tables.front["status"].tolist() == ["optimal", "optimal", "audit_failed"]
    assert tables.front["gap"].isna().tolist() == [False, False, True]
    assert chosen(tables.choices) == ("prices", 1)
    assert answer(tables, solved.study, 2).headline == "Do not build this design."
    assert "next step" not in str(answer(tables, solved.study, 1).remarks)
    assert "Point 2 fails its audit" in str([*front_findings(tables, solved.study)])


def test_where_every_point_fails_none_is_recommended(fail_at):
    fail_at(0, 5, 10)
    solved = solve(SYSTEM, **FRONT)
    assert solved.tables.choices["point"].isna().all()
    assert answer(solved.tables, solved.study, 0).headline == "No design can be recommended."
    assert why_chosen(solved.tables, solved.study) == "Every point fails its audit."


@pytest.mark.parametrize("sizes", [(0,), (0, 5, 10)])
def test_a_run_writes_all_results_and_then_ends_with_status_3(
    sizes, fail_at, tmp_path, monkeypatch, capsys
):
    fail_at(*sizes)
    monkeypatch.setattr(cli, "start_workers", product.InProcess)
    monkeypatch.setattr(cli.gc, "freeze", lambda: None)
    monkeypatch.setattr(cli, "ONE_THREAD", {})
    study = FRONT | {
        "economics": {"discount_rate": 0},
        "technologies": SYSTEM,
        "references": {"today": {}},
        "sensitivity": {"parameters": ["technologies.pv.cost.invest"], "global": {"samples": 2}},
        "stress": {"point": 0, "cases": {"dear": {"technologies.grid.buy.price": 0.2}}},
        "figures": {"only": "front"},
        "outputs": {"networks": "none", "dispatch": "chosen"},
    }
    (path := tmp_path / "study.yaml").write_text(json.dumps(study))
    out = tmp_path / "out"
    for _ in range(2):  # the second run has nothing to do
        assert cli.main(["run", str(path), "--out", str(out), "-j", "1"]) == 3
        said = capsys.readouterr()
        assert "front.csv" in said.err and "could not be drawn" not in said.out
    for name in ("base/front", "base/references", "sensitivity", "global_sensitivity", "stress"):
        assert "audit_failed" in set(pd.read_csv(out / f"{name}.csv")["status"]), name
    assert not pd.read_csv(out / "sensitivity.csv")["significant"].any()
    assert Tables.read(out / "base").finance["npv"].isna().all()
    assert "Point 0 FAILS ITS AUDIT" in (out / "report.html").read_text(encoding="utf-8")
    assert hubfront.open_results(out).front["status"][0] == "audit_failed"
    if len(sizes) == 1:
        with pytest.warns(RuntimeWarning, match="fails its audit"):
            assert len(hubfront.run(path, out).front) == 3


def test_rounding_in_a_demand_that_is_all_shed_is_no_fault():
    solved = solve({"homes": demand(10, shed={"price": 1}), "grid": market(2)})
    design = solved.design()
    for error, fails in ((1e-12, False), (0.01, True)):
        flows = design.flows | {("homes", "demand"): np.full(len(design.time), error)}
        assert bool(audit(replace(design, flows=flows), solved.study)) == fails


def test_the_headline_compares_no_sizes_of_different_units():
    system = {
        "town": demand(5, "heat"),
        "grid": market(120),
        "heat_pump": converter({"electricity": 1}, {"heat": 3}, **yearly(50_000)),
        "collectors": source(
            "heat", availability=1e-5, size={"unit": "m²", "max": 60_000}, **yearly(1.6)
        ),
    }
    solved = solve(system, units={"power": "MW"})
    headline = answer(solved.tables, solved.study, 0).headline
    assert headline == "Build 4.4 MW of heat pump and 60,000 m² of collectors."
    sizes = solved.tables.sizes.assign(size=[1e-7, 60_000])
    traced = answer(replace(solved.tables, sizes=sizes, flows=None), solved.study, 0)
    assert traced.headline == "Build 60,000 m² of collectors."


def test_the_headline_names_small_plant_that_a_demand_depends_on():
    system = {
        "city": demand(1e6),
        "pv": source(**yearly(100)),
        "lab": demand(2, "cold"),
        "chiller": converter({"electricity": 1}, {"cold": 4}, **yearly(1)),
    }
    solved = solve(system)
    assert solved.size("chiller") == approx(2)
    assert "2 kW of chiller" in answer(solved.tables, solved.study, 0).headline


def test_a_point_that_fails_its_audit_hides_no_valid_one(fail_at, tmp_path, monkeypatch):
    def too_good(solved):
        """The front, had the design with 10 kW seemed to cost nothing."""
        solved[1] = replace(solved[1], solution=replace(solved[1].solution, values=np.zeros(2)))
        return efficient(solved)

    fail_at(10)
    monkeypatch.setattr(collect, "efficient", too_good)
    study = FRONT | {"economics": {"discount_rate": 0}, "technologies": SYSTEM}
    tables = product.run_data(study, tmp_path).tables
    assert tables.front["status"].tolist() == ["audit_failed", "optimal", "optimal"]
    assert tables.front["cost"].tolist() == approx([0, 8760, 9380])
    assert chosen(tables.choices)[1] > 0
    assert tables.tradeoffs["step"].tolist() == approx([np.nan, np.nan, 620 / 21_900], nan_ok=True)


def test_the_headline_names_plant_that_has_impacts_but_no_price():
    pv = source(lifetime=20, impacts={"build": {"ghg": 800}})
    solved = solve(SYSTEM | {"pv": pv}, objectives=["ghg"])
    assert answer(solved.tables, solved.study, 0).headline == "Build 10 kW of PV."


def test_the_headline_gives_a_store_its_energy_where_only_its_power_is_priced():
    system = {"homes": demand(10), "grid": market("price"), "tank": storage(power=yearly(1))}
    solved = solve(system, series={"price": [0.1, 0.3]})
    assert (
        "10 kWh of tank and 10 kW of tank power" in answer(solved.tables, solved.study, 0).headline
    )
