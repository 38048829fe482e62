"""The scenarios of a grid, against the keys that it varies."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across.designs import totals_of
from hubfront.report.figures.style import (
    COLOURS,
    FAINT,
    MEDIUM,
    Plot,
    Style,
    line_look,
    new_figure,
)

# One grid: for each of its scenarios, the values of the varied keys.
Cells = Mapping[str, dict[str, Any]]
# All grids, by label.
Grids = Mapping[str, Cells]
# The parts of a key that its label leaves out.
_OMITTED_PARTS = {"technologies", "series", "economics", "limits", "cost", "*", "**"}
_WORDS = {"invest": "investment", "fixed_om": "upkeep", "buy": "buying", "sell": "selling"}


def plot_grid(
    label: str, cells: Cells, scenarios: Mapping[str, Tables], style: Style
) -> Plot | None:
    """The least first objective against a grid's first key, a line per setting of the others."""
    first = style.study.objectives[0]
    table = pd.DataFrame(cells.values(), list(cells)).map(_as_scalar).rename_axis("scenario")
    x, *others = table.columns
    table[first] = [totals_of(scenarios[name], [first])[0, 0] for name in cells]
    if table[first].isna().all():
        return None
    lines = list(table.groupby(others, sort=False)) if others else [((), table)]
    figure = new_figure(MEDIUM, 3)
    axes, numeric = figure.subplots(), pd.api.types.is_numeric_dtype(table[x])
    for number, (values, rows) in enumerate(lines):
        look: Any = {"color": FAINT, "lw": 0.5, "marker": ".", "ms": 2}
        if len(lines) <= len(COLOURS):
            look = line_look(number) | {"label": ", ".join(_value_label(v, style) for v in values)}
        rows = rows.sort_values(x) if numeric else rows
        axes.plot(
            rows[x] if numeric else [_value_label(v, style) for v in rows[x]], rows[first], **look
        )
    axes.set_xlabel(key_label(x, style))
    style.label_account(axes.yaxis, first, table[first])
    if others and len(lines) <= len(COLOURS):
        title = ",\n".join(key_label(key, style) for key in others)
        figure.legend(loc="outside right center", title=title, alignment="left")
    caption = f"The least {style.phrase(first)} in each scenario of the grid {style.label(label)}."
    return Plot(figure, table.reset_index(), caption)


def key_label(key: str, style: Style) -> str:
    """A study key's display name: `technologies.grid.buy.price` is "Grid buying price"."""
    labels = style.study.figures.labels
    parts = [_WORDS.get(part, part) for part in key.split(".") if part not in _OMITTED_PARTS]
    if key in labels or "." not in key or not parts:
        return style.label(key)
    return " ".join([style.label(parts[0]), *map(style.phrase, parts[1:])])


def _as_scalar(value: Any) -> Any:
    """A key's value as a scalar that a table can hold and group by."""
    if isinstance(value, dict) and list(value) == ["scale"]:
        return f"× {value['scale']}"
    return value if np.isscalar(value) else "none" if value is None else str(value)[:30]


def _value_label(value: Any, style: Style) -> str:
    return f"{value:.6g}" if isinstance(value, float) else style.label(value)
