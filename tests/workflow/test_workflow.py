"""The workflow end to end, as a user runs it."""

import json
import os
import site
import sys

import pandas as pd
import pypsa
import pytest
from pytest import approx
from running import ROOT, hamlet, hubfront, long, run

from hubfront.report.figures.style import Plot, new_figure
from hubfront.study.schema.study import Study
from hubfront.workflow import slices
from hubfront.workflow.jobs.draw import draw_all
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.layout import Layout
from hubfront.workflow.runtime.orders import Assignment, Order


def test_the_results_are_as_promised_and_only_what_changed_is_redone(tmp_path):
    hamlet(tmp_path, figures="'*'")
    said = hubfront("run", "hamlet.yaml", "-j", "2", cwd=tmp_path).stdout
    out = tmp_path / "results/hamlet"
    assert "(5 of 5 points)" in said and "cost 10,005 EUR/a" in said and "batch" not in said
    order = [said.index(words) for words in ("optimal", "Recommendation", "figures", "report.html")]
    assert order == sorted(order) and said.count("scenario base") == 1

    front, sizes = (pd.read_csv(out / f"base/{name}.csv") for name in ("front", "sizes"))
    assert list(front) == ["point", "cost", "ghg", "status", "bound", "gap"]
    assert len(front) == 5
    assert front["cost"].is_monotonic_increasing and front["ghg"].is_monotonic_decreasing
    assert list(sizes) == ["point", "technology", "size", "unit"]
    impacts = pd.read_csv(out / "base/impacts.csv")
    assert list(impacts) == ["point", "category", "technology", "phase", "value", "unit"]
    manifest = json.loads((out / "manifest.json").read_text())
    assert manifest["format_version"] == 1 and len(manifest["inputs"]) == 1
    stages = manifest["times"]["stages"]
    assert stages["solve_points"]["jobs"] == 2 and stages["build_network"]["builds"] == 1
    ends = [stages[rule]["finished"] for rule in ("start", "collect_front", "write_report")]
    assert 0 < ends[0] < ends[1] < ends[2] <= manifest["times"]["seconds"]
    for figure in ("front", "sizes", "costs", "dispatch"):
        assert len(list(out.glob(f"figures/base-{figure}.*"))) == 3
    assert "data:image/png" in (out / "report.html").read_text()

    pypsa.options.general.allow_network_requests = False
    network = pypsa.Network(out / "base/networks/3.nc")
    pv = sizes.query("point == 3 and technology == 'pv'")["size"].item()
    assert network.generators.p_nom_opt["pv"] == approx(pv)
    statistics = network.statistics
    assert statistics.capex().sum() + statistics.opex().sum() == approx(front["cost"][3], rel=1e-5)

    hamlet(tmp_path, "points: 5", "points: 9")
    until = ("--", "--until", "solve_points")
    assert hubfront("run", "hamlet.yaml", *until, cwd=tmp_path).stdout.count("(known)") == 3


@long
def test_a_run_that_finds_nothing_in_time_says_so_and_writes_no_front(tmp_path):
    hamlet(tmp_path, "front: {points: 5}", "solve: {time_limit: 1e-9}")
    said = hubfront("run", "hamlet.yaml", cwd=tmp_path, status=1).stderr
    assert "solve.time_limit" in said and "Traceback" not in said
    assert not list(tmp_path.rglob("front.csv"))


def test_snakemake_takes_a_study_without_mixing_in_the_default(tmp_path):
    hamlet(tmp_path, "front: {points: 5}", "scenarios: {dear: {technologies.grid.buy.price: 1}}")
    flags = ("-s", ROOT / "Snakefile", "--configfile", "hamlet.yaml", "-j", "2", "--dry-run")
    said = run(sys.executable, "-m", "snakemake", *flags, cwd=tmp_path).stdout
    assert "results/hamlet/figures/dear-front.png" in said and "island" not in said


