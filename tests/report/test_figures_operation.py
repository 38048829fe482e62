"""The figures of operation, on made-up designs."""

from itertools import combinations
from types import SimpleNamespace

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from systems import converter, demand, market, source, storage, study_of, time_of

from hubfront.model.readout import Design, OperatedYear
from hubfront.report.figures.operation.dispatch import plot_mean_week
from hubfront.report.figures.operation.reduced import comparable, plot_time_levels
from hubfront.report.figures.operation.round_trip import plot_round_trip
from hubfront.report.figures.operation.seasons import seasonal_shares
from hubfront.report.figures.operation.series import series_units
from hubfront.report.figures.operation.sheet import plot_sheet
from hubfront.report.figures.operation.time_series import DesignOperation
from hubfront.report.figures.style import RC, Style

DAYS = pd.date_range("2021", periods=365)


def sheet_of(technologies, idle=(), published=None, **sections):
    """Each size is 2000, and each port carries 5000 a year."""
    study = study_of(technologies, **sections)[0]
    flows = [
        (0, name, f"{port.carrier} at {port.node}" if port.node else port.carrier, way, 5000.0)
        for name, tech in study.technologies.items()
        for port in tech.ports.values()
        for way in ["supply" if port.sign > 0 else "use"] * (name not in idle)
    ]
    sizes = [(0, name, 2000.0 * (name not in idle), study.size_unit(name)) for name in study.assets]
    flows = pd.DataFrame(flows, columns=["point", "technology", "carrier", "direction", "value"])
    sizes = pd.DataFrame(sizes, columns=["point", "technology", "size", "unit"])
    tables = SimpleNamespace(flows=flows.assign(unit="kWh/a"), sizes=sizes)
    with mpl.rc_context(RC):
        return plot_sheet(tables, 0, "Design", published or {}, Style(study, list(technologies)))


def words(plot):
    return [text.get_text() for text in plot.figure.axes[0].texts]


def crowd(fuels):
    technologies = {f"{use}_use": demand(1, use) for use in ("electricity", "heat", "cold")}
    technologies |= {"pv": source(), "battery": storage(), "tank": storage("fuel_0")}
    for n in range(fuels):
        outputs = {"electricity": 0.3, ("heat", "cold")[n % 2]: 0.5}
        technologies[f"market_{n}"] = market(1, f"fuel_{n}")
        inputs = {f"fuel_{n}": 1, f"fuel_{n // 2}": 1}
        technologies[f"combined_heat_and_power_plant_{n}"] = converter(inputs, outputs)
    return technologies


def operation_of(technologies, flows, levels, name="Design", **sections):
    """A year in daily steps. Each store has a size of 100."""
    study, table = study_of(technologies, {"load": [1] * 365}, step="24h", **sections)
    flows, levels = ({k: v * np.ones(365) for k, v in given.items()} for given in (flows, levels))
    design = Design(time_of(study, table), dict.fromkeys(levels, 100), flows, {}, levels, None)
    return DesignOperation(name, OperatedYear(None, study, design), study)


@pytest.mark.parametrize("fuels", [2, 10])
def test_no_text_of_a_flow_sheet_meets_another_or_a_line_or_the_edge(fuels):
    figure = sheet_of(crowd(fuels)).figure
    renderer, axes = FigureCanvasAgg(figure).get_renderer(), figure.axes[0]
    texts = [text.get_window_extent(renderer).padded(-0.5) for text in axes.texts]
    lines = [line.get_window_extent(renderer) for line in axes.lines]
    assert len(texts) > 8 * fuels and len(lines) > 4 * fuels
    assert not any(one.overlaps(other) for one, other in combinations(texts, 2))
    assert not any(text.overlaps(line) for text in texts for line in lines)
    assert all(figure.bbox.contains(*corner) for text in texts for corner in text.corners())


def test_a_flow_sheet_sums_nodes_and_states_what_is_published_even_if_unbuilt():
    technologies = {"wind": source(node="north")}
    for node in ("north", "south"):
        technologies |= {f"pv_{node}": source(node=node), f"town_{node}": demand(1, node=node)}
    plot = sheet_of(technologies, ["wind"], {"pv_north": 1000, "pv_south": [1, 500], "wind": 30})
    assert {"PV", "4 MW", "[1.5 MW]", "Town", "10", "Electricity"} <= {*words(plot)}
    assert any("MWh/a" in text and "Not installed: Wind [30 kW]." in text for text in words(plot))


def test_a_sheet_of_too_many_joins_the_smallest_and_loses_no_energy():
    plot = sheet_of({"town": demand(1), **{f"pv{n}": source() for n in range(50)}})
    assert "Other sources" in words(plot)
    assert plot.data.query("direction == 'supply'")["value"].sum() == 50 * 5000


def test_what_charges_a_store_is_no_share_of_the_demand():
    technologies = {"town": demand("load"), "pv": source(), "grid": market(1), "store": storage()}
    summer = DAYS.month.isin([6, 7, 8])
    sunny = summer & (np.cumsum(summer) % 2 == 0)
    flows = {("town", "demand"): 1, ("grid", "buy"): ~summer, ("pv", "output"): 2 * sunny}
    flows |= {("store", "charge"): sunny, ("store", "discharge"): summer & ~sunny}
    shares = seasonal_shares(operation_of(technologies, flows, {}))["electricity"]
    # As a share of all supply, PV would have two thirds.
    assert shares.loc[2].to_dict() == {"grid": 0, "pv": 0.5, "store": 0.5}
    assert shares.loc[0].to_dict() == {"grid": 1, "pv": 0, "store": 0}


