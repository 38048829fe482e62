"""A study that builds on another."""

from pathlib import Path

import pytest
from test_study import ROOT, STUDY

from hubfront import InputError
from hubfront.cli import main
from hubfront.study.loading.load import load

PARENT = (
    STUDY.replace("profile: 10", "profile: load")
    + """\
series:
  load: {file: load.csv, column: kW}
solve: {gap: 0.02, time_limit: 50}
scenarios:
  dear: {technologies.gas.buy.price: 0.1}
  later: {series.load.file: later.csv}
"""
)


@pytest.fixture
def extended(tmp_path):
    (tmp_path / "shared").mkdir()
    for name in ("shared/load.csv", "shared/later.csv", "load.csv"):
        (tmp_path / name).write_text("kW\n1\n")

    def child(text, parent=PARENT):
        (tmp_path / "shared/village.yaml").write_text(parent)
        (tmp_path / "town.yaml").write_text(f"extends: shared/village.yaml\n{text}\n")
        return load(tmp_path / "town.yaml")

    return child


def test_a_section_is_replaced_whole_and_a_change_is_made_in_it(extended):
    file = extended("solve: {gap: 0.5}\nchanges: {technologies.engine.cost.invest: {scale: 2}}")
    assert (file.base.solve.gap, file.base.solve.time_limit) == (0.5, None)
    for study in file.studies.values():
        assert study.technologies["engine"].cost.invest == 2800
    assert file.studies["dear"].technologies["gas"].buy.price == 0.1


def test_its_results_do_not_overwrite_those_of_the_other(extended):
    assert (extended("").base.name, extended("name: city").base.name) == ("town", "city")


def test_a_path_starts_at_the_file_that_has_it(extended, tmp_path):
    file = extended("")
    assert file.base.series["load"].file == tmp_path / "shared/load.csv"
    assert file.studies["later"].series["load"].file == tmp_path / "shared/later.csv"
    overridden = extended("changes: {series.load.file: load.csv}")
    assert overridden.base.series["load"].file == tmp_path / "load.csv"


def test_changes_reach_scenarios(extended):
    file = extended("changes: {scenarios.later: null, scenarios.*.solve.gap: 0.3}")
    assert list(file.scenarios) == ["base", "dear"] and file.base.solve.gap == 0.02
    assert (file.studies["dear"].solve.gap, file.studies["dear"].solve.time_limit) == (0.3, 50)


def test_the_changes_of_a_chain_add_up(extended, tmp_path):
    extended("changes: {technologies.engine.lifetime: {scale: 2}}")
    last = tmp_path / "last.yaml"
    last.write_text("extends: town.yaml\nchanges: {technologies.engine.lifetime: {scale: 0.75}}")
    assert load(last).base.technologies["engine"].lifetime == 30


@pytest.mark.parametrize(
    ("text", "old", "new", "place", "words"),
    [
        ("changes:\n  technologies.engin.lifetime: 3", "", "", "town.yaml:3", '"engine"'),
        ("changes:\n  technologies.engine.lifetime: -3", "", "", "town.yaml:3", "lifetime"),
        ("changes:\n  scenarios.daer.solve.gap: 0.1", "", "", "town.yaml:3", '"dear"'),
        ("changes: [1]", "", "", "town.yaml:2", "dotted keys"),
        ("change: {}", "", "", "town.yaml:2", '"changes"'),
        ("\nobjectives: [cots]", "", "", "town.yaml:3", '"cost"'),
        ("scenarios: {other: {extends: town.yaml}}", "", "", "town.yaml:2", "as a whole"),
        ("", "lifetime", "liftime", "village.yaml:12", '"lifetime"'),
        ("", "price: 0.1}", "prise: 0.1}", "village.yaml:18", '"price"'),
        ("", "name: village", "extends: ../town.yaml", "village.yaml:1", "circle"),
        ("", "name: village", "extends: gone.yaml", "village.yaml:1", "does not exist"),
        ("", "name: village", "extends: [a, b]", "village.yaml:1", "one study file"),
    ],
)
def test_a_fault_is_placed_in_the_file_that_has_it(extended, text, old, new, place, words):
    with pytest.raises(InputError) as caught:
        extended(text, PARENT.replace(old, new))
    assert f"{place}: " in str(caught.value) and words in str(caught.value)


@pytest.mark.parametrize(
    ("figures", "words"),
    [
        ("designs: {Dear: {scenario: daer}}", '"dear"'),
        ("designs: {Clean: {least: gh}}", '"ghg"'),
        ("designs: {Clean: {published: {sizes: {engin: 3}}}}", '"engine"'),
        ("designs: {Clean: {}}, baseline: clean", '"Clean"'),
        ("comparisons: {prices: [base, deer]}", '"dear"'),
        ("labels: {Engine: Gas engine, gas: Natural gas}", '"engine"'),
    ],
)
def test_a_figure_that_names_nothing_is_doubted(extended, figures, words):
    (warning,) = extended(f"figures: {{{figures}}}").warnings()
    assert "town.yaml:2: figures." in warning and words in warning


@pytest.mark.parametrize(
    "path",
    [path for path in sorted(ROOT.glob("config/*.yaml")) if "\nextends:" in path.read_text()],
    ids=lambda path: path.stem,
)
def test_init_writes_one_file_that_is_the_same_study(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init", path.stem]) == 0
    assert [file.name for file in tmp_path.iterdir()] == [path.name]
    assert load(Path(path.name)).studies == load(path).studies
