"""The designs along a front: their totals, their published values, and an axis for their bars."""

import math
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.summary.wording import readable, typeset
from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.named_points import point_of
from hubfront.report.figures.notes import note
from hubfront.report.figures.style import POINT_AXIS, Style, point_axis
from hubfront.study.schema.figures import NamedDesign, Published


def second_objective(tables: Tables, style: Style) -> pd.Series | None:
    """The second objective by point, as an x axis that says more than the points' numbers.

    None unless the front has two objectives and several points.
    """
    names = style.study.objectives
    return tables.front[names[1]] if len(names) == 2 and len(tables.front) > 1 else None


def jumps(tables: Tables) -> dict[int, str]:
    """The technology that is built at each jump of the front, by the point after the jump."""
    table = tables.tradeoffs
    return {} if table is None else table.set_index("point")["jump"].dropna().to_dict()


def split_at_jumps(values: Any, tables: Tables) -> np.ndarray:
    """One value per point, with NaN inserted at each jump so that a plotted line breaks there."""
    return np.insert(np.asarray(values, dtype=float), list(jumps(tables)), np.nan)


def named_designs(style: Style, scenario: str | None = None) -> dict[str, NamedDesign]:
    """The entries of `figures.designs` that belong to a scenario, by default that of ``style``."""
    designs = style.study.figures.designs.items()
    return {name: d for name, d in designs if d.scenario == (scenario or style.scenario)}


def published_by_point(tables: Tables, style: Style) -> dict[int, Published]:
    """The published values of the scenario's named designs, by point."""
    points = ((point_of(d, tables), d.published) for d in named_designs(style).values())
    return {point: values for point, values in points if point is not None}


def totals_at(design: NamedDesign, tables: Tables) -> pd.Series | None:
    """A named design's total of each account, or None if the tables lack the design."""
    if design.reference and tables.references is not None:
        rows = tables.references[tables.references["reference"] == design.reference]
        return rows.set_index("objective")["value"] if len(rows) else None
    if (point := point_of(design, tables)) is None:
        return None
    totals = tables.totals[tables.totals["point"] == point].set_index("account")["value"]
    objectives = tables.front.loc[point, "point":"status"].iloc[1:-1]
    return objectives.astype(float).combine_first(totals)


def tick_labels(values: Any) -> list[str]:
    """Tick labels with equal decimals: three digits of the largest value, and two of the range."""
    values = np.asarray(values, dtype=float)
    scale = min(abs(values).max() / 100, (np.ptp(values) or np.inf) / 10) or 1
    decimals = min(max(-math.floor(math.log10(scale)), 0), 6)
    return [f"{round(v, decimals) + 0.0:.{decimals}f}".replace("-", "−") for v in values]


def design_axis(axes: Any, tables: Tables, style: Style, tops: Any, most: int = 20) -> None:
    """Set up the x axis for a bar per point, running the same way as in the figure of the front.

    Named designs are labelled above their bars, whose heights are ``tops``.
    """
    values, named = second_objective(tables, style), style.named(tables)
    point_axis(axes, len(tables.front), most)
    axes.set_xlabel(POINT_AXIS)
    if len(tables.front) == 1:
        axes.set(xlabel=style.label(style.scenario), xticks=[])
    elif values is not None:
        divisor, unit = readable(style.study.unit_of(str(values.name)), values)
        ticks, title = list(map(int, axes.get_xticks())), style.label(str(values.name))
        labels = tick_labels(values[ticks] / divisor)
        title += f" ({typeset(unit)})"
        if values.min() > -1e-6 * values.max():
            shares = (100 * values[ticks] / values.max()).abs()
            labels = [f"{label}\n{share:.0f}" for label, share in zip(labels, shares, strict=True)]
            title += ", and below in % of the most"
        axes.set_xticks(ticks, labels)
        axes.set_xlabel(title)
        axes.invert_xaxis()
    if named:
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.06 * (high - low))
    for point, name in named.items():
        note(axes, name, (point, tops[point] + 0.01 * (high - low)), above=True)
