"""Sensitivity results count as significant only if they exceed the optimality gaps."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from hubfront.assess.summary.findings import scenario_findings
from hubfront.assess.tables.sensitivity import Outcome, global_indices, one_at_a_time
from hubfront.study.loading.variants import variants_of
from hubfront.study.schema.study import Study


def outcome(cost, gap=0.0):
    return Outcome("optimal", {"cost": cost}, cost - gap)


def variants(kind, **spec):
    study = Study(sensitivity={"parameters": ["a", "b", "c"], **spec})
    return study.sensitivity, [v for v in variants_of(study) if v.kind == kind]


def test_a_difference_within_either_gap_is_no_finding():
    _, singly = variants("parameter")
    found = [
        outcome(98.5),
        outcome(99.5),
        outcome(101, 2),
        outcome(103, 2),
        outcome(100),
        outcome(np.nan),
    ]
    table = one_at_a_time(list(zip(singly, found, strict=True)), outcome(100, 1))
    assert table["significant"].tolist() == [True, False, False, True, False, False]


def test_a_scenario_differs_only_beyond_both_gaps():
    costs = {"base": 100, "near": 100.9, "far": 2.5e6}
    fronts = {
        name: SimpleNamespace(front=pd.DataFrame({"cost": [cost], "bound": [cost - 1]}))
        for name, cost in costs.items()
    }
    assert list(scenario_findings(dict.fromkeys(costs, Study()), fronts)) == [
        "In scenario far, the least cost is 2.5 million EUR/a higher.",
        "In scenario near, the least cost does not differ beyond the gaps.",
    ]


@pytest.mark.parametrize(
    ("method", "samples", "column", "expected"),
    [("morris", 6, "mu_star", [60, 20, 0.2]), ("sobol", 256, "ST", [0.9, 0.1, 0])],
)
def test_global_indices_of_a_plane(method, samples, column, expected):
    spec, sampled = variants("sample", **{"global": {"method": method, "samples": samples}})
    solved = [(v, outcome(np.dot(v.value, [300, 100, 1]), gap=0.5)) for v in sampled]
    table = global_indices(solved, spec)
    assert table[column].tolist() == approx(expected, abs=0.02)
    assert table["significant"].tolist() == [True, True, False]
    solved[3] = solved[3][0], outcome(np.nan)
    assert global_indices(solved, spec)[column].isna().all()


def test_an_index_whose_interval_holds_0_is_not_significant():
    spec, sampled = variants("sample", **{"global": {"method": "sobol", "samples": 8}})
    solved = [(v, outcome(np.exp(np.dot(v.value, [40, 20, 0]) - 60))) for v in sampled]
    table = global_indices(solved, spec)
    vague = table[(table["ST"] > 0.01) & (table["ST_conf"] > table["ST"])]
    assert len(vague) and not vague["significant"].any()
