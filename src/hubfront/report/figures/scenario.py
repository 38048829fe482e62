"""Which figures a scenario gets."""

from dataclasses import replace
from functools import partial

import pandas as pd

from hubfront.report.figures.across.pathway import pathway_plots
from hubfront.report.figures.across.time import plot_time_error
from hubfront.report.figures.front.abatement import plot_abatement, plot_tradeoffs
from hubfront.report.figures.front.alternatives import plot_alternatives
from hubfront.report.figures.front.designs import plot_breakdown, plot_supply
from hubfront.report.figures.front.front import plot_front
from hubfront.report.figures.front.impacts import (
    impact_totals,
    incomplete_categories,
    plot_burdens,
    plot_construction,
    plot_scores,
    plot_spider,
)
from hubfront.report.figures.front.many import plot_parallel, plot_radar
from hubfront.report.figures.front.sizes import plot_sizes
from hubfront.report.figures.operation import operation_plots
from hubfront.report.figures.results import ScenarioResults
from hubfront.report.figures.style import Plot, Plots, Style


def scenario_plots(results: ScenarioResults, style: Style) -> Plots:
    """The file stem and the drawing function of each figure that a scenario may get."""
    tables, carriers = results.tables, results.readout.carriers if results.readout else {}
    pathway = style.study.pathway

    def grouped(table: pd.DataFrame) -> pd.DataFrame:
        names = table["technology"].map(lambda name: carriers.get(name, name))
        return style.grouped(table.assign(technology=names))

    def last_sizes() -> pd.DataFrame:
        table = tables.sizes
        return grouped(table[table["year"] == pathway.years[-1]] if pathway else table)

    def sizes() -> Plot | None:
        plot = plot_sizes(last_sizes(), tables, style)
        return plot and replace(plot, caption=plot.caption + " In the last stage." * bool(pathway))

    def impact(category: str) -> Plot | None:
        entries = tables.impacts[tables.impacts["category"] == category]
        return plot_breakdown(grouped(entries), category, tables, style)

    def spider() -> Plot | None:
        totals, shown = impact_totals(tables), results.shown(style)
        designs = {name: totals.loc[n] for n, name in shown.items() if n in totals.index}
        return plot_spider(designs, incomplete_categories(tables), style)

    yield "front", partial(plot_front, tables, style, results.baseline)
    yield "parallel", lambda: plot_parallel(tables, results.shown(style), style)
    yield "radar", partial(plot_radar, tables, style)
    yield "tradeoffs", partial(plot_tradeoffs, tables, style)
    yield "abatement", lambda: plot_abatement(tables, last_sizes(), style)
    yield "sizes", sizes
    yield from pathway_plots(tables, results.chosen, style)
    yield "alternatives", partial(plot_alternatives, tables.alternatives, style)
    yield "costs", lambda: plot_breakdown(grouped(tables.costs), "cost", tables, style)
    for category in sorted({*tables.impacts["category"]} & {*style.study.objectives}):
        yield f"impact_{category}", partial(impact, category)
    yield "supply", partial(plot_supply, tables, style)
    yield "storage", partial(plot_supply, tables, style, stored=True)
    yield "burdens", partial(plot_burdens, tables, style)
    yield "construction", partial(plot_construction, tables, style)
    yield "spider", spider
    yield "scores", partial(plot_scores, tables, style)
    yield from operation_plots(results, style)
    yield "time_error", partial(plot_time_error, results.time, style)
