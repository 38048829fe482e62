"""Reduced time models against the full one, with a line for each grid over `time.count` alone."""

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across.grid import Grids
from hubfront.report.figures.style import (
    INK,
    NEAR_ZERO,
    SINGLE,
    Draw,
    Plot,
    Plots,
    Style,
    label_axis,
    legend,
    line_look,
    new_figure,
    panels,
)

_COLUMNS = ["grid", "count", "quantity", "unit", "reduced", "verified"]
_CAPITAL, _OPERATION = "investment and replacement", "operation and upkeep"
_UNMET, _ADDED, _SECONDS = "steps with demand unmet", "days added", "time to solve"
# Full models whose objectives differ by at most this share count as one model, solved to a gap.
_SAME_MODEL = 0.02
_HOLLOW = {"mfc": "white", "ls": ""}


def time_plots(grids: Grids, scenarios: Mapping[str, Tables], style: Style) -> Plots:
    """Figures of the sizes, costs and solve times of reduced models (Gabrielli's Figs. 5, 7, 8)."""
    if all(scenarios[name].reduced is None for cells in grids.values() for name in cells):
        return
    table, first = cache(partial(_table, grids, scenarios, style)), style.study.objectives[0]
    modelled, operated = f"{first}, as modelled", f"{first}, as operated"
    titles = {modelled: f"{style.label(first)}, as modelled", operated: style.label(first)}
    missing = "A mark is missing where the model has no design."

    def plot(
        rows: pd.DataFrame,
        caption: str,
        column: bool = False,
        titles: Mapping[str, str] = titles,
        data: pd.DataFrame | None = None,
    ) -> Plot | None:
        if not (figure := _figure(rows, table(), titles, column, style)):
            return None
        return Plot(figure, (rows if data is None else data)[[*_COLUMNS, "falls_short"]], caption)

    def rows_for(*names: str) -> pd.DataFrame:
        rows = table()[~table()["is_size"]]
        return pd.concat([rows[rows["quantity"] == name] for name in names])

    def sizes() -> Plot | None:
        caption = f"The sizes in which reduced models differ from the full one. {missing}"
        return plot(_differing(table()[table()["is_size"]]), caption)

    def costs() -> Plot | None:
        rows = rows_for(operated, _CAPITAL, _OPERATION)
        caption = f"The designs of reduced models, operated on every step. {missing}"
        if rows["falls_short"].any():
            caption += (
                " A design that leaves demand unmet is hollow, and has its model's own figures."
            )
        filled = rows.assign(reduced=rows["reduced"].fillna(rows["as_modelled"]))
        return plot(filled, caption, column=True)

    def seconds() -> Plot | None:
        return plot(rows_for(_SECONDS), "The first solve of each reduced model.", column=True)

    def methods() -> Plot | None:
        caption = "What reduced models promise, and how their designs fare on every step."
        rows = pd.concat([rows_for(modelled, operated), _differing(rows_for(_UNMET, _ADDED))])
        both = titles | {operated: f"{titles[operated]}, as operated"}
        return plot(rows, f"{caption} {missing}", titles=both, data=table())

    def unless_empty(draw: Draw) -> Plot | None:
        return None if table().empty else draw()

    # These functions' names are part of the figures' file names.
    for draw in (sizes, costs, seconds, methods):
        yield f"time_{draw.__name__}", partial(unless_empty, draw)


def _table(grids: Grids, scenarios: Mapping[str, Tables], style: Style) -> pd.DataFrame:
    """A row per grid, count and quantity, with the reduced and the full model's value."""
    first, rows = style.study.objectives[0], []
    for label, cells in grids.items():
        for name, values in cells.items():
            outcome, sizes = scenarios[name].reduced, scenarios[name].reduced_sizes
            if list(values) != ["time.count"] or outcome is None or sizes is None:
                continue
            result, unit = outcome.iloc[0], style.study.unit_of(first)
            sizes = style.grouped(sizes[sizes["point"] == result["point"]])
            sums = sizes.groupby(["technology", "unit"], sort=False)[["reduced", "verified"]].sum()
            found = [(*key, *pair) for key, pair in sums.iterrows()]
            found += [
                (f"{first}, as modelled", unit, result["reduced"], result["verified"]),
                (f"{first}, as operated", unit, result["operated"], result["verified"]),
                (_UNMET, "steps", result["unmet_steps"], np.nan),
                (_ADDED, "days", result["days_added"], np.nan),
                (_SECONDS, "s", result["seconds"], np.nan),
            ]
            promised = {f"{first}, as operated": result["reduced"]}
            if result["objective"] == "cost" and "reduced_capital" in sizes:
                capital = sizes[["reduced_capital", "verified_capital"]].sum().to_numpy()
                rest = result[["operated", "verified"]].to_numpy(float) - capital
                found += [(_CAPITAL, unit, *capital), (_OPERATION, unit, *rest)]
                promised[_OPERATION] = result["reduced"] - capital[0]
            place, verification = (
                (label, values["time.count"]),
                (result["verified"], np.isnan(result["operated"])),
            )
            rows += [
                (*place, *row, number < len(sums), *verification, promised.get(row[0], np.nan))
                for number, row in enumerate(found)
            ]
    return pd.DataFrame(rows, columns=[*_COLUMNS, "is_size", "full", "falls_short", "as_modelled"])