def test_the_wheel_runs_in_an_empty_folder(tmp_path):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, cwd=ROOT)
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    run("env/bin/pip", "install", "--no-index", "--no-deps", *tmp_path.glob("*.whl"), cwd=tmp_path)
    # The dependencies are borrowed. That path's own .pth files, and so the checkout, stay out.
    (packages,) = tmp_path.glob("env/lib/*/site-packages")
    (packages / "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    folder = tmp_path / "empty"
    folder.mkdir()
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": ""}}
    where = run("../env/bin/python", "-c", "import hubfront; print(hubfront.__file__)", **options)
    assert str(packages) in where.stdout

    run("../env/bin/hubfront", "init", **options)
    hamlet(folder, "objectives: [cost, ghg]", "")
    run("../env/bin/hubfront", "run", "hamlet.yaml", "--out", "out", **options)
    assert (folder / "island.yaml").exists()
    assert len(pd.read_csv(folder / "out/base/front.csv")) == 1


DECISIONS = """\
  hydro:
    {kind: source, carrier: electricity, size: {step: 5, max: 5},
     cost: {invest: 22000}, lifetime: 40}
objectives: [cost, ghg]
front: {reductions: {ghg: [0.2, 0.43]}, caps: {ghg: [1]}, batches: 1}
time: {method: typical_days, count: 1}
references: {nothing: {}}
choose: {budget: {cost: 13000}}
alternatives: {point: budget, slack: 0.1, sizes: [pv]}
"""


@long
def test_verification_and_help_in_choosing(tmp_path):
    hamlet(tmp_path, "objectives: [cost, ghg]\nfront: {points: 5}\n", DECISIONS, "'*'")
    said = hubfront("run", "hamlet.yaml", "--out", "out", cwd=tmp_path).stdout
    assert "No design has ghg of 1 or less" in said and "AUDIT" not in said
    table = {path.stem: pd.read_csv(path) for path in tmp_path.glob("out/base/*.csv")}
    front, reduced = table["front"], table["reduced"].query("objective == 'cost'")
    assert (front["status"] == "optimal").all()
    assert reduced["verified"].tolist() == approx(front["cost"].tolist())
    assert (reduced["reduced"] < reduced["verified"]).all()  # one mean day flatters the sun
    assert table["tradeoffs"]["jump"].dropna().tolist() == ["hydro"]
    energy = pd.read_csv(tmp_path / "hamlet.csv")["load"].mean() * 8760
    assert table["references"]["value"].tolist() == approx([0.1 * energy, 0.4 * energy])
    assert (table["references"]["saving"] > 0).all()
    pv = table["alternatives"].iloc[0]
    assert pv["point"] == 1 and pv["least"] < pv["size"] < pv["most"]
    for figure in ("tradeoffs", "alternatives", "time_error"):
        assert (tmp_path / f"out/figures/base-{figure}.pdf").exists()


@long
def test_all_points_of_a_users_network_with_three_objectives(tmp_path):
    n = pypsa.Network()
    n.add("Carrier", ["coal", "wind", "sun"], co2_emissions=[1, 0, 0], land=[0, 1, 2])
    n.add("Bus", "town")
    n.add("Load", "town", bus="town", p_set=2)
    whole = {"p_nom_extendable": True, "p_nom_mod": 1, "p_nom_max": 2, "p_min_pu": 1}
    names = n.carriers.index
    n.add("Generator", names, bus="town", carrier=names, capital_cost=[1, 5, 2], **whole)
    n.export_to_netcdf(tmp_path / "town.nc")
    study = "network: town.nc\nobjectives: [cost, co2_emissions, land]\nfront: {points: all}\n"
    (tmp_path / "town.yaml").write_text(study)
    hubfront("run", "town.yaml", "--out", "out", cwd=tmp_path)
    front = pd.read_csv(tmp_path / "out/base/front.csv")
    assert front["cost"].tolist() == approx([2, 3, 4, 6, 7, 10])  # every pair of units
    assert pypsa.Network(tmp_path / "out/base/networks/5.nc").generators.p_nom_opt["wind"] == 2
    assert (tmp_path / "out/figures/base-radar.png").exists()


@pytest.mark.parametrize("threads", [1, 2])
def test_a_figure_that_fails_costs_no_other_result(tmp_path, threads):
    def draw():
        return Plot(new_figure(3, 2).subplots().figure, pd.DataFrame(), "A caption.")

    def fail():
        raise KeyError("point")

    plots = [("front", draw), ("sheet_bad", fail), ("unwanted", fail), ("sheet_one", draw)]
    study = slices.cut(Study(figures={"only": "sheet_*"}), slices.keys("figures"))
    order, layout = Order("", "", "base", params={"study": study}), Layout.inside(tmp_path)
    (tmp_path / "logs").mkdir()
    job = Job(order, Assignment([[order]], layout, tmp_path, tmp_path / "log", threads))
    assert list(draw_all(job, plots, "")) == ["front", "sheet_one"]
    assert {path.stem for path in tmp_path.glob("figures/*")} == {"front", "sheet_one"}
    said = layout.events.read_text()
    assert "sheet_bad could not be drawn (KeyError('point'))" in said and "unwanted" not in said
