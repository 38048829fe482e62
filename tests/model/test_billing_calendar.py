"""A bill hardly changes with a day more or less, and it is the same in every table."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from systems import compiled, demand, market, solve, storage, study_of, yearly

from hubfront.assess.audit import audit
from hubfront.front.anchors import anchor
from hubfront.solve.api import Optimiser, Options, Request

GRIDS = {
    "ratchet": market(0, peaks={"p": {"price": 10, "ratchet": {"share": 0.8, "last": 11}}}),
    "short ratchet": market(0, peaks={"p": {"price": 10, "ratchet": {"share": 0.8, "last": 7}}}),
    "summer ratchet": market(0, peaks={"p": {"price": 10, "ratchet": {"share": 1, "months": [7]}}}),
    "monthly peak": market(0, peaks={"p": {"price": 10}}),
    "yearly peak": market(0, peaks={"p": {"price": 10, "per": "year"}}),
    "minimum": market(0.1) | {"bill": {"minimum": 9000, "fixed": 100}},
    "yearly minimum": market(0.1) | {"bill": {"yearly_minimum": 110_000}},
    "tiers": market(0, tiers=[{"up_to": 80_000, "price": 0.2}, {"price": 0.1}]),
}


def cost_of(grid, start, days, peaks=None, **sections):
    """Of 100 kW, with 400 kW on the 20th of July. ``peaks`` has other values for that, by year."""
    index = pd.date_range(start, periods=days, freq="24h", tz="UTC")
    peak = [(peaks or {}).get(year, 400) for year in index.year]
    load = np.where((index.month == 7) & (index.day == 20), peak, 100.0)
    techs = {"site": demand("load"), "grid": grid}
    study, table = study_of(techs, {"load": load}, "24h", **sections)
    model, readout, _ = compiled(study, table.set_axis(index))
    solution = anchor(Optimiser(model.problem, Options()), 0).solution
    assert audit(readout.design(solution.x), study) == []
    return solution.values[0]


@pytest.mark.parametrize("grid", GRIDS.values(), ids=GRIDS)
def test_a_day_more_or_less_or_another_start_gives_nearly_the_same_bill(grid):
    whole = cost_of(grid, "2021-01-01", 365)
    for start, days in (("2021-01-01", 364), ("2021-07-15", 364), ("2021-10-01", 366)):
        assert cost_of(grid, start, days) == approx(whole, rel=0.005), (start, days)


def test_a_ratchet_goes_round_a_year_of_52_weeks():
    july = 12 * 31 / 364
    assert cost_of(GRIDS["ratchet"], "2021-01-01", 364) == approx(10 * (12 * 320 + 80 * july))
    west = {"timezone": "America/Denver"}  # which puts the first step in December
    assert cost_of(GRIDS["ratchet"], "2021-01-01", 364, time=west) == approx(39_217.58)


def test_a_ratchet_skips_the_months_that_the_horizon_lacks():
    """Of April to September, May and June are more than 9 months after July."""
    grid = market(0, peaks={"p": {"price": 1, "ratchet": {"share": 1, "last": 9}}})
    assert cost_of(grid, "2021-04-01", 183) == approx(12 * (400 - 300 * 61 / 183))


def test_two_years_less_a_day_have_a_peak_each():
    cost = cost_of(GRIDS["yearly peak"], "2021-01-01", 729, {2022: 200})
    assert cost == approx(10 * (365 * 400 + 364 * 200) / 729)


def test_what_is_charged_by_the_year_is_spread_over_the_months():
    load = np.append(np.ones(364), 10)
    grid = market(0, peaks={"p": {"price": 12, "per": "year"}}) | {"bill": {"yearly_minimum": 180}}
    bills = solve({"site": demand("load"), "grid": grid}, {"load": load}, step="24h").tables.bills
    assert bills.query("item == 'peak p'")["value"].tolist() == approx([10] * 12)
    assert bills.query("item == 'minimum'")["value"].tolist() == approx([5] * 12)


@pytest.mark.parametrize("factor", [0.999, 1.001])
def test_the_audit_fails_where_the_costs_are_not_the_bill(factor):
    solved = solve({"site": demand(1000), "grid": GRIDS["tiers"]})
    design = solved.design()
    ledger = design.ledger.assign(value=design.ledger["value"] * factor)
    faults = audit(replace(design, ledger=ledger), solved.study)
    assert any("grid breaks the ledger of cost, item charges" in fault for fault in faults)


def test_a_charge_that_a_search_left_too_high_is_settled():
    """As if it had stopped within its gap, with the cheap block unused."""
    tiers = [{"up_to_hours": 200, "price": 0.1}, {"price": 0.05}]
    techs = {"site": demand("load"), "grid": market(0, tiers=tiers)}
    solved = solve(techs | {"battery": storage(**yearly(500))}, {"load": [10, 20]})
    problem, best = solved.built.problem, solved.points[0].solution
    held = np.where(problem.integer, 0, problem.upper)
    worse = Optimiser(replace(problem, upper=held), Options()).minimise(
        Request(np.ones(1), np.full(1, np.inf))
    )
    assert worse.values[0] == approx(12 * 1095)
    assert Optimiser(problem, Options()).tidy(worse).values == approx(best.values)
