"""The jobs that draw the figures, each on all of its threads."""

import logging
from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np

from hubfront.assess.audit.verdicts import audit_warning, failed_audit
from hubfront.assess.tables.front import Tables
from hubfront.report.figures.across import study_plots
from hubfront.report.figures.operation.reduced import comparable, plot_time_levels
from hubfront.report.figures.operation.time_series import DesignOperation
from hubfront.report.figures.results import ScenarioResults
from hubfront.report.figures.scenario import scenario_plots
from hubfront.report.figures.style import Draw, Plot, Style, save_figure
from hubfront.study.schema.names import file_stem
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import FIGURES, FRONT, OVERVIEW, READOUT, TIME
from hubfront.workflow.jobs.compare import analyses_of
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.runtime.processes import call_all


def plot_front(job: Job) -> None:
    """Draw the figures of one scenario."""
    folder = job.folder_of(job.variant)
    readout, solutions = READOUT.load(folder), [point.solution.x for point in FRONT.load(folder)]
    time = None if job.study.network else TIME.load(folder)[0][1]
    baseline = next((Tables.read(job.results / name) for name in job.params["baseline"]), None)
    results = ScenarioResults(
        Tables.read(job.results / job.variant), readout, solutions, time, baseline
    )
    technologies = job.params["technologies"] or [*sorted({*readout.carriers.values()}), "constant"]
    style = Style(job.study, technologies, job.variant)
    captions = draw_all(job, scenario_plots(results, style), f"{job.variant}-")
    warning = audit_warning(np.flatnonzero(failed_audit(results.tables.front)))
    job.write(FIGURES, {stem: f"{text} {warning}".strip() for stem, text in captions.items()})


def plot_study(job: Job) -> None:
    """Draw the figures that compare scenarios, and those of sensitivity and stress."""
    tables = Tables.read_all({name: job.results / name for name in job.params["studies"]})
    style = Style(job.study, job.params["technologies"])
    analyses = analyses_of(job)
    plots = study_plots(tables, job.params["grids"], analyses, style)
    captions = draw_all(job, [*plots, ("time_levels", partial(_plot_levels, job, style))], "")
    shown = [found.front for found in tables.values()]
    shown += [table for analysis in analyses for table in analysis.tables.values()]
    failed = any(failed_audit(table).any() for table in shown)
    warning = " A design of this study fails its audit: see `status` in the tables." * failed
    job.write(OVERVIEW, {stem: text + warning for stem, text in captions.items()})


def _plot_levels(job: Job, style: Style) -> Plot | None:
    """Plot the storage levels of scenarios that differ only in their time method."""
    texts = job.params["studies"]
    studies, models = {name: Study.model_validate_json(text) for name, text in texts.items()}, []
    for name in comparable(studies):
        readout, points = READOUT.load(job.folder_of(name)), FRONT.load(job.folder_of(name))
        operated = readout.operated(points[0].solution.x, studies[name])[-1]
        models.append(DesignOperation(style.label(name), operated, studies[name]))
    return plot_time_levels(models, style)


def draw_all(job: Job, plots: Iterable[tuple[str, Draw]], prefix: str) -> dict[str, str]:
    """Save the figures that are wanted and have something to show. Returns captions by stem."""
    wanted = {
        prefix + file_stem(name): draw for name, draw in plots if job.study.figures.wants(name)
    }

    def save(folder: Path, stem: str) -> str | None:
        try:
            return save_figure(wanted[stem], folder, stem)
        except OSError:
            raise
        except Exception as error:  # a bug in one figure must not cost the user the others
            logging.getLogger("hubfront").exception("Drawing %s failed.", stem)
            for suffix in ("png", "pdf", "csv"):
                (folder / f"{stem}.{suffix}").unlink(missing_ok=True)
            job.say(f"{stem} could not be drawn ({error!r}). The tables are whole; see {job.log}")
            return None

    # A run with `--only` keeps the figures of the parts that it leaves out.
    kind, keep = "figures" if prefix else "overview", job.params.get("narrowed", False)
    with job.publishing(kind, keep) as results:
        calls = [partial(save, results / "figures", stem) for stem in wanted]
        found = call_all(calls, job.threads)
    captions = {stem: caption for stem, caption in zip(wanted, found, strict=True) if caption}
    if captions:
        job.say(f"{len(captions)} figure{'s' * (len(captions) > 1)}")
    return captions
