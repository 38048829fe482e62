"""The jobs that draw and write up results."""

import json
import logging
from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from hubfront.assess.decisions import chosen
from hubfront.assess.dispatch import read_dispatch
from hubfront.assess.tables import Tables
from hubfront.files import atomic, restore
from hubfront.report.figures.across import study_plots
from hubfront.report.figures.operation.course import Course
from hubfront.report.figures.operation.reduced import comparable, plot_time_levels
from hubfront.report.figures.results import Results
from hubfront.report.figures.scenario import scenario_plots
from hubfront.report.figures.style import Draw, Plot, Style, save_figure
from hubfront.report.manifest import write_manifest
from hubfront.report.page import Contents, write_page
from hubfront.report.workbook import write_workbook
from hubfront.study.names import file_stem
from hubfront.study.schema import Study
from hubfront.study.variants import BASE
from hubfront.workflow.collecting import own_time
from hubfront.workflow.job import Job
from hubfront.workflow.written import record

# More would make the workbook slow to open.
_MOST_CELLS = 1_000_000


def plot_front(job: Job) -> None:
    tables, readout = Tables.read(job.results / job.scenario), restore(job.input("readout"))
    solutions = [point.solution.x for point in restore(job.input("points"))]
    baseline = next((Tables.read(path.parent) for path in job.all_inputs("baseline")), None)
    results = Results(tables, readout, solutions, own_time(job), baseline)
    technologies = job.params["technologies"] or [*sorted({*readout.carriers.values()}), "constant"]
    style = Style(job.study, technologies, job.scenario)
    _draw(job, scenario_plots(results, style), f"{job.scenario}-")


def plot_study(job: Job) -> None:
    tables = Tables.read_all({name: job.results / name for name in job.params["scenarios"]})
    analyses = [restore(path) for path in job.all_inputs("analyses")]
    style = Style(job.study, job.params["technologies"])
    plots = study_plots(tables, job.params["grids"], analyses, style)
    _draw(job, [*plots, ("time_levels", lambda: _time_levels(job, style))], "")


def _time_levels(job: Job, style: Style) -> Plot | None:
    texts = job.params["studies"]
    studies = {name: Study.model_validate_json(text) for name, text in texts.items()}
    files = zip(job.all_inputs("readouts"), job.all_inputs("points"), strict=True)
    paths, models = dict(zip(studies, files, strict=True)), []
    for name in comparable(studies):
        readout, points = map(restore, paths[name])
        operated = readout.operated(points[0].solution.x, studies[name])[-1]
        models.append(Course(style.label(name), operated, studies[name]))
    return plot_time_levels(models, style)


def _draw(job: Job, plots: Iterable[tuple[str, Draw]], prefix: str) -> None:
    """Which figures there are depends on the results, so each job keeps a list of its own."""
    folder, index = job.results / "figures", job.output("index")
    captions: dict[str, str] = {}
    try:
        for name, draw in plots:
            stem = prefix + file_stem(name)
            if job.study.figures.wants(name) and (caption := save_figure(draw, folder, stem)):
                captions[stem] = caption
    except OSError:
        raise
    except Exception as error:  # a fault of ours in a figure must not cost the user the report
        logging.getLogger("hubfront").exception("Drawing failed.")
        job.say(f"some figures could not be drawn ({error!r}). The tables are whole; see {job.log}")
    paths = [folder / f"{stem}.{suffix}" for stem in captions for suffix in ("png", "pdf", "csv")]
    # A run of some parts leaves the figures of the others.
    kind, keep = "figures" if prefix else "overview", job.params.get("narrowed", False)
    record(job.results, job.scenario, kind, paths, keep)
    with atomic(index) as scratch:
        scratch.write_text(json.dumps(captions), encoding="utf-8")
    if captions:
        job.say(f"{len(captions)} figures")


def _listed(index: Path) -> dict[str, str]:
    return json.loads(index.read_text(encoding="utf-8"))


def _operation(job: Job, study: Study, tables: Tables) -> dict[str, pd.DataFrame]:
    """Of the chosen design, without what is idle all year."""
    point = chosen(tables.choices)[1]
    if not (path := job.results / BASE / f"dispatch/{point}.csv").exists():
        return {}
    table = read_dispatch(path, study.time.timezone)
    table = table.loc[:, (table != 0).any()].assign(time=table["time"].dt.tz_localize(None))
    if table.size > _MOST_CELLS:
        table = pd.DataFrame(
            {"note": [f"It is too large for here. See {BASE}/dispatch/{point}.csv."]}
        )
    return {"dispatch": table}


def write_report(job: Job) -> None:
    studies = {n: Study.model_validate_json(text) for n, text in job.params["studies"].items()}
    tables = Tables.read_all({name: job.results / name for name in studies})
    analyses = [restore(path) for path in job.all_inputs("analyses")]
    contents = Contents(studies, tables, job.params["changes"], analyses, job.params["failures"])
    lists = [
        (None, job.input("overview")),
        *((p.parent.name, p) for p in job.all_inputs("figures")),
    ]
    figures = [
        (scenario, job.results / "figures" / f"{stem}.png", caption)
        for scenario, index in lists
        for stem, caption in _listed(index).items()
    ]
    courses = dict(zip(studies, job.all_inputs("courses"), strict=True))
    style = Style(studies[BASE], job.params["technologies"])
    write_manifest(studies, job.output("manifest"))
    sheets = contents.sheets() | _operation(job, studies[BASE], tables[BASE])
    write_workbook(sheets, job.output("workbook"))
    write_page(contents, style, figures, lambda name: restore(courses[name]), job.output("report"))
