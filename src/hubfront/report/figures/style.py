"""What all figures share: fonts, colours, markers and units."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from hubfront.assess.summary import wording
from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.named_points import point_of
from hubfront.report.figures.bar_series import BarSeries
from hubfront.report.figures.fonts import FAMILY
from hubfront.report.figures.palette import COLOURS, colours_of, ink_on
from hubfront.report.figures.saving import FULL, MEDIUM, SINGLE, WIDTHS
from hubfront.report.figures.saving import Plot as Plot
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.study import Study

# Patterns tell technologies apart in grey, and where there are too many for colour alone.
_HATCHES = ("", "/////", "....", "\\\\\\\\\\", "xxxx")
_MARKS = "osD^vP<>h"
POINT_AXIS = "Point of the front"
# A size, flow or level below this share of the largest is solver noise, and is not drawn.
NEAR_ZERO = 1e-4
INK, ACCENT, WARM, FAINT = "#222222", "#332288", "#AA3344", "#888888"
# The marker for values published by another source.
PUBLISHED: Any = {"marker": "X", "ms": 7, "mfc": "black", "mec": "white", "mew": 0.6, "ls": ""}

RC: Any = {
    "font.family": FAMILY,
    "font.size": 8,
    "figure.labelsize": 8,
    "axes.titlesize": 8,
    "axes.titlelocation": "left",
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    **{f"{axis}tick.labelsize": 7 for axis in "xy"},
    **{f"{axis}tick.major.width": 0.6 for axis in "xy"},
    **{f"{axis}tick.major.size": 2.5 for axis in "xy"},
    "grid.color": "#e8e8e8",
    "grid.linewidth": 0.5,
    "lines.linewidth": 1.2,
    "legend.frameon": False,
    "legend.fontsize": 7,
    "legend.title_fontsize": 7,
    "legend.columnspacing": 1.4,
    "legend.handletextpad": 0.5,
    "hatch.linewidth": 0.4,
    "text.parse_math": False,  # names and currencies are text, with or without a $
}

# Draws one figure, independently of all others. Returns None if there is nothing to show.
Draw = Callable[[], Plot | None]
# Figures by their file stems. Listing them draws nothing.
Plots = Iterator[tuple[str, Draw]]


def save_figure(draw: Draw, folder: Path, stem: str) -> str | None:
    """Write a figure's PNG, PDF and CSV. Returns its caption, or None with nothing to show."""
    with mpl.rc_context(RC):
        if (plot := draw()) is None:
            return None
        plot.save(folder, stem)
    return plot.caption


