"""How a design changes with one input at a time. After Terlouw's Fig. 6."""

import textwrap
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from hubfront.assess.summary.wording import typeset
from hubfront.assess.tables.sensitivity import Analysis
from hubfront.report.figures.across.designs import last_stage
from hubfront.report.figures.across.grid import key_label
from hubfront.report.figures.style import (
    FULL,
    INK,
    MEDIUM,
    NEAR_ZERO,
    WARM,
    Plot,
    Plots,
    Style,
    label_axis,
    legend,
    line_look,
    new_figure,
    panels,
)

PALE = "#88CCEE"
_MOST_LINES = 8  # of sizes, in the panel beside the tornado
_MOST_PANELS = 23  # of sizes in a sweep, which has one more for the objective
# Each size against the swept value, by technology and unit.
Sizes = dict[tuple[str, str], pd.Series]


def sensitivity_plots(analysis: Analysis, style: Style) -> Plots:
    """A figure for each sweep, the tornado, and the tornado beside the first sweep."""
    table = analysis.tables.get("sweeps")
    sweeps = {} if table is None else dict(list(table.groupby("sweep", sort=False)))
    for label, rows in sweeps.items():
        yield f"sweep_{label}", partial(_plot_sweep, rows, label, style)
    if "sensitivity" in analysis.tables:
        yield "tornado", partial(_plot_tornado, analysis, style)
        if sweeps:
            label, rows = next(iter(sweeps.items()))
            yield "sensitivity", partial(_plot_both, analysis, rows, label, style)


def _changes(analysis: Analysis, style: Style) -> tuple[pd.DataFrame, float, str]:
    """The tornado's table, its height in inches and its caption."""
    table = analysis.tables["sensitivity"]
    return (
        table.assign(difference=table[style.study.objectives[0]] - analysis.base.first),
        0.27 * table["parameter"].nunique() + 0.8,
        f"Each parameter on its own, with point {analysis.point} designed anew.",
    )


def _plot_tornado(analysis: Analysis, style: Style) -> Plot:
    table, height, caption = _changes(analysis, style)
    figure = new_figure(MEDIUM, height)
    legend(figure, _tornado(figure.subplots(), table, analysis.base.first, style))
    return Plot(figure, table, caption)


def _plot_both(analysis: Analysis, rows: pd.DataFrame, label: str, style: Style) -> Plot | None:
    """The tornado beside the sweep of these ``rows``."""
    if not (sizes := _changing_sizes(rows, style)):
        return None
    table, height, caption = _changes(analysis, style)
    figure = new_figure(FULL, max(height, 3) + 0.4)
    left, right = figure.subplots(1, 2)
    above: Any = {"loc": "lower center", "bbox_to_anchor": (0.5, 1), "borderaxespad": 0.3}
    entries = _tornado(left, table, analysis.base.first, style)
    left.legend(entries.values(), entries, ncols=3, **above)
    _draw_changing_sizes(right, sizes, style)
    right.set_xlabel(_sweep_axis_label(label, style))
    right.legend(ncols=2, **above)
    caption = f"(a) {caption} (b) The sizes that change most with {style.phrase(label)}."
    return Plot(figure, pd.concat([table, rows]), caption)


