"""Figures of how designs operate, and of the series that they operate on."""

import re
from functools import cache, partial

from hubfront.assess.tables.named_points import point_of
from hubfront.report.figures.operation.dispatch import plot_dispatch, plot_mean_week
from hubfront.report.figures.operation.levels import fullest_design, plot_levels, plot_stored
from hubfront.report.figures.operation.round_trip import plot_round_trip
from hubfront.report.figures.operation.seasons import plot_seasons
from hubfront.report.figures.operation.series import plot_series
from hubfront.report.figures.operation.sheet import plot_sheet
from hubfront.report.figures.operation.time_series import DesignOperation
from hubfront.report.figures.results import ScenarioResults
from hubfront.report.figures.style import Plot as Plot
from hubfront.report.figures.style import Plots, Style
from hubfront.study.loading.variants import BASE


def operation_plots(results: ScenarioResults, style: Style) -> Plots:
    """The file stem and the drawing function of each figure of a scenario's operation."""
    readout, study = results.readout, style.study
    if results.tables.flows is None:
        return
    named = {
        name: point
        for name, design in study.figures.designs.items()
        if design.scenario == style.scenario
        and (point := point_of(design, results.tables)) is not None
    }
    # One point can be the best in several respects, and so have several names.
    shown = {
        point: " = ".join(name for name in named if named[name] == point) or usual
        for point, usual in results.shown(style).items()
    }
    names = {results.chosen: f"Point {results.chosen}"} | shown
    yield from _sheets(results, named, names[results.chosen], style)
    if not (readout and readout.time):
        return

    @cache
    def operation_at(point: int) -> DesignOperation:
        return DesignOperation(
            names[point], readout.operated(results.solutions[point], study)[-1], study
        )

    def designs() -> list[DesignOperation]:
        return [operation_at(point) for point in shown]

    yield "dispatch", lambda: plot_dispatch(operation_at(results.chosen), style)
    yield "levels", lambda: plot_levels(designs(), style)
    # These are the slowest, so a study of many scenarios draws them only where it is asked to.
    if style.scenario == BASE or named:
        yield "mean_week", lambda: plot_mean_week(operation_at(results.chosen), style)
        yield "seasons", lambda: plot_seasons(designs(), style)
        yield "stored", lambda: plot_stored(designs(), style)
        yield "round_trip", lambda: plot_round_trip(fullest_design(designs()), style)
    if style.scenario == BASE:
        yield "series", partial(plot_series, readout.time, style)


def _sheets(results: ScenarioResults, named: dict[str, int], chosen: str, style: Style) -> Plots:
    """A flow sheet for each named design, and one for the chosen design."""
    published, sheets = {}, {}
    for name, point in named.items():
        published[point] = style.study.figures.designs[name].published.sizes
        slug = re.sub(r"(?:[^\w-]|_)+", "_", name)
        sheets[f"sheet_{slug}"] = point, name, published[point]
    sheets["sheet"] = results.chosen, chosen, published.get(results.chosen, {})
    for stem, design in sheets.items():
        yield stem, partial(plot_sheet, results.tables, *design, style)
