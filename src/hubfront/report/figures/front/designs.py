"""Where the cost, the impacts and the energy of each design come from."""

import textwrap
from typing import Any

import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.front.along import design_axis, published_by_point
from hubfront.report.figures.style import (
    FULL,
    INK,
    MEDIUM,
    SINGLE,
    Plot,
    Style,
    label_axis,
    new_figure,
    stack_bars,
)

# A part below this share of the tallest bar cannot be seen, so the legend leaves it out.
_VISIBLE = 3e-3


def plot_breakdown(
    entries: pd.DataFrame, account: str, tables: Tables, style: Style
) -> Plot | None:
    """An account's total by technology, as stacked bars with earnings and credits below zero."""
    table = entries.pivot_table("value", "point", "technology", "sum", sort=False).fillna(0)
    table = table.loc[:, table.abs().max() > 1e-6 * table.abs().max(axis=None)]
    if table.empty:
        return None
    table = table.reindex(tables.front["point"], fill_value=0)
    axes, bars, unseen = stacked_bar_figure(table, style)
    look = {"color": "white", "mec": INK, "ms": 4 if len(table) < 30 else 2, "mew": 0.7}
    marks = {"Total": axes.plot(range(len(table)), table.sum(axis=1), "D", **look)[0]}
    tops = table.clip(lower=0).sum(axis=1)
    for point, theirs in published_by_point(tables, style).items():
        if (total := theirs.totals.get(account)) is not None:
            marks[style.study.figures.source] = style.published(axes, point, total)
            tops[point] = max(tops[point], total)
    design_axis(axes, tables, style, tops)
    style.label_account(axes.yaxis, account, axes.get_ylim())
    side_legend(axes, marks | bars)
    return Plot(axes.figure, table.reset_index(), f"{style.label(account)} by technology.{unseen}")


def plot_supply(tables: Tables, style: Style, stored: bool = False) -> Plot | None:
    """What supplies the carrier most in demand, over all nodes.

    Shows generation and purchases or, with ``stored``, the discharge of stores. After Finke and
    Bertsch's Figs. 4 and 5.
    """
    flows = tables.flows
    if flows is None or len(tables.front) < 2 or not (flows["flow"] == "demand").any():
        return None
    flows = flows[flows["year"] == flows["year"].max()] if "year" in flows else flows
    flows = flows.assign(carrier=flows["carrier"].str.replace(r" at .*", "", regex=True))
    carrier = flows[flows["flow"] == "demand"].groupby("carrier")["value"].sum().idxmax()
    supply = flows[(flows["carrier"] == carrier) & (flows["direction"] == "supply")]
    supply = supply[~supply["flow"].isin(["delivered", "delivered_back"])]
    # A store that only its inflow can fill counts as a generator.
    stores = [n for n, t in style.study.technologies.items() if getattr(t, "chargeable", False)]
    supply = style.grouped(supply[supply["technology"].isin(stores) == stored])
    if supply.empty:
        return None
    table = supply.pivot_table("value", "point", "technology", "sum", sort=False)
    table = table.reindex(tables.front.index).fillna(0)
    axes, entries, unseen = stacked_bar_figure(table, style)
    design_axis(axes, tables, style, table.sum(axis=1))
    title = f"{style.label(carrier)} {'from storage' if stored else 'supplied'}"
    label_axis(axes.yaxis, title, supply["unit"].iloc[0], table.sum(axis=1))
    side_legend(axes, entries)
    caption = f"{title}, for each design." + " In the last stage." * ("year" in flows)
    return Plot(axes.figure, supply, caption + unseen)


def stacked_bar_figure(table: pd.DataFrame, style: Style) -> tuple[Any, dict[str, Any], str]:
    """Draw stacked bars in a new figure.

    Returns the axes, the legend's entries, and a sentence that names the parts too small to see.
    """
    seen = table.abs().max() > _VISIBLE * table.abs().sum(axis=1).max()
    width = SINGLE if len(table) < 2 else MEDIUM if len(table) < 8 else FULL
    axes = new_figure(width, max(3.1, 0.155 * seen.sum() + 0.7)).subplots()
    bars = dict(zip(table, stack_bars(axes, table, style), strict=True))
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.use_sticky_edges = bool((table >= 0).all(axis=None))
    axes.grid(axis="x", visible=False)
    unseen = ", ".join(map(style.phrase, table.columns[~seen]))
    entries = {style.label(name): bars[name] for name in table.columns[seen][::-1]}
    return axes, entries, f" Too small to see: {unseen}." * bool(unseen)


def side_legend(axes: Any, entries: dict[str, Any]) -> None:
    """Add a legend on the right, where its entries can follow the order of the stack."""
    labels = [textwrap.fill(label, 28) for label in entries]
    axes.figure.legend(entries.values(), labels, loc="outside right center", labelspacing=0.35)
