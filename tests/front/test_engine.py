"""The front engine, on plain linopy models."""

import itertools

import linopy
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pytest import approx

import hubfront
from hubfront.front import choice
from hubfront.front.anchors import anchor
from hubfront.front.points import caveats, efficient
from hubfront.front.request import FrontRequest
from hubfront.front.trace import Tracer
from hubfront.model.linear import Columns
from hubfront.solve.api import Optimiser, Options, Solution, Status


def knapsack(profits, weights, capacity):
    model = linopy.Model()
    x = model.add_variables(
        binary=True, coords=[pd.RangeIndex(len(profits), name="item")], name="x"
    )
    for column, most in zip(weights.T, capacity, strict=True):
        model.add_constraints((x * xr.DataArray(column, x.coords)).sum() <= most)
    return model, {f"f{i}": -(x * xr.DataArray(p, x.coords)).sum() for i, p in enumerate(profits.T)}


def random_knapsack(seed, objectives, scale=1):
    """With its efficient set, by brute force."""
    rng = np.random.default_rng(seed)
    profits, weights = rng.integers(1, 30, (10, objectives)) * scale, rng.integers(1, 30, (10, 1))
    picks = np.array(list(itertools.product([0, 1], repeat=10)))
    values = np.unique((-1.0 * picks[picks @ weights[:, 0] <= 70] @ profits).round(6), axis=0)
    return *knapsack(profits, weights, [70]), values[(values[:, None] >= values).all(2).sum(1) == 1]


def one_of(rows, whole=True):
    """Choose one row, or any mix of them. The columns are the objectives."""
    model = linopy.Model()
    x = model.add_variables(
        0, coords=[pd.RangeIndex(len(rows), name="row")], name="x", integer=whole
    )
    model.add_constraints(x.sum() == 1)
    return model, {
        f"f{i}": (x * xr.DataArray(c, x.coords)).sum() for i, c in enumerate(np.array(rows).T)
    }


def tracer_of(model, objectives, earlier=()):
    columns = Columns(model)
    optimiser = Optimiser(
        columns.problem({n: columns.affine([e]) for n, e in objectives.items()}), Options()
    )
    return Tracer(optimiser, [anchor(optimiser, i) for i in range(len(objectives))], earlier)


def values_of(front):
    return front.points.filter(regex=r"f\d").to_numpy()


@pytest.mark.parametrize(
    ("seed", "objectives", "scale", "jobs"),
    [(7, 2, 1, 1), (1, 3, 1, 2), (2, 4, 0.01, 1), (3, 5, 1, 2), (4, 3, np.pi, 1)],
)
def test_all_points_equal_brute_force(seed, objectives, scale, jobs):
    model, goals, expected = random_knapsack(seed, objectives, scale)
    found = values_of(hubfront.pareto_front(model, goals, "all", jobs=jobs))
    assert len(found) == len(expected) > 2
    assert np.unique(found.round(5), axis=0) == approx(expected)


@pytest.mark.parametrize("name", ["2kp50", "mobkp_3obj_20_2"])
def test_published_knapsack_sets(reference, name):
    def read(table):
        frame = pd.read_csv(reference / "knapsack" / name / f"{table}.csv")
        return frame.drop(columns=["item", "constraint"], errors="ignore").to_numpy()

    model, goals = knapsack(read("objectives"), read("weights"), read("capacity")[:, -1])
    found = -values_of(hubfront.pareto_front(model, goals, points="all"))
    assert sorted(found.round().tolist()) == sorted(read("pareto").tolist())


def test_a_grid_skips_what_is_settled_and_misses_nothing_by_it():
    model, goals, expected = random_knapsack(1, 3)
    tracer = tracer_of(model, goals)
    found = np.array(
        [p.values for p in efficient([*tracer.anchors, *tracer.trace(FrontRequest(9))])]
    )
    cells = FrontRequest(9).grid(tracer.extent)
    assert tracer.solves < len(cells) / 3
    assert set(map(tuple, found.round())) <= set(map(tuple, expected))
    for caps in cells:
        best = [
            rows[(rows <= caps + 1e-6).all(1), 0].min(initial=np.inf) for rows in (found, expected)
        ]
        assert best[0] == approx(best[1])


