"""The designs of a front: their totals, what was published of them, and an axis for their bars."""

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


def later(tables: Tables, style: Style) -> pd.Series | None:
    """The second of two objectives, which tells a reader more than a point's number."""
    names = style.study.objectives
    return tables.front[names[1]] if len(names) == 2 and len(tables.front) > 1 else None


def jumps(tables: Tables) -> dict[int, str]:
    """The points before which the front breaks off, and what is built there."""
    table = tables.tradeoffs
    return {} if table is None else table.set_index("point")["jump"].dropna().to_dict()


def broken(values: Any, tables: Tables) -> np.ndarray:
    """A value per point, for a line that breaks off where the front does."""
    return np.insert(np.asarray(values, dtype=float), list(jumps(tables)), np.nan)


def own_designs(style: Style, scenario: str | None = None) -> dict[str, NamedDesign]:
    designs = style.study.figures.designs.items()
    return {name: d for name, d in designs if d.scenario == (scenario or style.scenario)}


def published(tables: Tables, style: Style) -> dict[int, Published]:
    """By point."""
    points = ((point_of(d, tables), d.published) for d in own_designs(style).values())
    return {point: own for point, own in points if point is not None}


def totals_at(design: NamedDesign, tables: Tables) -> pd.Series | None:
    """By account. None if the tables lack that design."""
    if design.reference and tables.references is not None:
        rows = tables.references[tables.references["reference"] == design.reference]
        return rows.set_index("objective")["value"] if len(rows) else None
    if (point := point_of(design, tables)) is None:
        return None
    totals = tables.totals[tables.totals["point"] == point].set_index("account")["value"]
    objectives = tables.front.loc[point, "point":"status"].iloc[1:-1]
    return objectives.astype(float).combine_first(totals)


def short(values: Any) -> list[str]:
    """With the same decimals: enough for three digits of the largest, and two of their range."""
    values = np.asarray(values, dtype=float)
    scale = min(abs(values).max() / 100, (np.ptp(values) or np.inf) / 10) or 1
    decimals = min(max(-math.floor(math.log10(scale)), 0), 6)
    return [f"{round(v, decimals) + 0.0:.{decimals}f}".replace("-", "−") for v in values]


def design_axis(axes: Any, tables: Tables, style: Style, tops: Any, most: int = 20) -> None:
    """For a bar per point, as high as ``tops``. It runs the same way as that of the front."""
    values, named = later(tables, style), style.named(tables)
    point_axis(axes, len(tables.front), most)
    axes.set_xlabel(POINT_AXIS)
    if len(tables.front) == 1:
        axes.set(xlabel=style.label(style.scenario), xticks=[])
    elif values is not None:
        divisor, unit = readable(style.study.unit_of(str(values.name)), values)
        ticks, title = list(map(int, axes.get_xticks())), style.label(str(values.name))
        labels = short(values[ticks] / divisor)
        title += f" ({typeset(unit)})"
        if values.min() > -1e-6 * values.max():
            shares = (100 * values[ticks] / values.max()).abs()
            labels = [f"{own}\n{share:.0f}" for own, share in zip(labels, shares, strict=True)]
            title += ", and below in % of the most"
        axes.set_xticks(ticks, labels)
        axes.set_xlabel(title)
        axes.invert_xaxis()
    if named:
        low, high = axes.get_ylim()
        axes.set_ylim(low, high + 0.06 * (high - low))
    for point, name in named.items():
        note(axes, name, (point, tops[point] + 0.01 * (high - low)), above=True)
