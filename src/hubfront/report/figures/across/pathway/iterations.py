"""Each reduced model's total, beside its design's verified total. After Bornemann's Fig. 9."""

import math
import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across.pathway.bounds import bound_records
from hubfront.report.figures.style import (
    ACCENT,
    FULL,
    INK,
    Plot,
    Style,
    legend,
    new_figure,
)

_MOST_SCENARIOS = 12


def plot_iterations(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """A panel per scenario, with the reduced models in the order of solving."""
    tables = {name: _iterations(results) for name, results in scenarios.items()}
    found = {name: table for name, table in tables.items() if table is not None}
    if not 0 < len(found) <= _MOST_SCENARIOS:
        return None
    rows = math.ceil(len(found) / 3)
    columns = math.ceil(len(found) / rows)
    figure = new_figure(FULL * columns / 3 + 1, 2.2 * rows + 0.3)
    for number, (name, table) in enumerate(found.items(), start=1):
        axes = figure.add_subplot(rows, columns, number)
        _draw(axes, table, scenarios[name].front[style.study.objectives[0]].iloc[0])
        axes.set_title(style.label(name))
        style.label_account(axes.yaxis, style.study.objectives[0], axes.get_ylim())
    legend(figure)
    caption = (
        "The total of each reduced model, and of its design once verified on every step. Above"
        " them is the reduced model's error, as a share of the verified total."
    )
    return Plot(figure, pd.concat(found, names=["scenario"]).reset_index("scenario"), caption)


def _iterations(tables: Tables) -> pd.DataFrame | None:
    """A row per reduced model, in the order in which they were solved."""
    if (records := bound_records(tables, 0)) is None or not (records["kind"] == "reduced").any():
        return None
    table = records[records["kind"] == "reduced"].drop_duplicates("source", keep="last")
    table = table[["source", "seconds", "value"]].rename(columns={"value": "reduced"})
    best = records[records["kind"] == "upper"].groupby("source")["value"].min()
    table["verified"] = table["source"].map(best)
    size = table["verified"].abs().where(table["verified"] != 0)
    return table.assign(error=100 * (table["reduced"] - table["verified"]) / size)


def _draw(axes: Any, table: pd.DataFrame, best: float) -> None:
    at = np.arange(len(table))
    axes.vlines(at, table["reduced"], table["verified"], color="#BBBBBB", lw=1.2)
    axes.plot(at, table["reduced"], "o", mfc="white", mec=INK, ms=4.5, label="Reduced model")
    axes.plot(at, table["verified"], "s", color=ACCENT, ms=4.5, label="Verified on every step")
    axes.axhline(best, color=INK, lw=0.8, ls="--", label="Best pathway")
    look = {"textcoords": "offset points", "ha": "center", "va": "bottom", "size": 6.5}
    for place, row in enumerate(table.itertuples()):
        text = "Not\nverified" if np.isnan(row.verified) else f"{row.error:+.0f} %"
        top = np.nanmax([row.reduced, row.verified, best])
        axes.annotate(text.replace("-", "−"), (place, top), (0, 4), **look)
    # "5 typical days" is a tick of 5 on an axis of typical days.
    parts = table["source"].str.extract(r"^(\d+) (.+)$")
    if parts[0].notna().all() and parts[1].nunique() == 1:
        axes.set_xticks(at, parts[0])
        axes.set_xlabel(parts[1].iloc[0].capitalize())
    else:
        axes.set_xticks(at, [textwrap.fill(name, 9) for name in table["source"]])
    axes.set_xlim(-0.6, len(table) - 0.4)
    axes.margins(y=0.2)
    axes.grid(axis="x", visible=False)
