"""How well a reduced time model stands for the original steps."""

import math

import numpy as np
import pandas as pd

from hubfront.report.style import ACCENT, FAINT, Plot, new_figure
from hubfront.time.error import modelled, time_error
from hubfront.time.steps import Time


def plot_time_error(time: Time | None) -> Plot | None:
    if time is None or time.is_full or (errors := time_error(time)).empty:
        return None
    columns = min(len(errors), 4)
    rows = math.ceil(len(errors) / columns)
    figure = new_figure(max(1.9 * columns, 4), 1.6 * rows + 0.8)
    share, seen, curves = np.linspace(0, 100, 201), modelled(time), []
    for number, (name, rmse) in enumerate(errors[["series", "rmse"]].to_numpy(), start=1):
        real, reduced = (np.percentile(table[name], 100 - share) for table in (time.actual, seen))
        axes = figure.add_subplot(rows, columns, number)
        axes.plot(share, real, color=FAINT, linewidth=2.2, label="original")
        axes.plot(share, reduced, color=ACCENT, linewidth=1, label="reduced")
        axes.set_title(f"{name}\nRMSE {rmse:.1%} of range", fontsize=8)
        curves.append(
            pd.DataFrame({"series": name, "share": share, "original": real, "reduced": reduced})
        )
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    figure.supxlabel("Share of the time above this value (%)", fontsize=9)
    return Plot(figure, pd.concat(curves), "Duration curves, each in its series' own unit.")
