"""Storage options, flexible demand, lines, samples, limits and extensions, computed by hand."""

import pytest
from pytest import approx
from systems import YEAR, converter, demand, market, solve, source, storage, yearly

from hubfront import InputError

SHIFT = {"d": demand("load"), "grid": market("price")}
CHEAP_THEN_DEAR = {"load": [0, 0, 6], "price": [0, 0, 9]}


def test_power_and_energy_are_sized_apart_within_level_limits():
    store = storage(min_level=0.1, max_level=0.7, power=yearly(5), **yearly(1))
    solved = solve(SHIFT | {"s": store}, CHEAP_THEN_DEAR)
    assert (solved.size("s"), solved.size("s.power"), solved.cost) == approx((10, 6, 40))


def test_ambient_loss_goes_by_size_whatever_the_level():
    solved = solve({"d": demand(1), "grid": market(1), "s": storage(size=50, ambient_loss=0.01)})
    assert solved.cost == approx(1.5 * YEAR)


def test_a_reservoir_spills_what_it_cannot_hold_and_cannot_be_charged():
    lake = storage(size=4, inflow="river", chargeable=False)
    solved = solve(SHIFT | {"s": lake}, CHEAP_THEN_DEAR | {"river": [7, 0, 0]})
    assert solved.flow("s", "discharge") == approx([0, 0, 4])
    solved = solve(SHIFT | {"s": lake}, CHEAP_THEN_DEAR | {"river": [1, 0, 0]})
    assert solved.flow("s", "discharge") == approx([0, 0, 1])


def test_burning_surplus_in_a_store_is_reported_and_can_be_forbidden():
    def system(**more):
        cooler = {"kind": "market", "carrier": "electricity", "sell": {"price": -1}}
        store = storage(size=10, charge_efficiency=0.5, **more)
        return {"d": demand(1), "must": source(size=3, must_take=True), "c": cooler, "s": store}

    free = solve(system())
    assert free.cost == approx(0)
    assert "s charges while it discharges" in free.tables.notes[0]
    assert "8,760 h" in free.tables.notes[0]
    honest = solve(system(exclusive=True))
    assert (honest.cost, honest.tables.notes) == (approx(2 * YEAR), [])


def test_buying_while_selling_is_reported_and_can_be_forbidden():
    grid = market(1, max=5, sell={"price": 2, "max": 5})
    assert "buys while it sells" in solve({"d": demand(1), "g": grid}).tables.notes[0]
    assert solve({"d": demand(1), "g": grid | {"exclusive": True}}).cost == approx(YEAR)


@pytest.mark.parametrize(("price", "earned"), [(5, 2 * 5 + 2 * 3), (1, 3 * 3 + 1 * 1)])
def test_each_technology_is_paid_its_own_price(price, earned):
    grid = {
        "kind": "market",
        "carrier": "electricity",
        "sell": {"price": 3, "price_for": {"pv": price}},
    }
    solved = solve({"d": demand(1), "pv": source(size=2), "wind": source(size=3), "grid": grid})
    assert solved.cost == approx(-earned * YEAR)


def test_a_market_with_prices_by_technology_does_not_resell_its_own_purchases():
    grid = market(1, sell={"price": 2, "price_for": {"pv": 3}})
    solved = solve({"d": demand(1), "pv": source(size=2), "grid": grid})
    assert solved.cost == approx((1 - 2 * 3) * YEAR)  # else it would earn without end


def test_flexible_demand_takes_the_cheapest_hours_of_its_window_on_each_day():
    cars = {"kind": "demand", "carrier": "electricity"}
    cars["flexible"] = {"daily_energy": 5, "max_power": "window"}
    series = {"window": ([3] * 3 + [0] * 21) * 2, "price": [1, 2, 3] + [0] * 21 + [10] * 24}
    solved = solve({"cars": cars, "grid": market("price")}, series)
    assert solved.cost == approx((3 + 4 + 50) * 365 / 2)


