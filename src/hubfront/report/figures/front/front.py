"""The Pareto front: the first objective against each of the others."""

from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import AUDIT_FAILED, failed_audit
from hubfront.assess.tables.front import Tables
from hubfront.report.figures.front.along import jumps, named_designs, split_at_jumps, totals_at
from hubfront.report.figures.notes import note
from hubfront.report.figures.style import (
    ACCENT,
    FAINT,
    FULL,
    INK,
    MEDIUM,
    SINGLE,
    WARM,
    Plot,
    Style,
    legend,
    new_figure,
)

# The most points that a front may have for them to be numbered.
_MOST_NUMBERS = 25


def plot_front(tables: Tables, style: Style, baseline: Tables | None = None) -> Plot:
    """The front, with a panel for each objective but the first. After Terlouw's Fig. 4.

    ``baseline`` has the tables that hold `figures.baseline`, if it is in another scenario.
    """
    front, others = tables.front, style.study.objectives[1:] or ["point"]
    columns, rows = min(len(others), 2), (len(others) + 1) // 2
    width = FULL if columns > 1 else MEDIUM if len(front) > 1 else SINGLE
    figure = new_figure(width, {FULL: 2.9 * rows, MEDIUM: 3.5, SINGLE: 2.4}[width])
    baseline_totals, named = _baseline_totals(tables, style, baseline), style.named(tables)
    numbered = not named and 1 < len(front) <= _MOST_NUMBERS
    for number, other in enumerate(others, start=1):
        axes = figure.add_subplot(rows, columns, number)
        draw_front(axes, tables, style, other, baseline_totals)
        for point in [0, len(front) - 1, *range(1, len(front) - 1)] if numbered else ():
            at = front.loc[point, [other, style.study.objectives[0]]]
            note(axes, str(point), at, optional=True)
    legend(figure)
    caption = "The front. Each dot is one design" + (", with its number." if numbered else ".")
    if baseline_totals is not None:
        caption += f" Percentages are changes from {baseline_totals.name}, along each axis."
    return Plot(figure, front, caption)


def draw_front(
    axes: Any, tables: Tables, style: Style, x: str, baseline: pd.Series | None = None
) -> None:
    """Draw the first objective against ``x``. Named designs show their change from ``baseline``."""
    front, (y, *others) = tables.front, style.study.objectives
    if len(others) == 1:
        axes.plot(
            split_at_jumps(front[x], tables),
            split_at_jumps(front[y], tables),
            color=ACCENT,
            linewidth=0.6,
        )
    _draw_points(axes, front, x, y)
    _draw_choices(axes, tables, style, x, y)
    if others:
        _draw_references(axes, tables, style, x, y)
    _draw_named_designs(axes, tables, style, x, y, baseline)
    if len(others) == 1:
        _draw_jumps(axes, tables, style, x)
    axes.margins(0.1)
    style.label_account(axes.yaxis, y, axes.get_ylim())
    if others:
        style.label_account(axes.xaxis, x, axes.get_xlim())
    else:
        axes.set(xlabel=style.label(style.scenario), xticks=[])


def _baseline_totals(tables: Tables, style: Style, other: Tables | None) -> pd.Series | None:
    """The totals of `figures.baseline`, or None if there is nothing to compare with them."""
    settings = style.study.figures
    design = settings.designs.get(settings.baseline or "")
    if design is None or not named_designs(style) or len(style.study.objectives) < 2:
        return None
    source = tables if design.scenario == style.scenario else other
    totals = None if source is None else totals_at(design, source)
    if totals is None or not set(style.study.objectives) <= set(totals.index):
        return None
    return totals.rename(settings.baseline)


def _draw_points(axes: Any, front: pd.DataFrame, x: str, y: str) -> None:
    """Draw a dot per design, styled by its status, and the lower bounds if they are visible."""
    size = 4.5 if len(front) < 40 else 2.5
    for status, rows in front.groupby("status"):
        face, label = ACCENT if status == "optimal" else "white", str(status).replace("_", " ")
        look = {"marker": "o", "ms": size, "color": ACCENT, "mfc": face, "mew": 0.8}
        if status == AUDIT_FAILED:
            look |= {"marker": "X", "ms": 1.6 * size, "color": WARM, "mfc": WARM, "mew": 0}
        axes.plot(rows[x], rows[y], ls="none", label=f"Design ({label})", **look)
    rows = front[np.isfinite(front["bound"])]
    if (rows[y] - rows["bound"] > 0.01 * np.ptp(front[y])).any():  # else the dots hide the bounds
        axes.vlines(rows[x], rows["bound"], rows[y], color=FAINT, linewidth=0.8, zorder=1)
        axes.plot(rows[x], rows["bound"], "_", ms=7, color=FAINT, label="Lower bound", zorder=1)


