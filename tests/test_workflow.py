"""The workflow end to end, as a user runs it."""

import json
import os
import shutil
import site
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pypsa
from pytest import approx

ROOT = Path(__file__).parents[1]


def run(*command, cwd, status=0, **options):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done


def hubfront(*words, **options):
    return run(sys.executable, "-m", "hubfront", *words, **options)


def hamlet(folder, old="", new=""):
    shutil.copy2(ROOT / "tests/hamlet.csv", folder)
    (folder / "hamlet.yaml").write_text((ROOT / "tests/hamlet.yaml").read_text().replace(old, new))


def test_the_results_are_as_promised_and_only_what_changed_is_redone(tmp_path):
    hamlet(tmp_path)
    said = hubfront("run", "hamlet.yaml", "-j", "2", cwd=tmp_path).stdout
    out = tmp_path / "results/hamlet"
    assert "optimal" in said and "results/hamlet/report.html" in said

    front, sizes = (pd.read_csv(out / f"base/{name}.csv") for name in ("front", "sizes"))
    assert list(front) == ["point", "cost", "ghg", "status", "bound", "gap"]
    assert len(front) == 5
    assert front["cost"].is_monotonic_increasing and front["ghg"].is_monotonic_decreasing
    assert list(sizes) == ["point", "technology", "size", "unit"]
    impacts = pd.read_csv(out / "base/impacts.csv")
    assert list(impacts) == ["point", "category", "technology", "phase", "value", "unit"]
    manifest = json.loads((out / "manifest.json").read_text())
    assert manifest["format_version"] == 1 and len(manifest["inputs"]) == 1
    for figure in ("front", "sizes", "costs", "dispatch"):
        assert len(list(out.glob(f"figures/base-{figure}.*"))) == 3
    assert "data:image/png" in (out / "report.html").read_text()

    pypsa.options.general.allow_network_requests = False
    network = pypsa.Network(out / "base/networks/3.nc")
    pv = sizes.query("point == 3 and technology == 'pv'")["size"].item()
    assert network.generators.p_nom_opt["pv"] == approx(pv)
    statistics = network.statistics
    assert statistics.capex().sum() + statistics.opex().sum() == approx(front["cost"][3], rel=1e-5)

    def planned(old, new):
        hamlet(tmp_path, old, new)
        done = hubfront("run", "hamlet.yaml", "--", "--dry-run", cwd=tmp_path)
        return done.stdout + done.stderr

    recoloured = planned("front:", "figures: {colours: {pv: '#ff0000'}}\nfront:")
    assert "plot_front" in recoloured and "solve_" not in recoloured
    repriced = planned("price: 0.1", "price: 0.2")
    assert "solve_anchor" in repriced and "rule prepare_series" not in repriced


def test_a_fault_found_by_a_job_is_a_message_with_exit_status_2(tmp_path):
    hamlet(tmp_path, "column: sun", "column: son")
    said = hubfront("run", "hamlet.yaml", cwd=tmp_path, status=2).stderr
    assert "hamlet.yaml:4: series.sun" in said and 'Did you mean "sun"?' in said
    assert "Traceback" not in said


def test_snakemake_takes_a_study_without_mixing_in_the_default(tmp_path):
    hamlet(tmp_path, "front: {points: 5}", "scenarios: {dear: {technologies.grid.buy.price: 1}}")
    flags = ("-s", ROOT / "Snakefile", "--configfile", "hamlet.yaml", "-j", "2", "--dry-run")
    said = run(sys.executable, "-m", "snakemake", *flags, cwd=tmp_path).stdout
    assert "results/hamlet/dear/front.csv" in said and "island" not in said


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
