"""The fronts of several scenarios, and the parts of one front's cost."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across.bars import BUILDING_ITEMS
from hubfront.report.figures.across.designs import LESS_DEMAND, serving_less, totals_of
from hubfront.report.figures.front.along import named_designs
from hubfront.report.figures.notes import note
from hubfront.report.figures.style import (
    COLOURS,
    FAINT,
    INK,
    MEDIUM,
    Plot,
    Style,
    legend,
    line_look,
    new_figure,
)
from hubfront.study.loading.variants import BASE

# The most scenarios whose lines can be told apart: each colour with filled and hollow markers.
MOST_LINES = 2 * len(COLOURS)


def plot_fronts(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """The scenarios' fronts in the base study's objectives. After Finke and Bertsch's Fig. 6."""
    if len(scenarios) < 2 or len(style.study.objectives) < 2:
        return None
    fronts = fronts_of(scenarios, style)
    table = pd.concat(fronts, names=["scenario"]).reset_index()
    lines = {name: front for name, front in fronts.items() if len(front) > 1}
    lesser = serving_less(scenarios, style)
    # A lone design for less demand would seem to beat the fronts.
    apart = [name for name in fronts if lines and name in lesser and name not in lines]
    far = [name for name in _far_off(fronts, lines) if name not in apart]
    left_out = {*apart, *far}
    shown = {n: front for n, front in fronts.items() if len(front) and n not in left_out}
    if len(shown) < 2:
        return None
    figure = new_figure(MEDIUM, 3.3)
    draw_fronts(figure.subplots(), shown, scenarios, style)
    legend(figure)
    caption = "The efficient designs of each scenario. Lines only guide the eye."
    for why, names in (("they serve less demand", apart), ("they are far off the scale", far)):
        caption += f" Left out, since {why}: {', '.join(map(style.label, names))}." * bool(names)
    return Plot(figure, table, caption)


def fronts_of(scenarios: Mapping[str, Tables], style: Style) -> dict[str, pd.DataFrame]:
    """Each scenario's totals by point, in the base study's first two objectives."""
    accounts, fronts = style.study.objectives[:2], {}
    columns = pd.Index(accounts)
    for name, tables in scenarios.items():
        totals = totals_of(tables, accounts)
        points = np.flatnonzero(~np.isnan(totals).any(axis=1))
        fronts[name] = pd.DataFrame(totals[points], pd.Index(points, name="point"), columns)
    return fronts


def draw_fronts(
    axes: Any, fronts: Mapping[str, pd.DataFrame], scenarios: Mapping[str, Tables], style: Style
) -> None:
    """Draw ``fronts``. Each takes its look from its place in ``scenarios``, so figures agree."""
    (y, x), lesser = style.study.objectives[:2], serving_less(scenarios, style)
    for name, front in fronts.items():
        look: Any = {"color": FAINT, "lw": 0.6, "marker": ".", "ms": 2, "label": "Others"}
        if len(fronts) <= MOST_LINES or name == BASE:
            look = line_look(list(scenarios).index(name))
            look["label"] = style.label(name) + LESS_DEMAND * (name in lesser)
            look |= {"zorder": 3 + (name == BASE), "ms": 3.2 if len(front) > 1 else 6}
        joined = len(front) > 1 and len(style.study.objectives) == 2
        dashes = "" if not joined else "--" if name in lesser else "-"
        axes.plot(*front.to_numpy().T[::-1], ls=dashes, **look)
    theirs = [
        (name, design.published.totals)
        for name in fronts
        for design in named_designs(style, name).values()
        if {x, y} <= design.published.totals.keys() and not design.reference
    ]
    for name, totals in theirs:
        colour = line_look(list(scenarios).index(name))["color"]
        style.published(axes, totals[x], totals[y], mfc=colour, label="_")
    if theirs:
        style.published(axes, [], [], clip_on=True)
    style.label_account(axes.xaxis, x, axes.get_xlim())
    style.label_account(axes.yaxis, y, axes.get_ylim())


def _far_off(fronts: Mapping[str, pd.DataFrame], lines: Mapping[str, pd.DataFrame]) -> list[str]:
    """The single designs that lie so far out that the fronts would merge on a common scale."""
    if len(lines) < 2:
        return []
    low, high = pd.concat(lines.values()).agg(["min", "max"]).to_numpy()
    return [
        name
        for name, front in fronts.items()
        if len(front) == 1 and (abs(front.to_numpy() - (low + high) / 2) > 2 * (high - low)).any()
    ]


def plot_capital(tables: Tables, style: Style) -> Plot | None:
    """The cost along the front, split into capital and operation. After Gabrielli's Fig. 10.

    Drawn only for a study with references or named designs.
    """
    names, costs, references = style.study.objectives, tables.costs, tables.references
    capital = (
        costs["value"].where(costs["item"].isin(BUILDING_ITEMS), 0).groupby(costs["point"]).sum()
    )
    wanted = references is not None or style.study.figures.designs
    if not wanted or len(names) != 2 or names[0] != "cost" or len(capital) < 3 or not capital.any():
        return None
    x, table = names[1], tables.front[["point", *names]].assign(capital=capital)
    table["operation"] = table["cost"] - table["capital"]
    figure = new_figure(MEDIUM, 3.3)
    axes = figure.subplots()
    axes.plot(table[x], table["cost"], "o-", color=INK, ms=4, lw=1.2, label="Total")
    for number, (part, label) in enumerate(
        (("capital", "Investment and replacement"), ("operation", "Operation and upkeep")), start=1
    ):
        axes.plot(table[x], table[part], ls="--", label=label, **line_look(number))
    for point, name in style.named(tables).items():
        note(axes, name, table.loc[point, [x, "cost"]])
    designs = named_designs(style)
    called = {design.reference: name for name, design in designs.items()}
    for name, rows in () if references is None else references.groupby("reference", sort=False):
        at = rows.set_index("objective")["value"].reindex([x, "cost"])
        if at.notna().all():
            axes.plot(*at, "*", color=INK, mfc="white", ms=9, mew=0.8)
            note(axes, called.get(name) or style.label(name), at)
    for totals in (design.published.totals for design in designs.values()):
        if {x, "cost"} <= totals.keys():
            style.published(axes, totals[x], totals["cost"])
    axes.margins(0.06)
    axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    style.label_account(axes.xaxis, x, axes.get_xlim())
    style.label_account(axes.yaxis, "cost", axes.get_ylim())
    legend(figure)
    caption = "The cost along the front, and its two parts. Earnings count as operation."
    return Plot(figure, table, caption + " A star is a reference." * (references is not None))
