"""Batched variants: the builds and iterations that they take, and that their results are equal."""

import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd
import product
import pytest
from pytest import approx
from running import ROOT, hamlet, hubfront

from hubfront.errors import InputError
from hubfront.study.loading.load import load
from hubfront.workflow import batches
from hubfront.workflow.batches import batches_of

PRICE, EFFICIENCY = "technologies.grid.buy.price", "technologies.battery.charge_efficiency"
FRONT = "objectives: [cost, ghg]\nfront: {points: 5}"
LEAN = {"outputs": {"networks": "none", "dispatch": "none"}}


def study(folder, **sections):
    """The hamlet with other sections."""
    folder.mkdir(exist_ok=True)
    sections = {"objectives": ["cost", "ghg"], "front": {"points": 3}} | sections
    hamlet(folder, FRONT, "\n".join(f"{key}: {json.dumps(v)}" for key, v in sections.items()))
    return load(folder / "hamlet.yaml")


def run(folder, **sections):
    """Gives by rule the jobs, builds and iterations that it took."""
    return product.workflow(study(folder, **sections), folder / "out")


def sweep(key, values):
    return {"sweeps": {"swept": {"parameter": key, "values": values}}}


def grid(values, key=PRICE):
    return {"prices": {"grid": {key: values}}}


def table(folder, name):
    return pd.read_csv(folder / "out" / f"{name}.csv")


def test_a_sweep_of_prices_builds_nothing_and_starts_warm(tmp_path):
    """The budget of each value: no build, and 80 % of the iterations that it takes on its own."""

    def hydrogen(name, **sections):
        sections |= {"extends": str(ROOT / "benchmarks/hydrogen.yaml"), "objectives": ["cost"]}
        sections |= {"time": {"step_hours": 8}, "solve": {"method": "staircase"}, **LEAN}
        (path := tmp_path / f"{name}.yaml").write_text(
            json.dumps(sections | {"figures": {"only": "front"}})
        )
        return product.workflow(load(path), tmp_path / name / "out")

    variants = hydrogen("swept", sensitivity=sweep(PRICE, [0.11, 0.13, 0.15]))["solve_variant"]
    alone = hydrogen("alone", changes={PRICE: 0.15})
    assert variants["jobs"] == 3 and not variants.get("builds")
    assert alone["build_network"]["builds"] == 1
    assert 0 < variants["iterations"] <= 0.8 * 3 * alone["solve_anchor"]["iterations"]
    swept = table(tmp_path / "swept", "sweeps").iloc[-1]
    fresh = table(tmp_path / "alone", "base/front").iloc[0]
    assert fresh["bound"] <= swept["cost"] == approx(fresh["cost"], rel=1e-3)
    assert swept["bound"] <= fresh["cost"]


@pytest.mark.parametrize(
    ("change", "builds"),
    [({PRICE: 0.3}, 0), ({EFFICIENCY: 0.7}, 1), ({"series.load.scale": 2}, 1)],
    ids=["price", "efficiency", "series"],
)
def test_a_scenario_in_a_batch_gives_what_it_would_as_a_study(change, builds, tmp_path):
    shared = {"references": {"today": {}}, "alternatives": {"sizes": ["pv"]}}
    stages = run(tmp_path, scenarios={"other": change}, **shared)
    assert stages["build_network"]["builds"] == 1 + builds
    run(tmp_path / "alone", changes=change, **shared)
    batched, alone = tmp_path / "out/other", tmp_path / "alone/out/base"
    names = sorted(path.relative_to(alone) for path in alone.rglob("*.*"))
    assert sorted(path.relative_to(batched) for path in batched.rglob("*.*")) == names
    assert {"alternatives.csv", "references.csv", "2.nc", "2.csv"} <= {n.name for n in names}
    for name in (name for name in names if name.suffix != ".nc"):
        assert (batched / name).read_bytes() == (alone / name).read_bytes(), name


