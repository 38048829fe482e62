"""The interior-point method, by itself: no other method is there to cover for it."""

import pickle
import subprocess
import sys
from dataclasses import replace
from importlib.util import module_from_spec, spec_from_file_location
from types import SimpleNamespace
from unittest.mock import patch

import linopy
import numba
import numpy as np
import pandas as pd
import product
import pytest
import xarray as xr
from pytest import approx
from running import hamlet
from systems import compiled as built
from systems import demand, market, solve, source, storage, study_of, yearly

from hubfront.errors import NoOptimumError
from hubfront.front.anchors import anchor, early_anchor
from hubfront.front.request import FrontRequest
from hubfront.front.trace import Tracer
from hubfront.model.linear import Columns
from hubfront.solve.api import Optimiser, Options, Request, Status
from hubfront.solve.lp.ipm import driver, method, predictor_corrector
from hubfront.solve.lp.ipm.compiler import compiled
from hubfront.solve.lp.ipm.dual_bound import DualBound
from hubfront.solve.lp.ipm.ordering import ordered
from hubfront.solve.lp.ipm.standard_form import standard_form
from hubfront.solve.strategy import TABLE, Kind
from hubfront.solve.tuning import IPM

STAIRCASE, FIRST, NO_CAPS = {"method": "staircase", "gap": 1e-4}, np.eye(2)[0], np.full(2, np.inf)


@pytest.fixture
def alone(monkeypatch):
    solve = method.InteriorPoint.if_suited

    def must_suit(problem, options, *more):
        found = solve(problem, options, *more)
        assert found or options.method != "staircase", "the method refused the problem"
        return found

    def fail(*_):
        pytest.fail("another method had to take over")

    monkeypatch.setattr(method.InteriorPoint, "if_suited", must_suit)
    monkeypatch.setitem(TABLE, Kind.LONG_LP, (*TABLE[Kind.LONG_LP][:2], fail))