def _tornado(axes: Any, table: pd.DataFrame, base: float, style: Style) -> dict[str, Any]:
    """Draw the tornado, with changes within the gaps hollow. Returns the legend's entries."""
    first = style.study.objectives[0]
    reach = table["difference"].abs().fillna(np.inf).groupby(table["parameter"], sort=False).max()
    order = list(reach.sort_values(kind="stable").index)
    for row in table.itertuples():
        at = order.index(row.parameter) + 0.2 * np.sign(row.change)
        colour, side = WARM if row.change > 0 else PALE, -1 if row.difference < 0 else 1
        text = f"{100 * row.change:+g} %: no design"
        if not np.isnan(row.difference):
            face = colour if row.significant else "white"
            axes.barh(at, row.difference, 0.38, color=face, edgecolor=colour, lw=0.6)
            text = f"{100 * row.difference / base:+.1f} %" if base > 0 and row.significant else ""
        look = {"textcoords": "offset points", "va": "center", "size": 6}
        end, align = (np.nan_to_num(row.difference), at), "left" if side > 0 else "right"
        axes.annotate(text.replace("-", "−"), end, (2 * side, 0), ha=align, **look)
    axes.axvline(0, color=INK, linewidth=0.8)
    axes.use_sticky_edges = False
    axes.margins(x=0.2)
    name_rows(axes, order, style)
    title = f"Change in {style.phrase(first)}"
    label_axis(axes.xaxis, title, style.study.unit_of(first), axes.get_xlim())
    change = 100 * table["change"].abs().max()
    entries = {f"Input −{change:g} %": Patch(color=PALE), f"Input +{change:g} %": Patch(color=WARM)}
    if not table["significant"][table["difference"].notna()].all():
        entries["Within the gaps"] = Patch(facecolor="white", edgecolor=INK, lw=0.6)
    return entries


def name_rows(axes: Any, names: list[str], style: Style) -> None:
    """Label horizontal bars with the display names of study keys, from the bottom up."""
    axes.set_yticks(range(len(names)), [textwrap.fill(key_label(n, style), 34) for n in names])
    axes.set_ylim(-0.6, len(names) - 0.4)
    axes.grid(axis="y", visible=False)
    axes.tick_params(axis="y", length=0)


def _plot_sweep(rows: pd.DataFrame, label: str, style: Style) -> Plot | None:
    first = style.study.objectives[0]
    if "size" not in rows or rows["size"].isna().all():
        return None
    sizes = list(_changing_sizes(rows, style).items())[:_MOST_PANELS]
    figure, grid = panels(1 + len(sizes))
    totals = rows.groupby("value")[first].first()
    grid[0].plot(totals, "o-", ms=3, color=INK)
    grid[0].set_title(style.label(first))
    label_axis(grid[0].yaxis, "", style.study.unit_of(first), totals)
    for axes, ((technology, unit), size) in zip(grid[1:], sizes, strict=True):
        axes.plot(size, "o-", ms=3, color=style.colour(technology), clip_on=False)
        axes.set(title=style.label(technology), ylim=(0, 1.08 * size.max()))
        label_axis(axes.yaxis, "", unit, size)
    figure.supxlabel(_sweep_axis_label(label, style))
    caption = f"The sizes that change with {style.phrase(label)}."
    return Plot(figure, rows, caption + " Within the gap, other sizes may do as well.")


def _changing_sizes(rows: pd.DataFrame, style: Style) -> Sizes:
    """The sizes that change noticeably over a sweep."""
    if "size" not in rows:
        return {}
    rows = style.grouped(last_stage(rows.dropna(subset="size")))
    least = NEAR_ZERO * rows.groupby("unit")["size"].max()
    groups = rows.groupby(["technology", "unit"], sort=False)
    sizes = {key: group.groupby("value")["size"].sum() for key, group in groups}
    return {
        k: size for k, size in sizes.items() if np.ptp(size) > max(0.02 * size.max(), least[k[1]])
    }


def _draw_changing_sizes(axes: Any, sizes: Sizes, style: Style) -> None:
    """Draw the sizes that change most, among those in the most common unit."""
    units = [unit for _, unit in sizes]
    unit = max(
        units, key=lambda candidate: (units.count(candidate), candidate == style.study.units.power)
    )
    keys = sorted((key for key in sizes if key[1] == unit), key=lambda key: -np.ptp(sizes[key]))
    for number, key in enumerate(keys[:_MOST_LINES]):
        look = line_look(number) | dict.fromkeys(("color", "mfc"), style.colour(key[0]))
        axes.plot(sizes[key], label=textwrap.fill(style.label(key[0]), 24), clip_on=False, **look)
    axes.set_ylim(bottom=0)
    label_axis(axes.yaxis, "Size", unit, axes.get_ylim())


def _sweep_axis_label(label: str, style: Style) -> str:
    unit = style.study.sensitivity.sweeps[label].unit if style.study.sensitivity else ""
    return style.label(label) + f" ({typeset(unit)})" * bool(unit)
