"""hubfront.run and hubfront.open_results, also in a real Jupyter kernel."""

import contextlib
import json
import queue
import shutil

import nbformat
import numpy as np
import pandas as pd
import psutil
import pytest
from jupyter_client.manager import start_new_kernel
from nbclient import NotebookClient
from pytest import approx
from running import ROOT, hamlet
from systems import demand, market

import hubfront
from hubfront.notebook.stored import store
from hubfront.series.prepare import prepare
from hubfront.study.loading.load import load

pytestmark = pytest.mark.xdist_group("notebook")


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    folder, book = (
        tmp_path_factory.mktemp("notebook"),
        nbformat.read(ROOT / "docs/example.ipynb", 4),
    )
    NotebookClient(book, timeout=300, resources={"metadata": {"path": folder}}).execute()
    return folder / "results/workshop", [
        cell.outputs for cell in book.cells if cell.cell_type == "code"
    ]


def test_the_example_shows_progress_a_summary_and_a_figure_and_solves_once(example):
    folder, (first, finance, figure, _, second) = example
    assert "points" in first[0].data["text/plain"] and "Build " in first[-1].data["text/html"]
    assert "payback_years" in finance[0].data["text/html"] and "image/png" in figure[0].data
    assert "the best at your price" in second[-1].data["text/plain"]
    assert "solve_anchor" not in (folder / "logs/snakemake.log").read_text()


def test_results_have_every_table_the_operation_and_the_network(example, tmp_path):
    results = hubfront.open_results(example[0])
    assert list(results.front)[:2] == ["scenario", "point"] and results.stress.empty
    assert set(results.bills["point"]) >= {"today", 0}
    table, network = results.dispatch(2), results.network(2)
    assert str(table.index.tz) == "Europe/Berlin" and table.index[0].hour == 0
    assert table["pv.output (kW)"].tolist() == approx(
        network.generators_t.p["pv"].tolist(), abs=1e-4
    )
    assert results.plot("dispatch").axes
    sheet = pd.read_excel(example[0] / "results.xlsx", "dispatch")
    assert len(sheet) == 168 and sheet["time"][8] == pd.Timestamp("2025-04-07 08:00")
    for call, words in (
        (lambda: results.dispatch(9), "0 to 4"),
        (lambda: results.network(0, "bse"), '"base"'),
        (lambda: results.plot("frnot"), '"front"'),
    ):
        with pytest.raises(hubfront.InputError, match=words):
            call()

    # As the first release left them: with networks, but no table of the operation.
    old = shutil.copytree(example[0], tmp_path / "old", ignore=shutil.ignore_patterns("dispatch"))
    opened = hubfront.open_results(old)
    pd.testing.assert_frame_equal(
        opened.dispatch(2),
        table,
        check_like=True,
        atol=1e-4,
        check_freq=False,
        check_index_type=False,
    )
    (old / "base/front.csv").write_text("point")
    with pytest.raises(hubfront.InputError, match="later run"):
        opened.dispatch(2)


def reply(client, asked, seconds):
    """A kernel that starts slowly is greeted more than once, and answers each greeting late."""
    with contextlib.suppress(queue.Empty):
        while True:
            message = client.get_shell_msg(timeout=seconds)
            if message["parent_header"]["msg_id"] == asked:
                return message["content"]
    return None


def test_a_run_in_a_kernel_can_be_interrupted_and_goes_on(tmp_path):
    hamlet(tmp_path)
    manager, client = start_new_kernel(cwd=str(tmp_path))
    call = "import hubfront; hubfront.run('hamlet.yaml', jobs=1, changes={'front.points': 3})"
    try:
        client.kernel_info()
        # By default, a kernel aborts whatever it is asked shortly after an error.
        asked = client.execute(call, stop_on_error=False)
        end = tmp_path / "results/hamlet/resources/base/anchor-0.pickle"
        while not list(end.parent.glob("points-*")):
            assert (early := reply(client, asked, 0.05)) is None, early
        manager.interrupt_kernel()
        assert reply(client, asked, 60)["ename"] == "KeyboardInterrupt"
        assert not psutil.Process(manager.provisioner.pid).children(recursive=True)
        solved = end.stat().st_mtime_ns
        assert reply(client, client.execute(call), 300)["status"] == "ok"
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert end.stat().st_mtime_ns == solved
    assert len(hubfront.open_results(tmp_path / "results/hamlet").front) == 3


def test_errors_have_the_keys_place(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hamlet(tmp_path)
    hours = pd.date_range("2021", periods=24, freq="h")
    techs = {"site": demand(1), "grid": market(0.1, max=pd.Series(-1, hours))}
    for study, changes, key, words in (
        ("hamlet.yaml", {"technologies.pv.lifetime": -1}, "technologies.pv.lifetime", "above 0"),
        ({"technologies": {"site": demand(object())}}, None, "technologies.site.profile", "object"),
        ({"series": {"load": pd.Series(["a"])}}, None, "series.load", "must hold numbers"),
        ({"technologies": techs}, None, "technologies.grid.buy.max", "at least 0"),
    ):
        with pytest.raises(hubfront.InputError, match=words) as caught:
            hubfront.run(study, changes=changes)
        assert str(caught.value).startswith(key) and ".".join(caught.value.key) == key
    with pytest.raises(hubfront.InputError, match=r"no manifest\.json"):
        hubfront.open_results(tmp_path)


@pytest.mark.parametrize("zone", [None, "America/New_York"])
def test_a_series_keeps_its_values_and_its_clock(zone, tmp_path):
    """Rising values are no register here, and −999 is no gap."""
    hours = pd.date_range("2021-06-01 01:00", periods=96, freq="15min", tz=zone)
    values = pd.Series(np.arange(96) * 1000.125, hours).mask(hours == hours[5], -999)
    series = {"plain": values, "double": {"file": values, "scale": np.float64(2)}}
    study = {
        "time": {"timezone": "Europe/Zurich"},
        "series": series,
        "technologies": {"site": demand(1), "grid": market(values)},
    }
    path = store(study, tmp_path)
    table = prepare(load(path).base)
    assert table.index[0] == (hours[0] if zone else hours[0].tz_localize("Europe/Zurich"))
    assert table.to_numpy() == approx(np.outer(values, [1, 2, 1]))
    assert store(study, tmp_path) == path


def test_a_later_format_is_refused(tmp_path):
    (tmp_path / "manifest.json").write_text(
        json.dumps({"format_version": 99, "study": {}, "scenarios": {}})
    )
    with pytest.raises(hubfront.InputError, match="later hubfront"):
        hubfront.open_results(tmp_path)
