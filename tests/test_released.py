"""Studies of earlier releases keep running, and their results keep opening.

Each folder in `released` is named for a format version, and for what a later release added to it.
It has a study, and the tables and the manifest that the release made of it.
They stand for users' files, so they are never written anew.
"""

import json
from pathlib import Path

import pandas as pd
import product
import pytest
from pytest import approx

import hubfront
from hubfront.assess.tables.front import Tables
from hubfront.report.manifest import FORMAT_VERSION

RELEASED = Path(__file__).parent / "released"
each_release = pytest.mark.parametrize(
    "release", sorted(RELEASED.glob("[0-9]*")), ids=lambda folder: folder.name
)


def test_the_present_format_has_a_stored_study():
    manifest = RELEASED / str(FORMAT_VERSION) / "results/manifest.json"
    assert json.loads(manifest.read_text(encoding="utf-8"))["format_version"] == FORMAT_VERSION


@each_release
def test_stored_results_open(release):
    folder = release / "results/base"
    tables = Tables.read(folder)
    assert set(tables.named()) == {path.stem for path in folder.glob("*.csv")}
    assert tables.notes == (folder / "notes.txt").read_text(encoding="utf-8").splitlines()
    assert tables.front["status"].tolist() == ["optimal"] * 5
    costs = tables.costs.groupby("point")["value"].sum()
    assert costs.tolist() == approx(tables.front["cost"].tolist())


@each_release
def test_stored_results_open_in_python(release):
    results = hubfront.open_results(release / "results")
    assert results.front["point"].tolist()[:5] == [*range(5)] and "Build " in repr(results)
    assert results.plot("front").axes
    for path in release.glob("results/**/*.csv"):
        if path.parent.name == "dispatch":
            assert len(results.dispatch(int(path.stem))) == len(pd.read_csv(path))
        else:
            assert len(getattr(results, path.stem)) >= len(pd.read_csv(path)), path
    assert results.finance.empty == (release.name == "1")


@each_release
def test_a_stored_study_gives_the_stored_results(release, tmp_path):
    answer = product.run(release / "hamlet.yaml", tmp_path)
    assert answer.verdict == "solved", answer.message
    folder = release / "results/base"
    assert {p.name for p in folder.iterdir()} <= {p.name for p in (tmp_path / "base").iterdir()}
    for path in folder.glob("*.csv"):
        assert set(pd.read_csv(path)) <= set(pd.read_csv(tmp_path / "base" / path.name)), path.name

    stored, tables = Tables.read(folder), answer.tables
    assert tables.front["status"].tolist() == stored.front["status"].tolist()
    # An end may lie anywhere within the gap, and the caps between the ends move with it.
    for objective in ("cost", "ghg"):
        values = stored.front[objective]
        assert tables.front[objective].min() == approx(values.min(), rel=1e-3)
        assert tables.front[objective].tolist() == approx(values.tolist(), rel=0.01)
    labels = ["point", "technology", "unit"]
    assert tables.sizes[labels].equals(stored.sizes[labels])
    sizes = stored.sizes["size"]
    assert tables.sizes["size"].tolist() == approx(sizes.tolist(), abs=0.02 * sizes.max())
