"""Any block works with any other, under any time method: random systems pass the audit.

Each model takes seconds to build, so only a few seeds run unless HUBFRONT_SEEDS=30 asks for more.
"""

import os

import pytest
from pytest import approx
from random_systems import add_duties, random_system, random_time
from systems import solve

from hubfront.assess.audit import audit
from hubfront.study.derived.reshaping import for_solving

# These five have segments, all four linkings of typical days, samples, nodes, curves and up times.
SEEDS = range(int(os.environ.get("HUBFRONT_SEEDS", "0"))) or (0, 2, 8, 21)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_system_obeys_the_manual(seed):
    integers = seed % 3 > 0
    technologies, series, sections = random_system(seed, integers)
    if seed % 2:
        add_duties(seed, technologies, series)
    settings = {"time": random_time(seed), "solve": {"gap": 0.02}, "front": {"points": 2}}
    solved = solve(technologies, series, **sections, **settings)

    assert integers or not solved.built.problem.integer.any()
    assert len(solved.points) == 2, "cost and ghg should conflict"
    for index, point in enumerate(solved.points):
        design = solved.design(index)
        assert audit(design, for_solving(solved.study)) == []
        totals = design.ledger.groupby("account")["value"].sum()
        assert totals[solved.study.objectives].tolist() == approx(point.values)
