"""Fronts of three or more objectives."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.summary.wording import readable, typeset
from hubfront.assess.tables.front import Tables
from hubfront.front.choice import normalised
from hubfront.report.figures.front.along import named_designs, tick_labels, totals_at
from hubfront.report.figures.front.web import corners, draw_polygon, draw_web, write_scale
from hubfront.report.figures.style import (
    FULL,
    INK,
    MEDIUM,
    PUBLISHED,
    SINGLE,
    Plot,
    Style,
    legend,
    line_look,
    new_figure,
)
from hubfront.study.schema.figures import NamedDesign

# Radii of the worst, middle and best value. The worst is above 0, so that no polygon collapses.
_RINGS = (0.25, 0.625, 1.0)
_MOST_PANELS = 6
# The most single-design scenarios that are repeated in every panel.
_MOST_SINGLES = 4


def plot_parallel(tables: Tables, shown: dict[int, str], style: Style) -> Plot | None:
    """The front in parallel coordinates, with the points of ``shown`` highlighted."""
    names, front = style.study.objectives, tables.front
    if len(names) < 3 or len(front) < 2:
        return None
    scaled = normalised(front[names].to_numpy())
    figure = new_figure(MEDIUM if len(names) < 5 else FULL, 3)
    axes = figure.subplots()
    axes.plot(scaled.T, color="#bbbbbb", linewidth=0.6)
    for number, (point, label) in enumerate(shown.items()):
        look: Any = line_look(number) | {"lw": 1.6}
        axes.plot(scaled[point], label=label, zorder=3, **look)
    labels = []
    for index, name in enumerate(names):
        divisor, unit = readable(style.study.unit_of(name), front[name])
        axes.plot([index] * 2, [0, 1], color=INK, linewidth=0.8)
        ends = tick_labels(front[name].agg(["min", "max"]) / divisor)
        for height, text in zip((-0.06, 1.06), ends, strict=True):
            axes.text(index, height, text, ha="center", va="center", size=7)
        labels.append(f"{textwrap.fill(style.label(name), 18)}\n({typeset(unit)})")
    axes.set(xticks=range(len(names)), xticklabels=labels, yticks=[], ylim=(-0.1, 1.1))
    axes.margins(x=0.1)
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    legend(figure)
    return Plot(figure, front, "Each line is a design. Lower is better.")


def plot_radar(tables: Tables, style: Style) -> Plot | None:
    """A radar chart of the named designs. With fewer than two, the ends and the knee are added."""
    if len(style.study.objectives) < 3 or len(tables.front) < 2:
        return None
    designs = named_designs(style)
    if len(designs) < 2:
        designs = _ends(style) | {"Knee": NamedDesign(point="knee")} | designs
    return _radars({style.scenario: _objective_rows(designs, tables, style)}, style)


def plot_radars(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """A radar chart per front, each also with the single-design scenarios (Fonseca's Fig. 8)."""
    if len(style.study.objectives) < 3:
        return None
    named = {name: named_designs(style, name) for name in scenarios}
    fronts = [name for name, tables in scenarios.items() if len(tables.front) > 1]
    singles = [name for name in scenarios if name not in fronts]
    if any(named[name] for name in fronts):
        fronts, singles = ([name for name in group if named[name]] for group in (fronts, singles))
    shared = [
        _objective_rows(
            named[name] or {style.label(name): NamedDesign()}, scenarios[name], style, False
        )
        for name in singles[:_MOST_SINGLES]
    ]
    panels = {
        name: pd.concat(
            [_objective_rows(named[name] or _ends(style), scenarios[name], style), *shared]
        )
        for name in fronts[:_MOST_PANELS]
    }
    return _radars(panels, style) if panels and len(panels) + len(shared) > 1 else None


def _ends(style: Style) -> dict[str, NamedDesign]:
    """The design that is best in each objective, by label."""
    return {f"Least {style.phrase(n)}": NamedDesign(least=n) for n in style.study.objectives}


def _objective_rows(
    designs: Mapping[str, NamedDesign], tables: Tables, style: Style, label_ends: bool = True
) -> pd.DataFrame:
    """The objectives of each design: a row for our values, and one for any published ones.

    With ``label_ends``, an end is labelled by its objective, so that panels can share a legend.
    """
    rows, names = [], style.study.objectives
    for name, design in designs.items():
        label = f"Least {style.phrase(design.least)}" if design.least and label_ends else name
        if (ours := totals_at(design, tables)) is not None:
            rows += [{"design": label, "published": False, **ours}]
            rows += [{"design": label, "published": True, **design.published.totals}]
    table = pd.DataFrame(rows, columns=["design", "published", *names])
    return table.dropna(subset=names, how="all")


def _radars(panels: Mapping[str, pd.DataFrame], style: Style) -> Plot | None:
    names = style.study.objectives
    table = pd.concat(panels, names=["scenario"]).reset_index("scenario").reset_index(drop=True)
    if len(table) < 2:
        return None
    values = table[names].astype(float)
    best, worst = values.min(), values.max()
    radii = 1 - (1 - _RINGS[0]) * (values - best) / (worst - best).replace(0, 1)
    titles, scale = [], {}
    for spoke, name in enumerate(names):
        divisor, unit = readable(style.study.unit_of(name), values[name])
        titles.append(f"{textwrap.fill(style.label(name), 18)}\n({typeset(unit)})")
        ticks = tick_labels(np.linspace(worst[name], best[name], len(_RINGS)) / divisor)
        for ring, text in zip(_RINGS, ticks, strict=True):
            scale[tuple(corners([ring] * len(names))[:, spoke])] = text
    columns = 3 if len(panels) in (3, 5, 6) and len(names) == 3 else min(len(panels), 2)
    rows = math.ceil(len(panels) / columns)
    width = FULL if columns > 1 else SINGLE if len(names) == 3 else MEDIUM
    figure = new_figure(width, (2.7 if columns == 3 else 3.2) * rows)
    labels, handles = list(table["design"].unique()), {}
    for place, (scenario, designs) in enumerate(table.groupby("scenario", sort=False), start=1):
        axes = figure.add_subplot(rows, columns, place)
        draw_web(axes, titles, _RINGS)
        write_scale(axes, scale)
        for row, label, theirs in designs[["design", "published"]].itertuples():
            number = labels.index(label)
            if theirs:
                style.published(
                    axes, *corners(radii.loc[row]), mfc=line_look(number)["color"], ms=6
                )
            else:
                handles[label] = draw_polygon(axes, radii.loc[row], number, label, len(labels))
        if len(panels) > 1:
            axes.set_title(style.label(str(scenario)), pad=30 + 9 * (titles[0].count("\n") - 1))
    if table["published"].any():
        handles[style.study.figures.source] = axes.plot([], [], **PUBLISHED)[0]
    legend(figure, handles, "lower")
    caption = "Designs on all objectives. Each axis runs from the worst value to the best, outside."
    return Plot(figure, table, caption + " All panels have one scale." * (len(panels) > 1))
