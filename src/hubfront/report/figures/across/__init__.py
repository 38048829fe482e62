"""Which figures a study gets as a whole."""

from collections.abc import Mapping, Sequence
from functools import cache, partial

from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.sensitivity import Analysis
from hubfront.report.figures.across.bars import plot_bars
from hubfront.report.figures.across.designs import LESS, Design, designs_of
from hubfront.report.figures.across.fronts import plot_capital, plot_fronts
from hubfront.report.figures.across.grid import Grids, plot_grid
from hubfront.report.figures.across.methods import time_plots
from hubfront.report.figures.across.pathway import compared_pathways
from hubfront.report.figures.across.pathway.ranges import plot_ranges
from hubfront.report.figures.across.robustness import plot_global, plot_stress
from hubfront.report.figures.across.sensitivity import sensitivity_plots
from hubfront.report.figures.across.sizes import plot_sizes_across, plot_storage_across
from hubfront.report.figures.front.impacts import incomplete, plot_spider
from hubfront.report.figures.front.many import plot_radars
from hubfront.report.figures.style import Plot, Plots, Style
from hubfront.study.loading.variants import BASE


def study_plots(
    scenarios: Mapping[str, Tables], grids: Grids, analyses: Sequence[Analysis], style: Style
) -> Plots:
    """The figures that a study may get as a whole."""
    gridded = {name for cells in grids.values() for name in cells}
    plain = {name: tables for name, tables in scenarios.items() if name not in gridded}
    # The single designs of a grid have a figure of their own.
    placed = {n: t for n, t in scenarios.items() if n in plain or len(t.front) > 1}
    yield "fronts", partial(plot_fronts, placed if len(placed) > 1 else scenarios, style)
    yield "sizes", partial(plot_sizes_across, placed, style)
    if BASE in scenarios:
        yield "capital", partial(plot_capital, scenarios[BASE], style)
    yield "radars", partial(plot_radars, plain, style)
    yield from _side_by_side(scenarios, plain, style)
    yield "ranges", partial(plot_ranges, scenarios, style)
    yield from time_plots(grids, scenarios, style)
    for label, cells in grids.items():
        verified = any(scenarios[name].reduced is not None for name in cells)
        if not verified or any(list(values) != ["time.count"] for values in cells.values()):
            yield f"grid_{label}", partial(plot_grid, label, cells, scenarios, style)
    for label, members in style.study.figures.comparisons.items():
        for stem, draw in _compared(members, scenarios, grids, style):
            yield f"{stem}_{label}", draw
    for analysis in analyses:
        yield from sensitivity_plots(analysis, style)
        if "global_sensitivity" in analysis.tables:
            yield "global", partial(plot_global, analysis, style)
        if "stress" in analysis.tables:
            yield "stress", partial(plot_stress, analysis, style)


def _compared(
    members: Sequence[str], scenarios: Mapping[str, Tables], grids: Grids, style: Style
) -> Plots:
    """A grid stands for all its scenarios. What was not run is left out."""
    names = [name for member in members for name in grids.get(member, [member])]
    own = {name: scenarios[name] for name in names if name in scenarios}
    placed = {name: t for name, t in own.items() if name in members or len(t.front) > 1}
    yield "fronts", partial(plot_fronts, placed, style)
    yield "sizes", partial(plot_sizes_across, placed, style)
    yield "storage", partial(plot_storage_across, placed, style)
    yield from compared_pathways(own, style)
    yield from time_plots({m: grids[m] for m in members if m in grids}, scenarios, style)


def _side_by_side(
    scenarios: Mapping[str, Tables], plain: Mapping[str, Tables], style: Style
) -> Plots:
    study, designs = style.study, cache(partial(designs_of, scenarios, plain, style))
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


def _spider(designs: Sequence[Design], style: Style) -> Plot | None:
    impacts = {
        d.label + LESS * d.serves_less: d.totals.reindex(style.study.categories).fillna(0)
        for d in designs
        if d.known
    }
    starred = set().union(*(incomplete(design.tables) for design in designs))
    return plot_spider(impacts, starred, style)
