"""Drawing one of the workflow's figures again, for a notebook."""

import io
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from hubfront.assess.tables.front import Tables
from hubfront.errors import InputError, suggest
from hubfront.report.figures.across import study_plots
from hubfront.report.figures.results import ScenarioResults
from hubfront.report.figures.scenario import scenario_plots
from hubfront.report.figures.style import RC, Style
from hubfront.study.loading.variants import ANALYSES, BASE
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import ANALYSIS, FRONT, READOUT, TIME
from hubfront.workflow.layout import Layout
from hubfront.workflow.outline import by_colour

_SCREEN_DPI = 130
# Figures that need more than the tables: the intermediate files of a run of this release.
_OPERATION_FIGURES = (
    "dispatch",
    "levels",
    "mean_week",
    "seasons",
    "stored",
    "round_trip",
    "series",
    "time_error",
)
# The name prefixes of the figures of sensitivity and stress, which need those files too.
_ANALYSIS_FIGURES = ("tornado", "global", "sweep_", "sensitivity", "stress")


def plot(
    name: str,
    scenario: str,
    studies: Mapping[str, Study],
    tables: Mapping[str, Tables],
    folder: Path | None,
) -> Figure:
    """Draw the figure ``name``. ``folder`` is None if a later run has replaced the results."""
    figures = studies[BASE].figures
    baseline = (
        tables.get(figures.designs[figures.baseline].scenario)
        if figures.baseline in figures.designs
        else None
    )
    results, analyses = ScenarioResults(tables[scenario], None, [], None, baseline), []
    technologies = by_colour(studies.values()) or sorted({*tables[scenario].costs["technology"]})
    # Unpickle only if the figure needs it: that runs code, and foreign tables should be safe.
    if folder and (name in _OPERATION_FIGURES or name.startswith(_ANALYSIS_FIGURES)):
        with suppress(Exception):
            layout = Layout.inside(folder)
            artefact_folder = layout.artefacts(
                scenario, batched=layout.artefacts(scenario, True).exists()
            )
            solutions = [point.solution.x for point in FRONT.load(artefact_folder)]
            time = None if studies[scenario].network else TIME.load(artefact_folder)[0][1]
            results = ScenarioResults(
                tables[scenario], READOUT.load(artefact_folder), solutions, time, baseline
            )
            sections = [section for section in ANALYSES if getattr(studies[BASE], section)]
            analyses = [ANALYSIS[s].load(Path(layout.resources)) for s in sections]
    with mpl.rc_context(RC):
        plots = [
            *scenario_plots(results, Style(studies[scenario], technologies, scenario)),
            *study_plots(tables, {}, analyses, Style(studies[BASE], technologies)),
        ]
        for stem, draw in plots:
            if stem == name and (found := draw()):
                with found.finished():
                    return _for_screen(found.figure)
        known = [stem for stem, draw in plots if draw()]
    if name in _OPERATION_FIGURES and not results.readout:
        raise InputError(f'"{name}" needs the folder resources of a run. Run the study again.')
    raise InputError(f'These results have no figure "{name}". {suggest(name, known)}')


def _for_screen(figure: Figure) -> Figure:
    """Give the figure a `_repr_png_`. Notebooks otherwise show only pyplot's figures."""

    def png() -> bytes:
        with mpl.rc_context(RC):
            figure.savefig(
                image := io.BytesIO(), format="png", dpi=_SCREEN_DPI, bbox_inches="tight"
            )
        return image.getvalue()

    figure.set_dpi(_SCREEN_DPI)
    figure._repr_png_ = png  # type: ignore[attr-defined]
    return figure
