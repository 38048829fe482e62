"""Days of the local clock, and series for a day's energy and a store's levels."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from product import run_data
from pytest import approx
from systems import compiled, demand, market, solve, storage, study_of, time_of, trace, yearly

from hubfront.assess.audit import audit
from hubfront.assess.audit.spans import daily_sums
from hubfront.assess.caveats.inputs import input_warnings
from hubfront.errors import InputError
from hubfront.series.prepare import check_ranges, prepare
from hubfront.study.schema.study import Study
from hubfront.time.days import days_of

BERLIN = "Europe/Berlin"
# Mondays before a clock change. Sydney's clock is set back on 4 April.
WEEKS = [(BERLIN, "2021-03-22"), (BERLIN, "2021-10-25"), ("Australia/Sydney", "2021-03-29")]
SUPERPOSED = {"method": "typical_days", "count": 2, "storage": "superposed"}
REDUCED = [
    {"method": "resample", "hours": 3},
    {"method": "typical_days", "count": 2},
    {"method": "typical_days", "count": 2, "storage": "independent"},
    SUPERPOSED,
]


def schedule(*periods, **keys):
    return {"kind": "schedule", "periods": list(periods), **keys}


def cars(**flexible):
    return {"kind": "demand", "carrier": "electricity", "flexible": flexible}


NEED = schedule({"value": 20, "days": "weekdays"})
PARKED = schedule({"value": 11, "days": "weekdays", "hours": [8, 17]})


def prepared(technologies, series, zone="UTC", start="2021-06-07", days=14, time=None, **sections):
    """A study of schedules on some local days, cut out of its year."""
    time = {"timezone": zone, "year": int(start[:4]), **(time or {})}
    study = Study(technologies=technologies, series=series, time=time, **sections)
    table, first = prepare(study), pd.Timestamp(start)
    first, last = (t.tz_localize(zone) for t in (first, first + pd.Timedelta(days=days)))
    step = pd.Timedelta(table.index.freq)
    begin = round((first - table.index[0]) / step)
    return study, table.iloc[begin : begin + round((last - first) / step)]


def paid(technologies, series, **keys):
    """The least cost over the horizon, after the audit has passed it."""
    study, table = prepared(technologies, series, solve={"gap": 0, "certify": False}, **keys)
    model, readout, _ = compiled(study, table)
    x = trace(model.problem, study)[0].solution.x
    design = readout.design(x)
    assert not audit(design, study)
    return readout.total("cost", x) * len(table) * design.time.step_hours / 8760


def test_a_schedule_knows_each_day_of_the_week_and_takes_a_holiday_as_a_sunday():
    periods = [
        {"value": 1, "days": ["mondays", "thursdays"]},
        {"value": 2, "days": "saturdays"},
        {"value": 3, "days": "sundays"},
    ]
    off = ["2021-06-10", "2021-06-19"]
    series = {"a": schedule(*periods, holidays=off)}
    series["b"] = schedule({"value": 1, "days": "holidays"}, holidays=off)
    by_day = prepared({}, series, BERLIN)[1].iloc[::24]
    assert by_day["a"].tolist() == [1, 0, 0, 3, 0, 2, 3, 1, 0, 0, 1, 0, 3, 3]
    assert np.flatnonzero(by_day["b"]).tolist() == [3, 12]
    with pytest.raises(ValueError, match="has none"):
        Study(series={"b": schedule({"value": 1, "days": "holidays"})})


@pytest.mark.parametrize(("zone", "start"), WEEKS)
@pytest.mark.parametrize(("day_starts", "step"), [(None, 1), (0, 0.25), (2.5, 0.5), (18, 4)])
def test_a_day_of_23_or_25_hours_needs_as_much_as_any_other(zone, start, day_starts, step):
    """The window allows no more than the 40 kWh, so a longer day could not get its share."""
    system = {"vans": cars(daily_energy=40, max_power="parked", day_starts=day_starts)}
    series = {"parked": schedule({"value": 5, "hours": [9, 17] if day_starts != 18 else [6, 14]})}
    keys = {"zone": zone, "start": start, "time": {"step_hours": step}}
    assert paid(system | {"grid": market(0.2)}, series, **keys) == approx(14 * 40 * 0.2)


@pytest.mark.parametrize(("zone", "start"), [*WEEKS, ("Asia/Kolkata", "2021-06-07")])
def test_days_keep_to_the_local_midnight_after_a_clock_change(zone, start):
    """If days were 24 h, a Friday or a Monday would reach into a cheap weekend."""
    price = {"price": schedule({"value": 3, "days": "weekdays"}, otherwise=1)}
    system = {"cars": cars(daily_energy=10), "grid": market("price")}
    assert paid(system, price, zone=zone, start=start) == approx(2 * (5 * 30 + 2 * 10))


def test_a_daily_limit_holds_on_a_day_of_25_hours():
    system = {"site": demand(1), "cheap": market(0), "dear": market(1)}
    limits = {"quota": {"flows": ["cheap"], "per": "day", "max": 12}}
    keys = {"zone": BERLIN, "start": "2021-10-30", "days": 2, "limits": limits}
    assert paid(system, {"idle": NEED}, **keys) == approx(49 - 2 * 12)


@pytest.mark.parametrize(("zone", "start"), WEEKS)
@pytest.mark.parametrize("time", [{}, *({"step_hours": h} for h in (3, 24)), *REDUCED], ids=str)
def test_cars_that_are_away_at_weekends(zone, start, time):
    system = {"cars": cars(daily_energy="need", max_power="parked"), "grid": market(0.2)}
    series = {"need": NEED, "parked": PARKED}
    assert paid(system, series, zone=zone, start=start, time=time) == approx(10 * 20 * 0.2)


def test_a_night_takes_the_energy_of_the_date_on_which_it_starts():
    """Friday's 20 kWh can wait for the cheap Saturday, and Sunday night needs none."""
    system = {"cars": cars(daily_energy="need", day_starts=18), "grid": market("price")}
    series = {"need": NEED, "price": schedule({"value": 3, "days": "weekdays"}, otherwise=1)}
    assert paid(system, series, days=7) == approx(4 * 60 + 20)


