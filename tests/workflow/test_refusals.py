"""`check` refuses what a run would refuse while it builds or solves."""

import json
from unittest.mock import patch

import pytest
from product import run
from systems import demand, market, source, storage, study_of, yearly

from hubfront.cli import main
from hubfront.study.checks.sections import study_warnings

SITE = {"site": demand(1), "grid": market(0.1, impacts={"ghg": 1}), "battery": storage(**yearly(1))}
DAILY = {"time": {"step_hours": 24}}
PATHWAY = {"pathway": {"start": 2030, "stages": 2, "years_per_stage": 1}}
FRONT = {"objectives": ["cost", "ghg"]}


def storm(**keys):
    return {"outages": {"storm": {"of": "grid", "survive_hours": 1, **keys}}}


def written(folder, sections):
    (folder / "rule.py").write_text("def extend(hub):\n    pass\n")
    (folder / "broken.py").write_text("def extend(hub)\n")
    (folder / "study.yaml").write_text(json.dumps({"technologies": SITE} | sections, indent=1))
    return folder / "study.yaml"


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        (storm(survive_hours=200, starts="all"), "makes 1,752,000 steps from 8,760 starts"),
        (storm(starts=[9000]) | DAILY, "has hour 9000, but the horizon ends with hour 8760"),
        ({"limits": {"use": {"flows": {"site": 1}, "max": 5}}}, "limits no decision"),
        (
            {"technologies": SITE | {"site": demand(0)}, "caps": {"grid_dependence": 1}},
            "no demand of fixed size",
        ),
        (FRONT | {"front": {"points": "all"}}, "nothing comes in whole units"),
        ({"alternatives": {"point": 3}}, "is 3, which is none of the points 0 to 0"),
        ({"extensions": [{"file": "rule.py", "function": "extnd"}]}, 'Did you mean "extend"'),
        ({"extensions": [{"file": "broken.py", "function": "extend"}]}, "broken.py: SyntaxError"),
    ],
)
def test_check_refuses_what_a_run_does(sections, words, tmp_path, capsys):
    study = written(tmp_path, sections)
    assert main(["check", str(study)]) == 2 and words in capsys.readouterr().err
    answer = run(study, tmp_path / "results")
    assert answer.verdict == "refused" and words in answer.message


@pytest.mark.parametrize(
    "sections",
    [
        storm(survive_hours={2030: 1, 2031: 200}, starts="all") | PATHWAY,
        storm(starts="all") | {"scenarios": {"long": {"outages.storm.survive_hours": 200}}},
        storm(survive_hours=100, starts="all") | {"samples": {"one": {}, "other": {}}},
    ],
)
def test_check_counts_the_steps_of_each_stage_scenario_and_sample(sections, tmp_path, capsys):
    assert main(["check", str(written(tmp_path, sections))]) == 2
    assert "makes 1,752,000 steps" in capsys.readouterr().err


def test_check_names_a_solver_that_is_not_installed(tmp_path, capsys):
    with patch("hubfront.workflow.refusals.find_spec", return_value=None):
        assert main(["check", str(written(tmp_path, {"solve": {"solver": "gurobi"}}))]) == 2
    assert "gurobipy is not installed" in capsys.readouterr().err


@pytest.mark.parametrize(
    "sections",
    [
        storm(survive_hours=200),
        FRONT
        | {"front": {"points": "all"}, "technologies": SITE | {"pv": source(size={"step": 1})}},
        {"extensions": [{"file": "rule.py", "function": "extend"}]},
        {"limits": {"use": {"flows": {"site": 1, "grid": 1}, "max": 1e6}}},
        {"caps": {"grid_dependence": 1}},
    ],
)
def test_check_accepts_their_neighbours(sections, tmp_path):
    assert main(["check", str(written(tmp_path, sections))]) == 0


def test_keys_of_outages_and_reserves_that_can_do_nothing_are_doubted():
    export = {"kind": "market", "carrier": "electricity", "sell": {}}
    idle = storm(of=["grid", "battery"], start_levels={"battery": 1}, stocks={"export": 1})
    reserves = {"margin": {"covers": {"site": 1}, "by": []}}
    study, _ = study_of(SITE | {"export": export}, reserves=reserves, **idle)
    assert {
        ("outages", "storm", "start_levels", "battery"),
        ("outages", "storm", "stocks", "export"),
        ("reserves", "margin"),
    } <= {doubt.key for doubt in study_warnings(study)}
