"""Nothing runs both ways at once unless that gains something, and then the notes say so."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import sparse
from systems import YEAR, demand, market, solve, source, storage

from hubfront.solve.api import Optimiser, Options, Request, Solution, Status


@pytest.mark.parametrize("method", ["direct", "decomposition"])
def test_a_lossy_store_dumps_nothing_that_could_be_curtailed(method):
    sun = source(size=20, availability="sun")
    tank = storage(size=5, charge_efficiency=0.8, hours_to_fill=0.5)
    system = {"d": demand(1), "sun": sun, "tank": tank, "grid": market(1)}
    solved = solve(system, {"sun": [1, 1, 1, 0] * 3}, solve={"method": method})
    problem, flows = solved.built.problem, solved.design().flows
    assert np.minimum(flows["tank", "charge"], flows["tank", "discharge"]).max() < 1e-6

    # Whatever a solver makes of it: here, as much each way as there can be at no cost.
    both = -problem.opposite_flows.matrix.sum(axis=0)
    wasteful = replace(problem, costs=np.array([both])).with_rows(
        sparse.csr_array(problem.costs), -np.inf, solved.cost - problem.offsets + 1e-9
    )
    x = Optimiser(wasteful, Options()).minimise(Request(np.ones(1), np.full(1, np.inf))).x
    assert problem.opposite_flows(x).reshape(-1, 2).min(axis=1).max() > 1
    tidy = Optimiser(problem, Options()).tidy(Solution(Status.FEASIBLE, 0, x, problem.values(x)))
    assert problem.opposite_flows(tidy.x).reshape(-1, 2).min(axis=1).max() < 1e-6
    assert tidy.values == approx([solved.cost], abs=1e-6)


@pytest.mark.parametrize("most", [100, 1e15])
def test_a_unit_of_no_size_pays_no_fixed_cost_whatever_the_others_limits(most):
    unit = {"size": {"max": most}, "lifetime": 1}
    units = {f"at {price}": source(cost={"invest": price, "fixed": 5}, **unit) for price in (1, 3)}
    solved = solve({"d": demand(2), **units})
    problem, x = solved.built.problem, solved.points[0].solution.x.copy()
    x[problem.integer] = 1
    assert problem.values(x) == approx([12])
    tidy = Optimiser(problem, Options()).tidy(Solution(Status.FEASIBLE, 0, x, problem.values(x)))
    assert tidy.values == approx([7])


def test_a_lossless_store_that_is_paid_to_go_both_ways_is_noted():
    tank = storage(size=1, hours_to_fill=1, cost={"variable": -0.1})
    solved = solve({"d": demand(1), "grid": market(1), "tank": tank})
    assert solved.cost == approx(0.9 * YEAR)
    assert "tank charges while it discharges for up to 8,760 h" in solved.tables.notes[0]