def network(seed, count=24):
    """Two nodes, with every kind of column and row that the form has to take apart."""
    rng, model = np.random.default_rng(seed), linopy.Model()
    hours = pd.RangeIndex(count, name="hour")

    def series(low, high):
        return xr.DataArray(rng.uniform(low, high, count), [hours])

    def flow(name, lower=0, upper=np.inf):
        return model.add_variables(lower, upper, coords=[hours], name=name)

    fixed = rng.choice([0, 3])
    wind, plant = model.add_variables(0, name="wind"), model.add_variables(1, 9, name="plant")
    line, store = (
        model.add_variables(0, name="line"),
        model.add_variables(fixed, fixed or 50, name="e"),
    )
    blown, burnt, sent = flow("blown"), flow("burnt", 0, 7), flow("sent", -np.inf)
    level, given, bought = flow("level"), flow("given", -np.inf), flow("bought")
    shed, angle = flow("shed", -np.inf, 0), flow("angle", -np.inf)
    for rule in (
        blown - series(0, 1) * wind <= 0,
        burnt - plant <= 0,
        burnt - 0.2 * plant >= 0,
        sent - line <= 0,
        sent + line >= 0,
        level - store <= 0,
        given - 0.5 * store <= 0,
        given - 0.3 * line <= 1,
        level - 0.99 * level.roll(hour=1) + given == 0,
        sent - 2 * angle == 0,
        blown + given - sent + shed == series(0, 2),
        burnt + bought + sent == series(4, 9),
        burnt.groupby(xr.DataArray(hours // 6, [hours], name="day")).sum() <= 25,
        bought.sum() >= count / 10,
        wind + plant <= 40,
    ):
        model.add_constraints(rule)
    sizes = rng.uniform(2, 9) * wind + 3 * plant + line + rng.uniform(0.2, 2) * store
    cost = sizes * count / 24 + (0.5 * burnt + series(1, 3) * bought).sum() + 100
    columns = Columns(model)
    objectives = {"cost": cost, "ghg": (burnt + 0.6 * bought).sum() + wind}
    return columns.problem({n: columns.affine([e]) for n, e in objectives.items()}, ["hour"])


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_simplex_under_any_cap(alone, seed):
    problem = network(seed)
    exact, ours = (
        Optimiser(problem, Options(method="direct")),
        Optimiser(problem, Options(**STAIRCASE)),
    )
    high, low = (exact.minimise(Request(weights, NO_CAPS)).values[1] for weights in np.eye(2))
    for cap in (np.inf, *np.linspace(high, low, 5)[1:-1]):
        true, found = (
            optimiser.minimise(Request(FIRST, np.array([np.inf, cap])))
            for optimiser in (exact, ours)
        )
        assert found.status is Status.OPTIMAL and not found.refuted
        assert found.bound <= true.values[0] * (1 + 1e-9) <= found.values[0] * (1 + 1e-6)
        assert found.prices == approx(true.prices, rel=0.05, abs=1e-4)


def test_the_skyline_stays_as_narrow_however_long_the_time():
    short, long = (ordered(standard_form(network(0, count).scaled()))[1] for count in (48, 480))
    assert short.border == long.border < 10
    assert long.products / short.products == approx(10, rel=0.15)


SUNNY = {
    "homes": demand(10),
    "grid": market(0.2, impacts={"ghg": 0.5}),
    "pv": source(availability="sun", **yearly(300)),
    "dear": source(**yearly(1e4)),
    "tank": storage(**yearly(1000)),
    "battery": storage(charge_efficiency=0.8, hours_to_fill=1, **yearly(3000)),
}, {"sun": [1, 1, 0, 0] * 6}  # fmt: skip


def test_a_design_has_no_near_zero_sizes_and_no_loops_and_its_caps_have_prices(alone, monkeypatch):
    monkeypatch.setattr(Optimiser, "tidy", lambda _, solution: solution)
    solved = solve(*SUNNY, objectives=["cost", "ghg"], front={"points": 3}, solve=STAIRCASE)
    assert [solved.size("pv", n) for n in range(3)] == approx([10, 15, 20], rel=1e-3)
    assert [solved.size("tank", n) for n in range(3)] == approx([0, 10, 20], rel=1e-3)
    for number in range(3):
        assert solved.size("dear", number) == solved.size("battery", number) == 0
        both = (solved.flow("tank", way, number) for way in ("charge", "discharge"))
        assert not np.minimum(*both).any()
    # A kW more at night takes 1 kW of PV and 2 kWh of tank, and saves 4380 kWh from the grid.
    assert solved.tables.tradeoffs["dual"][1] == approx((2300 - 876) / 2190, rel=1e-3)
    assert solved.front["ghg"].iloc[-1] == 0 and set(solved.front["status"]) == {"optimal"}


def test_an_end_at_zero_needs_no_second_solve(alone, monkeypatch):
    runs, run = [], driver.Driver.run
    monkeypatch.setattr(driver.Driver, "run", lambda *given: runs.append(1) or run(*given))
    solved = solve(*SUNNY, objectives=["cost", "ghg"], front={"points": 2}, solve=STAIRCASE)
    assert len(runs) == 2 and solved.front["bound"][1] <= 26_000 <= solved.front["cost"][1]


def test_an_unfinished_end_does_not_coarsen_a_flat_front(alone):
    offers = {"dirty": (1, 2), "clean": (1.0002, 1), "dear": (3, 1)}
    system = {n: market(price, impacts={"ghg": ghg}) for n, (price, ghg) in offers.items()}
    system |= {"homes": demand(10), "tank": storage(charge_efficiency=0.9, **yearly(1))}
    study, table = study_of(system, {"any": [1] * 4}, objectives=["cost", "ghg"])
    optimiser = Optimiser(built(study, table)[0].problem, Options(gap=1e-3, method="staircase"))
    ends = [early_anchor(optimiser, index) for index in range(2)]
    assert ends[1].unfinished and ends[1].values[0] > 1.01 * ends[0].values[0]
    for point in Tracer(optimiser, ends).trace(FrontRequest(5)):
        assert point.values[1] == approx(point.caps[1], rel=0.01)


def test_a_store_that_gains_by_dumping_keeps_doing_so(alone):
    battery = storage(size=10, charge_efficiency=0.5, hours_to_fill=1)
    system = {"homes": demand(1), "grid": market(-1), "battery": battery}
    assert solve(system, {"any": [1] * 6}, solve=STAIRCASE).cost == approx(-6 * 8760, rel=1e-4)


@pytest.mark.parametrize(
    ("grid", "words"),
    [(market(1, max=0.5), "No design"), (market(1, sell={"price": 2}), "no lower limit")],
)
def test_where_there_is_no_optimum_the_next_method_says_why(grid, words):
    with pytest.raises(NoOptimumError, match=words):
        solve({"homes": demand(1), "grid": grid, "tank": storage(**yearly(1))}, solve=STAIRCASE)


@pytest.mark.parametrize(
    "setting", [{"max_products_if_asked": 1}, {"stall_iterations": -1}], ids=["wide", "stalled"]
)
def test_the_search_moves_on(tune, setting):
    tune(IPM, **setting)
    options = Options(notify=(said := []).append, **STAIRCASE)
    found = Optimiser(network(0), options).minimise(Request(FIRST, NO_CAPS))
    assert found.status is Status.OPTIMAL
    assert any("slower" in message for message in said) == ("stall_iterations" in setting)
    assert "staircase" not in {mark.source for mark in found.history}


def test_a_failed_solve_is_not_repeated_unchanged(monkeypatch):
    runs, optimiser = [], Optimiser(network(0), Options(**STAIRCASE))
    monkeypatch.setattr(driver.Driver, "run", lambda *given: runs.append(given))
    for cap, expected in ((1e4, 1), (1e4 + 0.1, 1), (2e4, 2)):
        found = optimiser.minimise(Request(FIRST, np.array([np.inf, cap])))
        assert found.status is Status.OPTIMAL and len(runs) == expected


def test_auto_takes_it_for_many_steps():
    for steps, expected in ((24, "branch_and_cut"), (1800, "staircase")):
        found = Optimiser(network(0, steps), Options(gap=1e-3)).minimise(Request(FIRST, NO_CAPS))
        assert {mark.source for mark in found.history} == {expected, "end"}


def test_a_loop_compiles_where_nothing_can_be_cached():
    scope = {}
    exec("def double(x): return 2 * x", scope)  # it has no file, and so no folder for a cache
    assert compiled(scope["double"])(2) == 4


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("left", [0, 0.5])
def test_a_damaged_cache_is_compiled_anew_and_then_works_again(tmp_path, suffix, left):
    (path := tmp_path / "loop.py").write_text("def double(x):\n    return 2 * x\n")

    def loop():
        module = module_from_spec(spec := spec_from_file_location("loop", path))
        spec.loader.exec_module(module)
        return module.double

    with patch.object(numba.config, "CACHE_DIR", str(tmp_path / "cache")):
        assert compiled(loop())(2) == 4
        (file,) = tmp_path.rglob(f"*.{suffix}")
        file.write_bytes(file.read_bytes()[: int(left * file.stat().st_size)])
        assert compiled(loop())(3) == compiled(loop())(3) == 6
        cached = numba.njit(cache=True, fastmath=True)(loop())
        assert cached(4) == 8 and cached.stats.cache_hits


@pytest.mark.parametrize(
    ("free", "total", "source"), [(1, 1e12, "staircase"), (1, 1, "branch_and_cut")]
)
def test_only_the_installed_memory_picks_the_method(monkeypatch, free, total, source):
    memory, said = SimpleNamespace(available=free, total=total), []
    monkeypatch.setattr("psutil.virtual_memory", lambda: memory)
    options = Options(notify=said.append, **STAIRCASE)
    found = Optimiser(network(0), options).minimise(Request(FIRST, NO_CAPS))
    assert {entry.source for entry in found.history} == {source, "end"}
    assert len(said) == (source != "staircase")


def test_the_jobs_finish_the_end_beside_the_points(tmp_path, capsys):
    hamlet(tmp_path, "front:", "solve: {method: staircase}\nfront:")
    front, said = product.run(tmp_path / "hamlet.yaml", tmp_path).tables.front, capsys.readouterr()
    # Snakemake starts the two jobs of points in any order, and only one of them finishes the end.
    assert said.out.index("roughly") < min(map(said.out.index, ("ghg up to", "least ghg: cost")))
    assert list(front["status"]) == ["optimal"] * 5
    assert np.diff(front["ghg"]) == approx(np.diff(front["ghg"]).mean(), rel=1e-4)


def answered(problem, *starts, caps=NO_CAPS):
    optimiser = Optimiser(problem, Options(method="staircase", gap=1e-3))
    optimiser.start_from(*starts)
    return optimiser, optimiser.minimise(Request(FIRST, caps))


def in_other_units(problem, factor):
    """The same problem, with another scale for its flows and its money."""
    return replace(problem, scale=problem.scale * factor, costs=problem.costs * 8)


@pytest.mark.parametrize("factor", [1, 4])
@pytest.mark.parametrize("price", [0.9, 1.5])
def test_a_variant_starts_from_the_base(alone, price, factor):
    base = network(0, 480)
    start = pickle.loads(pickle.dumps(answered(base)[0].warm_start()))
    variant = replace(base, costs=base.costs * np.where(base.design, 1, price))
    variant = in_other_units(variant, factor)
    (cold, true), (warm, found) = answered(variant), answered(variant, start)
    assert found.status is Status.OPTIMAL and found.values[0] == approx(true.values[0], rel=1e-3)
    assert found.bound <= true.values[0] and true.bound <= found.values[0]
    assert 0 < warm.iterations < cold.iterations
    assert np.array_equal(answered(variant, start)[1].x, found.x)


def test_a_cap_starts_from_an_uncapped_question(alone):
    problem = network(1, 480)
    optimiser, least = answered(problem)
    caps = np.array([np.inf, 0.97 * least.values[1]])
    cold, true = answered(problem, caps=caps)
    warm, found = answered(problem, optimiser.warm_start(), caps=caps)
    assert found.status is Status.OPTIMAL and found.values[0] == approx(true.values[0], rel=1e-3)
    assert warm.iterations < cold.iterations


def test_a_start_that_does_not_fit_is_ignored(alone):
    problem = network(0, 48)
    longer = answered(network(0, 72))[0].warm_start()
    other_aim = Optimiser(problem, Options(**STAIRCASE))
    assert other_aim.warm_start() is None
    other_aim.minimise(Request(problem.augmented(np.eye(2)[1]), NO_CAPS))
    assert other_aim.warm_start() is not None
    cold, true = answered(problem)
    optimiser, found = answered(problem, None, longer, other_aim.warm_start(), "nonsense")
    assert optimiser.iterations == cold.iterations and np.array_equal(found.x, true.x)


def test_a_poor_start_is_soon_given_up(alone):
    problem = network(0, 480)
    cold, true = answered(problem)
    (start,) = cold.warm_start()
    shuffled = np.random.default_rng(0).permutation(start.v)
    poor = replace(start, v=1e-4 * shuffled, z=1e-4 * start.z, s=1e-4 * start.s, u=1e-4 * start.u)
    optimiser, found = answered(problem, (poor,))
    assert np.array_equal(found.x, true.x)
    assert cold.iterations < optimiser.iterations <= cold.iterations + 6


def test_a_start_is_unpickled_without_the_compiler():
    code = "import pickle, sys; assert pickle.load(sys.stdin.buffer) and 'numba' not in sys.modules"
    start = answered(network(0))[0].warm_start()
    subprocess.run([sys.executable, "-c", code], input=pickle.dumps(start), check=True)


def test_a_limit_far_beyond_the_demand_may_end_a_gain(alone):
    pv = source(availability="sun", size={"max": 1e6}, **yearly(40))
    system = {"aux": demand(1), "grid": market(0.25, sell={"price": 0.05}), "pv": pv}
    system["battery"] = storage(charge_efficiency=0.9, hours_to_fill=2, **yearly(20))
    solved = solve(system, SUNNY[1], solve=STAIRCASE)
    assert solved.size("pv") == approx(1e6, rel=1e-3)


def test_a_front_stays_within_its_budget_of_iterations(alone):
    """Six weeks of hours, traced as the jobs do. The budget is a sixth above the count."""
    rng, hours = np.random.default_rng(0), np.arange(42 * 24)
    sun = np.sin(2 * np.pi * hours / 24).clip(min=0) * rng.uniform(0.2, 1, 42).repeat(24)
    series = {"sun": sun, "load": 10 + 3 * np.cos(2 * np.pi * hours / 24) + rng.random(len(hours))}
    dirty = {"impacts": {"build": {"ghg": 10}}}
    system = {
        "homes": demand("load"),
        "grid": market(0.15, impacts={"ghg": 0.4}),
        "pv": source(availability="sun", **yearly(90), **dirty),
        "battery": storage(charge_efficiency=0.9, hours_to_fill=4, **yearly(35), **dirty),
        "tank": storage(charge_efficiency=0.4, hours_to_fill=100, **yearly(4), **dirty),
    }
    problem = built(*study_of(system, series, objectives=["cost", "ghg"]))[0].problem
    searches = [Optimiser(problem, Options(gap=1e-3, method="staircase")) for _ in range(4)]
    ends = [early_anchor(searches[index], index) for index in range(2)]
    for optimiser in searches[2:]:
        optimiser.start_from(*(end.warm_start() for end in searches[:2]))
    points = [anchor(searches[3], 1, ends[1].unfinished)]
    for batch in range(2):
        points += Tracer(searches[2 + batch], ends).trace(FrontRequest(7), batch, 2)
    assert len(points) == 6 and max(point.gap for point in points) <= 1e-3
    assert sum(optimiser.iterations for optimiser in searches) <= 128


def test_a_second_try_at_purification_needs_no_better_bound(alone, monkeypatch):
    """Along a flat direction a size drifts, and then the duals prove nothing more."""
    real_bound, real_purified, tries = predictor_corrector.dual_bound, driver.purified, []

    def purified(form, point, vanishing, mean):
        tries.append(mean)
        return real_purified(form, point, vanishing | (len(tries) == 1), mean)  # at first, all

    monkeypatch.setattr(driver, "purified", purified)
    none = DualBound(-np.inf, 0)
    monkeypatch.setattr(
        predictor_corrector, "dual_bound", lambda *a: none if tries else real_bound(*a)
    )
    problem = built(*study_of(*SUNNY))[0].problem
    found = Optimiser(problem, Options(**STAIRCASE)).minimise(
        Request(np.ones(1), np.full(1, np.inf))
    )
    assert found.status is Status.OPTIMAL and len(tries) == 2
    assert all(tries), "each try also holds the lesser of two opposed flows at 0"
