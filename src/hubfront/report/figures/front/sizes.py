"""What each point of a front builds."""

from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.summary.built import built_sizes
from hubfront.assess.tables.front import Tables
from hubfront.report.figures.front.along import published_by_point, second_objective, split_at_jumps
from hubfront.report.figures.style import (
    NEAR_ZERO,
    POINT_AXIS,
    SINGLE,
    Plot,
    Style,
    label_axis,
    legend,
    new_figure,
    panels,
    point_axis,
)

_MOST_PANELS = 24


def by_point(sizes: pd.DataFrame) -> pd.DataFrame:
    """The sizes with a row per point, and a column per technology and unit."""
    return sizes.pivot_table("size", "point", ["technology", "unit"], "sum", 0, sort=False)


def plot_sizes(sizes: pd.DataFrame, tables: Tables, style: Style) -> Plot | None:
    """The sizes along a front, a panel each, since they differ in unit and order of magnitude."""
    if sizes.empty:
        return None
    table = by_point(sizes)
    largest = table.max().groupby("unit").transform("max")
    # A connection with a huge size must not make other sizes in the same unit count as zero.
    bought = {n for p in range(len(tables.front)) for n in built_sizes(tables, style.study, p)}
    built = (table.max() > NEAR_ZERO * largest) | np.array([name in bought for name, _ in table])
    cited = np.array([any(_published_sizes(tables, style, name).values()) for name, _ in table])
    constant = built & ~cited & (table.max() - table.min() <= 1e-6 * table.max())
    constant &= len(table) > 1 and (built & ~constant).any()
    shown = table.loc[:, (built | cited) & ~constant]
    if shown.empty:
        return None
    caption = "Sizes along the front." if len(table) > 1 else "The sizes of the design."
    ranks = (shown.max() / largest[shown.columns]).rank(method="first", ascending=False)
    small = ranks > (_MOST_PANELS if len(table) > 1 else np.inf)
    shown = shown.loc[:, ~small]
    figure = (
        _front_figure(shown, tables, style)
        if len(table) > 1
        else _single_design_figure(shown.iloc[0], tables, style)
    )
    legend(figure)
    for words, which in (
        ("Never built, or only in traces", ~built),
        ("The same throughout", constant),
        ("Smaller, and only in the data", small),
    ):
        names = ", ".join(style.phrase(name) for name, _ in which.index[which])
        caption += f" {words}: {names}." * bool(names)
    return Plot(figure, sizes, caption)


def draw_size(axes: Any, sizes: pd.Series, tables: Tables, style: Style, technology: str) -> None:
    """Draw one technology's size by point: a line over the second objective, or else bars."""
    x, colour = second_objective(tables, style), style.colour(technology)
    if x is None:
        x = tables.front["point"]
        axes.bar(sizes.index, sizes, color=colour)
        point_axis(axes, len(sizes), 6)
    else:
        line = split_at_jumps(x, tables), split_at_jumps(sizes.reindex(x.index), tables)
        axes.fill_between(*line, color=colour, alpha=0.2, lw=0)
        look = {"ms": 2.5 if len(sizes) < 40 else 1.5, "lw": 0.9, "clip_on": False, "zorder": 3}
        axes.plot(*line, "o-", color=colour, **look)
    if theirs := _published_sizes(tables, style, technology):
        style.published(axes, x[list(theirs)], list(theirs.values()))
    axes.set_ylim(0, 1.08 * max(sizes.max(), *theirs.values(), 0) or 1)
    axes.set_title(style.label(technology))


def _front_figure(table: pd.DataFrame, tables: Tables, style: Style) -> Any:
    """A figure with a panel for each size along the front."""
    (figure, grid), x = panels(table.shape[1], extra=0.3), second_objective(tables, style)
    for axes, ((technology, unit), sizes) in zip(grid, table.items(), strict=True):
        draw_size(axes, sizes, tables, style, technology)
        # One prefix for a unit, unless a size is a thousand times smaller than the rest.
        top, largest = axes.get_ylim()[1], table.xs(unit, axis=1, level="unit").max(axis=None)
        label_axis(axes.yaxis, "", unit, max(largest, top) if top > largest / 1e3 else top)
        if x is not None:
            style.label_account(axes.xaxis, str(x.name), x)
            title = axes.get_xlabel()
            axes.set_xlabel("")
    figure.supxlabel(POINT_AXIS if x is None else title)
    return figure


def _single_design_figure(sizes: pd.Series, tables: Tables, style: Style) -> Any:
    """A figure of a single design's sizes, with a panel for each unit."""
    units = {unit: in_unit.droplevel("unit") for unit, in_unit in sizes.groupby("unit", sort=False)}
    heights = [len(in_unit) + 0.3 for in_unit in units.values()]
    figure = new_figure(SINGLE, 0.18 * sum(heights) + 0.55 * len(units))
    grid = figure.subplots(len(units), squeeze=False, height_ratios=heights)[:, 0]
    for axes, (unit, in_unit) in zip(grid, units.items(), strict=True):
        axes.barh(range(len(in_unit)), in_unit, 0.7, color=list(map(style.colour, in_unit.index)))
        for row, name in enumerate(in_unit.index):
            for size in _published_sizes(tables, style, name).values():
                style.published(axes, size, row)
        axes.set_yticks(range(len(in_unit)), map(style.label, in_unit.index))
        axes.set_ylim(len(in_unit) - 0.35, -0.65)
        axes.grid(axis="y", visible=False)
        label_axis(axes.xaxis, "Size", unit, axes.get_xlim())
    return figure


def _published_sizes(tables: Tables, style: Style, technology: str) -> dict[int, float]:
    """A technology's published size by point. For a pathway, the size in its last stage."""
    sizes = {
        point: theirs.sizes.get(technology)
        for point, theirs in published_by_point(tables, style).items()
    }
    return {point: np.ravel(size)[-1] for point, size in sizes.items() if size not in (None, [])}
