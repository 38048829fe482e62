"""The job from solved points to tables."""

from dataclasses import replace

from hubfront.assess.tables import Tables
from hubfront.files import restore, save
from hubfront.front.points import efficient
from hubfront.time.error import time_error
from hubfront.time.steps import Time
from hubfront.workflow.job import Job


def collect_front(job: Job) -> None:
    paths = job.all_inputs("anchors") + job.all_inputs("batches")
    solved, time = [point for path in paths for point in restore(path)], own_time(job)
    points = efficient(solved)
    tables = replace(
        Tables.of(points, solved, restore(job.input("readout")), job.study),
        time_error=time_error(time) if time and not time.is_full else None,
        references=next(map(restore, job.all_inputs("references")), None),
    )
    tables.write(job.results / job.scenario)
    save([point.solution.x for point in points], job.output("points"))


def own_time(job: Job) -> Time | None:
    return next((restore(path)[0][1] for path in job.all_inputs("time")), None)
