"""The recommendation for a pathway names all that is built or closed in any stage."""

import pytest
from systems import demand, market, solve, source

from hubfront.assess.summary.recommendation import answer

STAGES = {"start": 2025, "stages": 2, "years_per_stage": 10}


def plant(size, lifetime=20, variable=0.05):
    return source(size=size, cost={"invest": 200, "variable": variable}, lifetime=lifetime)


@pytest.mark.parametrize(
    ("technologies", "lines"),
    [
        (
            {"engine": plant({"max": {2025: 100, 2035: 0}})},
            [
                "Have 10 kW of engine in 2025. Nothing new is left by 2035.",
                "Close 10 kW of engine in 2035.",
            ],
        ),
        (
            {
                "engine": plant({"max": 100}, 10, {2025: 0.05, 2035: 0.5}),
                "wind": plant({"max": {2025: 0, 2035: 100}}),
            },
            ["By 2035, have 10 kW of wind. On the way, have 10 kW of engine in 2025."],
        ),
        ({"engine": plant({"existing": 4})}, ["By 2035, have 10 kW of engine."]),
        ({"engine": plant({"existing": 20})}, ["Build nothing new."]),
        (
            {"engine": plant({"existing": 20, "max": {2025: 20, 2035: 5}})},
            ["Build nothing new.", "Close 15 kW of engine in 2035."],
        ),
    ],
)
def test_every_stage_counts(technologies, lines):
    solved = solve({"site": demand(10), "grid": market(0.1)} | technologies, pathway=STAGES)
    advice = answer(solved.tables, solved.study, 0)
    assert [advice.headline, *advice.remarks] == lines
