"""Scenarios side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.tables import Tables
from hubfront.report.style import COLOURS, FAINT, INK, Plot, Style, new_figure
from hubfront.study.variants import BASE

_MARKS = "osD^vPX<>"


def totals_of(tables: Tables) -> pd.DataFrame:
    return tables.totals.pivot_table("value", "point", "account", "sum", sort=False)


def plot_fronts(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """After Finke and Bertsch's Fig. 6. Each scenario is placed by the base study's objectives."""
    if len(scenarios) < 2 or len(style.study.objectives) < 2:
        return None
    y, x = style.study.objectives[:2]
    fronts = {name: totals_of(t).reindex(columns=[y, x]).dropna() for name, t in scenarios.items()}
    figure = new_figure(7, 4.1)
    axes, few = figure.subplots(), len(fronts) <= 2 * len(COLOURS)
    for number, (name, front) in enumerate(fronts.items()):
        look: Any = {"color": FAINT, "lw": 0.6, "marker": ".", "ms": 2}
        if few or name == BASE:
            colour = COLOURS[number % len(COLOURS)]
            look = {
                "color": colour,
                "label": name,
                "marker": _MARKS[number % len(_MARKS)],
                "zorder": 3,
            }
            look |= {
                "ms": 4 if len(front) > 1 else 8,
                "lw": 1,
                "mfc": "white" if number >= len(COLOURS) else colour,
            }
        axes.plot(
            front[x],
            front[y],
            ls="-" if len(front) > 1 and len(style.study.objectives) == 2 else "",
            **look,
        )
    table = pd.concat(fronts, names=["scenario"]).reset_index()
    style.label_account(axes.xaxis, x, table[x])
    style.label_account(axes.yaxis, y, table[y])
    figure.legend(loc="outside right center")
    return Plot(figure, table, "The fronts of all scenarios. Lines only guide the eye.")


def plot_grid(
    label: str, cells: Mapping[str, dict[str, Any]], scenarios: Mapping[str, Tables], style: Style
) -> Plot | None:
    """The least first objective against the first key of a grid, with a line for all the others."""
    first = style.study.objectives[0]
    table = pd.DataFrame(cells.values(), list(cells)).map(_plain).rename_axis("scenario")
    x, *others = table.columns
    table[first] = [
        totals_of(scenarios[name]).reindex(columns=[first]).iloc[0, 0] for name in cells
    ]
    if table[first].isna().all():
        return None
    lines = list(table.groupby(others, sort=False)) if others else [((), table)]
    figure = new_figure(6.8, 4)
    axes, numeric = figure.subplots(), pd.api.types.is_numeric_dtype(table[x])
    for number, (values, rows) in enumerate(lines):
        look: Any = {"color": FAINT, "lw": 0.5}
        if len(lines) <= len(COLOURS):
            look = {"color": COLOURS[number] if others else INK, "marker": _MARKS[number], "ms": 4}
            look["label"] = ", ".join(map(str, values))
        rows = rows.sort_values(x) if numeric else rows.astype({x: str})
        axes.plot(rows[x], rows[first], **look)
    axes.set_xlabel(x)
    style.label_account(axes.yaxis, first, table[first])
    if others and len(lines) <= len(COLOURS):
        figure.legend(loc="outside upper center", title=", ".join(others), ncols=min(len(lines), 5))
    return Plot(figure, table.reset_index(), f"Point 0 of each scenario of the grid {label}.")


def _plain(value: Any) -> Any:
    if isinstance(value, dict) and list(value) == ["scale"]:
        return f"× {value['scale']}"
    return value if np.isscalar(value) else "none" if value is None else str(value)[:30]
