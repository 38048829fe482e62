"""The figures of a pathway, and of several side by side."""

from collections.abc import Mapping
from functools import partial

from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across.pathway.bounds import plot_bounds, plot_bounds_across
from hubfront.report.figures.across.pathway.costs import plot_stage_costs
from hubfront.report.figures.across.pathway.iterations import plot_iterations
from hubfront.report.figures.across.pathway.ranges import plot_ranges
from hubfront.report.figures.across.pathway.vintages import plot_vintages
from hubfront.report.figures.style import Plot as Plot
from hubfront.report.figures.style import Plots, Style


def pathway_plots(tables: Tables, point: int, style: Style) -> Plots:
    """The figures of one scenario's pathway, at ``point``."""
    yield "vintages", partial(plot_vintages, tables, point, style)
    yield "stage_costs", partial(plot_stage_costs, {style.scenario: tables}, style, point)
    yield "bounds", partial(plot_bounds, tables, point, style)


def compared_pathways(scenarios: Mapping[str, Tables], style: Style) -> Plots:
    """The figures that compare the pathways of several scenarios, each at its first point."""
    if len(scenarios) > 1:
        yield "ranges", partial(plot_ranges, scenarios, style)
        yield "stage_costs", partial(plot_stage_costs, scenarios, style)
        yield "bounds", partial(plot_bounds_across, scenarios, style)
        yield "iterations", partial(plot_iterations, scenarios, style)