def test_stress_cases_with_other_prices_share_one_build(tmp_path):
    cases = {"dear": {PRICE: 0.3}, "cheap": {PRICE: 0.05}, "lossy": {EFFICIENCY: 0.5}}
    stages = run(tmp_path, stress={"point": 0, "cases": cases}, **LEAN)
    assert stages["build_stress_model"]["builds"] == stages["stress_design"]["builds"] == 1
    bought = table(tmp_path, "base/costs").query("point == 0 and technology == 'grid'")["value"]
    costs = table(tmp_path, "stress").set_index("case")["cost"]
    assert costs["dear"] - costs["cheap"] == approx(2.5 * bought.sum(), rel=1e-4)


def test_an_edit_reruns_only_the_variants_and_the_rules_that_it_touches(tmp_path):
    def solved(**sections):
        stages = run(tmp_path, **LEAN | {"objectives": ["cost"]} | sections)
        rules = "solve_anchor", "collect_front", "solve_variant"
        return [stages.get(rule, {}).get("jobs", 0) for rule in rules]

    prices = [0.2, 0.3, 0.4, 0.5]
    both = {"scenarios": grid(prices), "sensitivity": sweep(PRICE, prices)}
    assert solved(**both) == [5, 5, 4]
    both = {"scenarios": grid([0.15, *prices]), "sensitivity": sweep(PRICE, [0.15, *prices])}
    assert solved(**both) == [1, 1, 1]
    assert solved(**both, choose={"budget": {"cost": 1e6}}) == [0, 6, 0]
    (tmp_path / "out/prices_0.4/front.csv").unlink()
    assert solved(**both, choose={"budget": {"cost": 1e6}}) == [0, 1, 0]


def test_an_edit_to_the_base_reaches_just_the_variants_that_keep_that_value(tmp_path):
    def rerun(**changes):
        scenarios = {"dear": {PRICE: 0.3}, "lossy": {EFFICIENCY: 0.5}}
        variants = {"scenarios": scenarios, "sensitivity": sweep(PRICE, [0.2, 0.3])}
        stages = run(tmp_path, objectives=["cost"], changes=changes, **variants, **LEAN)
        costs = [
            table(tmp_path, name)["cost"].iloc[-1]
            for name in ("dear/front", "lossy/front", "sweeps")
        ]
        return stages["solve_anchor"]["jobs"], costs

    _, first = rerun()
    assert rerun(**{"series.load.scale": 2}) == (3, approx([2 * cost for cost in first]))
    jobs, (dear, lossy, _) = rerun(**{"series.load.scale": 2, PRICE: 0.15})
    assert jobs == 2 and dear == approx(2 * first[0]) and lossy > 2.1 * first[1]


@pytest.mark.parametrize("large_seconds", [0, 10], ids=["on its own", "in a batch"])
def test_results_that_were_removed_or_deleted_come_back(large_seconds, tmp_path, monkeypatch):
    def files():
        found = (path.relative_to(out) for path in out.rglob("*.*") if path.is_file())
        return {
            path for path in found if path.parts[0] in ("base", "dear", "figures", "stress.csv")
        }

    monkeypatch.setattr(batches, "_LARGE_SECONDS", large_seconds)
    out, plain = tmp_path / "out", {"objectives": ["cost"]}
    whole = plain | {"scenarios": {"dear": {PRICE: 0.2}}, "alternatives": {"sizes": ["pv"]}}
    whole["stress"] = {"point": 0, "cases": {"cheap": {PRICE: 0.05}}}
    run(tmp_path, **whole)
    before = files()
    run(tmp_path, **plain)
    assert files() < before
    run(tmp_path, **whole)
    assert files() == before
    for name in ("dear/dispatch/0.csv", "dear/flows.csv", "base/networks/0.nc", "stress.csv"):
        (out / name).unlink()
    assert not run(tmp_path, **whole).get("solve_anchor") and files() == before


def test_snakemakes_targets_and_force_reach_a_scenario_in_a_batch(tmp_path):
    def cost(price, *flags):
        file = study(tmp_path, objectives=["cost"], scenarios={"dear": {PRICE: price}}, **LEAN)
        stages = product.workflow(file, tmp_path / "out", *flags)
        return table(tmp_path, "dear/front")["cost"].item(), stages["collect_front"]["jobs"]

    first = cost(0.2)
    assert cost(0.3, "--keep-going", "dear/front.csv")[0] > first[0]
    assert cost(0.2)[0] == first[0] and cost(0.2, "--forceall") == first