def test_typical_days_serve_the_nights_of_weekdays():
    """A typical weekday's morning also follows a Sunday evening, which needs nothing."""
    system = {"cars": cars(daily_energy="need", max_power="night", day_starts=12)}
    series = {"need": NEED, "night": schedule({"value": 5, "hours": [22, 6]})}
    assert paid(system | {"grid": market(1)}, series, time=SUPERPOSED) == approx(10 * 20)


def test_a_reduced_model_that_is_too_strict_leaves_the_optimum_as_it_is(tmp_path):
    """Its one step keeps the morning's level all day, and so sees no use in the car."""
    hours = pd.date_range("2021-06-07", periods=24, freq="h")
    table = pd.DataFrame(MORNING, hours).assign(ceiling=[1] * 22 + [0.1] * 2)
    study = {"series": {name: {"file": "day.csv", "column": name} for name in table}}
    study["technologies"] = home(min_level="floor", max_level="ceiling")
    study["time"] = {"method": "resample", "hours": 24}
    front = run_data(study, tmp_path, day_csv=table.to_csv()).tables.front
    assert (front["cost"][0], front["bound"][0]) == approx((2628, 2628), rel=1e-3)


def test_each_sample_has_its_daily_energy():
    system = {"cars": cars(daily_energy="need") | {"size": 2}, "grid": market(1)}
    series = {"need": NEED, "more": schedule({"value": 70, "days": "saturdays"})}
    samples = {"usual": {"weight": 3}, "trip": {"series": {"need": "more"}}}
    cost = paid(system, series, days=7, samples=samples, caps={"grid_dependence": 1.001})
    assert cost == approx(2 * (0.75 * 100 + 0.25 * 70))


