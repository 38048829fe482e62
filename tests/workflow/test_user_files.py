"""A run never loses a user's file, and detects changed inputs by their content."""

import json
import os
import shutil
from pathlib import Path

import pandas as pd
import product
import pypsa
import pytest
from pytest import approx
from running import ROOT, hamlet, hubfront
from systems import YEAR, demand, market, source

from hubfront import open_results
from hubfront.assess.tables.front import Tables
from hubfront.study.loading.extension_files import extension_files
from hubfront.study.loading.load import load
from hubfront.workflow import written

STUDY = {
    "time": {"year": 2021, "step_hours": 24},
    "technologies": {"site": demand(10), "grid": market(0.2)},
    "figures": {"only": "front"},
    "outputs": {"networks": "none"},
}
STORM = {"outages": {"storm": {"of": "grid", "lost_load": 1, "hours": 24, "starts": [1]}}}


def run(folder, study, *flags):
    (folder / "study.yaml").write_text(json.dumps(study))
    product.workflow(load(folder / "study.yaml"), folder / "out", *flags)
    return Tables.read(folder / "out/base")


def kept(folder):
    return {p.relative_to(folder).as_posix(): p.read_text() for p in folder.rglob("*.kept-*")}


def test_files_of_the_user_are_neither_deleted_nor_read_nor_overwritten(tmp_path):
    out, mine = tmp_path / "out", ["base/outages.csv", "stress.csv", "report.html"]
    (out / "base").mkdir(parents=True)
    for name in mine:
        (out / name).write_text("mine")
    assert run(tmp_path, STUDY).outages is None and open_results(out).stress.empty
    assert (out / mine[0]).read_text() == (out / mine[1]).read_text() == "mine"
    assert kept(out) == {"report.kept-1.html": "mine"}

    edited = ["base/sizes.csv", "base/dispatch/0.csv", "report.html", "results.xlsx"]
    for name in edited:
        (out / name).write_text("edited")
    assert run(tmp_path, STUDY | STORM).outages["lost"].item() == approx(240)
    expected = {"report.kept-1.html": "mine", "base/outages.kept-1.csv": "mine"}
    names = ["base/sizes.kept-1.csv", "base/dispatch/0.kept-1.csv", "results.kept-1.xlsx"]
    expected |= dict.fromkeys([*names, "report.kept-2.html"], "edited")
    assert kept(out) == expected

    run(tmp_path, STUDY)
    assert kept(out) == expected and not (out / "base/outages.csv").exists()


def test_results_of_a_release_without_listings_are_replaced(tmp_path):
    out = tmp_path / "out"
    earlier = Path(__file__).parents[1] / "released/1-with-bills/results"
    shutil.copytree(earlier, out, copy_function=shutil.copy)
    (out / "manifest.json").touch()
    (out / "base/outages.csv").write_text("when,why\n")
    assert run(tmp_path, STUDY).survival is None and not kept(out)
    assert (out / "base/outages.csv").read_text() == "when,why\n"
    assert not any((out / name).exists() for name in ("base/survival.csv", "dear"))


def test_files_of_a_job_that_is_cut_short_are_not_taken_for_the_user_s(tmp_path, monkeypatch):
    def publish(text):
        with written.publishing(tmp_path, "base", "tables", print) as results:
            (results / "a.csv").write_text(text)

    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(written, "_record", lambda *_: 1 / 0)
        publish("first")
    publish("second")
    assert (tmp_path / "a.csv").read_text() == "second" and not kept(tmp_path)


def replace_unseen(path, old, new):
    """With the same length and the same time stamp."""
    stamps = path.stat()
    assert old in path.read_text() and len(old) == len(new)
    path.write_text(path.read_text().replace(old, new))
    os.utime(path, ns=(stamps.st_atime_ns, stamps.st_mtime_ns))


def cost(folder, study):
    return run(folder, study, "--until", "collect_front").front["cost"].item()


EXTENSION = """
from pathlib import Path
import fees

def extend(hub):
    levy = float((Path(__file__).parent / "data/levy.txt").read_text())
    hub.post("cost", "grid", fees.FEE + levy)
"""


