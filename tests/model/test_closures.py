"""Plant that closes early in a pathway. Stages are of five years from 2020, at no interest."""

import pytest
from pytest import approx
from systems import YEAR, compiled, converter, demand, market, source, storage, study_of
from test_pathway import COST, NO_CAP, built, installed, pathway, stages

from hubfront.assess.audit import pathway as audit
from hubfront.assess.tables.point_results import PointResults
from hubfront.solve.api import Options, Request

# For each kW and year: 100 of upkeep, 262.8 to run, and if it is built, an annuity of 50.
COAL = {"cost": {"invest": 2000, "fixed_om": 0.05, "variable": 0.03}, "lifetime": 40}
RUN, GRID = 100 + 0.03 * YEAR, 0.1 * YEAR


def town(size, load=100, **coal):
    return {"d": demand(load), "coal": source(size=size, **COAL | coal), "grid": market(0.1)}


def path(*values):
    return {2020 + 5 * stage: value for stage, value in enumerate(values)}


def closed(solved):
    rows = solved.tables.vintages.query("closed > 0")
    return {(row.technology, row.year): row.closed for row in rows.itertuples()}


@pytest.mark.parametrize(
    ("size", "more", "standing"),
    [
        ({"max": path(100, 0)}, {}, [100, 0]),
        ({"max": path(100, 60, 20)}, {}, [100, 60, 20]),
        ({"max": path(100, 60, 20)}, {"lifetime": None}, [100, 60, 20]),
        ({"max": path(100, 60), "fixed": True}, {}, [100, 60]),
        ({"max": path(100, 60, 10), "step": 25}, {}, [100, 50, 0]),
        ({"max": path(100, 60), "step": 25}, {"commitment": {"min_load": 0.5}}, [100, 50]),
        ({"max": path(100, 60), "step": 25}, {"lifetime": None}, [100, 50]),
        ({"max": path(100, 60), "min": 80}, {"commitment": {"min_load": 0.5}}, [100, 60]),
    ],
)
def test_existing_plant_closes_as_its_max_falls_and_then_needs_no_upkeep(size, more, standing):
    solved = pathway(town({"existing": 100} | size, **more), len(standing))
    assert installed(solved, "coal") == approx(standing)
    assert solved.cost == approx(5 * sum(RUN * s + GRID * (100 - s) for s in standing))


def test_what_is_closed_stays_closed_though_the_max_rises_again():
    solved = pathway(town({"existing": 100, "max": path(100, 0, 100)}), 3)
    assert closed(solved) == {("coal", 2025): 100} and built(solved, "coal") == approx({2030: 100})
    assert solved.cost == approx(500 * (RUN + GRID + RUN + 50))


@pytest.mark.parametrize("foresight", ["perfect", "myopic"])
@pytest.mark.parametrize(
    ("size", "left"),
    [
        ({"max": path(100, 0)}, 0),
        ({"max": path(1e9, 40)}, 40),
        ({"max": path(100, 40), "min": 50}, 40),
        ({"max": path(100, 60), "step": 25}, 50),
    ],
)
def test_new_plant_closes_too_but_its_annuity_is_still_due(size, left, foresight):
    solved = pathway(town(size), 2, keys={"foresight": foresight})
    assert installed(solved, "coal") == approx([100, left])
    assert solved.cost == approx(5 * (2 * 5000 + RUN * (100 + left) + GRID * (100 - left)))


@pytest.mark.parametrize("size", [{"existing": 100}, {"existing": 30}, {}])
@pytest.mark.parametrize(("most", "left"), [(path(1e9, 1e8), 100), (path(150, 80), 80)])
def test_no_more_closes_than_must_even_of_plant_that_is_of_no_more_use(size, most, left):
    solved = pathway(town(size | {"max": most}, load=path(100, 0)), 2)
    assert installed(solved, "coal") == approx([100, left])


def test_the_worn_vintage_closes_first():
    engine = converter({"gas": 1}, {"electricity": 0.5}, lifetime=30, degradation=0.02)
    engine |= {"size": {"existing": 10, "max": path(20, 12)}, "build_year": 2010}
    system = {"d": demand(path(20, 12)), "gas": market(0.1, "gas")}
    solved = pathway(system | {"engine": engine | {"cost": {"invest": 1}}}, 2)
    later = solved.tables.vintages.query("year == 2025").set_index("build_year")
    assert later["size"].to_dict() == approx({2010: 2, 2020: 10})
    assert later["closed"].to_dict() == approx({2010: 8, 2020: 0})