@pytest.mark.parametrize(("ghg", "electric"), [(1e9, 0), (365 * 120, 4)])
def test_the_choice_between_electric_and_petrol_cars(ghg, electric):
    bev = {
        "kind": "demand",
        "carrier": "electricity",
        "flexible": {"daily_energy": 8},
        **yearly(900),
    }
    system = {
        "bev": bev,
        "petrol_car": demand(1, "petrol", **yearly(100)),
        "grid": market(0.1),
        "pump": market(0.1, "petrol", impacts={"ghg": 20 / 24}),
    }
    fleet = {"cars": {"sizes": ["bev", "petrol_car"], "min": 10, "max": 10}}
    solved = solve(system, limits=fleet, caps={"ghg": ghg})
    assert (solved.size("bev"), solved.size("petrol_car")) == approx((electric, 10 - electric))


@pytest.mark.parametrize(("per", "most", "wood"), [("year", 365 * 36, 72), ("day", 36, 60)])
def test_budgets(per, most, wood):
    system = {"d": demand("load"), "wood": market(0), "oil": market(1)}
    limits = {"forest": {"flows": ["wood"], "max": most, "per": per}}
    solved = solve(system, {"load": [1] * 24 + [3] * 24}, limits=limits)
    assert solved.flow("wood", "buy").sum() == approx(wood)


def test_a_line_loses_energy_both_ways():
    system = {
        "line": {
            "kind": "line",
            "carrier": "electricity",
            "from": "a",
            "to": "b",
            "efficiency": 0.9,
            **yearly(1),
        }
    }
    for node in "ab":
        system[f"d{node}"] = demand(f"load_{node}", node=node)
        system[f"g{node}"] = market(f"price_{node}") | {"node": node}
    series = {"load_a": [0, 18], "load_b": [9, 0], "price_a": [1, 9], "price_b": [9, 1]}
    solved = solve(system, series)
    assert solved.cost == approx(20 + (10 + 20) * YEAR / 2)
    assert "node" in solved.tables.sizes


def test_samples_share_one_design_and_no_stored_energy():
    system = {"d": demand("load"), "grid": market("price") | yearly(1), "s": storage(size=99)}
    series = {"load": [1, 1], "price": [1, 1], "big": [5, 5], "dear": [2, 2]}
    samples = {"a": {"weight": 3}, "b": {"series": {"load": "big", "price": "dear"}}}
    solved = solve(system, series, samples=samples)
    assert solved.cost == approx(5 + (0.75 * 1 + 0.25 * 10) * YEAR)


def test_indicators_imports_and_grid_dependence():
    system = {
        "d": demand(4, "heat"),
        "gas": market(1, "gas"),
        "wood": market(3, "heat", imported=False),
        "b": converter({"gas": 1}, {"heat": 0.5}, impacts={"operation": {"nox": 0.1}}),
    }
    solved = solve(
        system,
        indicators={"fossil": {"flows": {"b.gas": 2}}},
        objectives=["cost", "fossil"],
        caps={"grid_dependence": 1.5},
        front={"points": 2},
    )
    totals = solved.tables.totals.query("point == 0").set_index("account")["value"]
    assert totals["grid_dependence"] == approx(1.5)
    assert (totals[["imports", "fossil", "nox", "cost"]] / YEAR).tolist() == approx([6, 12, 0.3, 9])
    assert solved.front["fossil"][1] == approx(0, abs=0.01)


def test_an_extension_adds_constraints_and_ledger_terms(tmp_path):
    (tmp_path / "mine.py").write_text(
        "def extend(hub):\n"
        "    peak = hub.model.add_variables(lower=0, name='peak')\n"
        "    hub.model.add_constraints(hub.flow('grid') <= peak)\n"
        "    hub.post('cost', 'grid', 100 * peak)\n"
        "def slip(hub):\n"
        "    hub.flow('gird')\n"
    )
    system, series = (
        {"d": demand("load"), "grid": market(0), "s": storage(size=1)},
        {"load": [1, 5]},
    )
    assert solve(system, series, extensions=[{"file": tmp_path / "mine.py"}]).cost == approx(400)
    with pytest.raises(InputError, match=r'mine\.py:6: .*Did you mean "grid"'):
        solve(system, series, extensions=[{"file": tmp_path / "mine.py", "function": "slip"}])