def test_an_extension_s_modules_and_data_go_by_content(tmp_path):
    (tmp_path / "data").mkdir()
    files = {"rules.py": EXTENSION, "fees.py": "FEE = 100", "data/levy.txt": "10", "other.py": ""}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    assert extension_files(tmp_path / "rules.py") == sorted(tmp_path / n for n in [*files][:3])
    study = STUDY | {"extensions": [{"file": "rules.py"}]}
    assert cost(tmp_path, study) == approx(2 * YEAR + 110)
    replace_unseen(tmp_path / "fees.py", "100", "200")
    assert cost(tmp_path, study) == approx(2 * YEAR + 210)
    replace_unseen(tmp_path / "data/levy.txt", "10", "20")
    assert cost(tmp_path, study) == approx(2 * YEAR + 220)


@pytest.mark.parametrize("has_records", [True, False])
def test_a_series_goes_by_content_even_without_snakemake_s_records(tmp_path, has_records):
    days = pd.date_range("2021", periods=365, name="time")
    pd.Series(11, days, name="load").to_csv(tmp_path / "load.csv")
    study = STUDY | {"series": {"load": {"file": "load.csv", "column": "load"}}}
    study["technologies"] = {"site": demand("load"), "grid": market(0.2)}
    assert cost(tmp_path, study) == approx(2.2 * YEAR)
    replace_unseen(tmp_path / "load.csv", ",11", ",22")
    if not has_records:
        shutil.rmtree(tmp_path / "out/.snakemake")
    assert cost(tmp_path, study) == approx(4.4 * YEAR)


def test_a_network_and_a_parent_study_go_by_content(tmp_path):
    def write(name, load):
        network = pypsa.Network()
        network.add("Bus", "town")
        network.add("Load", "town", bus="town", p_set=load)
        network.add("Generator", "gas", bus="town", p_nom_extendable=True, capital_cost=3)
        network.export_to_netcdf(tmp_path / name)
        os.utime(tmp_path / name, (1e9, 1e9))

    (tmp_path / "parent.yaml").write_text("network: a.nc")
    for load_ in (1, 2):
        write("a.nc", load_)
        assert cost(tmp_path, {"extends": "parent.yaml"}) == approx(3 * load_)
    write("b.nc", 5)
    replace_unseen(tmp_path / "parent.yaml", "a.nc", "b.nc")
    assert cost(tmp_path, {"extends": "parent.yaml"}) == approx(15)


def test_a_run_needs_no_home_folder(tmp_path):
    hamlet(tmp_path, "objectives: [cost, ghg]\nfront: {points: 5}")
    (tmp_path / "home").touch()  # a file, in which not even root can make a folder
    environment = {name: value for name, value in os.environ.items() if "XDG_" not in name}
    environment["HOME"] = str(tmp_path / "home")
    done = hubfront("run", "hamlet.yaml", "--out", "out", cwd=tmp_path, env=environment)
    assert "Traceback" not in done.stderr and (tmp_path / "out/report.html").exists()


def test_tariffs_catalogues_and_factor_tables_go_by_content(tmp_path):
    """10 kW are bought at 0.1 and 0.5 kg, beside 1 kW of idle PV that must be built."""
    shutil.copy(ROOT / "tests/costs.csv", tmp_path)
    (tmp_path / "tariff.json").write_text('{"energyratestructure": [[{"rate": 0.1}]]}')
    (tmp_path / "factors.csv").write_text("item,per,category,value,unit\nmix,kWh,ghg,0.5,kg CO2-eq")
    pv = source(like="solar-rooftop", availability=0)
    grid = market(0, item="mix") | {"tariff": {"file": "tariff.json"}}
    del grid["buy"]["price"], grid["sell"]
    study = STUDY | {"catalogue": {"file": "costs.csv"}, "lca": {"file": "factors.csv"}}
    study |= {"technologies": {"site": demand(10), "grid": grid, "pv": pv}}
    study |= {"limits": {"duty": {"sizes": ["pv"], "min": 1}}}

    def figures():
        tables = run(tmp_path, study, "--until", "collect_front")
        bill = tables.costs.query("technology == 'grid'")["value"].sum()
        return [bill, tables.impacts["value"].sum(), tables.finance["investment"].item()]

    assert figures() == approx([YEAR, 5 * YEAR, 900])
    replace_unseen(tmp_path / "tariff.json", "0.1", "0.3")
    assert figures() == approx([3 * YEAR, 5 * YEAR, 900])
    replace_unseen(tmp_path / "factors.csv", "0.5", "0.7")
    assert figures() == approx([3 * YEAR, 7 * YEAR, 900])
    replace_unseen(tmp_path / "costs.csv", "900", "800")
    assert figures() == approx([3 * YEAR, 7 * YEAR, 800])
