"""Fronts of three or more objectives."""

import matplotlib as mpl
import numpy as np
import pandas as pd

from hubfront.assess.tables import Tables
from hubfront.assess.wording import readable
from hubfront.front.choice import normalised
from hubfront.report.style import COLOURS, INK, Plot, Style, new_figure


def plot_parallel(tables: Tables, style: Style) -> Plot | None:
    names, front = style.study.objectives, tables.front
    if len(names) < 3 or len(front) < 2:
        return None
    scaled = normalised(front[names].to_numpy())
    figure = new_figure(1.5 * len(names) + 1.6, 3.9)
    axes = figure.subplots()
    for row in scaled:
        axes.plot(row, color=mpl.colormaps["cividis"](0.9 * row[0]), linewidth=0.9, alpha=0.75)
    for rule, point in _chosen(tables)[:1]:
        axes.plot(scaled[point], "o-", color=INK, linewidth=2, ms=4, label=f"{rule}: point {point}")
    labels = []
    for index, name in enumerate(names):
        divisor, unit = readable(style.study.unit_of(name), front[name])
        axes.plot([index] * 2, [0, 1], color=INK, linewidth=0.8)
        for height, value in ((-0.05, front[name].min()), (1.05, front[name].max())):
            axes.text(
                index,
                height,
                f"{round(value / divisor, 4) + 0.0:.4g}",
                ha="center",
                va="center",
                fontsize=8,
            )
        labels.append(f"{style.title(name)}\n({unit})")
    axes.set(xticks=range(len(names)), xticklabels=labels, yticks=[], ylim=(-0.1, 1.1))
    axes.margins(x=0.1)
    axes.tick_params(length=0)
    axes.grid(visible=False)
    axes.spines[:].set_visible(False)
    figure.legend(loc="outside upper center")
    return Plot(figure, front, f"Each line is a design, shaded by its {names[0]}. Lower is better.")


def plot_radar(tables: Tables, style: Style) -> Plot | None:
    names, front = style.study.objectives, tables.front
    if len(names) < 3 or len(front) < 2:
        return None
    scaled = normalised(front[names].to_numpy())
    shown: dict[int, str] = {}
    for label, point in [
        *((f"least {n}", int(front[n].idxmin())) for n in names),
        *_chosen(tables)[:1],
    ]:
        shown[point] = f"{shown[point]}, {label}" if point in shown else f"{point}: {label}"
    figure = new_figure(6.4, 4.2)
    axes = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    angles = np.linspace(0, 2 * np.pi, len(names) + 1)
    for (point, label), colour, mark in zip(shown.items(), COLOURS, "osD^vP", strict=False):
        axes.plot(
            angles, [*scaled[point], scaled[point, 0]], marker=mark, ms=4, color=colour, label=label
        )
    axes.set_xticks(angles[:-1], [style.title(name).replace(" ", "\n") for name in names])
    axes.tick_params(axis="x", pad=16)
    axes.set(
        ylim=(-0.2, 1.05),
        yticks=[0, 1],
        yticklabels=["best", "worst"],
        rlabel_position=180 / len(names),
    )
    axes.spines[:].set_visible(False)
    figure.legend(loc="outside right center", title="Point")
    data = pd.DataFrame(scaled, columns=names).rename_axis("point").loc[list(shown)].reset_index()
    return Plot(figure, data, "The ends of the front and its knee. Nearer the centre is better.")


def _chosen(tables: Tables) -> list[tuple[str, int]]:
    rows = [] if tables.choices is None else tables.choices.dropna().to_numpy()
    return [(rule, int(point)) for rule, point in rows]