def test_a_point_beyond_the_payoff_tables_nadir_is_found():
    rows = [[0, 9, 9], [9, 0, 9], [9, 9, 0], [1, 1, 20]]
    assert [1, 1, 20] in values_of(hubfront.pareto_front(*one_of(rows), points=4)).tolist()


def test_a_cell_that_times_out_prunes_nothing_and_is_reported(monkeypatch):
    tracer = tracer_of(*one_of([[0, 4], [1, 2], [4, 0]], whole=False))
    answers = [Solution(Status.UNKNOWN)]
    real = tracer.optimiser.minimise
    monkeypatch.setattr(
        tracer.optimiser, "minimise", lambda *a, **k: answers.pop() if answers else real(*a, **k)
    )
    solved = [*tracer.anchors, *tracer.trace(FrontRequest(5))]
    assert [point.values[1] for point in efficient(solved)] == approx([4, 2, 1, 0], abs=1e-5)
    assert "incomplete" in next(caveats(efficient(solved), solved, ["a", "b"], 0))


def test_no_dominated_point_at_a_wide_mip_gap():
    model, goals, _ = random_knapsack(5, 3)
    found = values_of(hubfront.pareto_front(model, goals, 6, gap=0.2))
    assert ((found[:, None] >= found).all(2).sum(1) == 1).all()


LINE = [[0, 100], [10, 20], [100, 0]]


@pytest.mark.parametrize(
    ("request_", "caps"),
    [
        (FrontRequest(caps={1: [30, 70]}), [70, 30]),
        (FrontRequest(reductions={1: [0.9]}), [10]),
        (FrontRequest(3, within={1: (10, 30)}), [30, 20, 10]),
    ],
)
def test_ways_to_place_caps(request_, caps):
    points = tracer_of(*one_of(LINE, whole=False)).trace(request_)
    assert [point.values[1] for point in points] == approx(caps, rel=1e-5)


def test_adaptive_caps_go_where_the_front_is_steep():
    points = list(tracer_of(*one_of(LINE, whole=False)).trace(FrontRequest(9, adaptive=True)))
    assert len(points) == 7
    assert sum(point.values[1] < 25 for point in points) >= 4  # even caps put one there


def test_more_points_reuse_those_that_are_solved():
    model = one_of(LINE, whole=False)
    tracer = tracer_of(*model, earlier=list(tracer_of(*model).trace(FrontRequest(6))))
    assert (len(list(tracer.trace(FrontRequest(11)))), tracer.solves) == (9, 5)


def test_the_result_has_constants_solutions_and_an_untouched_model():
    model, goals = one_of(LINE, whole=False)
    front = hubfront.pareto_front(model, {"a": goals["f0"] + 5, "b": goals["f1"]}, points=6)
    assert list(front.points) == ["point", "a", "b", "status", "bound", "gap"]
    assert front.points["a"].tolist() == approx([5, 7.5, 10, 12.5, 15, 105], abs=1e-4)
    assert front.solution(4)["x"].values == approx([0, 1, 0], abs=1e-6)
    assert len(model.constraints) == 1


def test_what_cannot_be_done_is_said():
    model, goals = one_of(LINE, whole=False)
    for arguments, words in (
        ((goals, "all"), "continuous stretches"),
        ((goals, 1), "whole number from 2"),
        (({"a": goals["f0"] * model["x"]},), "not a linear expression"),
    ):
        with pytest.raises(hubfront.InputError, match=words):
            hubfront.pareto_front(model, *arguments)


def test_choosing():
    values = np.array([[0, 100], [10, 20], [40, 5], [100, 0]], dtype=float)
    assert choice.knee(values) == 1
    assert [choice.by_prices(values, np.array([0, p])) for p in (0.1, 1, 3, 20)] == [0, 1, 2, 3]
    assert choice.by_weights(values, np.array([1, 4])) == 2
    assert [choice.by_budget(values, np.array([b, np.inf])) for b in (50, -1)] == [2, None]
    assert choice.hypervolume(np.array([[0, 4.0], [2, 0]])) == approx(0.21 / 1.21)