def test_the_mean_week_starts_on_monday_and_gives_levels_as_shares():
    technologies = {"town": demand("load"), "grid": market(1), "store": storage()}
    flows = {("town", "demand"): DAYS.dayofweek + 1, ("grid", "buy"): DAYS.dayofweek + 1}
    operation = operation_of(
        technologies, flows | {("store", "charge"): 1}, {"store": 10 * DAYS.dayofweek}
    )
    data = plot_mean_week(operation, Style(operation.study, list(technologies))).data
    assert list(data.query("technology == 'town'")["power"]) == [-1, -2, -3, -4, -5, -6, -7]
    assert list(data["state_of_charge"].dropna()) == list(range(0, 70, 10))


def test_the_round_trip_of_a_gas_includes_its_converters_and_that_of_a_battery_does_not():
    technologies = {
        "town": demand("load"),
        "grid": market(1),
        "battery": storage(charge_efficiency=0.9, loss_per_hour=0.01),
        "tank": storage("hydrogen"),
        "electrolyser": converter({"electricity": 1}, {"hydrogen": 0.6}),
        "cell": converter({"hydrogen": 1}, {"electricity": 0.5}),
    }
    flows = {("town", "demand"): 1, ("battery", "charge"): 1, ("tank", "charge"): 1}
    flows |= {("electrolyser", "electricity"): 10, ("electrolyser", "hydrogen"): 6}
    flows |= {("cell", "hydrogen"): 6, ("cell", "electricity"): 3}
    operation = operation_of(technologies, flows, {"battery": DAYS.day, "tank": DAYS.month})
    data = plot_round_trip(operation, Style(operation.study, list(technologies))).data
    trips = data.dropna(subset="hours").groupby("technology")["round_trip"]
    assert trips.first().to_dict() == pytest.approx({"battery": 0.9 * 0.99, "tank": 0.3})
    assert trips.last().to_dict() == pytest.approx({"battery": 0, "tank": 0.3})


def test_only_uncertified_reductions_of_the_same_system_are_set_beside_the_full_model():
    def study(price=1, certify=False, **time):
        technologies = {"town": demand(1), "grid": market(price)}
        return study_of(technologies, time=time, solve={"certify": certify})[0]

    days = {"method": "typical_days", "count": 3}
    studies = {"dear": study(2), "checked": study(certify=True, **days), "full": study()}
    assert comparable(studies) == []
    assert comparable(studies | {"days": study(**days)}) == ["full", "days"]


def test_time_levels_shows_the_ten_days_in_which_the_full_model_draws_most():
    technologies = {"town": demand("load"), "grid": market(1), "store": storage()}
    flows = {("town", "demand"): 1, ("store", "charge"): 1}
    level = np.interp(range(365), [0, 200, 209, 364], [50, 100, 10, 50])
    full = operation_of(technologies, flows, {"store": level}, "Full")
    without = operation_of(technologies, flows, {"store": 0}, "Days")
    plot = plot_time_levels([full, without], Style(full.study, list(technologies)))
    drawn = {line.get_label(): list(line.get_ydata()) for line in plot.figure.axes[1].lines}
    assert drawn == {"Full": list(range(0, -100, -10)), "Days": [0] * 10}


def test_a_series_takes_its_unit_from_its_use():
    technologies = {
        "town": demand("load"),
        "grid": market("spot", impacts={"ghg": "mix"}),
        "pv": source(availability="sun", size={"unit": "m²"}),
    }
    study = study_of(technologies, dict.fromkeys(["load", "spot", "mix", "sun"], (1,)))[0]
    units = {"load": "kW", "spot": "EUR/kWh", "mix": "kg CO2-eq/kWh", "sun": "kW/m²"}
    assert series_units(study) == units


def test_a_group_hides_the_carrier_within_it():
    technologies = {"town": demand(1), "grid": market(1), "cells": storage("direct")}
    technologies["cells_in"] = converter({"electricity": 1}, {"direct": 1})
    technologies["cells_out"] = converter({"direct": 1}, {"electricity": 1})
    assert {"Direct", "Cells in", "2 MW"} <= {*words(sheet_of(technologies))}
    grouped = words(sheet_of(technologies, figures={"groups": {"battery": ["cells*"]}}))
    assert {"Battery", "2 MWh"} <= {*grouped} and not {"Direct", "2 MWh, 4 MW"} & {*grouped}


def test_in_the_mean_week_a_line_uses_only_what_it_loses():
    line = {"kind": "line", "carrier": "electricity", "from": "a", "to": "b", "efficiency": 0.8}
    technologies = {"town": demand("load", node="b"), "pv": source(node="a"), "ab": line}
    flows = {("town", "demand"): 4, ("pv", "output"): 5, ("ab", "sent"): 5, ("ab", "delivered"): 4}
    operation = operation_of(technologies, flows, {})
    data = plot_mean_week(operation, Style(operation.study, list(technologies))).data
    powers = data.groupby("technology")["power"].agg(set).to_dict()
    assert powers == {"town": {-4}, "pv": {5}, "electricity_lines": {-1}}
