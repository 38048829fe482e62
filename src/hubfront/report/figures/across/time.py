"""How far the series of a reduced time model are from the original ones."""

import numpy as np
import pandas as pd

from hubfront.report.figures.style import ACCENT, Plot, Style, legend, panels
from hubfront.time.error import modelled_series, time_error
from hubfront.time.steps import Time

_MOST_SERIES = 12


def plot_time_error(time: Time | None, style: Style) -> Plot | None:
    """The original and the reduced duration curve of the series with the largest errors."""
    if time is None or time.is_full or (errors := time_error(time)).empty:
        return None
    worst = errors.nlargest(_MOST_SERIES, "rmse").sort_index()
    figure, grid = panels(len(worst))
    share, seen, curves = np.linspace(0, 100, 201), modelled_series(time), []
    for axes, (name, rmse) in zip(grid, worst[["series", "rmse"]].to_numpy(), strict=True):
        real, reduced = (np.percentile(table[name], 100 - share) for table in (time.actual, seen))
        # In % of the peak, since a series carries no unit.
        scale = 100 / (abs(real).max() or 1)
        axes.plot(share, scale * real, color="#BBBBBB", linewidth=2.4, label="Original steps")
        axes.plot(share, scale * reduced, color=ACCENT, linewidth=0.9, label="Reduced model")
        axes.set(title=style.label(name), xlim=(0, 100), xticks=range(0, 101, 25))
        place = {"transform": axes.transAxes, "ha": "right", "va": "top", "size": 7}
        axes.text(0.98, 0.98, f"RMSE {100 * rmse:.1f} %", **place)
        axes.margins(y=0.1)
        curves.append(
            pd.DataFrame({"series": name, "share": share, "original": real, "reduced": reduced})
        )
    figure.supxlabel("Share of the time above this value (%)")
    figure.supylabel("Share of the peak (%)")
    legend(figure)
    which = f" of the {len(worst)} series with the largest errors" * (len(worst) < len(errors))
    caption = f"Duration curves{which}. The RMSE is step by step, as a share of the series' range."
    return Plot(figure, pd.concat(curves), caption)
