"""The style of all figures, and the figures of a front, from made-up tables."""

from dataclasses import replace
from itertools import combinations

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from PIL import Image
from pytest import approx
from systems import demand, market, source, storage, study_of, yearly

from hubfront.assess.summary.wording import label, phrase, typeset
from hubfront.assess.tables.front import Tables
from hubfront.report.figures import fonts
from hubfront.report.figures.front.abatement import plot_abatement
from hubfront.report.figures.front.designs import plot_breakdown, plot_supply
from hubfront.report.figures.front.front import plot_front
from hubfront.report.figures.front.many import plot_radars
from hubfront.report.figures.front.sizes import plot_sizes
from hubfront.report.figures.notes import note, place_notes
from hubfront.report.figures.palette import colours_of
from hubfront.report.figures.style import RC, SINGLE, Plot, Style, new_figure


@pytest.fixture(autouse=True)
def house_style():
    with mpl.rc_context(RC):
        yield


def style_of(objectives=("cost", "imports"), **figures):
    technologies = {
        "d": demand(1),
        "grid": market(1),
        "pv": source(**yearly(1)),
        "battery": storage(**yearly(1)),
        "dam": storage(size=1, inflow=1, chargeable=False),
    }
    study = study_of(technologies)[0]
    settings = study.figures.model_validate(figures)
    study = study.model_copy(update={"objectives": list(objectives), "figures": settings})
    return Style(study, list(technologies))


def tables_of(sizes=None, **objectives):
    """By default PV grows evenly along the front, and the battery is a trace."""
    front = pd.DataFrame(objectives, dtype=float).rename_axis("point").reset_index()
    count = len(front)
    sizes = sizes or {"pv": 30 * np.arange(count), "battery": [1e-5] * count}
    sizes = pd.DataFrame(sizes).rename_axis("point").reset_index()
    sizes = sizes.melt("point", var_name="technology", value_name="size").assign(unit="kW")
    return Tables(
        notes=[],
        front=front.assign(status="optimal", bound=front["cost"], gap=0),
        sizes=sizes,
        costs=sizes.rename(columns={"size": "value"}),
        impacts=pd.DataFrame(columns=["point", "category", "technology", "phase", "value"]),
        totals=front.melt("point", var_name="account"),
    )


def texts(plot):
    return [text.get_text() for axes in plot.figure.axes for text in axes.texts]


def marks(axes):
    """The published values."""
    return [
        at for line in axes.lines if line.get_marker() == "X" for at in line.get_xydata().tolist()
    ]


def test_names_are_written_for_people():
    given = {"wind": "Onshore wind", "DE": "Germany"}
    expected = {
        "old_chp_1": "Old CHP 1",
        "co2_emissions": "CO₂ emissions",
        "battery.power": "Battery power",
        "pv_FR": "PV FR",
        "wind_DE": "Onshore wind Germany",
        "heat at DE": "Heat at Germany",
        "area_7500": "Area 7500",
        "price_0.3": "Price 0.3",
    }
    assert {name: label(name, given) for name in expected} == expected
    assert [phrase(name, given) for name in ("wind", "pv", "DE")] == [
        "onshore wind",
        "PV",
        "Germany",
    ]
    assert typeset("kg CO2-eq/m2") == "kg CO₂-eq/m²"


def test_colours_differ_from_each_other_and_from_the_given_ones():
    names = [f"t{number}" for number in range(40)]
    assert len(set(colours_of(names, {}).values())) == 40
    colours = colours_of(names[:25], {"t9": "#332289"})
    rgb = [np.array(mpl.colors.to_rgb(colour)) for colour in colours.values()]
    assert colours["t9"] == "#332289"
    assert min(np.linalg.norm(a - b) for a, b in combinations(rgb, 2)) > 0.15


def test_the_page_is_a_column_wide_and_panels_are_lettered(tmp_path):
    figure = new_figure(3, 2)
    left, right = figure.subplots(1, 2)
    left.bar(0, 1, color="#117733")
    right.plot([0, 1])
    right.twinx().plot([1, 0])
    right.set_title("Eutrophication of fresh water and of the sea")
    plot = Plot(figure, pd.DataFrame(), "")
    plot.save(tmp_path, "two")
    image = Image.open(tmp_path / "two.png")
    assert image.width == int(300 * SINGLE) and image.info["dpi"] == approx((300, 300), abs=0.1)
    assert (0x11, 0x77, 0x33) in {colour for _, colour in image.convert("RGB").getcolors()}
    assert b"/MediaBox [ 0 0 255.1" in (tmp_path / "two.pdf").read_bytes()  # 90 mm
    assert texts(plot) == ["a", "b"] and "\n" in right.get_title("left")


def test_a_label_that_no_layout_can_hold_is_saved_whole(tmp_path):
    figure = new_figure(7.5, 1)
    figure.add_subplot()
    figure.text(0.9, 0.5, "Eutrophication of fresh water")
    Plot(figure, pd.DataFrame(), "").save(tmp_path, "wide")
    pixels = np.array(Image.open(tmp_path / "wide.png").convert("L"))
    assert pixels[:, int(7.5 * 300) :].min() < 100 and pixels[:, -1].min() == 255


