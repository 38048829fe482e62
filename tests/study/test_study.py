"""Errors in a study file are reported with file, line and remedy."""

from pathlib import Path

import pytest

from hubfront import InputError
from hubfront.cli import main
from hubfront.study.loading.load import load
from hubfront.study.schema.export import written_forms

ROOT = Path(__file__).parents[2]
STUDY = """\
name: village
technologies:
  homes: {kind: demand, carrier: electricity, profile: 10}
  gas: {kind: market, carrier: gas, buy: {price: 0.06, impacts: {ghg: 0.2}}}
  engine:
    kind: converter
    inputs: {gas: 1}
    outputs: {electricity: 0.4}
    rated_on: electricity
    size: {max: 300}
    cost: {invest: 1400}
    lifetime: 20
objectives: [cost, ghg]
"""


def written(tmp_path, text):
    (tmp_path / "study.yaml").write_text(text, encoding="utf-8")
    return tmp_path / "study.yaml"


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("rated_on: electricity", "rated_on: electricty", 9, 'Did you mean "electricity"?'),
        ("lifetime", "liftime", 12, 'Did you mean "lifetime"?'),
        ("lifetime: 20", "lifetime: -1", 12, "must be above 0"),
        ("    lifetime: 20\n", "", 5, "needs a lifetime"),
        ("kind: converter", "kind: convertor", 6, 'Did you mean "converter"?'),
        ("profile: 10", "profile: load", 3, "not a number or a name under series"),
        ("profile: 10", "profile: -10", 3, "at least 0"),
        ("max: 300", "max: 300 kW", 10, "must be a number"),
        ("max: 300", "max: 3, existing: 5", 10, "must include the existing 5"),
        ("[cost, ghg]", "[cost, gh]", 13, 'Did you mean "ghg"?'),
        ("carrier: electricity", "carrier: electric", 3, "consumed but never produced"),
        ("  gas: {", "  homes: {", 4, "stands twice"),
        ("{gas: 1}", "{gas: 1", 8, "not valid YAML"),
        ("name: village", "series: {a: {file: no.csv, column: x}}", 1, "does not exist"),
        ("name: village", "time: {method: segments}", 1, "needs time.count"),
        ("name: village", "time: {timezone: Europe/Zurick}", 1, "Europe/Zurich"),
        ("name: village", "scenarios:\n  a: {technologies.gaz.buy.price: 1}", 2, '"gas"?'),
        ("name: village", "scenarios:\n  a: {technologies.engine.lifetime: 0}", 2, "scenario a"),
    ],
)
def test_a_fault_has_a_line_a_mend_and_exit_status_2(tmp_path, capsys, old, new, line, words):
    path = written(tmp_path, STUDY.replace(old, new, 1))
    assert main(["run", str(path), "--out", str(tmp_path / "out")]) == 2
    message = capsys.readouterr().err
    assert message.startswith(f"{path}:{line}: ")
    assert words in message
    assert not (tmp_path / "out").exists()


def test_yaml_is_read_as_people_mean_it(tmp_path):
    study = load(written(tmp_path, STUDY.replace("homes", "NO").replace("300", "70e6"))).base
    assert "NO" in study.technologies
    assert load(written(tmp_path, STUDY.replace("village", "Zu\u0308rich"))).base.name == "Zürich"
    assert study.technologies["engine"].size.max == 70e6


def test_a_scenario_changes_only_itself(tmp_path):
    file = load(written(tmp_path, STUDY + "scenarios: {dear: {technologies.gas.buy.price: 0.12}}"))
    assert [s.technologies["gas"].buy.price for s in file.scenarios.values()] == [0.06, 0.12]


def test_a_carrier_with_one_end_is_reported_as_a_likely_typo(tmp_path):
    file = load(written(tmp_path, STUDY.replace("electricity: 0.4", "electricity: 0.4, heta: 0.5")))
    assert "produced but never consumed" in file.warnings()[0]


def test_a_missing_or_empty_file_is_an_input_error(tmp_path):
    for path in (tmp_path / "none.yaml", written(tmp_path, "")):
        with pytest.raises(InputError, match=path.name):
            load(path)


def test_init_never_overwrites(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init"]) == 0
    Path("island.yaml").write_text("mine")
    assert main(["init"]) == 2
    assert Path("island.yaml").read_text() == "mine"


@pytest.mark.parametrize("path", sorted(ROOT.glob("config/*.yaml")), ids=lambda path: path.stem)
def test_the_examples_load_without_warnings(path):
    assert load(path).warnings() == []


def test_the_written_schema_is_current():
    for path, text in written_forms().items():
        assert (ROOT / path).read_text(encoding="utf-8") == text, "run `make schema`"


def test_a_study_saved_on_windows(tmp_path):
    text = STUDY.replace("homes", "Häuser am See").replace("\n", "\r\n")
    for encoding in ("utf-8-sig", "utf-16", "cp1252"):
        (tmp_path / "s.yaml").write_bytes(text.encode(encoding))
        assert "Häuser am See" in load(tmp_path / "s.yaml").base.technologies


BOMB = "a0: &a0 [1, 1]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}, *a{n}]\n" for n in range(30)
)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        pytest.param(BOMB, "over 1,000,000 values", id="aliases"),
        pytest.param("a: " + "[" * 100_000, "nested more than 40", id="nesting"),
        pytest.param("a: &a [*a]", "inside the block", id="circle"),
        pytest.param("#" * 2_000_001, "over 2 MB", id="size"),
        pytest.param('samples: {1: {}, "1": {}}', "stands twice", id="twins"),
    ],
)
def test_a_file_past_the_limits_is_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        load(written(tmp_path, text))