def _differing(rows: pd.DataFrame) -> pd.DataFrame:
    """The rows of the quantities in which some reduced model visibly differs from the full one."""
    errors = (rows["reduced"] - rows["verified"].fillna(0)).abs()
    keys = [rows["quantity"], rows["unit"]]
    largest = rows[["reduced", "verified"]].max(axis=1)
    least = np.maximum(
        1e-3 * largest.groupby(keys).transform("max"),
        NEAR_ZERO * largest.groupby(rows["unit"]).transform("max"),
    )
    return rows[errors.groupby(keys).transform("max") > least]


def _figure(
    rows: pd.DataFrame, table: pd.DataFrame, titles: Mapping[str, str], column: bool, style: Style
) -> Figure | None:
    """A panel per quantity in ``rows``, all in one column if ``column`` is set."""
    groups = rows.dropna(subset="reduced").groupby(["quantity", "unit"], sort=False)
    if not len(keys := list(groups.indices)[:24]):
        return None
    counted = style.study.figures.labels.get("time.count", "Typical periods or segments")
    if column:
        figure = new_figure(SINGLE, 1.45 * len(keys) + 0.8)
        grid: Sequence[Any] = list(figure.subplots(len(keys), sharex=True, squeeze=False)[:, 0])
        grid[-1].set_xlabel(counted)
    else:
        figure, grid = panels(len(keys))
        figure.supxlabel(counted)
    counts = sorted(table["count"].unique())
    for axes, (quantity, unit) in zip(grid, keys, strict=True):
        panel_rows = rows[(rows["quantity"] == quantity) & (rows["unit"] == unit)]
        full = _draw_lines(axes, panel_rows, table, style)
        axes.set(title=titles.get(quantity) or style.label(quantity), xlim=(0, 1.04 * counts[-1]))
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 3, 4, 5, 6, 10], integer=True))
        if len(counts) > 1 and np.diff(counts).min() > 0.11 * counts[-1]:
            axes.set_xticks(counts)
        if quantity in (_UNMET, _ADDED):
            axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        if panel_rows["is_size"].any() or panel_rows["verified"].isna().all():
            axes.set_ylim(0, 1.08 * panel_rows[["reduced", "verified"]].max(axis=None) or 1)
        label_axis(axes.yaxis, "", unit, axes.get_ylim())
        if quantity == _SECONDS:
            _format_seconds_axis(axes, panel_rows["reduced"])
        if column and quantity in titles and full:
            _add_excess_axis(axes, full)
    figure.align_ylabels()
    if rows.dropna(subset="reduced")["falls_short"].any():
        grid[-1].plot([], [], "o", color=INK, ms=3.5, label="Leaves demand unmet", **_HOLLOW)
    legend(figure)
    return figure


def _draw_lines(axes: Any, rows: pd.DataFrame, table: pd.DataFrame, style: Style) -> float | None:
    """Draw a line per grid. Returns the full model's value, if all grids share that model."""
    order = list(table["grid"].unique())
    for label, line in rows.groupby("grid", sort=False):
        line, look = line.sort_values("count"), line_look(order.index(label)) | {"ms": 3.5}
        axes.plot(line["count"], line["reduced"], label=style.label(label), clip_on=False, **look)
        if len(short := line[line["falls_short"]]):
            axes.plot(short["count"], short["reduced"], clip_on=False, **look | _HOLLOW)
    # Each scenario solves the full model to a gap, so the best solution represents it.
    best = rows.dropna(subset="verified").sort_values("full").drop_duplicates("grid")
    if best.empty:
        return None
    is_one = np.ptp(best["full"]) <= _SAME_MODEL * best["full"].abs().max()
    for row in (best[:1] if is_one else best).itertuples():
        colour = INK if is_one else line_look(order.index(row.grid))["color"]
        name = "Every step" if is_one else f"{style.label(row.grid)}, every step"
        axes.axhline(row.verified, color=colour, lw=0.8, ls="--", label=name)
    return float(best["verified"].iloc[0]) if is_one else None


def _format_seconds_axis(axes: Any, seconds: pd.Series) -> None:
    if seconds.max() > 30 * seconds.min() > 0:
        axes.set(ylim=(seconds.min() / 1.5, seconds.max() * 1.5), yscale="log")
        axes.yaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.set(title="", ylabel="Time to solve (s)")


def _add_excess_axis(axes: Any, full: float) -> None:
    """Add an axis on the right, for the excess in % over the full model's value."""
    there, back = (lambda v: 100 * (v - full) / abs(full)), (lambda s: full + s * abs(full) / 100)
    axes.secondary_yaxis("right", (there, back)).set_ylabel("Above the full model (%)")
