"""Availability, full-load hours, net loads, and the notes on how a study was interpreted."""

import numpy as np
import pytest
from pytest import approx
from systems import YEAR, converter, demand, market, solve, source, storage, study_of, yearly

from hubfront import InputError
from hubfront.assess.operation.flows import operation_series, yearly_flows
from hubfront.assess.tables.front import Tables
from hubfront.model.readout import OperatedYear
from hubfront.report.page.assumptions import assumed
from hubfront.series.prepare import check_ranges


def audited(technologies, series=None, **sections):
    solved = solve(technologies, series, **sections)
    assert not [note for note in solved.tables.notes if "AUDIT" in note]
    return solved


def side_by_side(units, load, **others):
    """Each unit serves a heat demand of its own, with dear heat to fall back on."""
    system = {"grid": market(0.1), **others}
    for name, unit in units.items():
        system[f"{name} load"] = demand(load, name)
        system[f"{name} backup"] = market(10, name)
        outputs = {name if c == "heat" else c: ratio for c, ratio in unit["outputs"].items()}
        system[name] = unit | {"outputs": outputs}
    return system


def pump(ratio=2, **keys):
    return converter({"electricity": 1}, {"heat": ratio}, **{"size": 10, **keys})


def test_availability_limits_a_converter_with_any_block():
    classes = [{"lines": [{"slope": 2}], "max_size": 5}, {"lines": [{"slope": 3}], "min_size": 5}]
    keys = {
        "plain": {},
        "input": {"rated_on": "electricity", "size": 5},
        "switched": {"commitment": {"min_load": 0.6}},
        "ramped": {"commitment": {"ramp_per_hour": 0.4}},
        "curved": {"part_load": {"lines": [{"slope": 2, "per_size": -0.1}]}},
        "classed": {"part_load": classes},
        "sized": {"size": {}, **yearly(30000)},
    }
    units = {name: pump(availability="share", **extra) for name, extra in keys.items()}
    solved = audited(side_by_side(units, 12), {"share": [1.2, 0.5, 0, 1]})
    given = {name: solved.flow(name, name).round(6).tolist() for name in units}
    assert given["plain"] == given["input"] == [12, 5, 0, 10]
    assert given["switched"] == [12, 0, 0, 10]  # half the size is below its minimum load
    assert given["ramped"] == [8, 4, 0, 4]
    assert given["curved"] == given["classed"] == [10, 5, 0, 10]  # a curve ends at max_load
    # A kW saves 21,790 in each step of full use: 1.5 such steps up to 12 kW, and 0.5 beyond.
    assert solved.size("sized") == approx(12)


def test_a_converter_stands_still_where_a_ratio_of_0_leaves_it_nothing_to_do():
    both = {"outputs": {"heat": "cop", "cold": 1}}
    lines = [{"slope": "cop"}, {"slope": 1, "per_size": 0.9}]
    units = {
        "output": pump("cop"),
        "input": pump("cop", rated_on="electricity"),
        "line": pump(part_load={"lines": lines[:1]}),
        "lines": pump(part_load={"lines": lines}),
        "unrated": pump() | both | {"rated_on": "electricity"},
        "rated": pump() | both,
    }
    # Electricity is paid for being taken, so a unit that could burn it would.
    others = {"cold": {"kind": "market", "carrier": "cold", "sell": {}}, "grid": market("price")}
    series = {"cop": [3, 0, 2], "price": [0.1, -1, 0.1]}
    solved = audited(side_by_side(units, 6, **others), series)
    for name in units:
        assert solved.flow(name, name) == approx([6, 0, 6])
        assert solved.flow(name, "electricity") == approx([2, 10 * (name == "unrated"), 3])


def test_a_converter_must_take_some_input():
    system = {"d": demand(1, "heat"), "grid": market(1)}
    system["pump"] = converter({"electricity": "use"}, {"heat": 1})
    with pytest.raises(InputError, match=r"pump.inputs are all 0 at 2021-01-01 01:00"):
        check_ranges(*study_of(system, {"use": [1, 0]}))
    with pytest.raises(ValueError, match="must be above 0"):
        study_of(system | {"pump": pump(0)})


def test_full_load_hours_hold_in_each_sample():
    system = {
        "d": demand("load"),
        "grid": market(0.2),
        "plant": source(full_load_hours={"min": 6570}, **yearly(100, variable=0.05)),
        "homes": demand("load", "heat"),
        "gas": market(0.01, "gas") | {"full_load_hours": {"max": 2190}, **yearly(1)},
        "boiler": converter({"gas": 1}, {"heat": 1}, full_load_hours={"max": 2190}, **yearly(1)),
    }
    series = {"load": [100, 40, 40, 20], "high": [100, 100, 100, 100]}
    samples = {"usual": {}, "busy": {"series": {"load": "high"}}}
    solved = audited(system, series, step="12h", samples=samples, solve={"method": "decomposition"})
    # Above 40 kW the usual year takes size + 100 over its four steps, and three sizes are due.
    assert solved.size("plant") == approx(50)
    assert [solved.size("boiler"), solved.size("gas")] == approx([400, 400])


