"""The error of an infeasible or unbounded study names the cause."""

import pytest
from systems import YEAR, compiled, converter, demand, market, source, storage, study_of, yearly

from hubfront.solve.api import Options
from hubfront.study.derived.reshaping import with_slack
from hubfront.workflow.diagnosing import why_infeasible, why_unbounded

STAGES = {"pathway": {"start": 2020, "stages": 2, "years_per_stage": 5}}
MIXED = {
    "d": demand(10),
    "coal": market(1, impacts={"ghg": 1}),
    "pv": source(size={"max": 4}, **yearly(1)),
}


def infeasible(technologies, series=None, **sections):
    study, table = study_of(technologies, series, **sections)
    slack = with_slack(study, surplus=True)
    model, readout, _ = compiled(slack[0], table)
    return str(why_infeasible(study, slack, (model.problem, readout), Options()))


def test_the_carrier_the_hours_and_the_shortfall_are_named():
    system = {
        "d": demand("load", "heat"),
        "boiler": source("heat", size=5),
        "e": demand(1),
        "g": market(1),
    }
    said = infeasible(system, {"load": [1, 8, 6, 1]})
    assert f"heat falls short by {YEAR:,} kWh a year, by up to 3 kW, in 4,380 hours" in said
    assert "2021-01-01 01:00 to 2021-01-01 02:00 (UTC)" in said and "electricity" not in said


def test_a_surplus_with_no_way_out_is_named():
    said = infeasible({"d": demand(1), "mill": source(size=3, must_take=True)})
    assert "electricity has no way out by 17,520 kWh" in said and "sell: {price: 0}" in said


@pytest.mark.parametrize(
    ("sections", "words"),
    [
        (
            {"caps": {"ghg": 100}},
            "is 100, which no design can meet. The nearest that can be met is 52,561.",
        ),
        ({"caps": {"ghg": {2020: 1e6, 2025: 9}}} | STAGES, "caps.ghg is 9 in 2025"),
        ({"limits": {"roof": {"sizes": ["pv"], "min": 5}}}, "limits.roof cannot be met"),
    ],
)
def test_a_cap_that_cannot_be_met_comes_with_the_nearest_that_can(sections, words):
    assert words in infeasible(MIXED, **sections)


@pytest.mark.parametrize(
    ("system", "words"),
    [
        (
            {"grid": market("price", sell={"price": 2})},
            "grid buys electricity; grid sells electricity (2021-01-01 01:00 (UTC))",
        ),
        (
            {
                "gas": market(1, "gas"),
                "engine": converter({"gas": 1}, {"electricity": 0.6}, **yearly(1)),
                "grid": market(9, sell={"price": 2}),
                "idle": storage(charge_efficiency=0.5, **yearly(1)),
            },
            "gas buys gas; engine takes gas; engine gives electricity; grid sells electricity (",
        ),
    ],
)
def test_the_loop_of_an_unbounded_study_is_named(system, words):
    study, table = study_of({"d": demand(1)} | system, {"price": [3, 1, 3]})
    model, readout, _ = compiled(study, table)
    said = str(why_unbounded(study, model.problem, readout, "cost", Options()))
    assert said.startswith("technologies.grid earns without end") and words in said
