"""What each point of a front builds."""

from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.summary.built import built_sizes
from hubfront.assess.tables.front import Tables
from hubfront.report.figures.front.along import broken, later, published
from hubfront.report.figures.style import (
    POINT_AXIS,
    SINGLE,
    TRACE,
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
    """A column for each technology and unit."""
    return sizes.pivot_table("size", "point", ["technology", "unit"], "sum", 0, sort=False)


def plot_sizes(sizes: pd.DataFrame, tables: Tables, style: Style) -> Plot | None:
    """A panel per size, since they differ in unit and by orders of magnitude."""
    if sizes.empty:
        return None
    table = by_point(sizes)
    largest = table.max().groupby("unit").transform("max")
    # A connection that is sized to be no limit must not hide the plant of its unit.
    bought = {n for p in range(len(tables.front)) for n in built_sizes(tables, style.study, p)}
    built = (table.max() > TRACE * largest) | np.array([name in bought for name, _ in table])
    cited = np.array([any(_published(tables, style, name).values()) for name, _ in table])
    level = built & ~cited & (table.max() - table.min() <= 1e-6 * table.max())
    level &= len(table) > 1 and (built & ~level).any()
    shown = table.loc[:, (built | cited) & ~level]
    if shown.empty:
        return None
    caption = "Sizes along the front." if len(table) > 1 else "The sizes of the design."
    ranks = (shown.max() / largest[shown.columns]).rank(method="first", ascending=False)
    small = ranks > (_MOST_PANELS if len(table) > 1 else np.inf)
    shown = shown.loc[:, ~small]
    figure = _along(shown, tables, style) if len(table) > 1 else _one(shown.iloc[0], tables, style)
    legend(figure)
    for words, which in (
        ("Never built, or only in traces", ~built),
        ("The same throughout", level),
        ("Smaller, and only in the data", small),
    ):
        names = ", ".join(style.phrase(name) for name, _ in which.index[which])
        caption += f" {words}: {names}." * bool(names)
    return Plot(figure, sizes, caption)


def draw_size(axes: Any, own: pd.Series, tables: Tables, style: Style, technology: str) -> None:
    x, colour = later(tables, style), style.colour(technology)
    if x is None:
        x = tables.front["point"]
        axes.bar(own.index, own, color=colour)
        point_axis(axes, len(own), 6)
    else:
        line = broken(x, tables), broken(own.reindex(x.index), tables)
        axes.fill_between(*line, color=colour, alpha=0.2, lw=0)
        look = {"ms": 2.5 if len(own) < 40 else 1.5, "lw": 0.9, "clip_on": False, "zorder": 3}
        axes.plot(*line, "o-", color=colour, **look)
    if theirs := _published(tables, style, technology):
        style.published(axes, x[list(theirs)], list(theirs.values()))
    axes.set_ylim(0, 1.08 * max(own.max(), *theirs.values(), 0) or 1)
    axes.set_title(style.label(technology))


def _along(table: pd.DataFrame, tables: Tables, style: Style) -> Any:
    (figure, grid), x = panels(table.shape[1], extra=0.3), later(tables, style)
    for axes, ((technology, unit), own) in zip(grid, table.items(), strict=True):
        draw_size(axes, own, tables, style, technology)
        # One prefix for a unit, unless a size is a thousand times smaller than the rest.
        top, largest = axes.get_ylim()[1], table.xs(unit, axis=1, level="unit").max(axis=None)
        label_axis(axes.yaxis, "", unit, max(largest, top) if top > largest / 1e3 else top)
        if x is not None:
            style.label_account(axes.xaxis, str(x.name), x)
            title = axes.get_xlabel()
            axes.set_xlabel("")
    figure.supxlabel(POINT_AXIS if x is None else title)
    return figure


def _one(sizes: pd.Series, tables: Tables, style: Style) -> Any:
    """A panel for each unit."""
    units = {unit: own.droplevel("unit") for unit, own in sizes.groupby("unit", sort=False)}
    heights = [len(own) + 0.3 for own in units.values()]
    figure = new_figure(SINGLE, 0.18 * sum(heights) + 0.55 * len(units))
    grid = figure.subplots(len(units), squeeze=False, height_ratios=heights)[:, 0]
    for axes, (unit, own) in zip(grid, units.items(), strict=True):
        axes.barh(range(len(own)), own, 0.7, color=list(map(style.colour, own.index)))
        for row, name in enumerate(own.index):
            for size in _published(tables, style, name).values():
                style.published(axes, size, row)
        axes.set_yticks(range(len(own)), map(style.label, own.index))
        axes.set_ylim(len(own) - 0.35, -0.65)
        axes.grid(axis="y", visible=False)
        label_axis(axes.xaxis, "Size", unit, axes.get_xlim())
    return figure


def _published(tables: Tables, style: Style, technology: str) -> dict[int, float]:
    """By point. Of a pathway, in its last stage."""
    sizes = {point: own.sizes.get(technology) for point, own in published(tables, style).items()}
    return {point: np.ravel(size)[-1] for point, size in sizes.items() if size not in (None, [])}
