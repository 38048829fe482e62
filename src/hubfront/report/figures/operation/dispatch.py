"""The balance of each carrier in the week of highest demand, and in the mean week."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.operation.flows import powers
from hubfront.report.figures.operation.nodes import family, representative
from hubfront.report.figures.operation.time_series import (
    MOST_PANELS,
    DesignOperation,
    dashed_look,
    date_axis,
    date_numbers,
    shared_scale,
    summed,
)
from hubfront.report.figures.style import FULL, INK, NEAR_ZERO, Plot, Style, label_axis, new_figure
from hubfront.study.pathways.vintages import asset_of

_WEEK = 168  # hours
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")


def plot_dispatch(operation: DesignOperation, style: Style) -> Plot | None:
    """Each carrier's supply and use in the week of highest demand."""
    time, study = operation.operated.design.time, style.study
    flows = powers(operation.operated).iloc[time.step[time.sample == 0]]
    step = pd.Timedelta(hours=time.step_hours).round("s")
    demand = flows.loc[:, flows.columns.get_level_values("flow") == "demand"].sum(axis=1)
    length = min(pd.Timedelta(hours=_WEEK) // step, len(flows))
    weekly = demand.rolling(length).sum()
    end = int(np.nanargmax((weekly / (weekly.max() or 1)).round(9))) + 1
    stamps = time.actual.index[end - length : end]
    week = flows.iloc[end - length : end].set_axis(stamps.rename("time"))
    week = _balances(week.rename(columns=study.figures.group_of, level="technology"))
    if week.empty:
        return None
    edges = stamps.append(stamps[-1:] + step).tz_convert(study.time.timezone)
    # Evenly spaced, since the clock may be put back within the week.
    along = date_numbers(edges[:1]) + np.arange(len(edges)) * time.step_hours / 24
    panels = _draw(week, along, style)
    date_axis(panels[-1], edges)
    panels[-1].set(xlim=along[[0, -1]], xlabel=f"Time ({study.time.timezone})")
    what = f"{operation.name}, in the week of highest demand{operation.when}"
    return Plot(
        panels[0].figure, _week_table(week, style), f"{what}: supply above zero, use below."
    )


def plot_mean_week(operation: DesignOperation, style: Style) -> Plot | None:
    """Each carrier's supply and use in the mean week, and store levels (Bornemann's Fig. A.3)."""
    if operation.days < 28:
        return None
    stamps, step = operation.flows.index, operation.operated.design.time.step_hours
    hours = 24 * stamps.dayofweek + stamps.hour + stamps.minute / 60
    slot = pd.Index(step * np.floor(hours / step + 1e-6), name="hour_of_week")
    week = _balances(_net_lines(operation.flows.groupby(slot).mean()))
    if week.empty:
        return None
    filled = _state_of_charge(operation).groupby(slot).mean()
    edges = np.append(week.index, _WEEK)
    panels = _draw(week, edges, style, spare_panel=not filled.empty)
    data = _week_table(week, style)
    if not filled.empty:
        for number, (store, share) in enumerate(filled.items()):
            look = dashed_look(number) | {"color": style.colour(representative(store, style.study))}
            # A level is that at the end of its step, and the week is cyclic.
            panels[-1].plot(edges, [share.iloc[-1], *share], label=style.label(store), **look)
        panels[-1].set(title="Stores", ylabel="State of charge (%)", ylim=(0, 100))
        _panel_legend(panels[-1], *panels[-1].get_legend_handles_labels())
        data = pd.concat([data, filled.stack().rename("state_of_charge").reset_index()])
    panels[-1].set_xticks(range(0, _WEEK + 1, 24), [""] * 8)
    panels[-1].set_xticks(range(12, _WEEK, 24), _DAYS, minor=True)
    panels[-1].set(xlim=(0, _WEEK), xlabel=f"Day of the week ({style.study.time.timezone})")
    caption = f"{operation.name}, in the mean week{operation.when}: supply above zero, use below."
    return Plot(panels[0].figure, data, caption)


def _net_lines(flows: pd.DataFrame) -> pd.DataFrame:
    """``flows`` with a line's deliveries as negative use, so that its net use is its loss."""
    labels = flows.columns.to_frame()
    arrives = labels["flow"].isin(["delivered", "delivered_back"]).to_numpy()
    labels["direction"] = labels["direction"].mask(arrives, "use")
    return (flows * np.where(arrives, -1, 1)).set_axis(pd.MultiIndex.from_frame(labels), axis=1)


def _state_of_charge(operation: DesignOperation) -> pd.DataFrame:
    """Each store's level, in % of its size."""
    sizes = defaultdict[str, float](float)
    for unit in operation.operated.design.levels:
        sizes[family(asset_of(unit), operation.study)] += operation.operated.design.sizes[unit]
    stores = [name for name in operation.levels if sizes[name]][:MOST_PANELS]
    return 100 * operation.levels[stores] / [sizes[name] for name in stores]


def _balances(flows: pd.DataFrame) -> pd.DataFrame:
    """Flows by carrier, technology and direction, with use negative and near-zero ones dropped."""
    labels = flows.columns.to_frame()
    demanded = labels.loc[labels["flow"] == "demand", "carrier"]
    flows = summed(flows, "carrier", "technology", "direction")
    # A carrier that is demanded counts, however small it is beside the others.
    peaks = flows.max()
    largest = peaks.groupby(level="carrier").transform("max")
    largest = largest.where(peaks.index.isin(demanded, level="carrier"), peaks.max())
    flows = flows.loc[:, peaks > NEAR_ZERO * largest]
    return flows * np.where(flows.columns.get_level_values("direction") == "use", -1, 1)


def _week_table(week: pd.DataFrame, style: Style) -> pd.DataFrame:
    data = week.stack(week.columns.names).rename("power").reset_index()
    return data.drop(columns="direction").assign(unit=style.study.units.power)


def _draw(
    week: pd.DataFrame, edges: np.ndarray, style: Style, spare_panel: bool = False
) -> list[Any]:
    """Draw a panel per carrier and return the panels. ``spare_panel`` adds an empty one below."""
    # Carriers with the most users first: a pipe from one unit to the next shows little.
    users = week.columns.get_level_values("carrier").value_counts()
    carriers = users.index[:MOST_PANELS]
    carriers = carriers[(users[carriers] > 2) | (np.arange(len(carriers)) < 3)]
    peaks = week.clip(lower=0).T.groupby("carrier").sum().max(axis=1)
    count = len(carriers) + spare_panel
    figure = new_figure(FULL, min(1.45, 1.3 * 6 / count) * count + 0.5 + 0.5 * (count == 1))
    panels = list(figure.subplots(count, sharex=True, squeeze=False)[:, 0])
    for axes, carrier in zip(panels, carriers, strict=False):
        _stack(axes, edges, week[carrier], style)
        axes.set_title(style.label(carrier))
        scale = shared_scale(peaks[carrier], peaks.max())
        label_axis(axes.yaxis, "Power", style.study.units.power, scale)
    figure.align_ylabels()
    return panels


def _stack(axes: Any, edges: np.ndarray, flows: pd.DataFrame, style: Style) -> None:
    """Stack supply above zero and use below. The steadiest flows lie next to zero, to stay flat."""
    tops, handles = dict.fromkeys(("supply", "use"), np.zeros(len(flows))), {}
    unsteady = (flows.std(ddof=0) / flows.mean().abs()).round(6).sort_values(kind="stable")
    for (name, way), power in flows[unsteady.index].items():
        base, tops[way] = tops[way], tops[way] + power.to_numpy()
        fill = style.fill(representative(name, style.study)) | {"linewidth": 0, "step": "post"}
        low, high = (np.append(level, level[-1]) for level in (base, tops[way]))
        handles[style.label(name)] = axes.fill_between(edges, low, high, **fill)
    axes.axhline(0, color=INK, linewidth=0.6)
    axes.tick_params(axis="x", which="minor", length=0)
    _panel_legend(axes, list(handles.values()), list(handles))


def _panel_legend(axes: Any, handles: list[Any], labels: list[str]) -> None:
    columns = 1 + (len(labels) - 1) // 9
    place = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "ncols": columns}
    axes.legend(handles, labels, labelspacing=0.2, handlelength=1.6, borderpad=0, **place)
