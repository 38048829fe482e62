"""What each stage costs, and what makes up its running cost. After Bornemann's Fig. A.2."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from hubfront.assess.tables.front import Tables
from hubfront.model.running import CAPITAL
from hubfront.report.figures.across.pathway.stages import STAGE_AXIS, stage_ticks
from hubfront.report.figures.palette import ink_on
from hubfront.report.figures.style import FULL, INK, Plot, Style, label_axis, legend, new_figure

_RUNNING = "Running"
_KINDS = dict.fromkeys(CAPITAL, "Investment") | {"fixed_om": "Upkeep"}
_GREYS = {"Investment": "#4D4D4D", "Upkeep": "#999999", _RUNNING: "#DDDDDD"}
_ITEMS = {"purchases": "bought", "sales": "sold", "variable": "in use", "starts": "starts"}
_HATCHES = {"sales": "/////", "variable": "....", "starts": "xxxx"}
_MOST_SCENARIOS = 6
# The most parts of the running cost that are drawn, each a technology's item.
_MOST_PARTS = 12


def plot_stage_costs(scenarios: Mapping[str, Tables], style: Style, point: int = 0) -> Plot | None:
    """The costs by stage, with two panels per scenario: all costs, and the running costs."""
    staged = {n: t.costs[t.costs["point"] == point] for n, t in scenarios.items()}
    staged = {
        name: costs for name, costs in staged.items() if "year" in costs and costs["value"].any()
    }
    if not 0 < len(staged) <= _MOST_SCENARIOS:
        return None
    table = style.grouped(pd.concat(staged, names=["scenario"]).reset_index("scenario"))
    table["kind"] = table["item"].map(_KINDS).fillna(_RUNNING)
    keys = ["scenario", "year", "kind", "technology", "item", "unit"]
    table = table.groupby(keys, sort=False, as_index=False)["value"].sum()
    years, running = sorted(table["year"].unique()), table[table["kind"] == _RUNNING]
    reach = running["value"].abs().groupby([running["technology"], running["item"]]).max()
    seen = reach[reach > 2e-3 * reach.max()].nlargest(_MOST_PARTS).index
    figure = new_figure(FULL, (2.3 if len(staged) < 3 else 1.5) * len(staged) + 0.4)
    grid = figure.subplots(len(staged), 1 + bool(len(seen)), sharey="col", squeeze=False)
    for axes in grid.ravel():
        axes.use_sticky_edges = False
    kinds: dict[str, Any] = {}
    parts: dict[str, Any] = {}
    for (left, *right), (name, costs) in zip(
        grid, table.groupby("scenario", sort=False), strict=True
    ):
        whose = f"{style.label(name)}: " if len(scenarios) > 1 else ""
        sums = costs.pivot_table("value", "year", "kind", "sum").reindex(years).fillna(0)
        looks = {kind: {"color": grey, "label": kind} for kind, grey in _GREYS.items()}
        kinds |= _stack(left, sums, looks)
        left.set_title(f"{whose}all costs" if whose else "All costs")
        for axes in right:
            costs = costs[costs["kind"] == _RUNNING].groupby(["technology", "item", "year"])[
                "value"
            ]
            sums = costs.sum().unstack("year").reindex(columns=years).T.fillna(0)
            parts |= _stack(axes, sums, {key: _look(key[0], key[1], style) for key in seen})
            axes.set_title(f"{whose}running costs" if whose else "Running costs")
    for axes in grid.ravel():
        stage_ticks(axes, years, room=8)
        label_axis(axes.yaxis, "In the stage", style.study.unit_of("cost"), axes.get_ylim())
    figure.supxlabel(STAGE_AXIS)
    total = kinds.pop("Total")
    legend(figure, kinds | parts | {"Total": total})
    caption = "The cost of each stage, over all its years. Earnings are below zero."
    return Plot(figure, table, f"Point {point}. " * bool(point) + caption)


def _look(technology: str, item: str, style: Style) -> dict[str, Any]:
    colour, label = style.colour(technology), f"{style.label(technology)}, {_ITEMS.get(item, item)}"
    return {
        "color": colour,
        "label": label,
        "hatch": _HATCHES.get(item),
        "hatchcolor": ink_on(colour),
    }


def _stack(axes: Any, sums: pd.DataFrame, looks: Mapping[Any, dict[str, Any]]) -> dict[str, Any]:
    """Stack the columns in ``looks``, and mark the total of all. Returns the handles by label."""
    at, handles = range(len(sums)), {}
    above, below = pd.Series(0.0, sums.index), pd.Series(0.0, sums.index)
    for key, look in looks.items():
        if key in sums and (values := sums[key]).any():
            bottom = above.where(values >= 0, below)
            handles[look["label"]] = axes.bar(at, values, 0.7, bottom, ec="white", lw=0.3, **look)
            above, below = above + values.clip(lower=0), below + values.clip(upper=0)
    (total,) = axes.plot(at, sums.sum(axis=1), "D", color="white", mec=INK, ms=4, mew=0.7)
    axes.axhline(0, color=INK, linewidth=0.6)
    return handles | {"Total": total}
