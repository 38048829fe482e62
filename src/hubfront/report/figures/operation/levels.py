"""What the stores hold through the year."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from hubfront.report.figures.operation.nodes import representative
from hubfront.report.figures.operation.time_series import (
    MOST_PANELS,
    DesignOperation,
    by_day,
    dashed_look,
    date_axis,
    date_numbers,
    long_table,
)
from hubfront.report.figures.style import (
    MEDIUM,
    NEAR_ZERO,
    Plot,
    Style,
    label_axis,
    legend,
    line_look,
    new_figure,
)


def plot_levels(designs: Sequence[DesignOperation], style: Style) -> Plot | None:
    """Storage levels, with a panel per store and a line per design. After Fonseca's Fig. 6."""
    long = designs[0].days > 31
    levels = {design.name: by_day(design.levels) if long else design.levels for design in designs}
    table = pd.concat(levels, axis=1, names=["design", "technology"])
    if table.empty:
        return None
    peaks = table.max().groupby("technology", sort=False).max()
    stores = peaks[peaks > NEAR_ZERO * peaks.max()].nlargest(MOST_PANELS).index
    figure = new_figure(MEDIUM, 1.3 * len(stores) + 0.6)
    panels, handles = figure.subplots(len(stores), sharex=True, squeeze=False)[:, 0], {}
    for axes, store in zip(panels, stores, strict=True):
        store_levels = table.xs(store, axis=1, level="technology")
        for name, level in store_levels.items():
            look = dashed_look(list(levels).index(name)) | {"lw": 0.8}
            (handles[name],) = axes.plot(date_numbers(level.index), level, **look)
        _name_panel(axes, store, store_levels, style)
    date_axis(panels[-1], table.index)
    figure.align_ylabels()
    legend(figure, {name: handles[name] for name in levels if name in handles})
    caption = f"What the stores hold{designs[0].when}" + ", as daily means" * long + "."
    return Plot(figure, long_table(table, "level"), caption + _no_storage_note(designs))


def plot_stored(designs: Sequence[DesignOperation], style: Style) -> Plot | None:
    """Each design's stored energy by month, above the fullest design's levels in every step.

    After Gabrielli's Fig. 13.
    """
    storing, most = (
        [design for design in designs if not design.levels.empty],
        fullest_design(designs),
    )
    if len(storing) < 2 or most.days < 150:
        return None
    stores = most.levels.iloc[:, : MOST_PANELS - 1]
    figure = new_figure(MEDIUM, 1.1 * stores.shape[1] + 2.2)
    heights = [1.7] + [1] * stores.shape[1]
    top, *panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    months = pd.DataFrame({design.name: _monthly(design.levels.sum(axis=1)) for design in storing})
    for name, total in months.items():
        number = [design.name for design in designs].index(name)
        look = line_look(number) | dashed_look(number)
        top.plot(date_numbers(months.index) + 14.5, total, label=name, **look)
    means, highest = months.mean(), months.max(axis=None)
    if means.max() > 30 * means.min():  # a seasonal store would press all others to the floor
        top.set(yscale="log", ylim=(max(months.min(axis=None), means.min() / 50) / 2, 2 * highest))
        top.minorticks_off()
    else:
        top.set_ylim(0, 1.08 * highest)
    top.set_title("All stores, mean of each month")
    label_axis(top.yaxis, "Stored", style.study.units.energy, months)
    draw_levels(panels, most, style)
    figure.align_ylabels()
    legend(figure)
    totals = long_table(months.rename_axis(columns="design"), "level")
    data = pd.concat([totals.assign(technology="all"), levels_table(most)])
    caption = (
        f"Stored energy{most.when}: the total of each design by month, and each store of "
        f"{most.name} in every step.{_no_storage_note(designs)}"
    )
    return Plot(figure, data, caption)


def fullest_design(designs: Sequence[DesignOperation]) -> DesignOperation:
    """The design that stores the most energy, summed over the year."""
    return max(designs, key=lambda design: design.levels.to_numpy().sum())


def draw_levels(panels: Sequence[Any], operation: DesignOperation, style: Style) -> None:
    """Draw each store's level in every time step, one store to a panel."""
    for axes, (store, level) in zip(panels, operation.levels.items(), strict=False):
        colour = style.colour(representative(store, style.study))
        axes.plot(date_numbers(level.index), level, color=colour, lw=0.5)
        _name_panel(axes, store, level, style)
        axes.set_title(f"{style.label(store)}: {operation.name}")
        date_axis(axes, level.index)


def levels_table(operation: DesignOperation) -> pd.DataFrame:
    """The levels that `draw_steps` shows, for the figure's CSV file."""
    return long_table(operation.levels.iloc[:, : MOST_PANELS - 1], "level").assign(
        design=operation.name
    )


def _no_storage_note(designs: Sequence[DesignOperation]) -> str:
    names = [design.name for design in designs if design.levels.empty]
    return f" No store is used in: {'; '.join(names)}." if names else ""


def _monthly(total: pd.Series) -> pd.Series:
    """Monthly means, without a stub of a month that arises only from the shift to local time."""
    months = total.resample("MS")
    return months.mean()[months.size() > months.size().max() / 4]


def _name_panel(axes: Any, store: str, levels: Any, style: Style) -> None:
    axes.set(title=style.label(store), ylim=(0, 1.05 * levels.to_numpy().max()))
    label_axis(axes.yaxis, "Stored", style.study.units.energy, levels)