def test_upkeep_follows_the_cost_curve_and_renewals_end_but_build_impacts_are_sunk():
    cost = COAL["cost"] | {"fixed": 20_000}
    impacts = {"build": {"ghg": 40}, "replacement": {"ghg": 400}, "replacement_years": 20}
    solved = pathway(town({"max": path(100, 40, 0)}, cost=cost, impacts=impacts), 3)
    upkeep = solved.tables.costs.query("item == 'fixed_om'")["value"]
    assert upkeep.sum() == approx(5 * (11_000 + 5000))
    phases = solved.tables.impacts.groupby("phase")["value"].sum()
    assert phases.to_dict() == approx({"construction": 15 * 100, "replacement": 5 * 10 * 140})


def test_a_worn_store_and_its_power_close_by_their_own_maxima():
    def asset(existing, later):
        size = {"existing": existing, "max": path(existing, later), "fixed": True}
        return {"size": size, "cost": {"invest": 100, "fixed_om": 0.1}, "lifetime": 20}

    battery = storage(**asset(120, 60), degradation=0.05, power=asset(10, 4))
    system = {"d": demand(10), "grid": market("price"), "battery": battery}
    solved = pathway(system, 2, {"price": [0.1, 0.5]}, step="12h")
    assert closed(solved) == approx(
        {("battery", 2025): 120 * 0.95**5 - 60, ("battery.power", 2025): 6}
    )
    upkeep = 10 * (130 + 60 / 0.95**5 + 4)
    assert solved.cost == approx(5 * (upkeep + YEAR * (1 + 3 - 4 * 0.2)))


@pytest.mark.parametrize("lifetime", [40, None])
def test_a_falling_limit_closes_the_dearest_of_its_plants(lifetime):
    gas = source(size=50, lifetime=lifetime, cost={"variable": 0.08})
    limits = {"fossil": {"sizes": ["coal", "gas"], "max": path(100, 70, 30)}}
    solved = pathway(town(50, lifetime=lifetime) | {"gas": gas}, 3, limits=limits)
    assert installed(solved, "coal") == approx([50, 50, 30])
    assert installed(solved, "gas") == approx([50, 20, 0])


def test_a_closure_frees_a_shared_limit():
    system = town({"existing": 100, "max": path(100, 0)})
    system["pv"] = source(cost={"invest": 100}, lifetime=10)
    solved = pathway(system, 2, limits={"site": {"sizes": ["coal", "pv"], "max": 100}})
    assert built(solved, "pv") == approx({2025: 100})


@pytest.mark.parametrize("method", ["auto", "direct", "decomposition", "staircase"])
@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_each_method_closes_plant_at_any_scale(method, scale):
    system = town({"existing": 30 * scale, "max": path(150 * scale, 80 * scale)}, "load")
    scales = {"load": path(scale, scale / 2)}
    study, table = study_of(system, {"load": [100] * 24}, pathway=stages(2), scales=scales)
    optimiser = compiled(study, table)[0].optimiser(Options(gap=1e-4, method=method, block_steps=6))
    best = 5 * scale * (2 * 70 * 50 + 100 * 180 + 0.03 * YEAR * 150)
    found = optimiser.minimise(Request(COST, NO_CAP))
    assert found.values[0] == approx(best, rel=1e-4) and found.bound <= best * (1 + 1e-6)


def test_the_audit_notices_a_needless_closure_and_upkeep_on_closed_plant():
    solved = pathway(town({"existing": 100, "max": path(100, 60)}), 2)
    point = PointResults(solved.built.readout, solved.points[0].solution.x, solved.study)
    roomy, _ = study_of(town({"existing": 100, "max": path(100, 90)}), pathway=stages(2))
    (fault,) = audit.violations(roomy, point.years, point.vintages, point.ledger)
    assert "closes 40 kW" in fault
    ledger = point.ledger.copy()
    ledger.loc[ledger["item"] == "fixed_om", "value"] = 5 * 100 * 100
    (fault,) = audit.violations(solved.study, point.years, point.vintages, ledger)
    assert "coal in 2025 breaks the upkeep" in fault