def test_full_load_hours_of_a_store_go_by_its_power_and_of_a_line_by_both_ways():
    hours = {"full_load_hours": {"max": YEAR / 4}}
    line = {"kind": "line", "carrier": "electricity", "from": "a", "to": "b", "size": 8}
    system = {
        "d": demand("load", node="a"),
        "grid": market("price") | {"node": "a"},
        "one": storage(size=8, hours_to_fill=2, node="a", **hours),
        "two": storage(size=99, power={"size": 6}, node="a", **hours),
        "line": line | hours,
        "far": source(size=99, node="b"),
    }
    solved = audited(system, {"load": [0, 50], "price": [1, 9]})
    assert solved.flow("one", "discharge") == approx([0, 2])
    assert solved.flow("two", "discharge") == approx([0, 3])
    assert solved.flow("line", "sent_back") == approx([0, 4])


@pytest.mark.parametrize(
    ("tech", "words"),
    [
        (source(full_load_hours={}), "limits nothing"),
        (source(full_load_hours={"min": 2, "max": 1}), "below min"),
        (storage(full_load_hours={"max": 1}), "power or hours_to_fill"),
        (market(1) | {"full_load_hours": {"max": 1}}, "needs a size"),
    ],
)
def test_full_load_hours_without_a_meaning_are_refused(tech, words):
    with pytest.raises(ValueError, match=words):
        study_of({"d": demand(1), "unit": tech})


def test_a_technology_may_have_its_own_discount_rate():
    def unit(rate):
        return {"cost": {"invest": 1000, "discount_rate": rate}, "lifetime": 10}

    system = {"d": demand("load"), "own": source(**unit(0.02))}
    system["usual"] = source(size={"max": 1}, lifetime=10, cost={"invest": 1})
    system["battery"] = storage(power=unit(0))
    solved = audited(system, {"load": [2, 4]}, economics={"project_years": 20})
    # A whole number of lives costs as much per year as one: 11.13 % at 2 %, 14.24 % at 7 %.
    costs = solved.tables.costs.groupby("technology")["value"].sum()
    assert costs.to_dict() == approx({"own": 222.653, "usual": 0.1423775, "battery": 100})
    told = assumed(solved.study, {})["Technologies"].set_index("technology")["assumptions"]
    assert "discount_rate: 0.02" in told["Own"] and "discount_rate: 0" in told["Battery"]


@pytest.mark.parametrize(
    ("step", "time"),
    [
        ("15min", {}),
        ("6h", {"method": "resample", "hours": 18}),
        ("6h", {"method": "typical_days", "count": 2, "storage": "superposed"}),
    ],
)
def test_standing_losses_do_not_depend_on_the_length_of_a_step(step, time):
    tank = storage(size=1000, min_level=0.5, loss_per_hour=0.02)
    system = {"d": demand("load"), "grid": market(0.1), "tank": tank}
    solved = audited(system, {"load": [5] * 8}, step=step, time=time)
    assert solved.cost == approx((5 + 0.02 * 500) * YEAR * 0.1)


@pytest.mark.parametrize("keys", [{}, {"size": 1}])
def test_a_negative_load_feeds_in(keys):
    system = {
        "house": demand("load", **keys),
        "pv": source(size=1, availability="sun"),
        "grid": market(0.3, sell={"price": 0.05, "price_for": {"pv": 0.1}}),
        "battery": storage(size=2, exclusive=True),
    }
    solved = audited(system, {"load": [10, -8], "sun": [0, 1]}, caps={"grid_dependence": 1})
    assert solved.flow("house", "feed_in") == approx([0, 8])
    assert solved.cost == approx(YEAR / 2 * (8 * 0.3 - 0.1 - 6 * 0.05))
    totals = solved.tables.totals.set_index("account")["value"]
    assert totals["grid_dependence"] == approx(8 / 10)
    flows = solved.tables.flows.query("technology == 'house'").set_index("direction")["value"]
    assert flows.to_dict() == approx({"use": 5 * YEAR, "supply": 4 * YEAR})
    assert any("house is negative for 4,380 h" in note for note in solved.tables.notes)


def test_an_investment_far_off_its_power_law_is_noted():
    def unit(carrier, size):
        return source(carrier, size=size, **yearly(100, scaling={"reference": 1, "exponent": 0.5}))

    system = {"d": demand(4), "loose": unit("electricity", {"max": 1e4})}
    system |= {"h": demand(4, "heat"), "tight": unit("heat", {"min": 1, "max": 10})}
    (note,) = audited(system).tables.notes
    # The first knot is at 10^2.5 kW, where a kW costs 5.623.
    assert "4 kW of loose (point 0) is counted as 22.49 EUR" in note
    assert "gives 200 EUR" in note


def test_a_household_in_gigawatts_is_reported_like_one_in_kilowatts():
    def system(kilowatt):
        pv = source(availability="sun", **yearly(1 / kilowatt))
        pv["impacts"] = {"operation": {"ghg": 1}}
        return {"d": demand(kilowatt / 3), "pv": pv, "battery": storage(**yearly(1 / kilowatt))}

    # The solution is carried over, so that only its reading is tested.
    usual = audited(system(1), {"sun": [1, 0]})
    small = solve(system(1e-7), {"sun": [1, 0]}, units={"power": "GW"})
    x = small.points[0].solution.x
    x[:] = 1e-7 * usual.points[0].solution.x
    tables = Tables.of(small.points, small.points, small.built.readout, small.study)
    assert tables.sizes["size"].tolist() == approx(1e-7 * np.array([2 / 3, 1 / 3]), 1e-8, 0)
    assert tables.notes == usual.tables.notes
    assert tables.missing_factors.equals(usual.tables.missing_factors)
    years = [OperatedYear(None, one.study, one.design()) for one in (usual, small)]
    assert list(operation_series(years[1])) == list(operation_series(years[0]))
    assert len(yearly_flows(years[1:])) == len(yearly_flows(years[:1]))
