"""The jobs that draw and write up results."""

import json

from hubfront.assess.tables import Tables
from hubfront.files import atomic, restore
from hubfront.report.figures import Results, draw_all
from hubfront.report.manifest import write_manifest
from hubfront.report.page import write_page
from hubfront.report.style import Style
from hubfront.study.schema import Study
from hubfront.workflow.collecting import own_time
from hubfront.workflow.job import Job


def plot_front(job: Job) -> None:
    tables, readout = Tables.read(job.results / job.scenario), restore(job.input("readout"))
    results = Results(tables, readout, restore(job.input("points")), own_time(job))
    technologies = job.params["technologies"] or [*sorted({*readout.carriers.values()}), "constant"]
    style = Style(job.study, technologies)
    captions = draw_all(results, style, job.results / "figures", job.scenario)
    with atomic(job.output("index")) as scratch:
        scratch.write_text(json.dumps(captions), encoding="utf-8")
    job.say(f"{len(captions)} figures")


def write_report(job: Job) -> None:
    studies = {n: Study.model_validate_json(text) for n, text in job.params["studies"].items()}
    captions = [json.loads(path.read_text(encoding="utf-8")) for path in job.all_inputs("figures")]
    write_manifest(studies, job.output("manifest"))
    write_page(
        studies, dict(zip(studies, captions, strict=True)), job.results, job.output("report")
    )