@dataclass(frozen=True)
class Style:
    """The labels and colours of a study's figures."""

    study: Study
    technologies: Sequence[str]
    """The names to colour, in the order in which they take the palette's colours."""
    scenario: str = BASE

    def label(self, name: str) -> str:
        """The display name of a technology, group, carrier, series, account or scenario."""
        return wording.label(str(name), self.study.figures.labels)

    def phrase(self, name: str) -> str:
        """The display name as it is written within a sentence."""
        return wording.phrase(str(name), self.study.figures.labels)

    def published(self, axes: Any, x: Any, y: Any, **look: Any) -> Any:
        """Mark values published by another source. Returns the handle for a legend."""
        usual = PUBLISHED | {"label": self.study.figures.source, "zorder": 5, "clip_on": False}
        return axes.plot(x, y, **usual | look)[0]

    def named(self, tables: Tables, scenario: str | None = None) -> dict[int, str]:
        """The names that `figures.designs` gives to a scenario's points, by point."""
        wanted, designs = scenario or self.scenario, self.study.figures.designs
        points = {name: point_of(d, tables) for name, d in designs.items() if d.scenario == wanted}
        return {point: name for name, point in points.items() if point is not None}

    def grouped(self, table: pd.DataFrame) -> pd.DataFrame:
        """``table`` with each technology renamed to its group. Rows are not summed."""
        return table.assign(technology=table["technology"].map(self.study.figures.group_of))

    @cached_property
    def _colours(self) -> dict[str, str]:
        settings = self.study.figures
        names = dict.fromkeys(map(settings.group_of, self.technologies))
        return colours_of(list(names), settings.colours)

    def _name(self, technology: str) -> str:
        """The name whose colour a technology takes. A store's power size takes the store's."""
        if technology in self._colours:
            return technology
        return self.study.figures.group_of(technology).partition(".")[0]

    def colour(self, technology: str) -> str:
        name = self._name(technology)
        return self._colours.get(name) or self.study.figures.colours.get(name, FAINT)

    def fill(self, technology: str) -> dict[str, Any]:
        """Matplotlib's keywords for a technology's bars and areas: its colour and hatching."""
        number = [*self._colours, self._name(technology)].index(self._name(technology))
        colour = self.colour(technology)
        return {
            "facecolor": colour,
            "edgecolor": "white",
            "linewidth": 0.3,
            "hatch": _HATCHES[number // len(COLOURS) % len(_HATCHES)],
            "hatchcolor": ink_on(colour),
        }

    def label_account(self, axis: Any, account: str, values: Any) -> None:
        """Label an axis with an account's name, and with a unit that suits ``values``."""
        label_axis(axis, self.label(account), self.study.unit_of(account), values)


def line_look(number: int) -> dict[str, Any]:
    """Line keywords for one of several scenarios or designs. Markers tell them apart in grey."""
    colour = COLOURS[number % len(COLOURS)]
    face = "white" if number >= len(COLOURS) else colour
    return {"color": colour, "marker": _MARKS[number % len(_MARKS)], "mfc": face, "ms": 4, "lw": 1}


def new_figure(width: float, height: float) -> Figure:
    """An empty figure, with ``width`` in inches rounded to the nearest of SINGLE, MEDIUM, FULL."""
    width = min(WIDTHS, key=lambda standard: abs(standard - width))
    return Figure(figsize=(width, height), layout="constrained")


def panels(count: int, extra: float = 0.5) -> tuple[Figure, list[Any]]:
    """A figure and ``count`` panels, up to four to a row, with ``extra`` inches of height added."""
    rows = math.ceil(count / 4)
    columns = math.ceil(count / rows)
    width = {1: SINGLE, 2: MEDIUM}.get(columns, FULL)
    figure = new_figure(width, (1.4 if rows > 1 else 1.7) * rows + extra)
    return figure, [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def legend(figure: Figure, entries: dict[str, Any] | None = None, side: str = "upper") -> None:
    """Add a legend above or below all panels, in as many columns as fit. The figure grows taller.

    ``entries`` are handles by label. The default is every labelled artist, each label once.
    """
    if entries is None:
        pairs = (zip(*axes.get_legend_handles_labels(), strict=True) for axes in figure.axes)
        entries = {label: handle for of_axes in pairs for handle, label in of_axes}
    if not entries:
        return
    # Each entry's width in inches. East Asian letters are twice as wide.
    widths = [0.47 + 0.056 * sum(1 + (c >= "\u2e80") for c in label) for label in entries]
    for rows in range(1, len(widths) + 1):
        columns = np.array_split(widths, math.ceil(len(widths) / rows))
        if sum(map(max, columns)) <= figure.get_figwidth():
            break
    place: Any = f"outside {side} center"
    figure.legend(entries.values(), entries, loc=place, ncols=len(columns))
    figure.set_figheight(figure.get_figheight() + 0.15 * rows)


def stack_bars(axes: Any, table: pd.DataFrame, style: Style) -> list[Any]:
    """Draw a stacked bar per row, negative parts below zero. Returns a handle per column."""
    above, below, bars = np.zeros(len(table)), np.zeros(len(table)), []
    for name, values in zip(table, table.to_numpy(float).T, strict=True):
        bottom = np.where(values >= 0, above, below)
        look = style.fill(name) | {"label": style.label(name)}
        bars.append(BarSeries(bottom, values, **look).add_to(axes))
        above, below = above + values.clip(min=0), below + values.clip(max=0)
    axes.autoscale_view()
    return bars


def point_axis(axes: Any, count: int, most: int = 12) -> None:
    """Set up an x axis for ``count`` bars, with up to ``most`` ticks. A lone bar stays narrow."""
    every = math.ceil(count / most)
    spare = max(3 - count, 0) / 2 + 0.6
    axes.set(xticks=range(0, count, every), xlim=(-spare, count - 1 + spare))
    axes.grid(axis="x", visible=False)


def label_axis(axis: Any, title: str, unit: str, values: Any) -> None:
    """Label an axis, and scale its unit and tick labels so that ``values`` are short numbers."""
    divisor, unit = wording.readable(unit, values)
    unit = wording.typeset(unit)
    axis.set_major_formatter(
        FuncFormatter(lambda value, _: f"{value / divisor:.6g}".replace("-", "−"))
    )
    axis.set_label_text(f"{title} ({unit})" if title and unit else title or unit)
