"""Bounds with on/off decisions: covers, level rows, and the tree that narrows the sizes."""

import itertools
import os
from dataclasses import replace

import numpy as np
import plants
import pytest
from pytest import approx
from systems import YEAR, converter, demand, market, source, storage, study_of, time_of, yearly

from hubfront.model.build import build
from hubfront.solve.api import Optimiser, Options, Request, Status
from hubfront.solve.lp.solvers import open_solver
from hubfront.solve.mip.branching import Side, split_box
from hubfront.solve.mip.flow_covers import CoverSeparator
from hubfront.solve.mip.tree import Node, Tree
from hubfront.solve.problem.relaxation import in_all_columns, relax_schedule
from hubfront.solve.search import Search
from hubfront.solve.steps import Steps
from hubfront.solve.strategy import Strategy
from hubfront.solve.tuning import HEURISTICS, STRATEGY, TREE
from hubfront.solve.verify.bounds import NO_BOUND, Bound, Prover

COST, NO_CAP = np.ones(1), np.full(1, np.inf)
SEEDS = range(int(os.environ.get("HUBFRONT_SEEDS", "0"))) or range(1)


def problem_of(technologies, series, **sections):
    study, table = study_of(technologies, series, **sections)
    return build(study, time_of(study, table)).problem


def least(problem, **options):
    return Optimiser(problem, Options(**options)).minimise(Request(COST, NO_CAP))


def switched_system(rng):
    """Every kind of threshold, beside stores and sources whose limits go by their sizes."""
    line = {"slope": 0.9, "per_size": -0.03, "when_on": -0.05}
    small = {"lines": [line], "min_load": 0.4, "min_offset": 0.5, "min_size": 1, "max_size": 6}
    large = {"lines": [{"slope": 1}, {"slope": 0.8, "per_size": 0.1}], "min_load": 0.5}
    sized, rules = {"size": {"max": 40}, **yearly(20)}, {"min_load": 0.6, "min_up_hours": 2}
    technologies = {
        "d": demand("load"),
        "rooms": demand("warmth", "heat"),
        "grid": market(0.5, max=30),
        "gas": market(0.05, "gas"),
        "district": market(0.3, "heat"),
        "pv": source(availability="sun", **sized),
        "units": source(size={"max": 24, "step": 8}, commitment=rules, **yearly(20, variable=0.1)),
        "pump": converter({"electricity": 1}, {"heat": 3}, commitment=rules, **sized),
        "boiler": converter(
            {"gas": 1}, {"heat": 1}, part_load=[small, large | {"min_size": 6}], **sized
        ),
        "battery": storage(charge_efficiency=0.8, hours_to_fill=2, **yearly(400)),
        "tank": storage("heat", size={"max": 2}, **yearly(50)),
    }
    tops = {"load": 15, "warmth": 15, "sun": 1}
    return technologies, {name: rng.uniform(0, top, 10).tolist() for name, top in tops.items()}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cover_cuts_off_no_whole_solution_in_any_box(seed):
    rng = np.random.default_rng(seed)
    problem = problem_of(*switched_system(rng)).scaled()

    def some_solution(part):
        costs = part.costs[0] / part.cost_scale[0] * rng.lognormal(0, 1, len(part.lower))
        return open_solver(part, Options(work=0.2, repeated=True), costs).solve(0.05).x

    found, separator = [], CoverSeparator(problem)
    for timed in (False, True, False, True):
        relaxed, kept = relax_schedule(problem, timed)
        if len(x := some_solution(relaxed.lp_relaxation())):
            found.append((separator(in_all_columns(x, kept), kept), kept))
    checked = 0
    for x in filter(len, (some_solution(problem) for _ in range(3))):
        for (covers, kept), width in itertools.product(found, (0, 0.3)):
            cuts = covers.without_dropped_floors(kept).rows(
                (x - width * rng.random(len(x)) * abs(x), x + width * abs(x))
            )
            assert cuts(x).max(initial=0) < 1e-4
            checked += len(cuts.offset)
    assert checked


class Fixed(Node):
    """A node with a given bound and given children."""

    def __init__(self, value, children=None):
        self._value, self._children = value, children
        self.bound, self.is_solved = NO_BOUND, False

    def solve(self, search, elsewhere):
        self.bound, self.is_solved = Bound(self._value, Prover.TREE), True

    def children(self, search):
        for child in self._children or ():
            child.bound = self.bound
        return self._children


@pytest.mark.parametrize(("past_stuck", "solved"), [(False, 3), (True, 4)])
def test_a_leaf_that_cannot_be_split_keeps_the_bound_down(past_stuck, solved):
    root, bounds = Fixed(1, [Fixed(2), Fixed(3, [Fixed(9)])]), []
    search = Search(plants.problem_of(*plants.plant()).scaled(), Request(COST, NO_CAP), Options())
    nodes = list(Tree([root], bounds.append).solve_nodes(search, past_stuck))
    assert len(nodes) == solved and max(bounds).value == bounds[-1].value == 2


def test_the_parts_of_a_box_cover_it():
    sides = [Side(0, False, 3, 2), Side(1, True, 4, 4)]
    parts = split_box((np.zeros(2), np.full(2, 6.0)), sides)
    assert np.array(parts[0]).tolist() == [[3, 0], [6, 4]]
    for point in itertools.product(range(7), np.arange(0, 6.1, 0.5)):
        assert any(((lower <= point) & (point <= upper)).all() for lower, upper in parts)


