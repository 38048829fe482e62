"""Which figures a scenario gets."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import matplotlib as mpl
import numpy as np

from hubfront.assess.tables import Tables
from hubfront.model.readout import Readout
from hubfront.report.design_plots import plot_breakdown, plot_sizes
from hubfront.report.dispatch_plot import plot_dispatch
from hubfront.report.front_plot import plot_front
from hubfront.report.style import RC, Plot, Style
from hubfront.study.schema import Study


def draw_all(
    study: Study,
    tables: Tables,
    readout: Readout,
    solutions: Sequence[np.ndarray],
    technologies: Sequence[str],
    folder: Path,
    scenario: str,
) -> dict[str, str]:
    """Save each figure that has something to show. Gives the captions by file stem."""
    captions = {}
    with mpl.rc_context(RC):
        for name, plot in _plots(tables, readout, solutions, Style(study, technologies)):
            if plot is not None:
                plot.save(folder, f"{scenario}-{name}")
                captions[f"{scenario}-{name}"] = plot.caption
    return captions


def _plots(
    tables: Tables, readout: Readout, solutions: Sequence[np.ndarray], style: Style
) -> Iterator[tuple[str, Plot | None]]:
    yield "front", plot_front(tables.front, style)
    yield "sizes", plot_sizes(tables.sizes, style)
    yield "costs", plot_breakdown(tables.costs, "cost", style)
    for category, entries in tables.impacts.groupby("category"):
        if category in style.study.objectives:
            yield f"impact_{category}", plot_breakdown(entries, str(category), style)
    middle = len(solutions) // 2
    yield "dispatch", plot_dispatch(readout, solutions[middle], middle, style)
