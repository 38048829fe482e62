"""How reduced time models run a store, beside the model of every step (Gabrielli's Fig. 6)."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from hubfront.report.figures.operation.time_series import (
    DesignOperation,
    by_day,
    dashed_look,
    date_axis,
    date_numbers,
    long_table,
)
from hubfront.report.figures.style import FULL, INK, Plot, Style, label_axis, legend, new_figure
from hubfront.study.schema.study import Study

# The length in days of the close-up in the second panel.
_DAYS = 10
# The most reduced models that are compared with the full one.
_MOST_MODELS = 6


def comparable(studies: Mapping[str, Study]) -> list[str]:
    """A scenario solved on every step, followed by those that differ only by a reduced time.

    Certified scenarios do not count as reduced, since they do not keep the reduced operation.
    """
    models = {
        name: study.model_dump_json(exclude={"description", "time", "solve", "figures", "front"})
        + study.time.model_dump_json(include={"year", "timezone", "step_hours"})
        for name, study in studies.items()
        if not study.network
    }
    reduced = [
        n for n in models if studies[n].time.method != "full" and not studies[n].solve.certify
    ]
    sets = [
        [name, *[other for other in reduced if models[other] == models[name]][:_MOST_MODELS]]
        for name in sorted(models, key=lambda name: studies[name].time.method != "full")
        if name not in reduced
    ]
    return max((names for names in sets if names[1:]), key=len, default=[])


def plot_time_levels(models: Sequence[DesignOperation], style: Style) -> Plot | None:
    """The largest store's level in each of ``models``, of which the first has every step."""
    if not models or models[0].levels.empty:
        return None
    store, full = models[0].levels.columns[0], models[0]
    levels = pd.DataFrame({model.name: model.levels.get(store, 0.0) for model in models})
    length = min(round(_DAYS * len(levels) / full.days), len(levels))
    fall = levels[full.name].diff(length - 1)
    end = int(np.nanargmin(fall)) + 1
    days = levels.iloc[end - length : end]
    gains, whole = days - days.iloc[0], length == len(levels)

    figure = new_figure(FULL, 2.5)
    panels = figure.subplots(1, 2 - whole, squeeze=False)[0]
    overall = (by_day(levels), "daily means") if full.days > 31 else (levels, "every step")
    views = ((*overall, "Stored"), (gains, "the ten days marked", "Change in level"))
    for axes, (table, span, quantity) in zip(panels, views, strict=False):
        for number, (name, level) in enumerate(table.items()):
            look = dashed_look(number) if number else {"color": INK, "lw": 2, "alpha": 0.35}
            axes.plot(date_numbers(table.index), level, label=name, **look)
        axes.set_title(f"{style.label(store)}, {span}")
        label_axis(axes.yaxis, quantity, full.study.units.energy, table)
        date_axis(axes, table.index, 6)
    caption = f"{style.label(store)} as each time model runs it, in its own first design."
    if not whole:
        panels[0].axvspan(*date_numbers(days.index[[0, -1]]), color="#e0e0e0", lw=0, zorder=0)
        caption += " The ten days are those in which it falls most when every step is modelled."
    legend(figure)
    data = long_table(levels.rename_axis(columns="scenario"), "level")
    return Plot(figure, data.assign(technology=store), caption)