def test_a_box_with_a_fractional_bound_on_a_binary_keeps_its_zero():
    """Benders cuts give such boxes. Relaxed, the plant pays a twentieth of its fixed cost."""
    plant = source(size={"max": 200}, **yearly(10, fixed=500))
    problem = problem_of(
        {"d": demand("load"), "plant": plant, "grid": market(0.005)}, {"load": [9, 9]}
    )
    scaled, options = problem.scaled(), Options(gap=1e-4, method="staircase")
    built = least(replace(problem, lower=np.where(problem.integer, 1, problem.lower)))
    search = Search(scaled, Request(COST, NO_CAP), options)
    search.propose(built.x / problem.scale, "start")
    lower, upper = scaled.bounds[:, scaled.design]
    upper[scaled.integer[scaled.design]] = 0.99
    Strategy(scaled, options).steps.design_tree(search, (lower, upper))
    assert [search.bound, search.incumbent.value] == approx([9 * 0.005 * YEAR] * 2, rel=1e-4)


def backed_up(**rules):
    unit = source(size={"max": 50}, commitment={"min_load": 0.5, **rules}, **yearly(10))
    return {"d": demand("load"), "unit": unit, "grid": market(0.01)}


@pytest.mark.parametrize("method", ["staircase", "decomposition"])
@pytest.mark.parametrize(("rules", "bought"), [({}, 1), ({"min_down_hours": 2}, 11)])
def test_narrower_sizes_prove_what_on_off_rules_cost(method, rules, bought, no_last_resort):
    # A unit of 10 kW is off in the hour of 1 kW, and with a down time in one more. Relaxed, it
    # serves all for 100.
    problem = problem_of(backed_up(**rules), {"load": ([10] * 7 + [1]) * 4})
    found = least(problem, gap=0.02, method=method)
    assert found.values[0] == approx(100 + bought / 8 * YEAR * 0.01, rel=1e-3)
    assert found.status is Status.OPTIMAL and not found.refuted
    assert found.bound <= least(problem, method="direct").values[0] + 1e-4


def test_the_same_tree_settles_whole_units_and_cost_curves(no_last_resort, monkeypatch):
    monkeypatch.setattr(Steps, "is_worth_decomposing", False)
    curve = [{"up_to": 5, "invest": 30}, {"up_to": 50, "invest": 10, "fixed": 100}]
    system = {
        "d": demand("load"),
        "curved": source(cost={"curve": curve}, lifetime=1),
        "stepped": source(size={"step": 4, "max": 40}, **yearly(17)),
    }
    found = least(
        problem_of(system, {"load": [9, 3]}, economics={"discount_rate": 0}),
        gap=1e-3,
        method="staircase",
    )
    # Two units and 1 kW of the curve. Relaxed, the curve's cheap end would serve all for 108.
    assert found.values[0] == approx(8 * 17 + 30, rel=1e-3)
    assert max(m.value for m in found.history if m[1:3] == ("lower", "branching")) > 165.8


def test_a_relaxed_store_that_is_exclusive_cannot_loop_while_it_is_full():
    # Buying earns, and so does a loop. But the tank must be full when the offer ends.
    tank = storage(size=10, charge_efficiency=0.5, exclusive=True)
    system = {"d": demand("load"), "grid": market(-1, max="offer"), "tank": tank}
    problem = problem_of(system, {"load": [0, 30, 10, 0], "offer": [99, 99, 0, 0]})
    assert least(relax_schedule(problem)[0]).values[0] == approx(least(problem).values[0])


def windy(steps):
    rng = np.random.default_rng(1)
    unit = source(size={"max": 40}, commitment={"min_load": 0.6, "min_up_hours": 3})
    system = {
        "d": demand("load"),
        "unit": unit | yearly(30, variable=0.05),
        "grid": market(0.3),
        "battery": storage(charge_efficiency=0.8, **yearly(40)),
    }
    return problem_of(system, {"load": rng.uniform(1, 20, steps).round(1).tolist()})


def test_a_search_does_not_depend_on_the_clock_or_the_threads(monkeypatch, tune):
    tune(HEURISTICS, min_stretch_windows=1)
    tune(TREE, max_nodes=6)
    tune(STRATEGY, last_resort_work=0.05)
    problem = windy(75)
    usual = least(problem, gap=1e-3, method="staircase")
    ticks = itertools.count(step=1e4)  # a machine on which every step takes hours
    monkeypatch.setattr("time.monotonic", lambda: next(ticks))
    slow = least(problem, gap=1e-3, method="staircase", workers=2)
    assert usual.status is Status.FEASIBLE  # so an inner limit has ended it
    assert slow.bound == usual.bound and np.array_equal(slow.x, usual.x)


@pytest.mark.parametrize("solver", ["highs", "gurobi"])
def test_a_solver_stops_after_its_work(solver):
    problem = windy(120).scaled()
    opened = open_solver(problem, Options(solver, work=0.02), problem.costs[0])
    assert opened.solve().status is not Status.OPTIMAL and opened.work >= 0.02
