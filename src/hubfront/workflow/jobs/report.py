"""The jobs that write up a run: its page, its workbook and its manifest."""

import pandas as pd

from hubfront.assess.operation.dispatch import read_dispatch
from hubfront.assess.tables.decisions import chosen
from hubfront.assess.tables.front import Tables
from hubfront.report import manifest, workbook
from hubfront.report.figures.style import Style
from hubfront.report.page import Contents, write_page
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import FIGURES, OPERATION, OVERVIEW
from hubfront.workflow.jobs.compare import analyses_of
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.runtime.events import stage_times
from hubfront.workflow.written import WRITE_UPS

# The most cells of operation in a workbook, which opens slowly with more.
_MOST_CELLS = 1_000_000


def write_report(job: Job) -> None:
    contents = _contents(job)
    captions: dict[str | None, dict[str, str]] = {None: job.read(OVERVIEW)}
    captions |= dict(zip(job.params["drawn"], job.read_all(FIGURES), strict=True))
    figures = [
        (scenario, job.results / "figures" / f"{stem}.png", caption)
        for scenario, by_stem in captions.items()
        for stem, caption in by_stem.items()
    ]
    style = Style(contents.studies[BASE], job.params["technologies"])
    with job.publishing("report") as results:
        path = results / WRITE_UPS["report"]
        write_page(contents, style, figures, lambda name: OPERATION.load(job.folder_of(name)), path)


def write_workbook(job: Job) -> None:
    contents = _contents(job)
    sheets = contents.sheets() | _dispatch_sheet(job, contents.studies[BASE], contents.tables[BASE])
    with job.publishing("workbook") as results:
        workbook.write_workbook(sheets, results / WRITE_UPS["workbook"])


def write_manifest(job: Job) -> None:
    times = stage_times(job.layout.events)
    with job.publishing("manifest") as results:
        manifest.write_manifest(_studies(job), times, results / WRITE_UPS["manifest"])


def _studies(job: Job) -> dict[str, Study]:
    return {name: Study.model_validate_json(text) for name, text in job.params["studies"].items()}


def _contents(job: Job) -> Contents:
    studies, analyses = _studies(job), analyses_of(job)
    tables = Tables.read_all({name: job.results / name for name in studies})
    changes, failures = job.params["changes"], job.params["failures"]
    return Contents(studies, tables, changes, analyses, failures, job.cache.get("warnings", {}))


def _dispatch_sheet(job: Job, study: Study, tables: Tables) -> dict[str, pd.DataFrame]:
    """The sheet of the chosen design's operation, without what is idle all year."""
    name = f"{BASE}/dispatch/{chosen(tables.choices)[1]}.csv"
    if study.outputs.dispatch == "none" or not (job.results / name).exists():
        return {}
    table = read_dispatch(job.results / name, study.time.timezone)
    table = table.loc[:, (table != 0).any()].assign(time=table["time"].dt.tz_localize(None))
    if table.size > _MOST_CELLS:
        table = pd.DataFrame({"note": [f"It is too large for here. See {name}."]})
    return {"dispatch": table}
