"""How the upper and lower bounds of a pathway converged while it was solved."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hubfront.assess.tables.front import Tables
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

_GAP_NOTE = "The gap is their difference, as a share of the best pathway's total."


def plot_bounds(tables: Tables, point: int, style: Style) -> Plot | None:
    """One point's incumbent, lower bounds and gap over time. After Bornemann's Fig. 8."""
    if (records := bound_records(tables, point)) is None or len(records) < 4:
        return None
    history, kinds = (
        _bound_history(records),
        {k: records[records["kind"] == k] for k in ("upper", "lower", "reduced")},
    )
    figure, axes, below, unit_seconds = _empty_figure([history])
    _draw_step_line(axes, history["upper"], unit_seconds, color=INK, label="Best pathway")
    lines = zip(
        kinds["lower"].groupby("source", sort=False),
        cycle(COLOURS),
        cycle(["--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))]),
        strict=False,
    )
    for (source, rows), colour, dashes in lines:
        values = rows.groupby("seconds")["value"].max().cummax().reindex(history.index).ffill()
        label = f"Bound by {style.phrase(source)}"
        _draw_step_line(axes, values, unit_seconds, color=colour, linestyle=dashes, label=label)
    tried = kinds["upper"][kinds["upper"]["source"].isin(kinds["reduced"]["source"])]
    for rows, face, label in (
        (kinds["reduced"], "white", "Reduced model"),
        (tried, FAINT, "Verified on every step"),
    ):
        if len(rows):
            look = {"ms": 4, "mfc": face, "mec": INK, "mew": 0.7, "label": label}
            axes.plot(rows["seconds"] / unit_seconds, rows["value"], "o", **look)
    if below:
        _draw_step_line(below, history["gap"], unit_seconds, color=INK)
        below.set_title(f"Gap at the end: {history['gap'].iloc[-1]:.1f} %")
    ends = [*kinds["reduced"]["value"], *kinds["lower"].groupby("source")["value"].max()]
    _zoom(axes, [history], ends, style)
    legend(figure)
    caption = "The best verified pathway and each lower bound, over time."
    caption += f" {_GAP_NOTE}" * bool(below)
    return Plot(figure, records, f"Point {point}. " * (len(tables.front) > 1) + caption)


def plot_bounds_across(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """Several scenarios' best bounds and gaps over time. After Bornemann's Fig. 7."""
    records = {name: bound_records(tables, 0) for name, tables in scenarios.items()}
    histories = {name: _bound_history(rows) for name, rows in records.items() if rows is not None}
    if not 1 < len(histories) <= len(COLOURS):
        return None
    figure, axes, below, unit_seconds = _empty_figure(list(histories.values()))
    entries: dict[str, Any] = {}
    for name, history in histories.items():
        look = line_look(list(scenarios).index(name)) | {"markevery": [-1], "lw": 1.1}
        gap = history["gap"].iloc[-1]
        label = style.label(name) + f" (gap {gap:.1f} %)" * bool(np.isfinite(gap))
        entries[label] = _draw_step_line(axes, history["upper"], unit_seconds, **look)
        _draw_step_line(axes, history["lower"], unit_seconds, **look | {"ls": "--", "mfc": "white"})
        if below:
            _draw_step_line(below, history["gap"], unit_seconds, **look)
    _zoom(axes, list(histories.values()), [], style)
    for label, dashes in (("Best pathway", "-"), ("Lower bound", "--")):
        entries[label] = Line2D([], [], color=INK, lw=1, ls=dashes)
    legend(figure, entries)
    table = pd.concat(histories, names=["scenario"]).reset_index()
    return Plot(figure, table, f"The best verified pathway and the best lower bound. {_GAP_NOTE}")


def bound_records(tables: Tables, point: int) -> pd.DataFrame | None:
    """A point's finite rows of the table of bounds, or None if it has no upper bound."""
    if tables.bounds is None:
        return None
    records = tables.bounds[(tables.bounds["point"] == point) & np.isfinite(tables.bounds["value"])]
    return records if (records["kind"] == "upper").any() else None


def _bound_history(records: pd.DataFrame) -> pd.DataFrame:
    """The best upper and lower bound so far, and their gap in %, by seconds of solving."""
    times = pd.Index(np.unique(records["seconds"]), name="seconds")
    upper, lower = (
        records[records["kind"] == k].groupby("seconds")["value"] for k in ("upper", "lower")
    )
    table = pd.DataFrame({"upper": upper.min().cummin(), "lower": lower.max().cummax()})
    table = table.reindex(times).ffill()
    size = table["upper"].abs().where(table["upper"] != 0)
    return table.assign(gap=(100 * (table["upper"] - table["lower"]) / size).clip(lower=0))


def _empty_figure(histories: Sequence[pd.DataFrame]) -> tuple[Figure, Any, Any, float]:
    """A figure, its axes for the bounds and for any gap, and the seconds per unit of the x axis."""
    end = max(history.index[-1] for history in histories)
    unit, unit_seconds = ("h", 3600) if end > 3 * 3600 else ("min", 60) if end > 180 else ("s", 1)
    gaps = [gap for history in histories if len(gap := history["gap"].dropna())]
    figure = new_figure(MEDIUM, 4 if gaps else 2.9)
    ratios = [2, 1][: 1 + bool(gaps)]
    grid = figure.subplots(len(ratios), sharex=True, squeeze=False, height_ratios=ratios)[:, 0]
    grid[-1].set(xlabel=f"Time of the search ({unit})", xlim=(0, 1.02 * end / unit_seconds or 1))
    if gaps:
        # The first gaps are far off, and would flatten the rest.
        last, first = (max(gap.iloc[place] for gap in gaps) for place in (-1, 0))
        top = min(first, max(4 * last, 20))
        grid[1].set(ylabel="Gap (%)", ylim=(0, 1.1 * max(top, last) or 1))
    return figure, grid[0], grid[1] if gaps else None, unit_seconds


def _draw_step_line(axes: Any, values: pd.Series, unit_seconds: float, **look: Any) -> Any:
    return axes.step(values.index / unit_seconds, values, where="post", **look)[0]


def _zoom(axes: Any, histories: Sequence[pd.DataFrame], more: list[float], style: Style) -> None:
    """Fit the y axis to the final bounds and to ``more`` values, since early bounds are far off."""
    ends = pd.DataFrame([history.iloc[-1] for history in histories])
    low, best = np.nanmin([*ends["upper"], *ends["lower"], *more]), ends["upper"].max()
    high = max([*(history["upper"].max() for history in histories), *more])
    high = min(high, best + 3 * (best - low)) if best > low else high
    if high > low:
        axes.set_ylim(low - 0.3 * (high - low), high + 0.1 * (high - low))
    style.label_account(axes.yaxis, style.study.objectives[0], [low, high])
