"""The jobs up to the compiled problem. Each imports its own heavy libraries."""

from hubfront.files import restore, save
from hubfront.study.settings import TimeSettings
from hubfront.workflow.job import Job


def retrieve_data(url: str, checksum: str) -> None:
    from hubfront.series.download import fetch

    fetch(url, checksum)


def prepare_series(job: Job) -> None:
    from hubfront.series.prepare import prepare

    table = prepare(job.study)
    save(table, job.output("series"))
    job.say(f"{table.shape[1]} series of {len(table)} steps")


def cluster_time(job: Job, used: list[str]) -> None:
    """Saves the time that is reported on; and the study's own, which may be the same."""
    from hubfront.time.methods import model_time

    study, table = job.study, restore(job.input("series"))
    reported = own = model_time(table, used, study.time, study.samples)
    if study.solve.certify and study.time.method != "full":
        reported = model_time(table, used, TimeSettings(), study.samples)
    save((reported, own), job.output("time"))
    if not own.is_full:
        job.say(f"time reduced to {len(own)} steps")


def build_network(job: Job) -> None:
    from hubfront.model.build import build
    from hubfront.model.imported import import_network
    from hubfront.model.network import save_network
    from hubfront.series.prepare import check_ranges

    study, reduced, day = job.study, None, 0
    if study.network:
        built = import_network(study, study.network)
    else:
        check_ranges(study, restore(job.input("series")))
        reported, own = restore(job.input("time"))
        built = build(study, reported)
        if reported.is_full and not own.is_full:
            reduced, day = build(study, own).problem, max(round(24 / own.step_hours), 1)
    save_network(built.network, job.output("network"))
    save((built.problem, reduced, day), job.output("problem"))
    save(built.readout, job.output("readout"))
    rows, columns = built.problem.matrix.shape
    job.say(f"model of {columns:,} variables and {rows:,} constraints")
