"""What the stores hold through the year."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from hubfront.report.figures.operation.nodes import namesake
from hubfront.report.figures.operation.time_series import (
    MOST_PANELS,
    Course,
    by_day,
    course_look,
    date_axis,
    long_table,
    on_axis,
)
from hubfront.report.figures.style import (
    MEDIUM,
    TRACE,
    Plot,
    Style,
    label_axis,
    legend,
    line_look,
    new_figure,
)


def plot_levels(designs: Sequence[Course], style: Style) -> Plot | None:
    """After Fonseca's Fig. 6: a panel for each store, and a line for each design."""
    long = designs[0].days > 31
    levels = {own.name: by_day(own.levels) if long else own.levels for own in designs}
    table = pd.concat(levels, axis=1, names=["design", "technology"])
    if table.empty:
        return None
    peaks = table.max().groupby("technology", sort=False).max()
    stores = peaks[peaks > TRACE * peaks.max()].nlargest(MOST_PANELS).index
    figure = new_figure(MEDIUM, 1.3 * len(stores) + 0.6)
    panels, handles = figure.subplots(len(stores), sharex=True, squeeze=False)[:, 0], {}
    for axes, store in zip(panels, stores, strict=True):
        own = table.xs(store, axis=1, level="technology")
        for name, level in own.items():
            look = course_look(list(levels).index(name)) | {"lw": 0.8}
            (handles[name],) = axes.plot(on_axis(level.index), level, **look)
        _name_panel(axes, store, own, style)
    date_axis(panels[-1], table.index)
    figure.align_ylabels()
    legend(figure, {name: handles[name] for name in levels if name in handles})
    caption = f"What the stores hold{designs[0].when}" + ", as daily means" * long + "."
    return Plot(figure, long_table(table, "level"), caption + _without_stores(designs))


def plot_stored(designs: Sequence[Course], style: Style) -> Plot | None:
    """After Gabrielli's Fig. 13: each design's monthly total, above every step of one of them."""
    storing, most = [own for own in designs if not own.levels.empty], fullest(designs)
    if len(storing) < 2 or most.days < 150:
        return None
    stores = most.levels.iloc[:, : MOST_PANELS - 1]
    figure = new_figure(MEDIUM, 1.1 * stores.shape[1] + 2.2)
    heights = [1.7] + [1] * stores.shape[1]
    top, *panels = figure.subplots(len(heights), sharex=True, height_ratios=heights)
    months = pd.DataFrame({own.name: _monthly(own.levels.sum(axis=1)) for own in storing})
    for name, total in months.items():
        number = [own.name for own in designs].index(name)
        look = line_look(number) | course_look(number)
        top.plot(on_axis(months.index) + 14.5, total, label=name, **look)
    means, highest = months.mean(), months.max(axis=None)
    if means.max() > 30 * means.min():  # a seasonal store would press all others to the floor
        top.set(yscale="log", ylim=(max(months.min(axis=None), means.min() / 50) / 2, 2 * highest))
        top.minorticks_off()
    else:
        top.set_ylim(0, 1.08 * highest)
    top.set_title("All stores, mean of each month")
    label_axis(top.yaxis, "Stored", style.study.units.energy, months)
    draw_steps(panels, most, style)
    figure.align_ylabels()
    legend(figure)
    totals = long_table(months.rename_axis(columns="design"), "level")
    data = pd.concat([totals.assign(technology="all"), steps_table(most)])
    caption = (
        f"Stored energy{most.when}: the total of each design by month, and each store of "
        f"{most.name} in every step.{_without_stores(designs)}"
    )
    return Plot(figure, data, caption)


def fullest(designs: Sequence[Course]) -> Course:
    """The design that holds most, over the year."""
    return max(designs, key=lambda own: own.levels.to_numpy().sum())


def draw_steps(panels: Sequence[Any], course: Course, style: Style) -> None:
    """A store in each panel."""
    for axes, (store, level) in zip(panels, course.levels.items(), strict=False):
        colour = style.colour(namesake(store, style.study))
        axes.plot(on_axis(level.index), level, color=colour, lw=0.5)
        _name_panel(axes, store, level, style)
        axes.set_title(f"{style.label(store)}: {course.name}")
        date_axis(axes, level.index)


def steps_table(course: Course) -> pd.DataFrame:
    return long_table(course.levels.iloc[:, : MOST_PANELS - 1], "level").assign(design=course.name)


def _without_stores(designs: Sequence[Course]) -> str:
    names = [own.name for own in designs if own.levels.empty]
    return f" No store is used in: {'; '.join(names)}." if names else ""


def _monthly(total: pd.Series) -> pd.Series:
    """Without a month that only the local clock reaches into."""
    months = total.resample("MS")
    return months.mean()[months.size() > months.size().max() / 4]


def _name_panel(axes: Any, store: str, levels: Any, style: Style) -> None:
    axes.set(title=style.label(store), ylim=(0, 1.05 * levels.to_numpy().max()))
    label_axis(axes.yaxis, "Stored", style.study.units.energy, levels)
