"""Load shifting and shedding, overnight charging, limits on cycles, and cooling profiles."""

from dataclasses import replace

import pytest
from pytest import approx
from systems import demand, market, solve, storage, study_of

from hubfront.assess.audit import audit
from hubfront.series.prepare import prepare
from hubfront.study.schema.study import Study

PRICE = {"price": [4, 3, 2, 1, 5, 5]}


def served(site, series=PRICE, **sections):
    solved = solve({"site": site, "grid": market("price")}, series, **sections)
    assert "AUDIT" not in str(solved.tables.notes)
    return solved.flow("site", "demand").tolist()


def test_load_moves_to_the_cheapest_step_within_its_hours():
    rules = {"hours": 1, "share": 0.5, "max_power": 100}
    assert served(demand(10, shift=rules)) == approx([10, 10, 10, 20, 5, 5])
    assert served(demand(10, shift=rules | {"earlier": False})) == approx([10, 10, 10, 15, 10, 5])
    assert served(demand(10, shift={"hours": 3})) == approx([10] * 6)  # never above its own peak


def test_the_audit_sees_load_that_waited_too_long():
    solved = solve(
        {"site": demand(10, shift={"hours": 3, "max_power": 100}), "grid": market("price")}, PRICE
    )
    strict, _ = study_of(
        {"site": demand(10, shift={"hours": 1, "max_power": 100}), "grid": market("price")}, PRICE
    )
    assert "shift.hours" in str(audit(solved.design(), strict))


def test_load_is_shed_where_energy_costs_more_than_that():
    site = demand(10, shed={"price": 3.5, "share": 0.4})
    assert served(site) == approx([6, 10, 10, 10, 6, 6])
    assert served(site | {"size": 2}) == approx([12, 20, 20, 20, 12, 12])


def test_a_nights_charging_may_cross_midnight():
    """The cheap hours are both in one night, which so gets only its own 10 kWh."""
    price = [2] * 48
    price[23] = price[24] = 1
    car = {"kind": "demand", "carrier": "electricity", "flexible": {"daily_energy": 10}}
    assert sum(served(car, {"price": price})[23:25]) == approx(20)
    car["flexible"]["day_starts"] = 12
    assert sum(served(car, {"price": price})[23:25]) == approx(10)
    # There, the day starts at midnight in UTC.
    assert sum(served(car, {"price": price}, time={"timezone": "Etc/GMT-12"})[23:25]) == approx(20)


def test_cycles_are_counted_in_the_usable_energy():
    battery = storage(size=10, min_level=0.2, discharge_efficiency=0.9, max_cycles=100)
    solved = solve({"site": demand(10), "grid": market("price"), "battery": battery}, PRICE)
    assert solved.flow("battery", "discharge").mean() * 8760 == approx(100 * 8 * 0.9)
    flows = {key: 1.1 * flow for key, flow in solved.design().flows.items()}
    assert "max_cycles" in str(audit(replace(solved.design(), flows=flows), solved.study))


def test_cooling_follows_the_heat_of_the_day_a_little_late():
    def table(**cooling):
        series = {"air": {"kind": "weather", "weather": "site", "column": "temp_air"}}
        series["cold"] = {"kind": "cooling_profile", "weather": "site", "annual": 1000, **cooling}
        return prepare(Study(weather={"site": {"builtin": "greensboro"}}, series=series))

    prompt, slow = table(inertia_hours=0, above=20), table()
    excess = (prompt["air"] - 20).clip(lower=0)
    assert prompt["cold"].tolist() == approx((1000 * excess / excess.sum()).tolist())
    hottest = [t["cold"].groupby(t.index.hour).mean().idxmax() for t in (prompt, slow)]
    assert 1 <= hottest[1] - hottest[0] <= 3
    with pytest.raises(ValueError, match="stays under 45"):
        table(above=45)


def test_an_extension_may_post_a_constant_and_read_the_local_clock(tmp_path):
    (tmp_path / "rules.py").write_text(
        "def extend(hub):\n"
        "    hub.post('cost', 'grid', 7)\n"
        "    hub.post('cost', 'grid', hub.annual(1 * (hub.local_time.dt.hour == 9)))\n"
    )
    sections = {"extensions": [{"file": tmp_path / "rules.py"}], "time": {"timezone": "Asia/Tokyo"}}
    assert solve(
        {"site": demand("load"), "grid": market(0)}, {"load": [1, 1]}, **sections
    ).cost == approx(7 + 4380)
