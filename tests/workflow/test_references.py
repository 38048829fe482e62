"""A given design, operated and set beside the front."""

import pytest
from pytest import approx
from systems import demand, market, solve, source, yearly

from hubfront.front import probes
from hubfront.solve.api import Optimiser, Options


@pytest.mark.parametrize(
    ("size", "values", "best"),
    [(0, [8760, 43_800], [8760, 43_800]), (20, [24_380, 21_900], [14_380, 21_900])],
)
def test_only_what_no_end_answers_is_searched(size, values, best, monkeypatch):
    """A kW of PV costs 1000 a year and, up to 10 kW, saves 438 and 2190 kg."""
    system = {
        "homes": demand("load"),
        "grid": market(0.1, impacts={"ghg": 0.5}),
        "pv": source(availability="sun", size={"max": 20}, **yearly(1000)),
    }
    series = {"load": [10, 10], "sun": [1, 0]}
    solved = solve(system, series, objectives=["cost", "ghg"], front={"points": 2})
    asked, real = [], probes.minimise_from
    monkeypatch.setattr(probes, "minimise_from", lambda *args: asked.append(args) or real(*args))
    fixed = {solved.built.readout.size_columns()["pv"]: size}
    point = probes.operate(solved.built.problem, Options(), fixed)
    found = probes.best_beside(
        Optimiser(solved.built.problem, Options()), point, solved.points, True
    )
    assert point.values == approx(values) and found == approx(best, rel=1e-4)
    assert len(asked) == 1
