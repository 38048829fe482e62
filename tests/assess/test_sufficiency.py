"""Self-sufficiency by proportional tracing, where sales, stores and nodes meet imports."""

from pytest import approx
from systems import YEAR, converter, demand, market, solve, source, storage

SUN = {"sun": [1, 0]}


def table(techs, series=SUN, **sections):
    return solve(techs, series, **sections).tables.self_sufficiency.set_index("carrier")


def shares(techs, series=SUN, **sections):
    return table(techs, series, **sections)["self_sufficiency"].to_dict()


def test_what_a_chp_unit_exports_takes_its_imports_along():
    """By day, 10 of the 40 kW that arrive are solar. At night none are."""
    techs = {
        "site": demand(10),
        "rooms": demand(50, "heat"),
        "pv": source(availability="sun", size=10),
        "chp": converter({"gas": 1}, {"electricity": 0.3, "heat": 0.5}, size=30),
        "gas": market(0.05, "gas"),
        "grid": market(0.2, sell={"price": 0.1}),
    }
    found = table(techs)
    assert found["self_sufficiency"].to_dict() == approx(
        {"electricity": 0.125, "heat": 0, "gas": 0}
    )
    assert found.loc["electricity", ["used", "imported"]].tolist() == approx(
        [10 * YEAR, 8.75 * YEAR]
    )


def test_what_a_store_buys_to_resell_is_not_charged_to_the_site():
    """At night 100 kW are bought for the battery. By day the 10 of the site are 1/11 solar."""
    techs = {
        "site": demand("load"),
        "pv": source(availability="sun", size=10),
        "battery": storage(size=100),
        "grid": market("price", sell={"price": "credit"}),
    }
    series = SUN | {"load": [10, 0], "price": [0.5, 0.1], "credit": [0.4, 0]}
    assert shares(techs, series) == approx({"electricity": 1 / 11})


def test_a_store_passes_on_the_sun_and_its_loss_is_a_use():
    """Of 20 kW of sun, 10 are stored, and give 8 at night. So 2 of the 22 used are bought."""
    techs = {
        "site": demand(10),
        "pv": source(availability="sun", size=20),
        "battery": storage(size=100, charge_efficiency=0.8),
        "grid": market(0.2),
    }
    assert shares(techs) == approx({"electricity": 20 / 22})


def test_a_river_is_no_import():
    techs = {"site": demand(10), "dam": storage(size=50, inflow=6), "grid": market(0.2)}
    found = table(techs).loc["electricity"]
    assert (found["used"], found["self_sufficiency"]) == approx((10 * YEAR, 0.6))


def test_what_is_bought_only_to_be_sold_in_the_same_step_passes_by():
    techs = {
        "site": demand(10),
        "hydro": source(size=5),
        "cheap": market(0.1, max=100),
        "dear": {"kind": "market", "carrier": "electricity", "sell": {"price": 0.2}},
    }
    assert shares(techs) == approx({"electricity": 0.5})


def test_each_node_has_its_share_and_a_line_carries_it():
    """The farm's 10 kW of hydro serve its heater. The town buys 20 kW, and gets 5 more of hydro."""
    techs = {
        "barn": demand(10, "heat", node="farm"),
        "heater": converter({"electricity": 1}, {"heat": 1}, node="farm"),
        "hydro": source(size=20, node="farm"),
        "cable": {
            "kind": "line",
            "carrier": "electricity",
            "from": "farm",
            "to": "town",
            "size": 10,
            "efficiency": 0.5,
        },
        "homes": demand(25, node="town"),
        "grid": market(0.2) | {"node": "town"},
    }
    assert shares(techs) == approx({"electricity": 0.5, "heat": 1})


def test_a_store_carries_nothing_from_one_sample_to_another():
    """With sun, nothing is bought. Without, all is, half of it by way of the battery."""
    techs = {
        "site": demand(10),
        "pv": source(availability="sun", size=20),
        "battery": storage(size=10),
        "grid": market("price"),
    }
    samples = {"bright": {"weight": 3}, "dark": {"series": {"sun": "none"}}}
    series = SUN | {"none": [0, 0], "price": [0.1, 0.3]}
    assert shares(techs, series, samples=samples) == approx({"electricity": 0.75})
