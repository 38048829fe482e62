"""The figures of a study as a whole, from made-up tables."""

from dataclasses import replace

import numpy as np
import pandas as pd
from pytest import approx
from systems import converter, demand, market, source, storage, study_of

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across import study_plots
from hubfront.report.figures.across.grid import key_label
from hubfront.report.figures.across.pathway import pathway_plots
from hubfront.report.figures.style import Style

SYSTEM = {
    "homes": demand(1),
    "trucks": demand(1, "hydrogen"),
    "grid": market(1, impacts={"ghg": 1}),
    "pv": source(),
    "battery": storage(),
    "electrolyser": converter({"electricity": 2}, {"hydrogen": 1}, rated_on="hydrogen"),
}


def style_of(objectives=("cost", "ghg"), **figures):
    study = study_of(SYSTEM, objectives=list(objectives), figures=figures)[0]
    return Style(study, list(SYSTEM))


def table(columns, *rows):
    return pd.DataFrame(rows, columns=columns.split())


def front(*designs, load=100, more=()):
    """Each design is its PV's cost, what it buys, and its battery. ``more`` are further costs."""
    costs, sizes, flows, impacts = [], [], [], []
    for n, (pv, bought, battery) in enumerate(designs):
        entries = [("pv", "investment", pv), ("grid", "purchases", bought), *more]
        costs += [(n, *entry, "EUR/a") for entry in entries]
        impacts.append((n, "ghg", "grid", "operation", bought, "kg CO2-eq/a"))
        sizes += [(n, "pv", 5, "kW"), (n, "battery", battery, "kWh")]
        flows += [(n, "homes", "demand", load), (n, "grid", "buy", bought)]
    costs = table("point technology item value unit", *costs)
    totals = costs.groupby("point")["value"].sum().to_frame("cost")
    totals = totals.assign(ghg=[design[1] for design in designs]).reset_index()
    return Tables(
        [],
        totals.assign(status="optimal"),
        table("point technology size unit", *sizes),
        costs,
        table("point category technology phase value unit", *impacts),
        totals.melt("point", var_name="account"),
        flows=table("point technology flow value", *flows),
    )


def drawn(scenarios, style, grids=None):
    plots = study_plots(scenarios, grids or {}, [], style)
    return {stem: plot for stem, draw in plots if (plot := draw())}


def named(plot):
    return [text.get_text() for text in plot.figure.legends[0].texts]


BASE = front((0, 100, 0), (60, 50, 2), (150, 0, 9))


def test_a_design_for_less_demand_is_kept_off_the_fronts_and_completed_among_the_bars():
    today = front((0, 120, 0), more=[("electrolyser", "investment", 30)])
    scenarios = {"base": BASE, "today": today, "homes_only": front((10, 30, 0), load=40)}
    designs = {
        "Today": {"scenario": "today", "published": {"totals": {"cost": 140}}},
        "Homes": {"scenario": "homes_only"},
        "Half-way": {"way": 0.5},
        "Not run": {"scenario": "other"},
    }
    plots = drawn(scenarios, style_of(designs=designs, baseline="Today"))
    assert named(plots["fronts"]) == ["Base", "Today"]
    assert "less demand: Homes only" in plots["fronts"].caption
    bars = plots["scenarios_cost"].data.set_index("scenario")
    assert bars["total"].to_dict() == {"Today": 150, "Homes": 40, "Half-way": 110}
    assert bars["building_share"].tolist() == approx([30 / 150, 10 / 40, 60 / 110])
    assert bars["completed"].dropna().to_dict() == {"Homes": 70}
    assert {"Published", "Serves less demand"} <= {*named(plots["scenarios"])}
    assert plots["capital"].data["operation"].tolist() == [100, 50, 0]


def test_a_comparison_has_only_its_scenarios_and_only_the_sizes_that_change():
    other = front((0, 100, 0), (200, 20, 30))
    style = style_of(comparisons={"pair": ["cheap", "base", "not_run"]})
    plots = drawn({"base": BASE, "cheap": other, "dear": other}, style)
    assert named(plots["fronts_pair"]) == named(plots["storage_pair"]) == ["Cheap", "Base"]
    battery, imports = plots["sizes_pair"].figure.axes
    assert battery.get_title() == "Battery"
    assert imports.lines[0].get_xydata().tolist() == [[0, 100], [100, 20]]