@pytest.mark.parametrize("seed", range(40))
def test_the_model_and_the_audit_count_the_same_days(seed):
    rng = np.random.default_rng(seed)
    zone, start = WEEKS[seed % 3]
    step, hour = rng.choice([0.25, 1, 1, 3, 24]), rng.choice([None, 0, 2.5, 12, 24])
    count = round(rng.choice([5, 24, 24 * 9 - 1, 24 * 9, 24 * 9 + 1, 230]) / step) or 1
    first = pd.Timestamp(start, tz="UTC") + pd.Timedelta(hours=int(rng.integers(-12, 12)))
    index = pd.date_range(first, periods=count, freq=pd.Timedelta(hours=step))
    table = pd.DataFrame({"need": rng.random(count)}, index)
    methods = [{}, {}, {"method": "resample", "hours": 2 * step}, SUPERPOSED]
    study, _ = study_of(
        {"d": demand("need"), "g": market(1)}, {"need": [1]}, time=methods[seed % 4]
    )
    time = time_of(study, table)
    power, need = rng.random(len(time)), table["need"].to_numpy()
    days, (energy, due) = days_of(time, zone, hour), daily_sums(time, power, hour, zone, need)
    assert sorted(days.hours @ power) == approx(sorted(energy))
    assert sorted(days.total(need[days.local.noon])) == approx(sorted(due))


@pytest.mark.parametrize(
    ("flexible", "words"),
    [
        ({"max_power": "parked"}, "Saturday 2021-03-27 00:00 .* allows only 0 kWh"),
        ({"min_power": 1}, "Monday 2021-03-22 00:00 .* min_power alone takes 24 kWh"),
        ({"min_power": 0.1, "max_power": "night"}, "where max_power is only 0"),
        ({"daily_energy": "yearly"}, "Add scale: 24"),
    ],
)
def test_a_demand_that_cannot_get_its_energy_is_refused(flexible, words):
    series = {"parked": PARKED, "night": schedule({"value": 2.5, "hours": [22, 6]})}
    series["yearly"] = NEED | {"annual": 5000}
    system = {"vans": cars(**{"daily_energy": 20} | flexible), "grid": market(1)}
    with pytest.raises(InputError, match=f"technologies.vans.flexible.*{words}"):
        check_ranges(*prepared(system, series, *WEEKS[0]))


@pytest.mark.parametrize(
    ("week", "flexible", "energy"),
    [
        (0, {"daily_energy": 20, "max_power": "night", "day_starts": 12}, 14 * 20 - 2.5),
        (0, {"daily_energy": 24, "max_power": 1}, 14 * 24 - 1),
        (1, {"daily_energy": 24, "min_power": 1}, 14 * 24 + 1),
    ],
)
def test_the_day_of_a_clock_change_takes_what_its_hours_allow(week, flexible, energy):
    series = {"night": schedule({"value": 2.5, "hours": [22, 6]})}
    system, (zone, start) = {"vans": cars(**flexible), "grid": market(1)}, WEEKS[week]
    assert paid(system, series, zone=zone, start=start) == approx(energy)
    study, table = prepared(system, series, zone, start)
    assert "not 24 hours long" in " ".join(map(str, input_warnings(study, [table])))


def test_a_fleet_that_need_not_be_built_is_doubted_and_not_refused():
    fleet = cars(daily_energy=20, max_power="parked") | {"size": {"max": 5}}
    system, series = {"vans": fleet, "grid": market(1)}, {"parked": PARKED}
    assert paid(system, series) == 0
    study, table = prepared(system, series)
    assert "allows only 0 kWh" in " ".join(map(str, input_warnings(study, [table])))


def test_a_daily_energy_that_changes_within_its_days_is_doubted():
    system = {"cars": cars(daily_energy="need"), "grid": market(0.2)}
    for need, count in ((NEED, 0), (schedule({"value": 20, "hours": [7, 8]}), 1)):
        study, table = prepared(system, {"need": need})
        keys = [doubt.key[-1] for doubt in input_warnings(study, [table])]
        assert keys == ["daily_energy"] * count


MORNING = {"price": [0.1] * 6 + [0.4] * 6 + [0.1] * 12, "floor": [0.1] * 6 + [0.8] * 6 + [0.1] * 12}


def home(**car):
    return {"house": demand(2), "grid": market("price"), "car": storage(size=20, **car)}


@pytest.mark.parametrize("time", [{}, *REDUCED], ids=str)
@pytest.mark.parametrize("exclusive", [False, True])
def test_a_level_that_must_be_kept_through_the_morning(time, exclusive):
    """The car gives only 4 of the morning's 12 kWh, in place of all."""
    series = {name: day * 3 for name, day in MORNING.items()}
    solved = solve(home(min_level="floor", exclusive=exclusive), series, time=time)
    assert solved.cost == approx((8 * 0.4 + 40 * 0.1) * 365)
    assert not audit(solved.design(), solved.study)


