"""The range of added and installed sizes over several pathways. After Bornemann's Fig. 10."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Patch

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across.pathway.stages import STAGE_AXIS, label_alike, stage_ticks
from hubfront.report.figures.style import INK, NEAR_ZERO, Plot, Style, legend, panels
from hubfront.study.schema.technologies import Demand, Storage

_LOOKS = {"added": ("Added", -0.2, "#F2B96B"), "size": ("Installed", 0.2, "#7FA6D6")}
_MOST_PANELS = 24


def plot_ranges(scenarios: Mapping[str, Tables], style: Style) -> Plot | None:
    """Box plots of each size by stage. Where demands differ, sizes are per unit of demand."""
    staged = {name: t for name, t in scenarios.items() if t.vintages is not None}
    if len(staged) < 2:
        return None
    table = pd.concat({n: _sizes(t, style) for n, t in staged.items()}, names=["scenario"])
    table = table.reset_index("scenario").reset_index(drop=True)
    least = NEAR_ZERO * table.groupby("unit")["size"].max()
    groups = table.groupby(["technology", "unit"], sort=False)
    built = [(key, rows) for key, rows in groups if rows["added"].max() > least[key[1]]]
    if not (built := built[:_MOST_PANELS]):
        return None
    demands = pd.concat({n: _demands(t) for n, t in staged.items()}, names=["scenario"])
    spans = demands.groupby("carrier")["mean"].agg(lambda means: np.ptp(means) / means.max())
    years, units = sorted(table["year"].unique()), {}
    figure, grid = panels(len(built))
    table["demand"] = np.nan
    for axes, ((name, unit), rows) in zip(grid, built, strict=True):
        sizes = rows.set_index("year")[list(_LOOKS)]
        basis = _basis(name, unit, set(spans.index), style) if (spans > 0.01).any() else None
        if basis and basis[1] in demands:
            demand = demands.xs(basis[0], level="carrier")[basis[1]]
            demand = demand.reindex(pd.MultiIndex.from_frame(rows[["scenario", "year"]])).to_numpy()
            table.loc[rows.index, "demand"], sizes = demand, sizes.div(demand, axis=0).dropna()
            per = f"per {style.study.units.power} of {basis[1]}"
            axes.set_ylabel(f"{unit} {per}\n{style.phrase(basis[0])}", size=7)
        else:
            units[axes] = unit
        _boxes(axes, sizes, years)
        axes.set_title(style.label(name))
        stage_ticks(axes, years)
    label_alike(units)
    figure.supxlabel(STAGE_AXIS)
    legend(
        figure, {label: Patch(fc=colour, ec=INK, lw=0.5) for label, _, colour in _LOOKS.values()}
    )
    caption = (
        f"What is added and what stands in each stage, over {len(staged)} scenarios. Each is a dot,"
        " and a box spans their quartiles, with a line at the median."
    )
    caption += " Where the axis says so, sizes are per unit of demand." * (len(units) < len(built))
    return Plot(figure, table, caption)


def _sizes(tables: Tables, style: Style) -> pd.DataFrame:
    """The installed and the added size at point 0, by technology, unit and stage."""
    keys, vintages = ["technology", "unit", "year"], tables.vintages
    assert vintages is not None
    new = vintages[
        ~vintages["existing"].astype(bool) & (vintages["build_year"] == vintages["year"])
    ]
    size, added = (
        style.grouped(table[table["point"] == 0]).groupby(keys, sort=False)["size"].sum()
        for table in (tables.sizes, new)
    )
    return size.to_frame().assign(added=added.reindex(size.index, fill_value=0)).reset_index()


def _demands(tables: Tables) -> pd.DataFrame:
    """The mean and peak demand by carrier and stage. Demands count as if they peaked together."""
    assert tables.flows is not None
    rows = tables.flows.query("flow == 'demand' and point == 0")
    rows = rows.assign(
        mean=rows["value"] / 8760, carrier=rows["carrier"].str.replace(" at .*", "", regex=True)
    )
    return rows.groupby(["carrier", "year"])[[c for c in ("mean", "peak") if c in rows]].sum()


def _basis(group: str, unit: str, demanded: set[str], style: Style) -> tuple[str, str] | None:
    """The demanded carrier that a group serves, and whether to divide by its mean or its peak."""
    study = style.study
    members = [t for n, t in study.technologies.items() if study.figures.group_of(n) == group]
    if not members or unit not in (study.units.power, study.units.energy):
        return None
    if isinstance(members[0], Storage):
        return (members[0].carrier, "mean") if members[0].carrier in demanded else None
    # Follow the main products downstream, but never back to one of the group's inputs.
    waiting = _products(members[0])[:1]
    seen = {port.carrier for port in members[0].ports.values() if port.sign < 0}
    while waiting:
        if (carrier := waiting.pop(0)) in demanded:
            return carrier, "peak"
        seen.add(carrier)
        for user in study.technologies.values():
            if any(p.carrier == carrier and p.sign < 0 for p in user.ports.values()):
                waiting += [c for c in _products(user)[:1] if c not in seen]
    return None


def _products(technology: Any) -> list[str]:
    """The carriers that a technology supplies, with the one that it is rated on first."""
    if isinstance(technology, Demand):
        return []
    ports = sorted(technology.ports.items(), key=lambda item: item[0] not in technology.main)
    return [port.carrier for _, port in ports if port.sign > 0]


def _boxes(axes: Any, sizes: pd.DataFrame, years: list[int]) -> None:
    """Draw box plots from bars and lines, which is much faster than Matplotlib's box plot."""
    for column, (_, shift, colour) in _LOOKS.items():
        stages, at = sizes[column].groupby("year"), np.arange(len(years)) + shift
        low, lower, median, upper, high = (
            stages.quantile(share).reindex(years) for share in (0, 0.25, 0.5, 0.75, 1)
        )
        axes.vlines(at, low, high, color=INK, lw=0.5, zorder=1)
        axes.bar(at, upper - lower, 0.34, lower, color=colour, edgecolor=INK, lw=0.4, zorder=2)
        axes.hlines(median, at - 0.17, at + 0.17, color=colour, lw=2.6, zorder=1.5, clip_on=False)
        axes.hlines(median, at - 0.17, at + 0.17, color=INK, lw=0.7, zorder=3, clip_on=False)
        places = [years.index(year) + shift for year in sizes.index]
        axes.plot(places, sizes[column], ".", color=INK, ms=2.2, mew=0, zorder=4)
    top = sizes["size"].max() if len(sizes) else 0
    axes.set_ylim(-0.04 * (top or 1), 1.08 * (top or 1))