def test_a_scenario_that_moves_into_a_batch_and_back_is_never_stale(tmp_path, monkeypatch):
    def cost(price, large_seconds):
        monkeypatch.setattr(batches, "_LARGE_SECONDS", large_seconds)
        run(tmp_path, objectives=["cost"], scenarios={"dear": {PRICE: price}}, **LEAN)
        return table(tmp_path, "dear/front")["cost"].item()

    costs = [cost(0.2, 0), cost(0.3, 10), cost(0.2, 0), cost(0.3, 10)]
    assert costs[:2] == costs[2:] and costs[0] < costs[1]


def test_a_variant_that_fails_costs_the_others_in_its_batch_nothing(tmp_path):
    sells = [{"price": price} for price in (0.01, 1, 0.02, 0.03)]
    file = study(
        tmp_path, objectives=["cost"], scenarios=grid(sells, "technologies.grid.sell"), **LEAN
    )
    assert batches_of(file)["grid.prices.0"].variants == ["prices_n0", "prices_n1"]
    with pytest.raises(InputError, match=r"in scenario prices_n1, .* without end.*\nAll else is"):
        product.workflow(file, tmp_path / "out")
    solved = {path.parent.name for path in tmp_path.glob("out/*/front.csv")}
    assert solved == {"base", "prices_n0", "prices_n2", "prices_n3"}


def test_a_scenario_is_solved_even_if_the_base_has_no_optimum(tmp_path):
    sell = "technologies.grid.sell"
    file = study(tmp_path, changes={sell: {"price": 1}}, scenarios={"sane": {sell: None}}, **LEAN)
    with pytest.raises(InputError, match="without end") as caught:
        product.workflow(file, tmp_path / "out")
    assert "All else" not in str(caught.value) and len(table(tmp_path, "sane/front")) == 3


def test_neither_the_cores_nor_a_kill_changes_a_result(tmp_path):
    prices = [round(0.11 + step / 200, 3) for step in range(40)]
    variants = {"sensitivity": sweep(PRICE, prices), "scenarios": grid(prices[::8])}
    study(tmp_path, solve={"method": "staircase"}, **variants, **LEAN)
    hubfront("run", "hamlet.yaml", "-j", "1", "--out", "one", cwd=tmp_path)
    command = [sys.executable, "-m", "hubfront", "run", "hamlet.yaml", "-j", "2", "--out", "two"]
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True) as killed:
        while len(list(tmp_path.glob("two/resources/sweep*/done/*"))) < 10:
            assert killed.poll() is None
            time.sleep(0.01)
        os.killpg(killed.pid, signal.SIGKILL)
    kept = len(list(tmp_path.glob("two/resources/sweep*/done/*")))
    hubfront(*command[3:], cwd=tmp_path)
    stages = json.loads((tmp_path / "two/manifest.json").read_text())["times"]["stages"]
    assert stages["solve_variant"]["jobs"] == 40 - kept
    tables = [*tmp_path.glob("one/*.csv"), *tmp_path.glob("one/prices_*/*.csv")]
    assert len(tables) > 40
    for path in tables:
        assert (
            path.read_bytes()
            == (tmp_path / "two" / path.relative_to(tmp_path / "one")).read_bytes()
        )


def test_jobs_grow_with_the_root_of_the_variants_and_a_large_scenario_has_its_own(tmp_path):
    def count(values):
        return len(batches_of(study(tmp_path, sensitivity=sweep(PRICE, list(range(values))))))

    assert (count(10), count(1000)) == (3, 21)
    island = batches_of(load(ROOT / "config/island.yaml"))
    assert {batch.section for batch in island.values()} == {"scenarios", "sensitivity"}
    assert "scenario.today.0" in island


@pytest.mark.parametrize(("setting", "stems"), [("all", "012"), ("chosen", "1"), ("none", "")])
def test_outputs_leaves_out_the_large_files_and_removes_those_of_an_earlier_run(
    setting, stems, tmp_path
):
    run(tmp_path)
    stages = run(tmp_path, outputs={"networks": setting, "dispatch": setting})
    for kind in ("networks", "dispatch"):
        assert sorted(path.stem for path in tmp_path.glob(f"out/base/{kind}/*")) == list(stems)
    assert setting == "all" or "solve_anchor" not in stages
