"""How the search for a pathway closed in, over time."""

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

_GAP = "The gap is their difference, as a share of the best pathway's total."


def plot_bounds(tables: Tables, point: int, style: Style) -> Plot | None:
    """After Bornemann's Fig. 8."""
    if (own := marks_of(tables, point)) is None or len(own) < 4:
        return None
    course, kinds = _course(own), {k: own[own["kind"] == k] for k in ("upper", "lower", "reduced")}
    figure, axes, below, per = _frame([course])
    _steps(axes, course["upper"], per, color=INK, label="Best pathway")
    lines = zip(
        kinds["lower"].groupby("source", sort=False),
        cycle(COLOURS),
        cycle(["--", "-.", ":", (0, (5, 1, 1, 1, 1, 1))]),
        strict=False,
    )
    for (source, rows), colour, dashes in lines:
        values = rows.groupby("seconds")["value"].max().cummax().reindex(course.index).ffill()
        label = f"Bound by {style.phrase(source)}"
        _steps(axes, values, per, color=colour, linestyle=dashes, label=label)
    tried = kinds["upper"][kinds["upper"]["source"].isin(kinds["reduced"]["source"])]
    for rows, face, label in (
        (kinds["reduced"], "white", "Reduced model"),
        (tried, FAINT, "Verified on every step"),
    ):
        if len(rows):
            look = {"ms": 4, "mfc": face, "mec": INK, "mew": 0.7, "label": label}
            axes.plot(rows["seconds"] / per, rows["value"], "o", **look)
    if below:
        _steps(below, course["gap"], per, color=INK)
        below.set_title(f"Gap at the end: {course['gap'].iloc[-1]:.1f} %")
    ends = [*kinds["reduced"]["value"], *kinds["lower"].groupby("source")["value"].max()]
    _zoom(axes, [course], ends, style)
    legend(figure)
    caption = "The best verified pathway and each lower bound, over time."
    caption += f" {_GAP}" * bool(below)
    return Plot(figure, own, f"Point {point}. " * (len(tables.front) > 1) + caption)


def plot_bounds_across(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """After Bornemann's Fig. 7."""
    marks = {name: marks_of(tables, 0) for name, tables in scenarios.items()}
    courses = {name: _course(own) for name, own in marks.items() if own is not None}
    if not 1 < len(courses) <= len(COLOURS):
        return None
    figure, axes, below, per = _frame(list(courses.values()))
    entries: dict[str, Any] = {}
    for name, course in courses.items():
        look = line_look(list(scenarios).index(name)) | {"markevery": [-1], "lw": 1.1}
        gap = course["gap"].iloc[-1]
        label = style.label(name) + f" (gap {gap:.1f} %)" * bool(np.isfinite(gap))
        entries[label] = _steps(axes, course["upper"], per, **look)
        _steps(axes, course["lower"], per, **look | {"ls": "--", "mfc": "white"})
        if below:
            _steps(below, course["gap"], per, **look)
    _zoom(axes, list(courses.values()), [], style)
    for label, dashes in (("Best pathway", "-"), ("Lower bound", "--")):
        entries[label] = Line2D([], [], color=INK, lw=1, ls=dashes)
    legend(figure, entries)
    table = pd.concat(courses, names=["scenario"]).reset_index()
    return Plot(figure, table, f"The best verified pathway and the best lower bound. {_GAP}")


def marks_of(tables: Tables, point: int) -> pd.DataFrame | None:
    if tables.bounds is None:
        return None
    own = tables.bounds[(tables.bounds["point"] == point) & np.isfinite(tables.bounds["value"])]
    return own if (own["kind"] == "upper").any() else None


def _course(marks: pd.DataFrame) -> pd.DataFrame:
    """By seconds: the best of each side so far, and their gap in %."""
    times = pd.Index(np.unique(marks["seconds"]), name="seconds")
    upper, lower = (
        marks[marks["kind"] == k].groupby("seconds")["value"] for k in ("upper", "lower")
    )
    table = pd.DataFrame({"upper": upper.min().cummin(), "lower": lower.max().cummax()})
    table = table.reindex(times).ffill()
    size = table["upper"].abs().where(table["upper"] != 0)
    return table.assign(gap=(100 * (table["upper"] - table["lower"]) / size).clip(lower=0))


def _frame(courses: Sequence[pd.DataFrame]) -> tuple[Figure, Any, Any, float]:
    """The axes of the totals, those of the gap if there is any, and the seconds in their unit."""
    end = max(course.index[-1] for course in courses)
    unit, per = ("h", 3600) if end > 3 * 3600 else ("min", 60) if end > 180 else ("s", 1)
    gaps = [own for course in courses if len(own := course["gap"].dropna())]
    figure = new_figure(MEDIUM, 4 if gaps else 2.9)
    ratios = [2, 1][: 1 + bool(gaps)]
    grid = figure.subplots(len(ratios), sharex=True, squeeze=False, height_ratios=ratios)[:, 0]
    grid[-1].set(xlabel=f"Time of the search ({unit})", xlim=(0, 1.02 * end / per or 1))
    if gaps:
        # The first gaps are far off, and would flatten the rest.
        last, first = (max(own.iloc[place] for own in gaps) for place in (-1, 0))
        top = min(first, max(4 * last, 20))
        grid[1].set(ylabel="Gap (%)", ylim=(0, 1.1 * max(top, last) or 1))
    return figure, grid[0], grid[1] if gaps else None, per


def _steps(axes: Any, values: pd.Series, per: float, **look: Any) -> Any:
    return axes.step(values.index / per, values, where="post", **look)[0]


def _zoom(axes: Any, courses: Sequence[pd.DataFrame], more: list[float], style: Style) -> None:
    """To where the bounds end, since the first ones are far off."""
    ends = pd.DataFrame([course.iloc[-1] for course in courses])
    low, best = np.nanmin([*ends["upper"], *ends["lower"], *more]), ends["upper"].max()
    high = max([*(course["upper"].max() for course in courses), *more])
    high = min(high, best + 3 * (best - low)) if best > low else high
    if high > low:
        axes.set_ylim(low - 0.3 * (high - low), high + 0.1 * (high - low))
    style.label_account(axes.yaxis, style.study.objectives[0], [low, high])
