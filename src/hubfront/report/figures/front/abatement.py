"""The marginal cost along a front of two objectives."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator, NullFormatter

from hubfront.assess.summary.wording import price_of, typeset
from hubfront.assess.tables.front import Tables
from hubfront.report.figures.front.along import jumps, second_objective
from hubfront.report.figures.front.front import draw_front
from hubfront.report.figures.front.sizes import by_point, draw_size
from hubfront.report.figures.style import (
    INK,
    MEDIUM,
    SINGLE,
    Plot,
    Style,
    label_axis,
    legend,
    new_figure,
)

_MOST_SIZES = 3


def plot_tradeoffs(tables: Tables, style: Style) -> Plot | None:
    """The marginal cost against the second objective."""
    if tables.tradeoffs is None or (x := second_objective(tables, style)) is None:
        return None
    figure = new_figure(SINGLE, 2.5)
    axes = figure.subplots()
    caption = _draw_marginal_cost(axes, tables.tradeoffs, x, style)
    style.label_account(axes.xaxis, str(x.name), x)
    legend(figure)
    return Plot(figure, tables.tradeoffs, caption[0].upper() + caption[1:] + ".")


def plot_abatement(tables: Tables, sizes: pd.DataFrame, style: Style) -> Plot | None:
    """The front, its marginal cost and sizes that jump. After Finke and Bertsch's Figs. 3, 7."""
    if tables.tradeoffs is None or (x := second_objective(tables, style)) is None or len(x) < 4:
        return None
    steps = _stepping_sizes(by_point(sizes), tables, style)
    heights = [2.3, 1.6] + [0.8] * steps.shape[1]
    figure = new_figure(MEDIUM, sum(heights) + 0.4)
    grid = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    draw_front(grid[0], tables, style, str(x.name))
    limits, title = grid[0].get_xlim(), grid[0].get_xlabel()
    caption = (
        "The front (a), and " + _draw_marginal_cost(grid[1], tables.tradeoffs, x, style) + " (b)."
    )
    for axes, ((technology, unit), size) in zip(grid[2:], steps.items(), strict=True):
        draw_size(axes, size, tables, style, technology)
        label_axis(axes.yaxis, "", unit, size)
    grid[0].set_xlabel("")
    grid[-1].set(xlabel=title, xlim=limits)
    figure.align_ylabels()
    legend(figure)
    data = tables.front.merge(tables.tradeoffs[["point", "dual", "step", "fit", "jump"]])
    data = data.join(steps.set_axis([f"{name} ({unit})" for name, unit in steps], axis=1))
    return Plot(figure, data, caption + " Below: the sizes that step." * (not steps.empty))


def _stepping_sizes(sizes: pd.DataFrame, tables: Tables, style: Style) -> pd.DataFrame:
    """The sizes to show under a front with jumps: the causes, then those with fewest values."""
    causes = {style.study.figures.group_of(name) for name in jumps(tables).values()}
    levels = (sizes / sizes.max()).round(3).nunique()
    caused = levels.index.get_level_values("technology").isin(causes)
    stepping = (levels > 1) & (caused | (levels <= len(sizes) / 3)) & bool(causes)
    return sizes[levels.mask(caused, 0)[stepping].nsmallest(_MOST_SIZES).index]


def _draw_marginal_cost(axes: Any, table: pd.DataFrame, x: pd.Series, style: Style) -> str:
    """Draw the marginal cost. Returns a phrase for the caption."""
    first, (factor, per) = style.study.objectives[0], price_of(str(x.name), style.study)
    prices = factor * table[["step", "dual", "fit"]]
    prices = prices.where(prices > 1e-3 * prices["step"].min())  # the dual of a cap with slack
    look = {"color": "#9CCFC5", "ec": "#2E8577", "lw": 0.4, "align": "edge"}
    axes.bar(x[1:], prices["step"][1:], -np.diff(x), label="Between designs", **look)
    if table["jump"].isna().all():  # a front that jumps has no slope there
        axes.plot(x, prices["fit"], "--", color="#117733", lw=0.9, label="Slope of a smooth fit")
    if prices["dual"].notna().any():
        axes.plot(x, prices["dual"], "D", ms=2.5, color=INK, label="Shadow price")
    if prices["step"].max() > 15 * prices["step"].min() > 0:
        axes.set_yscale("log")
        wide = prices["step"].max() > 300 * prices["step"].min()
        axes.yaxis.set_major_locator(LogLocator(subs=(1,) if wide else (1, 3), numticks=12))
        axes.yaxis.set_major_formatter("{x:g}")
        axes.yaxis.set_minor_formatter(NullFormatter())
    money = style.study.unit_of(first).removesuffix("/a")
    axes.set_ylabel(f"Marginal {style.phrase(first)} ({typeset(f'{money} per {per}')})")
    return f"what one unit less of {style.phrase(str(x.name))} adds to {style.phrase(first)}"