def test_labels_of_one_spot_keep_apart_and_optional_ones_give_way():
    axes = new_figure(3, 2).subplots()
    axes.plot([0, 1, 2], [0, 1, 2])
    for optional in [True] * 6 + [False] * 4:
        note(axes, "Heat pump", (1, 1), optional)
    place_notes(axes.figure)
    axes.figure.draw_without_rendering()
    boxes = [mpl.text.Text.get_window_extent(text) for text in axes.texts if text.get_visible()]
    assert all(text.get_visible() for text in axes.texts[6:]) and len(boxes) < 10
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_another_font_stands_in_for_a_letter_or_one_is_named_to_install(monkeypatch):
    stix = mpl.font_manager.findfont("STIXGeneral")
    monkeypatch.setattr(fonts, "_installed", lambda: [str(stix)])
    figure = new_figure(3, 2)
    text = figure.text(0, 0, "\N{MATHEMATICAL SCRIPT CAPITAL A}")
    assert fonts.set_fallback_fonts(figure) and text.get_fontfamily() == [
        "DejaVu Sans",
        "STIXGeneral",
    ]
    assert fonts.advice("\N{MATHEMATICAL SCRIPT CAPITAL A} CO₂ Ветер") is None
    assert "fonts-noto-cjk" in fonts.advice("蓄電池")


def test_the_front_states_changes_from_a_baseline_in_another_scenario():
    designs = {
        "Today": {"scenario": "today"},
        "Best": {"least": "imports", "published": {"totals": {"cost": 14, "imports": 3}}},
        "Absent": {"point": 9},
    }
    style = style_of(designs=designs, baseline="Today")
    tables, today = tables_of(cost=[8, 15], imports=[6, 2]), tables_of(cost=[10], imports=[8])
    plot = plot_front(tables, style, today)
    assert texts(plot) == ["Best\n↔ −75 %  ↕ +50 %", "Today"]
    assert marks(plot.figure.axes[0]) == [[3, 14]]
    assert texts(plot_front(tables, style)) == ["Best"]  # in a run without that scenario


def test_a_trace_of_a_size_gets_a_panel_only_beside_a_published_one():
    tables = tables_of(cost=[1, 2, 4], imports=[9, 5, 4])
    plot = plot_sizes(tables.sizes, tables, style_of())
    assert [axes.get_title("left") for axes in plot.figure.axes] == ["PV"]
    assert "traces: battery" in plot.caption
    style = style_of(designs={"Best": {"point": 2, "published": {"sizes": {"battery": 7}}}})
    assert marks(plot_sizes(tables.sizes, tables, style).figure.axes[1]) == [[4, 7]]


def test_a_front_that_jumps_shows_the_size_that_steps():
    sizes = {"pv": [1, 2, 3, 4], "battery": [0, 0, 5, 5]}
    tables = tables_of(sizes, cost=[1, 2, 6, 7], imports=[9, 8, 4, 3])
    steps = {"point": range(4), "step": [np.nan, 1, 1, 1], "dual": np.nan, "fit": 1.0}
    tables = replace(
        tables, tradeoffs=pd.DataFrame(steps | {"jump": [None, None, "battery", None]})
    )
    plot = plot_abatement(tables, tables.sizes, style_of())
    assert [axes.get_title("left") for axes in plot.figure.axes] == ["", "", "Battery"]
    assert "+ Battery" in texts(plot_front(tables, style_of()))


def test_a_reservoir_is_supply_and_the_legend_lists_only_what_can_be_seen():
    flows = [("d", "demand", "use", 9), ("dam", "discharge", "supply", 9)]
    flows += [("battery", "discharge", "supply", 2), ("pv", "output", "supply", 1e-3)]
    rows = [(point, *flow, "electricity", "kWh/a") for point in (0, 1) for flow in flows]
    columns = ["point", "technology", "flow", "direction", "value", "carrier", "unit"]
    tables = replace(
        tables_of(cost=[1, 2], imports=[8, 2]), flows=pd.DataFrame(rows, None, columns)
    )
    for stored, listed in ((False, "Dam"), (True, "Battery")):
        figure = plot_supply(tables, style_of(), stored).figure
        assert [text.get_text() for text in figure.legends[0].texts] == [listed]
    assert [tick.get_text() for tick in figure.axes[0].get_xticklabels()] == [
        "8.00\n100",
        "2.00\n25",
    ]


def test_a_radar_has_the_best_outside_and_its_values_on_the_axes():
    style = style_of(("cost", "imports", "grid_dependence"))
    base = tables_of(cost=[100, 300], imports=[40, 20], grid_dependence=[0.8, 0.4])
    today = tables_of(cost=[200], imports=[60], grid_dependence=[1])
    plot = plot_radars({"base": base, "today": today}, style)
    tops = {line.get_label(): line.get_ydata()[0] for line in plot.figure.axes[0].lines}
    assert tops["Least cost"] == 1 > tops["Today"] > tops["Least imports"] > 0
    assert {"100", "200", "300", "20.0", "60.0"} <= set(texts(plot))


def test_one_design_with_no_cost_and_nothing_built_has_only_its_front():
    style, tables = style_of(["cost"]), tables_of({"pv": [0]}, cost=[0])
    assert len(plot_front(tables, style).figure.axes) == 1
    assert plot_sizes(tables.sizes, tables, style) is None
    assert plot_breakdown(tables.costs, "cost", tables, style) is None
