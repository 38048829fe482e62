"""Typical periods, and how they follow each other."""

import numpy as np
import pytest
from pytest import approx
from systems import demand, market, solve, source, storage, study_of, time_of, yearly

from hubfront.time.error import time_error

LINKED = ["linked", "hourly", "superposed"]


def typical(count, **more):
    return {"method": "typical_days", "count": count, **more}


def reduced(series, **time):
    system = {name: demand(name) for name in series} | {"grid": market(1)}
    return time_of(*study_of(system, series, time=time))


def noise(days, seed=0):
    return np.random.default_rng(seed).uniform(1, 2, 24 * days)


@pytest.mark.parametrize("linking", [*LINKED, "independent"])
def test_only_linked_days_carry_energy_through_the_seasons(linking):
    system = {"d": demand(1), "grid": market("price"), "s": storage(**yearly(1))}
    solved = solve(system, {"price": [0] * 72 + [1] * 48}, time=typical(2, storage=linking))
    assert solved.cost == approx(0.4 * 8760 if linking == "independent" else 48)


@pytest.mark.parametrize("linking", LINKED)
def test_with_as_many_typical_days_as_days_linked_methods_equal_the_full_model(linking):
    rules = {"min_load": 0.6, "min_up_hours": 18, "ramp_per_hour": 0.05, "start_cost": 0.1}
    system = {
        "d": demand("load"),
        "grid": market("price"),
        "unit": source(size={"max": 4}, commitment=rules, **yearly(900, variable=1.3)),
        "s": storage(loss_per_hour=0.01, min_level=0.1, **yearly(20)),
    }
    series = {"load": noise(1)[:18], "price": noise(1, 1)[:18]}  # four days and a half
    full = solve(system, series, step="6h").cost
    assert solve(system, series, step="6h", time=typical(4, storage=linking)).cost == approx(full)


def test_superposed_equals_linked_with_losses_and_segments():
    system = {
        "d": demand(1),
        "grid": market("price"),
        "s": storage(loss_per_hour=0.01, **yearly(9)),
    }
    series = {"price": noise(12) * np.repeat([1, 3, 2], 96)}
    linked, superposed = (
        solve(system, series, time=typical(3, storage=linking, segments=5))
        for linking in ("linked", "superposed")
    )
    assert linked.size("s") > 20
    assert superposed.cost == approx(linked.cost)


@pytest.mark.parametrize(("linking", "hours"), [("linked", 4), ("independent", 0)])
def test_up_time_follows_the_real_sequence_of_days(linking, hours):
    # Two hours before one midnight and two after it make a run only if the days are linked.
    late, early = [0] * 22 + [10] * 2, [10] * 2 + [0] * 22
    unit = source(size=10, commitment={"min_load": 0.5, "min_up_hours": 4})
    system = {"d": demand("load"), "unit": unit, "grid": market(1)}
    solved = solve(system, {"load": (late + early) * 2}, time=typical(2, storage=linking))
    assert solved.flow("unit", "output").sum() == approx(10 * hours)


def test_hourly_repeats_only_the_on_off_decisions():
    unit = source(size=10, commitment={"min_load": 0.5})
    system = {"d": demand("load"), "unit": unit, "grid": market(1)}
    series = {"load": [9, 9, 8, 4]}  # the second day's evening keeps it off on both
    solved = solve(system, series, step="12h", time=typical(1, storage="hourly"))
    assert solved.flow("unit", "output") == approx([9, 0, 8, 0])


@pytest.mark.parametrize("clustering", ["k_means", "k_medoids", "hierarchical"])
def test_clustering_is_repeatable_and_keeps_the_mean(clustering):
    a, b = (reduced({"a": noise(20)}, **typical(4, clustering=clustering)) for _ in range(2))
    assert len(a) == 96
    assert a.series.equals(b.series) and (a.chain == b.chain).all()
    assert a.weight.sum() == approx(8760)
    error = time_error(a).iloc[0]
    assert error["mean"] == approx(0, abs=1e-4)
    assert error["rmse"] > error["duration_curve_rmse"] > 0


def test_two_series_that_peak_on_one_day_add_one_period():
    a, b = noise(20), noise(20, 1)
    a[100], b[110] = 3, 3
    time = reduced({"a": a, "b": b}, **typical(1, extremes={"peak": ["a", "b"]}))
    assert len(time) == 48
    assert time.series.max().tolist() == approx([3, 3])


def test_typical_weeks_leave_the_last_days_as_they_are():
    load = noise(23)
    time = reduced({"a": load}, **typical(2, days=7))
    assert len(time) == 2 * 168 + 48
    assert time.series["a"].to_numpy()[time.step][-48:] == approx(load[-48:])


def test_a_shorter_first_step_parts_days_from_nights():
    day = [0] * 6 + [1] * 12 + [0] * 6
    time = reduced({"a": day * 2}, method="resample", hours=12, first_hours=6)
    assert time.duration.tolist() == [6, 12, 12, 12, 6]
    assert time.series["a"].tolist() == [0, 1, 0, 1, 0]  # from midnight, each would be 0.5


def test_a_repeated_flow_is_the_same_on_all_days_of_one_kind():
    system = {"d": demand("load"), "grid": market(1), "unit": source(size=5)}
    series, time = {"load": [1] * 24 + [3] * 24}, typical(1, storage="hourly")
    assert solve(system, series, time=time).cost == approx(0)
    # The unit can give no more than the lesser day takes.
    assert solve(system, series, time=time | {"repeated": ["unit"]}).cost == approx(8760)
