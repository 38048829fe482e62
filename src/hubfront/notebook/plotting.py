"""One of the workflow's figures, drawn anew."""

import io
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure

from hubfront.assess.tables.front import Tables
from hubfront.errors import InputError, suggest
from hubfront.report.figures.across import study_plots
from hubfront.report.figures.results import Results
from hubfront.report.figures.scenario import scenario_plots
from hubfront.report.figures.style import RC, Style
from hubfront.study.loading.variants import ANALYSES, BASE
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import ANALYSIS, FRONT, READOUT, TIME
from hubfront.workflow.layout import Layout
from hubfront.workflow.outline import by_colour

_SCREEN_DPI = 130
# They need the intermediate files of this release, beside the tables.
_OF_OPERATION = (
    "dispatch",
    "levels",
    "mean_week",
    "seasons",
    "stored",
    "round_trip",
    "series",
    "time_error",
)
_OF_ANALYSES = ("tornado", "global", "sweep_", "stress")


def plot(
    name: str,
    scenario: str,
    studies: Mapping[str, Study],
    tables: Mapping[str, Tables],
    folder: Path | None,
) -> Figure:
    figures = studies[BASE].figures
    baseline = (
        tables.get(figures.designs[figures.baseline].scenario)
        if figures.baseline in figures.designs
        else None
    )
    results, analyses = Results(tables[scenario], None, [], None, baseline), []
    technologies = by_colour(studies.values()) or sorted({*tables[scenario].costs["technology"]})
    # Only for these, since unpickling runs code, and tables from anywhere should be safe to open.
    if folder and (name in _OF_OPERATION or name.startswith(_OF_ANALYSES)):
        with suppress(Exception):
            layout = Layout.inside(folder)
            kept = layout.artefacts(scenario, batched=layout.artefacts(scenario, True).exists())
            solutions = [point.solution.x for point in FRONT.load(kept)]
            time = None if studies[scenario].network else TIME.load(kept)[0][1]
            results = Results(tables[scenario], READOUT.load(kept), solutions, time, baseline)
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
    if name in _OF_OPERATION and not results.readout:
        raise InputError(f'"{name}" needs the folder resources of a run. Run the study again.')
    raise InputError(f'These results have no figure "{name}". {suggest(name, known)}')


def _for_screen(figure: Figure) -> Figure:
    """A figure that pyplot does not know shows itself in a notebook only by this."""

    def png() -> bytes:
        with mpl.rc_context(RC):
            figure.savefig(
                image := io.BytesIO(), format="png", dpi=_SCREEN_DPI, bbox_inches="tight"
            )
        return image.getvalue()

    figure.set_dpi(_SCREEN_DPI)
    figure._repr_png_ = png  # type: ignore[attr-defined]
    return figure
