"""Which figures a study gets as a whole."""

from collections.abc import Mapping, Sequence
from functools import cache, partial

from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.sensitivity import Analysis
from hubfront.report.figures.across.bars import plot_bars
from hubfront.report.figures.across.designs import LESS_DEMAND, ComparedDesign, designs_of
from hubfront.report.figures.across.fronts import plot_capital, plot_fronts
from hubfront.report.figures.across.grid import Grids, plot_grid
from hubfront.report.figures.across.methods import time_plots
from hubfront.report.figures.across.pathway import compared_pathways
from hubfront.report.figures.across.pathway.ranges import plot_ranges
from hubfront.report.figures.across.robustness import plot_global, plot_stress
from hubfront.report.figures.across.sensitivity import sensitivity_plots
from hubfront.report.figures.across.sizes import plot_sizes_across, plot_storage_across
from hubfront.report.figures.front.impacts import incomplete_categories, plot_spider
from hubfront.report.figures.front.many import plot_radars
from hubfront.report.figures.style import Plot, Plots, Style
from hubfront.study.loading.variants import BASE


def study_plots(
    scenarios: Mapping[str, Tables], grids: Grids, analyses: Sequence[Analysis], style: Style
) -> Plots:
    """The file stem and the drawing function of each figure that a whole study may get."""
    gridded = {name for cells in grids.values() for name in cells}
    ungridded = {name: tables for name, tables in scenarios.items() if name not in gridded}
    # A grid's single-design scenarios are shown in the grid's figure instead.
    overlaid = {n: t for n, t in scenarios.items() if n in ungridded or len(t.front) > 1}
    yield "fronts", partial(plot_fronts, overlaid if len(overlaid) > 1 else scenarios, style)
    yield "sizes", partial(plot_sizes_across, overlaid, style)
    if BASE in scenarios:
        yield "capital", partial(plot_capital, scenarios[BASE], style)
    yield "radars", partial(plot_radars, ungridded, style)
    yield from _side_by_side(scenarios, ungridded, style)
    yield "ranges", partial(plot_ranges, scenarios, style)
    yield from time_plots(grids, scenarios, style)
    for label, cells in grids.items():
        verified = any(scenarios[name].reduced is not None for name in cells)
        if not verified or any(list(values) != ["time.count"] for values in cells.values()):
            yield f"grid_{label}", partial(plot_grid, label, cells, scenarios, style)
    for label, members in style.study.figures.comparisons.items():
        for stem, draw in _comparison_plots(members, scenarios, grids, style):
            yield f"{stem}_{label}", draw
    for analysis in analyses:
        yield from sensitivity_plots(analysis, style)
        if "global_sensitivity" in analysis.tables:
            yield "global", partial(plot_global, analysis, style)
        if "stress" in analysis.tables:
            yield "stress", partial(plot_stress, analysis, style)


def _comparison_plots(
    members: Sequence[str], scenarios: Mapping[str, Tables], grids: Grids, style: Style
) -> Plots:
    """The figures of one comparison, whose ``members`` are scenarios or whole grids.

    Scenarios that were not run are left out.
    """
    names = [name for member in members for name in grids.get(member, [member])]
    compared = {name: scenarios[name] for name in names if name in scenarios}
    overlaid = {name: t for name, t in compared.items() if name in members or len(t.front) > 1}
    yield "fronts", partial(plot_fronts, overlaid, style)
    yield "sizes", partial(plot_sizes_across, overlaid, style)
    yield "storage", partial(plot_storage_across, overlaid, style)
    yield from compared_pathways(compared, style)
    yield from time_plots({m: grids[m] for m in members if m in grids}, scenarios, style)


def _side_by_side(
    scenarios: Mapping[str, Tables], ungridded: Mapping[str, Tables], style: Style
) -> Plots:
    """The figures that set single designs side by side: stacked bars and a spider chart."""
    study, designs = style.study, cache(partial(designs_of, scenarios, ungridded, style))
    if study.network:
        return

    def bars(accounts: Sequence[str]) -> Plot | None:
        return plot_bars(designs(), accounts, style) if len(designs()) > 1 else None

    accounts = ["cost", *(name for name in study.objectives if name in study.categories)]
    for account in accounts:
        yield f"scenarios_{account}", partial(bars, [account])
    if len(accounts) > 1 and study.figures.designs:
        yield "scenarios", partial(bars, accounts[:2])
    if len(study.categories) > 2:
        yield "spider", lambda: _spider(designs(), style)


def _spider(designs: Sequence[ComparedDesign], style: Style) -> Plot | None:
    impacts = {
        d.label + LESS_DEMAND * d.serves_less: d.totals.reindex(style.study.categories).fillna(0)
        for d in designs
        if d.has_breakdown
    }
    starred = set().union(*(incomplete_categories(design.tables) for design in designs))
    return plot_spider(impacts, starred, style)
