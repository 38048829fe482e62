"""Life-cycle impacts along a front. A star marks a category for which factors are missing."""

import textwrap
from collections.abc import Mapping

import matplotlib as mpl
import numpy as np
import pandas as pd

from hubfront.assess.summary.wording import readable, typeset
from hubfront.assess.tables.front import Tables
from hubfront.report.figures.front.along import design_axis, second_objective, tick_labels
from hubfront.report.figures.front.designs import side_legend, stacked_bar_figure
from hubfront.report.figures.front.web import draw_polygon, draw_web, write_scale
from hubfront.report.figures.palette import COLOURS, ink_on
from hubfront.report.figures.style import FULL, MEDIUM, POINT_AXIS, Plot, Style, legend, new_figure

_MISSING_FACTORS_NOTE = " * Factors are missing, so the total is incomplete."


def impact_totals(tables: Tables) -> pd.DataFrame:
    """The total impacts: a row per point, and a column per category that is not 0 throughout."""
    table = tables.impacts.pivot_table("value", "point", "category", "sum", sort=False)
    return table.loc[:, table.abs().max() > 0]


def incomplete_categories(tables: Tables) -> set[str]:
    """The impact categories for which factors are missing."""
    return set() if tables.missing_factors is None else set(tables.missing_factors["category"])


def plot_burdens(tables: Tables, style: Style) -> Plot | None:
    """A heat map of each impact along the front, as a multiple of its value at point 0."""
    totals = impact_totals(tables)
    if len(totals) < 2 or totals.shape[1] < 2:
        return None
    ratios = (totals / totals.iloc[0].where(totals.iloc[0] > 0)).T
    ratios = ratios.sort_values(ratios.columns[-1], ascending=False)
    shades = np.log2(ratios.clip(lower=1e-9))
    reach = float(np.clip(np.nan_to_num(shades.abs().max(axis=None)), 0.2, 3))
    figure = _heatmap(ratios, shades, "PuOr_r", (-reach, reach), "{:.2f}", tables, style)
    first = style.named(tables).get(
        0, f"the design of least {style.phrase(style.study.objectives[0])}"
    )
    caption = f"Burden shifting: each impact as a multiple of that of {first}. Orange is worse."
    return Plot(
        figure,
        ratios.reset_index(),
        caption + _MISSING_FACTORS_NOTE * bool(incomplete_categories(tables)),
    )


def plot_construction(tables: Tables, style: Style) -> Plot | None:
    """A heat map of the share of each impact that construction and replacement cause."""
    caused = tables.impacts[tables.impacts["value"] > 0]
    made = caused["value"].where(caused["phase"].isin(["construction", "replacement"]), 0)
    sums = caused.assign(made=made).groupby(["category", "point"])[["made", "value"]].sum()
    shares = (100 * sums["made"] / sums["value"]).unstack("point")
    if len(shares) < 2:
        return None
    shares = shares.sort_values(shares.columns[-1], ascending=False)
    figure = _heatmap(shares, shares, "Blues", (0, 100), "{:.0f}", tables, style)
    caption = "The share of each impact that building and replacing cause, in %, before credits."
    return Plot(
        figure,
        shares.reset_index(),
        caption + _MISSING_FACTORS_NOTE * bool(incomplete_categories(tables)),
    )


def _heatmap(
    values: pd.DataFrame,
    shades: pd.DataFrame,
    colormap: str,
    limits: tuple[float, float],
    number_format: str,
    tables: Tables,
    style: Style,
) -> mpl.figure.Figure:
    """A heat map by category and point, which prints ``values`` and is coloured by ``shades``."""
    shown = np.unique(np.linspace(0, values.shape[1] - 1, 13).round().astype(int))
    x, starred = second_objective(tables, style), incomplete_categories(tables)
    shown = shown if x is None else shown[::-1]
    figure = new_figure(MEDIUM if len(shown) < 9 else FULL, 0.2 * len(values) + 0.6)
    axes = figure.subplots()
    image = axes.imshow(
        shades.iloc[:, shown], colormap, aspect="auto", vmin=limits[0], vmax=limits[1]
    )
    for (row, column), value in np.ndenumerate(values.iloc[:, shown]):
        if np.isfinite(value):
            ink = ink_on(image.to_rgba(shades.iloc[row, shown[column]]))
            axes.text(
                column,
                row,
                number_format.format(value),
                ha="center",
                va="center",
                size=7,
                color=ink,
            )
    points = values.columns[shown]
    axes.set_xticks(range(len(shown)), map(str, points))
    axes.set_xlabel(POINT_AXIS)
    if x is not None:
        divisor, unit = readable(style.study.unit_of(str(x.name)), x)
        axes.set_xticklabels(tick_labels(x[points] / divisor))
        axes.set_xlabel(f"{style.label(str(x.name))} of the design ({typeset(unit)})")
    names = [style.label(c) + " *" * (c in starred) for c in values.index]
    axes.set_yticks(range(len(values)), names)
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    return figure


def plot_spider(designs: Mapping[str, pd.Series], starred: set[str], style: Style) -> Plot | None:
    """A spider chart of the totals of ``designs`` by category. After Terlouw's Fig. 5."""
    table = pd.DataFrame(designs).dropna().iloc[:, : len(COLOURS)]
    table = table[table.abs().max(axis=1) > 0]
    if len(table) < 3 or table.shape[1] < 2:
        return None
    shares = table.div(table.abs().max(axis=1), axis=0)
    low = min(0, shares.min(axis=None))  # credits can outweigh burdens
    rings = {(share - low) / (1 - low): share for share in (0, 0.25, 0.5, 0.75, 1)}
    figure = new_figure(MEDIUM, 4.2)
    axes = figure.subplots()
    names = [textwrap.fill(style.label(c), 18) + " *" * (c in starred) for c in shares.index]
    draw_web(axes, names, list(rings))
    write_scale(axes, {(0, ring): f"{100 * share:.0f} %" for ring, share in rings.items() if ring})
    for number, (name, design_shares) in enumerate(shares.items()):
        draw_polygon(axes, (design_shares - low) / (1 - low), number, str(name), shares.shape[1])
    legend(figure, side="lower")
    caption = "Each impact as a share of its largest among these designs."
    return Plot(
        figure,
        table.rename_axis("category").reset_index(),
        caption + _MISSING_FACTORS_NOTE * bool(starred),
    )


def plot_scores(tables: Tables, style: Style) -> Plot | None:
    """The single score of each design, stacked by impact category."""
    if tables.scores is None or tables.scores["weighted"].isna().all():
        return None
    table = tables.scores.pivot_table("weighted", "point", "category", sort=False)
    axes, entries, unseen = stacked_bar_figure(table, Style(style.study, list(table)))
    design_axis(axes, tables, style, table.clip(lower=0).sum(axis=1))
    axes.set_ylabel("Single score (normalised and weighted)")
    starred = set(map(style.label, incomplete_categories(tables)))
    side_legend(axes, {label + " *" * (label in starred): bar for label, bar in entries.items()})
    return Plot(
        axes.figure,
        tables.scores,
        f"The single score.{unseen}" + _MISSING_FACTORS_NOTE * bool(starred),
    )
