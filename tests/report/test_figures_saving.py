"""A figure's files depend neither on what was drawn before, nor on the caches that speed it up."""

from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from fontTools.ttLib import TTFont
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont
from test_figures_across import front, style_of

from hubfront.report.figures import embedding, saving
from hubfront.report.figures.across import study_plots
from hubfront.report.figures.fonts import FAMILY
from hubfront.report.figures.notes import note
from hubfront.report.figures.results import ScenarioResults
from hubfront.report.figures.scenario import scenario_plots
from hubfront.report.figures.style import Plot, Style, legend, new_figure, save_figure, stack_bars


def awkward():
    """Shared, twin, logarithmic and date axes, with labels that must be broken and moved."""
    figure = new_figure(3, 4)
    top, middle = figure.add_subplot(3, 1, 1), figure.add_subplot(3, 1, 2)
    middle.sharex(top)
    top.plot([0, 5e6], [1, 1e5], "o-", label="Ωμέγα")
    top.set(yscale="log", title="Eutrophication of fresh water, of the sea and of the land")
    middle.plot([0, 5e6], [-3, 2])
    middle.twinx().plot([0, 5e6], [1e-7, 0])
    middle.set_ylabel("A label that is much longer than its panel (kW)")
    note(middle, "Knee", (0, -3))
    bottom = figure.add_subplot(3, 1, 3)
    bottom.plot(pd.date_range("2025-01-01", periods=9), range(9))
    bottom.tick_params(axis="x", rotation=40)
    figure.align_ylabels()
    legend(figure)
    return Plot(figure, pd.DataFrame(), "Awkward.")


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def counted(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)
    monkeypatch.setattr(owner, name, lambda *a, **k: calls.append(a) or original(*a, **k))
    return calls


def test_the_caches_change_no_pixel_and_save_most_placing_of_ticks(tmp_path, monkeypatch):
    placed = counted(monkeypatch, Axis, "_update_ticks")
    assert save_figure(awkward, tmp_path, "cached") == "Awkward."
    with_caches = len(placed)
    monkeypatch.setattr(saving, "cached_layout", nullcontext)
    save_figure(awkward, tmp_path, "plain")
    assert (tmp_path / "cached.png").read_bytes() == (tmp_path / "plain.png").read_bytes()
    assert 4 * with_caches < len(placed) - with_caches


def listed():
    tables, style = front((0, 100, 0), (40, 70, 5), (90, 50, 10)), style_of()
    tables = replace(tables, front=tables.front.assign(bound=tables.front["cost"], gap=0.0))
    plots = dict(scenario_plots(ScenarioResults(tables, None, [], None), style))
    return plots, dict(study_plots({"base": tables, "other": tables}, {}, [], style))


def test_listing_figures_draws_none(monkeypatch):
    made = counted(monkeypatch, Figure, "__init__")
    of_scenario, of_study = listed()
    assert {"front", "costs", "sheet"} <= of_scenario.keys() and "fronts" in of_study
    assert not made


def test_files_do_not_depend_on_the_order_of_drawing(tmp_path):
    stems = ["front", "sizes", "costs", "radar"]
    for name, order in (("forth", stems), ("back", stems[::-1])):
        plots = listed()[0]
        captions = {stem: save_figure(plots[stem], tmp_path / name, stem) for stem in order}
        assert captions["radar"] is None
    assert len(files(tmp_path / "forth")) == 9
    assert files(tmp_path / "forth") == files(tmp_path / "back")


def test_pdfs_embed_truetype_and_share_one_subset(tmp_path):
    embedding._subset.cache_clear()
    for stem in ("front", "costs"):
        save_figure(listed()[0][stem], tmp_path, stem)
        pdf = (tmp_path / f"{stem}.pdf").read_bytes()
        assert b"/FontFile2" in pdf and b"/Type3" not in pdf and len(pdf) < 40_000
    assert embedding._subset.cache_info().misses == 1


@pytest.mark.parametrize("letter", "Aé€Ж")
def test_a_subset_has_the_outline_of_each_glyph_that_is_asked_for(letter):
    def outline(font, index):
        glyphs = font["glyf"]
        return list(glyphs[font.getGlyphName(index)].getCoordinates(glyphs)[0])

    with TTFont(file := findfont(FAMILY)) as whole:
        index = whole.getGlyphID(whole.getBestCmap()[ord(letter)])
        part, indices = embedding.font_subset(file, [index])
        assert outline(part, indices[index]) == outline(whole, index) != []


def test_stacked_bars_start_where_the_last_of_their_sign_ended():
    table = pd.DataFrame({"pv": [2, -1], "grid": [3, 4], "battery": [-5, -2]})
    axes, style = new_figure(3, 2).subplots(), style_of()
    series = stack_bars(axes, table, Style(style.study, list(table)))
    spans = np.array([bars.corners[:, ::2, 1] for bars in series])
    assert spans.tolist() == [[[0, 2], [0, -1]], [[2, 5], [0, 4]], [[0, -5], [-1, -3]]]
    assert axes.get_ylim()[0] < -5 and axes.get_ylim()[1] > 5
