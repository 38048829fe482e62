"""What a search is asked for, what it says on the way, and how a rerun goes on."""

import numpy as np
import product
import pytest
from pytest import approx
from running import hamlet
from systems import YEAR, demand, market, source, study_of, time_of, yearly

from hubfront.model.build import build
from hubfront.solve.api import Optimiser, Options, Request, Status
from hubfront.solve.lp.ipm.driver import Driver
from hubfront.workflow.narration import standing

COST, NO_CAP = np.ones(1), np.full(1, np.inf)


def break_even():
    """Sales cancel all but a few of some 4400 a year."""
    unit = source(size={"max": 50}, commitment={"min_load": 0.6}, **yearly(10, variable=0.05))
    return {
        "d": demand("load"),
        "unit": unit,
        "grid": market(0.3),
        "spring": source("water", size=1),
        "buyer": {"kind": "market", "carrier": "water", "sell": {"price": 4400 / YEAR}},
    }, {"load": [10, 10, 10, 1] * 6}


def test_an_absolute_gap_ends_a_search_and_makes_its_point_optimal():
    technologies, series = break_even()
    solve = {"method": "decomposition", "gap": 0, "absolute_gap": 1000}
    tables = product.solver_of({"technologies": technologies, "solve": solve}, series)(
        "decomposition", "highs"
    ).tables
    (row,) = tables.front.itertuples()
    assert row.status == "optimal" and row.gap > 1 and tables.notes == []
    assert row.absolute_gap == approx(row.cost - row.bound) and 100 < row.absolute_gap < 1000


def test_a_search_goes_on_from_the_design_and_the_bound_of_another():
    study, table = study_of(*break_even())
    problem = build(study, time_of(study, table)).problem
    first = Optimiser(problem, Options(method="decomposition", absolute_gaps=(1000,)))
    rough = first.minimise(Request(COST, NO_CAP))
    second = Optimiser(problem, Options(method="decomposition", gap=1e-3))
    second.resume(first.memory())
    fine = second.minimise(Request(COST, NO_CAP))
    opening = {mark.kind: mark.value for mark in fine.history[:2] if mark.source == "earlier"}
    assert opening == approx({"upper": rough.values[0], "lower": rough.bound}, rel=1e-4)
    assert fine.status is Status.OPTIMAL and fine.bound > rough.bound + 100


def test_a_rerun_with_a_longer_limit_solves_nothing_that_was_proven(tmp_path, monkeypatch):
    def run(solve):
        hamlet(tmp_path, "front:", f"solve: {{method: staircase, {solve}}}\nfront:")
        return product.run(tmp_path / "hamlet.yaml", tmp_path).tables

    before, solves, real = run("time_limit: 100"), [], Driver.run
    monkeypatch.setattr(Driver, "run", lambda *given: solves.append(given) or real(*given))
    after = run("time_limit: 200")
    assert solves == []
    assert after.front["cost"].tolist() == approx(before.front["cost"].tolist())
    assert after.tradeoffs.isna().equals(before.tradeoffs.isna())
    assert (run("gap: 0.00001").front["gap"] <= 1e-5).all() and solves


@pytest.mark.parametrize(
    ("value", "bound", "line"),
    [
        (np.inf, -np.inf, "no design yet"),
        (np.inf, 1500, "no design yet"),
        (2000, -np.inf, "a design is found, and better ones are sought"),
        (2000, 1500, "a design is found, within 25.00% of the best possible"),
        (0, -1500, "a design is found, and better ones are sought"),
        (np.nan, np.nan, "choosing among equally good designs"),
    ],
)
def test_progress_shows_what_is_known(value, bound, line):
    assert standing(value, bound) == line
