"""The installed sizes in each stage, by the year they were built. After Bornemann's Fig. 11."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across.pathway.stages import STAGE_AXIS, label_alike, stage_ticks
from hubfront.report.figures.front.along import published_by_point
from hubfront.report.figures.style import NEAR_ZERO, Plot, Style, legend, panels

_EXISTING = "Existing"
_MOST_PANELS = 24


def plot_vintages(tables: Tables, point: int, style: Style) -> Plot | None:
    """A panel per technology, with a bar per stage that is stacked by vintage."""
    if tables.vintages is None or not (pathway := style.study.pathway):
        return None
    vintages, years = tables.vintages[tables.vintages["point"] == point], pathway.years
    theirs = _published_sizes(tables, point, len(years), style)
    stacks = _stacks(style.grouped(vintages), style.grouped(tables.sizes), theirs, years)
    # What exists from the start and never changes was not decided.
    unchanged = [
        key
        for key, table in stacks.items()
        if list(table) == [_EXISTING] and not np.ptp(table.to_numpy()) and key[0] not in theirs
    ]
    unchanged = unchanged if len(unchanged) < len(stacks) else []
    shown = [key for key in stacks if key not in unchanged][:_MOST_PANELS]
    if not shown:
        return None
    shades = mpl.colormaps["viridis"](np.linspace(0.12, 0.97, len(years)))
    colours = {_EXISTING: "#BBBBBB"} | {
        f"Built in {year}": shade for year, shade in zip(years, shades, strict=True)
    }
    figure, grid = panels(len(shown))
    used = {name for key in shown for name in stacks[key]}
    entries: dict[str, Any] = {n: Patch(color=c) for n, c in colours.items() if n in used}
    for axes, key in zip(grid, shown, strict=True):
        table, at, marks = stacks[key], range(len(years)), theirs.get(key[0], [])
        for name, top in table.cumsum(axis=1).items():
            paint = {"color": colours[name], "edgecolor": "white", "linewidth": 0.4}
            axes.bar(at, table[name], bottom=top - table[name], **paint)
        if marks:
            entries[style.study.figures.source] = style.published(axes, at, marks, ms=6)
        axes.set(title=style.label(key[0]), ylim=(0, 1.08 * max([*table.sum(axis=1), *marks])))
        stage_ticks(axes, years)
    label_alike({axes: unit for axes, (_, unit) in zip(grid, shown, strict=True)})
    figure.supxlabel(STAGE_AXIS)
    legend(figure, entries)
    caption = "The size in each stage, by the year it was built."
    caption = f"Point {point}. " * (len(tables.front) > 1) + caption
    names = ", ".join(style.phrase(name) for name, _ in unchanged)
    return Plot(figure, vintages, caption + f" Existing and unchanged: {names}." * bool(names))


def _published_sizes(
    tables: Tables, point: int, stages: int, style: Style
) -> dict[str, list[float]]:
    """The published sizes at ``point`` that have one value per stage, by technology."""
    sizes = theirs.sizes if (theirs := published_by_point(tables, style).get(point)) else {}
    return {n: row for n, row in sizes.items() if isinstance(row, list) and len(row) == stages}


def _stacks(
    vintages: pd.DataFrame, sizes: pd.DataFrame, theirs: dict[str, list[float]], years: list[int]
) -> dict[tuple[str, str], pd.DataFrame]:
    """A table of sizes by stage and vintage, for each technology built here or in ``theirs``."""
    least, stacks = NEAR_ZERO * sizes.groupby("unit")["size"].max(), {}
    for name, unit in sizes[["technology", "unit"]].drop_duplicates().to_numpy():
        rows = vintages[(vintages["technology"] == name) & (vintages["unit"] == unit)]
        rows = rows.sort_values(["existing", "build_year"], ascending=[False, True])
        if rows["size"].max() > least[unit]:
            built = ("Built in " + rows["build_year"].astype(str)).mask(rows["existing"], _EXISTING)
            table = rows.pivot_table("size", "year", built, "sum", sort=False)
            stacks[name, unit] = table.reindex(years).fillna(0)
        elif max(theirs.get(name, [0])) > 0:
            stacks[name, unit] = pd.DataFrame(index=years)
    return stacks
