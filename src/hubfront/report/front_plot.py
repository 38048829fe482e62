"""The Pareto front."""

from typing import Any

import numpy as np
import pandas as pd

from hubfront.report.style import ACCENT, FAINT, Plot, Style, new_figure


def plot_front(front: pd.DataFrame, style: Style) -> Plot:
    first, *others = style.study.objectives
    figure = new_figure(5.6, 3.9)
    axes = figure.subplots()
    x = front[others[0]] if others else front["point"]
    y = front[first]
    axes.plot(x, y, color=FAINT, linewidth=0.8, linestyle=":")
    for status, rows in front.groupby("status"):
        face = ACCENT if status == "optimal" else "white"
        axes.plot(
            x[rows.index], y[rows.index], "o", color=ACCENT, markerfacecolor=face, label=status
        )
    bounded = np.isfinite(front["bound"])
    if bounded.any():
        axes.vlines(x[bounded], front["bound"][bounded], y[bounded], color=ACCENT, linewidth=0.8)
        axes.plot(
            x[bounded],
            front["bound"][bounded],
            "_",
            ms=10,
            color=FAINT,
            label="lower bound",
            zorder=1,
        )
    style.label_account(axes.yaxis, first, y)
    if others:
        style.label_account(axes.xaxis, others[0], x)
    else:
        axes.set(xlabel="Point", xticks=[0])
    axes.margins(0.07)
    axes.legend(loc="upper right")
    number_points(axes, x, y)
    return Plot(figure, front, "The front. Each numbered point is one design.")


def number_points(axes: Any, x: pd.Series, y: pd.Series) -> None:
    """Write each point's number beside it, unless it would touch the number of another."""
    axes.figure.draw_without_rendering()
    places = axes.transData.transform(np.column_stack([x, y])) * 72 / axes.figure.dpi
    taken: list[np.ndarray] = []
    for row in [0, len(x) - 1, *range(1, len(x) - 1)]:
        if all((abs(places[row] - other) > (14, 9)).any() for other in taken):
            taken.append(places[row])
            at = x.iloc[row], y.iloc[row]
            axes.annotate(str(x.index[row]), at, (4, 4), textcoords="offset points", fontsize=8)
