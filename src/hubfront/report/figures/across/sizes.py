"""Sizes along the fronts of several scenarios, with the fronts scaled to one length."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across.designs import last_stage, totals_of
from hubfront.report.figures.across.fronts import MOST_LINES, draw_fronts, fronts_of
from hubfront.report.figures.style import (
    FULL,
    NEAR_ZERO,
    Plot,
    Style,
    label_axis,
    legend,
    line_look,
    new_figure,
    panels,
)
from hubfront.study.schema.technologies import Market, Storage

_MOST_PANELS = 24
_SHARE = "% of all demand"
Panels = dict[tuple[str, str], pd.DataFrame]


def plot_sizes_across(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """A panel per size or import that changes, a line per scenario. After Gabrielli's Fig. 12."""
    if (table := _sizes_along_fronts(scenarios, style)) is None or not (
        changing := _changing(table)
    ):
        return None
    shown = dict(list(changing.items())[:_MOST_PANELS])
    figure, grid = panels(len(shown))
    _draw(grid, shown, list(scenarios), style)
    figure.supxlabel(_reduction_axis_label(style))
    legend(figure)
    imports = any(unit == _SHARE for _, unit in shown)
    caption = f"The sizes{' and imports' * imports} that change along or between the fronts."
    caption += f" The first {len(shown)} of {len(changing)}." * (len(shown) < len(changing))
    return Plot(figure, table, caption + " In the last stage." * bool(style.study.pathway))


def plot_storage_across(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """The fronts, beside the sizes of up to three stores. After Gabrielli's Figs. 14 and 15."""
    if (table := _sizes_along_fronts(scenarios, style)) is None:
        return None
    group_of, technologies = style.study.figures.group_of, style.study.technologies
    stores = [group_of(name) for name, tech in technologies.items() if isinstance(tech, Storage)]
    changing = _changing(table[table["technology"].isin(stores)])
    largest = sorted(changing, key=lambda key: -changing[key]["size"].max())[:3]
    if not (shown := {key: sizes for key, sizes in changing.items() if key in largest}):
        return None
    rows = 2 if len(shown) == 3 else 1
    figure = new_figure(FULL, 2.3 * rows + 0.2)
    first, *grid = figure.subplots(rows, (len(shown) + 1) // rows).ravel()
    fronts = fronts_of({name: scenarios[name] for name in table["scenario"].unique()}, style)
    draw_fronts(first, fronts, scenarios, style)
    _draw(grid, shown, list(scenarios), style)
    for axes in grid:
        axes.set_xlabel(_reduction_axis_label(style))
    legend(figure, dict(zip(*first.get_legend_handles_labels()[::-1], strict=True)))
    caption = "The fronts, and the sizes of the stores along them."
    caption += " In the last stage." * bool(style.study.pathway)
    return Plot(figure, pd.concat(shown.values()), caption)


def _reduction_axis_label(style: Style) -> str:
    return f"Share of the possible cut in {style.phrase(style.study.objectives[-1])} (%)"


def _sizes_along_fronts(scenarios: Mapping[str, Tables], style: Style) -> pd.DataFrame | None:
    """Sizes and imports by scenario and `reduction`, the % of the last objective's possible cut.

    None if there are too few fronts to compare, or too many to tell apart.
    """
    parts: dict[str, pd.DataFrame] = {}
    for name, tables in scenarios.items():
        if len(parts) > MOST_LINES:
            return None
        values = pd.Series(totals_of(tables, style.study.objectives[-1:])[:, 0]).dropna()
        if len(style.study.objectives) == 2 and len(values) and np.ptp(values):
            sizes = pd.concat([style.grouped(last_stage(tables.sizes)), _imports(tables, style)])
            sizes = sizes.groupby(["technology", "unit", "point"], sort=False, as_index=False)[
                "size"
            ]
            sizes, share = sizes.sum(), 100 * (values.max() - values) / np.ptp(values)
            parts[name] = sizes.assign(reduction=sizes["point"].map(share))
    if not 1 < len(parts) <= MOST_LINES:
        return None
    table = pd.concat(parts, names=["scenario"]).reset_index("scenario")
    return table[["technology", "unit", "scenario", "reduction", "size"]].reset_index(drop=True)


def _imports(tables: Tables, style: Style) -> pd.DataFrame | None:
    """Each carrier's imports in % of all demand, with the columns of a table of sizes."""
    if tables.flows is None or not (tables.flows["flow"] == "demand").any():
        return None
    flows = last_stage(tables.flows)
    carriers = {
        name: tech.carrier
        for name, tech in style.study.technologies.items()
        if isinstance(tech, Market) and tech.buy and tech.buy.imported
    }
    bought = flows[flows["flow"] == "buy"]
    bought = bought.assign(technology=bought["technology"].map(carriers)).dropna(
        subset="technology"
    )
    if bought.empty:
        return None
    demand = flows[flows["flow"] == "demand"].groupby("point")["value"].sum()
    table = bought.pivot_table("value", "point", "technology", "sum", sort=False)
    shares = 100 * table.reindex(demand.index).fillna(0).div(demand, axis=0)
    return shares.melt(ignore_index=False, value_name="size").reset_index().assign(unit=_SHARE)


def _changing(table: pd.DataFrame) -> Panels:
    """The rows of each technology and unit whose size varies, with imports last."""
    least = NEAR_ZERO * table.groupby("unit")["size"].max()
    groups = sorted(table.groupby(["technology", "unit"], sort=False), key=lambda g: _SHARE in g[0])
    return {
        key: rows
        for key, rows in groups
        if np.ptp(rows["size"]) > max(1e-3 * rows["size"].max(), least[key[1]])
    }


def _draw(grid: list[Any], shown: Panels, order: list[str], style: Style) -> None:
    for axes, ((name, unit), rows) in zip(grid, shown.items(), strict=True):
        for scenario, line in rows.groupby("scenario", sort=False):
            look = line_look(order.index(scenario)) | {"ms": 2.8, "clip_on": False}
            line = line.sort_values("reduction")
            axes.plot(line["reduction"], line["size"], label=style.label(scenario), **look)
        axes.set_title(f"Imported {style.phrase(name)}" if unit == _SHARE else style.label(name))
        axes.set(ylim=(0, 1.08 * rows["size"].max()), xticks=range(0, 101, 25))
        label_axis(axes.yaxis, "", unit, rows["size"])
