"""The range of each size among the near-optimal alternatives to one point."""

import numpy as np
import pandas as pd

from hubfront.assess.summary.wording import readable, typeset
from hubfront.report.figures.style import ACCENT, INK, MEDIUM, Plot, Style, legend, new_figure


def plot_alternatives(table: pd.DataFrame | None, style: Style) -> Plot | None:
    """A bar per technology, from the size that it must have to the size that it may have."""
    if table is None or style.study.alternatives is None:
        return None
    finite = table[["size", "least", "most"]].where(np.isfinite)
    shown = table[finite.max(axis=1) > 0].head(40)[::-1]
    if shown.empty:
        return None
    figure = new_figure(MEDIUM, 0.22 * len(shown) + 0.6)
    axes = figure.subplots()
    for row, (index, item) in enumerate(shown.iterrows()):
        top = finite.loc[index].max()
        least, most = item["least"] / top, min(item["most"] / top, 1)
        axes.barh(row, least, 0.6, color=ACCENT, label="A must")
        axes.barh(row, most - least, 0.6, least, color="#BBCCEE", label="A choice")
        axes.plot(
            item["size"] / top,
            row,
            "D",
            ms=4.5,
            mfc="white",
            mec=INK,
            clip_on=False,
            label=f"Point {item['point']}",
        )
        divisor, unit = readable(item["unit"], top)
        span = f"{item['least'] / divisor:.4g} to {item['most'] / divisor:.4g} {typeset(unit)}"
        axes.annotate(
            span.replace("inf", "any"), (1.02, row), va="center", size=7, annotation_clip=False
        )
    axes.set(yticks=range(len(shown)), xlim=(0, 1))
    axes.set_yticklabels(map(style.label, shown["technology"]))
    axes.set_xlabel("Size, as a share of its largest")
    axes.grid(axis="y", visible=False)
    legend(figure)
    slack, first = style.study.alternatives.slack, style.phrase(style.study.objectives[0])
    return Plot(
        figure, table, f"Sizes that are possible for at most {100 * slack:g} % more {first}."
    )
