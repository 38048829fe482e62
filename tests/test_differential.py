"""Random studies in disguise, by every method, against a plain formulation. See `differential`.

A few seeds run unless HUBFRONT_SEEDS=30 asks for more. To look into one, from this folder:
python -m differential SEED --verbose, or --show.
"""

import os
from dataclasses import replace

import pytest
from differential.disguises import Disguise
from differential.judge import Judge
from differential.plain import Plain, opinions
from differential.trial import Trial, lifted
from product import Answer, solver_of
from pytest import approx
from running import long

from hubfront.solve.strategy import Kind

# In these, HiGHS's presolve cuts off the optimum; a size within the gap forces a tiny loop; and an
# infeasible study has a big-M that HiGHS refuses.
HARD = [(404, None), (229, None), (295, None)]
# Between them: a front, a cap, a line, a pathway, reduced time, on/off rules, and no design at all.
SEEDS = range(int(os.environ.get("HUBFRONT_SEEDS", "0"))) or (14, 16, 32, 36, 42, 326, 389)
SITES = [(seed, "site") for seed in (SEEDS if "HUBFRONT_SEEDS" in os.environ else (1,))]

# A kW of PV costs 100 a year and saves 876. Ten cover the day, and ten more with a battery of
# 10 kWh the night.
SMALL = {
    "economics": {"discount_rate": 0},
    "technologies": {
        "homes": {"kind": "demand", "carrier": "electricity", "profile": [10, 10]},
        "grid": {
            "kind": "market",
            "carrier": "electricity",
            "buy": {"price": 0.2, "impacts": {"ghg": 0.5}},
        },
        "pv": {
            "kind": "source",
            "carrier": "electricity",
            "availability": [1, 0],
            "size": {"max": 100},
            "cost": {"invest": 1000, "fixed": 5000},
            "lifetime": 10,
        },
        "battery": {
            "kind": "storage",
            "carrier": "electricity",
            "cost": {"invest": 10_000},
            "lifetime": 10,
        },
    },
    "objectives": ["cost", "ghg"],
    "front": {"points": 3},
    "solve": {"gap": 1e-3},
}


@pytest.mark.parametrize(
    ("seed", "kind"),
    [*((seed, None) for seed in SEEDS), (2, "switched"), (43, "switched"), *SITES, *HARD],
)
def test_every_method_gives_the_plain_formulations_answer(seed, kind):
    trial = Trial(seed, kind=kind)
    faults = [f"{one.method}: {fault}" for one in trial.outcomes() for fault in one.faults]
    assert faults == [], str(trial.disguise)


@pytest.mark.parametrize(
    ("seed", "kind"),
    [
        (0, Kind.LONG_LP),
        (7, Kind.BLOCKS),
        (11, Kind.ON_OFF),
        pytest.param(2, Kind.ON_OFF_FEW_UNITS, marks=long),
    ],
)
def test_long_studies_get_each_strategy_from_auto_and_the_right_answer(seed, kind):
    (outcome,) = Trial(seed, kind="long").outcomes()
    assert (outcome.strategy, outcome.verdict, outcome.faults) == (kind, "solved", [])


@pytest.mark.parametrize("solver", opinions())
def test_the_plain_formulation_by_hand(solver):
    plain = Plain(SMALL, solver)
    assert plain.end("cost", "ghg").values == approx({"cost": 10_260, "ghg": 21_900})
    assert plain.end("ghg", "cost")["cost"] == approx(500 + 2000 + 10_000)
    assert plain.least("cost", ghg=-1).verdict == "infeasible"
    assert Plain(SMALL, solver, sizes={"pv": 5}).least("cost")["cost"] == approx(14_140, rel=1e-5)


def test_the_judge_sees_each_kind_of_false_answer():
    """Or the seeds would pass whatever the product said."""
    disguise = Disguise(power=10, cost=2, ghg=5, upkeep=100, bill={"cost": 50, "ghg": 70})
    answer = solver_of(*lifted(disguise.on(SMALL)))("direct", "highs")
    tables, front = answer.tables, answer.tables.front

    def kinds(answer):
        faults = Judge(Plain(SMALL), disguise).faults(answer, timed_out=False)
        return {fault.partition(":")[0] for fault in faults}

    def forged(**changes):
        return kinds(replace(answer, tables=replace(tables, **changes)))

    assert kinds(answer) == set()
    assert kinds(Answer("stopped")) == kinds(Answer("infeasible")) == {"verdict"}
    assert forged(front=front.assign(bound=1.01 * front["bound"])) == {"bound"}
    assert forged(front=front.assign(bound=0.99 * front["bound"])) == {"gap"}
    assert "optimal" in forged(front=front.assign(cost=1.01 * front["cost"]))
    assert {"value", "design"} <= forged(front=front.assign(cost=0.99 * front["cost"]))
    assert "cap" in forged(front=front.assign(ghg=front["ghg"] + 100))
    assert forged(sizes=tables.sizes.assign(size=0.9 * tables.sizes["size"])) == {"design"}
    assert forged(front=front[:2]) == {"end"}
    assert kinds(replace(answer, refuted={"branching"})) == {"refuted"}
    assert forged(notes=["Point 0 FAILS ITS AUDIT"]) == {"audit"}
    for port in ("charge", "discharge"):
        answer.flows[2][0]["battery", port] = answer.flows[2][0]["battery", port] + 1
    assert kinds(answer) == {"both ways"}