def _draw_choices(axes: Any, tables: Tables, style: Style, x: str, y: str) -> None:
    """Outline the point that each decision rule picks."""
    if tables.choices is None or len(tables.front) <= 2:
        return
    for (rule, point), shape in zip(tables.choices.dropna().to_numpy(), "osD^", strict=False):
        if rule != "knee" or not style.named(tables):
            at = tables.front.loc[int(point), [x, y]]
            label = "Knee" if rule == "knee" else f"Best by {rule}"
            axes.plot(*at, shape, ms=9, mfc="none", mec=INK, mew=0.6, label=label)


def _draw_references(axes: Any, tables: Tables, style: Style, x: str, y: str) -> None:
    """Draw each reference design, with dashed lines for its distance from the front."""
    named = {design.reference for design in named_designs(style).values()}
    for name, rows in () if tables.references is None else tables.references.groupby("reference"):
        value, best = (rows.set_index("objective")[column] for column in ("value", "best"))
        axes.plot(
            [best[x], value[x], value[x]], [value[y], value[y], best[y]], "--", color=FAINT, lw=0.6
        )
        failed = failed_audit(rows).any()
        colour, label = (WARM, "Reference (audit failed)") if failed else (INK, "Reference")
        axes.plot(value[x], value[y], "s", ms=5, color=colour, label=label, zorder=4)
        if name not in named:
            note(axes, style.label(str(name)), value[[x, y]])


def _draw_named_designs(
    axes: Any, tables: Tables, style: Style, x: str, y: str, baseline: pd.Series | None
) -> None:
    """Mark and label the named designs, with their published values."""
    places = {name: totals_at(design, tables) for name, design in named_designs(style).items()}
    if baseline is not None:
        places[str(baseline.name)] = baseline
        axes.axhline(baseline[y], color=FAINT, ls=":", lw=0.8, zorder=1)
        axes.axvline(baseline[x], color=FAINT, ls=":", lw=0.8, zorder=1)
    names: dict[tuple[float, float], list[str]] = {}
    for name, totals in places.items():
        if totals is None:
            continue
        at, design = (totals.get(x, 0), totals[y]), style.study.figures.designs[name]
        names.setdefault(at, []).append(name)
        if design.scenario != style.scenario:
            axes.plot(*at, "s", ms=5, color=INK, zorder=4)
        elif not design.reference:
            axes.plot(*at, "o", ms=9, mfc="none", mec=WARM, mew=1.1, zorder=4)
        theirs = {"point": 0} | design.published.totals
        if x in theirs and y in theirs:
            axes.plot([at[0], theirs[x]], [at[1], theirs[y]], color=FAINT, lw=0.5, zorder=1)
            style.published(axes, theirs[x], theirs[y])
    for at, names_here in names.items():
        lines = list(names_here)
        if baseline is not None and baseline.name not in names_here and baseline[x] and baseline[y]:
            across, up = 100 * (at - baseline[[x, y]]) / baseline[[x, y]].abs()
            lines.append(f"↔ {across:+.0f} %  ↕ {up:+.0f} %".replace("-", "−"))
        note(axes, "\n".join(lines), at)


def _draw_jumps(axes: Any, tables: Tables, style: Style, x: str) -> None:
    """Draw arrows over the widest jumps, labelled with the technology that is built."""
    places = tables.front[[x, style.study.objectives[0]]]
    widths = (places.diff().abs() / np.ptp(places, axis=0)).max(axis=1)[list(jumps(tables))]
    arrow = {"arrowstyle": "->", "color": WARM, "lw": 0.7, "shrinkA": 4, "shrinkB": 4}
    for point in widths[widths > 0.05].nlargest(6).index:
        ends = places.loc[[point, point - 1]]
        axes.annotate("", *ends.to_numpy(), arrowprops=arrow)
        axes.plot(*ends.to_numpy().T, lw=0)  # keeps labels off the arrow
        note(axes, f"+ {style.label(jumps(tables)[point])}", ends.mean(), color=WARM)
