"""The jobs after solving. Each imports its own heavy libraries."""

import json
from dataclasses import replace
from typing import Any

from hubfront.files import atomic, restore, save
from hubfront.study.schema import Study
from hubfront.workflow.job import Job


def collect_front(job: Job) -> None:
    from hubfront.assess.tables import Tables
    from hubfront.front.points import efficient
    from hubfront.time.error import time_error

    paths = job.all_inputs("anchors") + job.all_inputs("batches")
    solved, time = [point for path in paths for point in restore(path)], _own_time(job)
    tables = replace(
        Tables.of(solved, restore(job.input("readout")), job.study),
        time_error=time_error(time) if time and not time.is_full else None,
        references=next(map(restore, job.all_inputs("references")), None),
    )
    tables.write(job.results / job.scenario)
    save([point.solution.x for point in efficient(solved)], job.output("points"))


def export_networks(job: Job) -> None:
    from hubfront.model.imported import own_model
    from hubfront.model.network import assign, create_model, open_network, save_network

    network, readout = open_network(job.input("network")), restore(job.input("readout"))
    (create_model if readout.time else own_model)(network)
    for point, x in enumerate(restore(job.input("points"))):
        assign(network, readout, x)
        save_network(network, job.output("networks") / f"{point}.nc")


def plot_front(job: Job, technologies: list[str]) -> None:
    from hubfront.assess.tables import Tables
    from hubfront.report.figures import Results, draw_all
    from hubfront.report.style import Style

    tables, readout = Tables.read(job.results / job.scenario), restore(job.input("readout"))
    results = Results(tables, readout, restore(job.input("points")), _own_time(job))
    style = Style(job.study, technologies or [*sorted({*readout.carriers.values()}), "constant"])
    captions = draw_all(results, style, job.results / "figures", job.scenario)
    with atomic(job.output("index")) as scratch:
        scratch.write_text(json.dumps(captions), encoding="utf-8")
    job.say(f"{len(captions)} figures")


def _own_time(job: Job) -> Any:
    return next((restore(path)[1] for path in job.all_inputs("time")), None)


def write_report(job: Job, resolved: dict[str, str]) -> None:
    from hubfront.report.manifest import write_manifest
    from hubfront.report.page import write_page

    studies = {name: Study.model_validate_json(text) for name, text in resolved.items()}
    captions = [json.loads(path.read_text(encoding="utf-8")) for path in job.all_inputs("figures")]
    write_manifest(studies, job.output("manifest"))
    write_page(
        studies, dict(zip(studies, captions, strict=True)), job.results, job.output("report")
    )
