"""Fronts of two objectives, on both solvers."""

import numpy as np
import pytest
from pytest import approx
from systems import YEAR, demand, market, solve, source, storage, study_of, time_of, yearly

from hubfront import InputError
from hubfront.errors import NoSolutionError
from hubfront.front.anchors import anchor
from hubfront.model.build import build
from hubfront.solve.api import Optimiser, Options

BOTH = {"objectives": ["cost", "ghg"]}


def supplier(price, ghg, **more):
    return market(price, impacts={"ghg": ghg}, **more)


def village(hours):
    rng = np.random.default_rng(1)
    technologies = {
        "d": demand("load"),
        "grid": supplier(0.1, 0.5),
        "pv": source(availability="sun", impacts={"build": {"ghg": 50}}, **yearly(500)),
        "battery": storage(charge_efficiency=0.9, impacts={"build": {"ghg": 9}}, **yearly(90)),
    }
    return technologies, {"load": rng.uniform(1, 2, hours), "sun": rng.uniform(0, 1, hours) ** 2}


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
def test_a_front_with_one_kink(solver):
    system = {"d": demand(1), "coal": supplier(1, 4), "gas": supplier(2, 2), "sun": supplier(6, 0)}
    front = solve(system, **BOTH, front={"points": 5}, solve={"solver": solver}).front
    assert (front["ghg"] / YEAR).tolist() == approx([4, 3, 2, 1, 0], abs=1e-6)
    assert (front["cost"] / YEAR).tolist() == approx([1, 1.5, 2, 4, 6])
    assert (front["status"] == "optimal").all()
    assert front["bound"].tolist() == approx(front["cost"].tolist())


def test_the_ends_are_not_weakly_dominated_even_when_negative():
    # Each end has a twin that ties in the one objective and is worse in the other.
    twins = {"a": supplier(-1, 9), "b": supplier(-1, 4), "c": supplier(5, -2), "e": supplier(3, -2)}
    front = solve({"d": demand(1), **twins}, **BOTH, front={"points": 2}).front
    assert front[["cost", "ghg"]].to_numpy() / YEAR == approx(np.array([[-1, 4], [3, -2]]))


def test_a_first_objective_that_reaches_zero_is_proven_and_its_tie_is_broken():
    series = village(48)[1]
    technologies = {"d": demand("load"), "grid": supplier(0.1, 0.5)}
    technologies |= {"dear": supplier(9, 0), "green": supplier(0.3, 0), "tank": storage(size=1)}
    settings = {"solve": {"method": "decomposition", "gap": 1e-3}, "front": {"points": 2}}
    cleanest = solve(technologies, series, objectives=["ghg", "cost"], **settings).front.iloc[0]
    assert (cleanest["ghg"], cleanest["status"]) == (approx(0, abs=1e-6), "optimal")
    assert cleanest["cost"] == approx(0.3 * YEAR * series["load"].mean(), rel=1e-3)


def test_objectives_that_do_not_conflict_give_one_point_and_say_so():
    solved = solve({"d": demand(1), "a": supplier(1, 1), "b": supplier(2, 2)}, **BOTH)
    assert len(solved.front) == 1
    assert "do not conflict" in solved.tables.notes[0]


def test_highs_and_gurobi_agree():
    a, b = (solve(*village(48), **BOTH, solve={"solver": s}).front for s in ("highs", "gurobi"))
    assert len(a) == 11
    assert a[["cost", "ghg"]].to_numpy() == approx(b[["cost", "ghg"]].to_numpy(), rel=1e-4)


def test_the_free_gurobi_licence_gives_a_plain_message():
    try:
        solve(*village(900), solve={"solver": "gurobi"})
    except InputError as error:
        assert "HiGHS" in str(error)
    else:
        pytest.skip("this machine has a full Gurobi licence")


def test_a_solve_that_found_nothing_is_no_design():
    study, table = study_of(*village(500))
    problem = build(study, time_of(study, table)).problem
    with pytest.raises(NoSolutionError, match="time_limit"):
        anchor(Optimiser(problem, Options(method="direct", time_limit=1e-9)), 0)