@pytest.mark.parametrize("method", ["direct", "decomposition"])
def test_an_exclusive_store_may_empty_or_fill_as_soon_as_its_limits_allow(method):
    series = {"price": [1, 1, 5, 1], "floor": [0, 1, 0, 0], "ceiling": [0, 1, 1, 0]}
    system = home(min_level="floor", max_level="ceiling", exclusive=True) | {"house": demand(20)}
    assert solve(system, series, solve={"method": method}).cost == approx(20 * 8760, rel=1e-4)


def test_a_long_step_keeps_a_level_that_is_asked_for_only_briefly():
    series = MORNING | {"floor": [0.1] * 11 + [0.8] + [0.1] * 12}
    solved = solve(home(min_level="floor"), series, time={"method": "resample", "hours": 6})
    assert solved.cost == approx(2628)


def test_the_audit_and_the_network_have_the_levels_of_each_step():
    solved = solve(home(min_level="floor"), MORNING)
    assert solved.built.network[0].stores_t.e_min_pu["car"].tolist() == MORNING["floor"]
    lower = replace(solved.design(), levels={"car": solved.design().levels["car"] - 1})
    assert "car breaks its minimum level by 1 kWh" in str(audit(lower, solved.study))


def test_levels_that_cross_are_refused():
    with pytest.raises(InputError, match=r"car.min_level is 0.8 at 2021-01-01 06:00 UTC"):
        solve(home(min_level="floor", max_level=0.7), MORNING)


def test_a_cycle_spans_the_widest_range_of_the_levels():
    """It has 18 kWh, so 36.5 cycles a year move 1.8 kWh a day."""
    solved = solve(home(min_level="floor", max_cycles=36.5), MORNING)
    assert solved.cost == approx((12 * 0.4 + 36 * 0.1 - 1.8 * 0.3) * 365)
    assert not audit(solved.design(), solved.study)


def test_a_reserve_lies_above_the_level_of_its_step():
    solved = solve(home(min_level="floor"), MORNING, reserves={"r": {"covers": {"house": 0.5}}})
    assert solved.cost == approx((9 * 0.4 + 39 * 0.1) * 365)
    assert not audit(solved.design(), solved.study)


def test_an_outage_keeps_to_the_highest_level_of_each_step():
    """Two hours of 2 kW must be stored while the store may be only a quarter full."""
    system = {"house": demand(2), "grid": market(0.1)}
    system["store"] = storage(max_level="ceiling", **yearly(50))
    outages = {"cut": {"of": "grid", "survive_hours": 2}}
    solved = solve(system, {"ceiling": [1] * 12 + [0.25] * 12}, outages=outages)
    assert solved.size("store") == approx(16)
    assert not audit(solved.design(), solved.study)
    assert solved.tables.survival.query("hours == 2")["share"].item() == 1


def test_a_constant_series_wears_like_a_number():
    def cost(low, high):
        system = home(min_level=low, max_level=high, degradation=0.05, lifetime=10)
        series = {"price": MORNING["price"], "low": [0.5] * 24, "high": [0.9] * 24}
        solved = solve(system, series, economics={"levelise": True, "project_years": 10})
        assert "AUDIT" not in str(solved.tables.notes)
        return solved.cost

    assert cost("low", "high") == approx(cost(0.5, 0.9))


def test_levels_and_daily_energy_as_series_in_a_pathway(tmp_path):
    series = {name: {"kind": "daily", "values": day} for name, day in MORNING.items()}
    hours = pd.date_range("2021-06-07", periods=48, freq="h")
    rows = pd.Series([10] * 24 + [0] * 24, hours, name="need").to_csv(index_label="time")
    series["need"] = {"file": "need.csv", "column": "need"}
    system = home(min_level="floor") | {"van": cars(daily_energy="need")}
    study = {"series": series, "technologies": system, "economics": {"discount_rate": 0}}
    study["pathway"] = {"start": 2030, "stages": 2, "years_per_stage": 1}
    answer = run_data(study, tmp_path, need_csv=rows)
    assert answer.tables.front["cost"][0] == approx(2 * (2628 + 0.5 * 365), rel=1e-3)
    assert "AUDIT" not in str(answer.tables.notes)