def test_reduced_models_stand_beside_the_best_solve_of_the_full_one():
    def cell(operated, verified, battery, capital):
        reduced = table(
            "point objective reduced operated verified unmet_steps days_added seconds",
            (0, "cost", 90, operated, verified, 0, 0, 1),
        )
        sizes = table(
            "point technology reduced verified unit reduced_capital verified_capital",
            (0, "battery", battery, verified / 10, "kWh", capital, 40),
            (0, "pv", 5, 5, "kW", 0, 0),
        )
        return replace(front((40, 60, 10)), reduced=reduced, reduced_sizes=sizes)

    cells = {"days_3": cell(np.nan, 101, 1, 4), "days_9": cell(109, 100, 8, 32)}
    grids = {"days": {"days_3": {"time.count": 3}, "days_9": {"time.count": 9}}}
    plots = drawn({"base": BASE} | cells, style_of(), grids)
    (battery,) = plots["time_sizes"].figure.axes
    # The models, the design that falls short, and the full model.
    assert [list(line.get_ydata()) for line in battery.lines[:3]] == [[1, 8], [1], [10, 10]]
    costs = plots["time_costs"].data.query("count == 9")
    assert costs["reduced"].tolist() == [109, 32, 77]
    short = plots["time_costs"].data.query("falls_short")
    assert short["reduced"].tolist() == [90, 4, 86]  # as its model has them
    assert "grid_days" not in plots


def pathway(size, peak, *marks):
    """An electrolyser that is built in the first of two stages, and doubled in the second."""
    stages = list(enumerate([2030, 2035], start=1))
    vintages = [(2030, 2030), (2030, 2035), (2035, 2035)]
    return replace(
        front((1, 1, 0)),
        sizes=table(
            "point technology size unit year",
            *((0, "electrolyser", n * size, "kW", year) for n, year in stages),
            *((0, "battery", 0, "kWh", year) for _, year in stages),
        ),
        costs=table(
            "point technology item value unit year",
            *((0, "electrolyser", "investment", n, "EUR", year) for n, year in stages),
            (0, "grid", "sales", -5, "EUR", 2030),
        ),
        vintages=table(
            "point technology build_year year existing size unit",
            *((0, "electrolyser", *years, False, size, "kW") for years in vintages),
        ),
        flows=table(
            "point technology flow carrier value peak year",
            *((0, "trucks", "demand", "hydrogen", peak, peak, year) for _, year in stages),
        ),
        bounds=table("point seconds kind source value", *((0, *mark) for mark in marks)),
    )


def staged(**figures):
    style = style_of(["cost"], **figures)
    section = {"start": 2030, "stages": 2, "years_per_stage": 5}
    kind = study_of({"homes": demand(1), "grid": market(1)}, pathway=section)[0].pathway
    return replace(style, study=style.study.model_copy(update={"pathway": kind}))


SEARCH = [
    (1, "reduced", "5 typical days", -150),
    (2, "upper", "5 typical days", -100),
    (3, "reduced", "9 typical days", -140),
    (4, "lower", "relaxation", -120),
    (5, "lower", "aggregation", -130),
]


def test_pathways_are_compared_per_unit_of_demand_and_by_gaps_of_a_negative_total():
    scenarios = {"base": pathway(10, 20, *SEARCH), "more": pathway(100, 200, *SEARCH[:3])}
    plots = drawn(scenarios, staged(comparisons={"both": ["base", "more"]}))
    (axes,) = plots["ranges_both"].figure.axes
    assert [list(line.get_ydata()) for line in axes.lines] == [[0.5] * 4, [0.5, 1] * 2]
    assert named(plots["bounds_both"])[:2] == ["Base (gap 20.0 %)", "More"]
    assert plots["iterations_both"].data["error"][:2].tolist() == approx([-50, np.nan], nan_ok=True)
    kinds = plots["stage_costs_both"].data.query("scenario == 'base'").groupby("kind")["value"]
    assert kinds.sum().to_dict() == {"Investment": 3, "Running": -5}


def test_a_size_that_only_the_other_source_builds_has_a_panel():
    style = staged(designs={"Theirs": {"published": {"sizes": {"battery": [0, 7]}}}})
    plots = {stem: draw() for stem, draw in pathway_plots(pathway(10, 20, *SEARCH), 0, style)}
    ours, theirs = plots["vintages"].figure.axes
    assert sum(bar.get_height() for bar in ours.patches) == 30 and not ours.lines
    assert list(theirs.lines[0].get_ydata()) == [0, 7]
    assert "20.0 %" in plots["bounds"].figure.axes[1].get_title()


def test_a_dotted_key_is_said_in_words():
    style = style_of(labels={"pv": "Roof panels"})
    assert key_label("technologies.pv.cost.invest", style) == "Roof panels investment"
