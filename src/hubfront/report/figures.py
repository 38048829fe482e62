"""Which figures a scenario gets."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import matplotlib as mpl
import numpy as np
import pandas as pd

from hubfront.assess.tables import Tables
from hubfront.model.books import AnyReadout
from hubfront.report.decision_plots import plot_alternatives, plot_tradeoffs
from hubfront.report.design_plots import plot_breakdown, plot_sizes, plot_supply
from hubfront.report.dispatch_plot import plot_dispatch, plot_levels
from hubfront.report.front_plot import plot_front
from hubfront.report.impact_plots import (
    impact_totals,
    incomplete,
    plot_burdens,
    plot_construction,
    plot_scores,
    plot_spider,
)
from hubfront.report.many_plots import plot_parallel, plot_radar
from hubfront.report.pathway_plots import plot_bounds, plot_vintages
from hubfront.report.style import RC, Plot, Style
from hubfront.report.time_plot import plot_time_error
from hubfront.time.steps import Time


@dataclass(frozen=True)
class Results:
    tables: Tables
    readout: AnyReadout
    solutions: Sequence[np.ndarray]
    time: Time | None
    """The study's own, which may be reduced even where the results are not."""


def save_all(plots: Iterable[tuple[str, Plot | None]], folder: Path, prefix: str) -> dict[str, str]:
    """Save each figure that has something to show. Gives the captions by file stem."""
    captions = {}
    with mpl.rc_context(RC):
        for name, plot in plots:
            if plot is not None:
                plot.save(folder, prefix + name)
                captions[prefix + name] = plot.caption
    return captions


def scenario_plots(results: Results, style: Style) -> Iterator[tuple[str, Plot | None]]:
    tables, readout = results.tables, results.readout

    def grouped(table: pd.DataFrame) -> pd.DataFrame:
        names = table["technology"].map(lambda name: readout.carriers.get(name, name))
        return style.grouped(table.assign(technology=names))

    yield "front", plot_front(tables, style)
    yield "parallel", plot_parallel(tables, style)
    yield "radar", plot_radar(tables, style)
    yield "tradeoffs", plot_tradeoffs(tables, style)
    knee = 0 if tables.choices is None else int(tables.choices["point"].iloc[0])
    pathway, sizes = style.study.pathway, tables.sizes
    if pathway:
        sizes = sizes[sizes["year"] == pathway.years[-1]]
    if plot := plot_sizes(grouped(sizes), style):
        plot = replace(plot, caption=plot.caption + " In the last stage." * bool(pathway))
    yield "sizes", plot
    stages = tables.costs[tables.costs["point"] == knee]
    yield "vintages", plot_vintages(tables.vintages, knee, pathway.years) if pathway else None
    yield "stage_costs", plot_breakdown(grouped(stages), "cost", style, "year") if pathway else None
    yield "bounds", plot_bounds(tables.bounds, knee, style)
    yield "alternatives", plot_alternatives(tables.alternatives, style)
    yield "costs", plot_breakdown(grouped(tables.costs), "cost", style)
    for category, entries in tables.impacts.groupby("category"):
        wanted = category in style.study.objectives
        yield (
            f"impact_{category}",
            plot_breakdown(grouped(entries), str(category), style) if wanted else None,
        )
    yield "supply", plot_supply(tables.flows, style)
    yield "burdens", plot_burdens(tables, style)
    yield "construction", plot_construction(tables, style)
    totals, ends = impact_totals(tables), {0: "first", knee: "knee", len(tables.front) - 1: "last"}
    designs = {
        f"point {n} ({word})": totals.loc[n] for n, word in ends.items() if n in totals.index
    }
    yield "spider", plot_spider(designs, incomplete(tables), style)
    yield "scores", plot_scores(tables, style)
    if readout.time:
        years = {n: readout.operated(results.solutions[n], style.study)[-1] for n in ends}
        yield "dispatch", plot_dispatch(years[knee], knee, style)
        yield "levels", plot_levels({f"point {n}": own for n, own in years.items()}, style)
    yield "time_error", plot_time_error(results.time)
