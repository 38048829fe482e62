"""The jobs from solved points to tables, operation and networks."""

from dataclasses import replace
from itertools import compress

import pandas as pd

from hubfront.assess.audit.verdicts import failed_audit, front_with_failures
from hubfront.assess.operation.dispatch import dispatch, write_dispatch
from hubfront.assess.operation.flows import operation_series
from hubfront.assess.operation.packing import pack_series
from hubfront.assess.tables import decisions
from hubfront.assess.tables.front import Tables
from hubfront.front.points import efficient
from hubfront.study.loading.variants import BASE
from hubfront.time.error import time_error
from hubfront.time.steps import Time
from hubfront.workflow.artefacts import (
    ANCHOR,
    FRONT,
    NETWORKS,
    OPERATION,
    POINTS,
    READOUT,
    REFERENCES,
    TIME,
    WARNINGS,
)
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.jobs.probe import References

# The number of designs whose operation a report has room for.
_MOST_IN_REPORT = 200


def collect_front(job: Job) -> None:
    """Keep the efficient points of all solve jobs, audit them, and write the tables."""
    solved, readout, time = job.read_all(ANCHOR), job.read(READOUT), modelled_time(job)
    for traced in job.read_all(POINTS):
        solved = [traced.ends.get(index, point) for index, point in enumerate(solved)]
        solved += traced.points
    points, references = efficient(solved), next(iter(job.read_all(REFERENCES)), References())
    operated = {name: (other or readout, x) for name, (other, x) in references.operated.items()}
    tables = Tables.of(points, solved, readout, job.study, operated)
    if failed := list(compress(points, failed_audit(tables.front))):
        points = front_with_failures(failed, solved, readout, job.study)
        tables = Tables.of(points, solved, readout, job.study, operated)
    warnings = [f"Warning: {warning}" for warning in job.read(WARNINGS)]
    notes = [*warnings, *tables.notes, *references.notes]
    if (baseline := job.study.baseline) and baseline not in operated and readout.time:
        notes.append(f"Without the baseline {baseline}, there is no saving, NPV, IRR or payback.")
    tables = replace(
        tables,
        notes=notes,
        time_error=time_error(time) if time and not time.is_full else None,
        references=references.table,
    )
    with job.publishing("tables") as results:
        tables.write(results / job.variant)
    job.write(FRONT, points)
    job.emit("settled", known=False)
    if job.variant == BASE:
        job.emit("answer")


def export_operation(job: Job) -> None:
    """Write the dispatch tables, and pack their series for the report.

    The base's points are packed even if `outputs.dispatch` asks for no table of them.
    """
    points, readout, zone = job.read(FRONT), job.read(READOUT), job.study.time.timezone
    wanted = _wanted_points(job, job.study.outputs.dispatch, len(points))
    packs = {}
    with job.publishing("dispatch") as results:
        for number in range(len(points)) if job.variant == BASE else wanted:
            years = readout.operated(points[number].solution.x, job.study)
            if years and number in wanted:
                write_dispatch(dispatch(years), results / job.variant / f"dispatch/{number}.csv")
            for year in years if number < _MOST_IN_REPORT else ():
                series = operation_series(year)
                pack = pack_series(series, zone), pack_series(series, zone, per_day=True)
                packs[f"{number} {year.year or ''}"] = pack
    job.write(OPERATION, packs)


def export_networks(job: Job) -> None:
    """Write a solved PyPSA network for each point that `outputs.networks` asks for."""
    points = job.read(FRONT)
    wanted = _wanted_points(job, job.study.outputs.networks, len(points))
    with job.publishing("networks") as results:
        folder = results / job.variant / "networks"
        if files := [(folder / f"{number}.nc", points[number].solution.x) for number in wanted]:
            from hubfront.model.build import network_of  # PyPSA
            from hubfront.model.export import export_points

            networks = job.read(NETWORKS) or [network_of(job.study, job.read(TIME)[0][0])]
            export_points(networks, job.read(READOUT), files)


def _wanted_points(job: Job, setting: str, count: int) -> list[int]:
    """The points that a key of `outputs` asks for."""
    if setting == "chosen":
        return [decisions.chosen(pd.read_csv(job.results / job.variant / "choices.csv"))[1]]
    return list(range(count if setting == "all" else 0))


def modelled_time(job: Job) -> Time | None:
    """The first stage's time under the study's time method. None for a user's network."""
    return next((times[0][1] for times in job.read_all(TIME)), None)
