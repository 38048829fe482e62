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
    from hubfront.time.methods import model_time

    settings = TimeSettings() if job.study.solve.certify else job.study.time
    time = model_time(restore(job.input("series"))[used], settings)
    save(time, job.output("time"))
    if not time.is_full:
        job.say(f"time reduced to {len(time)} steps")


def build_network(job: Job) -> None:
    from hubfront.model.build import build
    from hubfront.model.network import save_network
    from hubfront.series.prepare import check_ranges

    check_ranges(job.study, restore(job.input("series")))
    built = build(job.study, restore(job.input("time")))
    save_network(built.network, job.output("network"))
    save(built.problem, job.output("problem"))
    save(built.readout, job.output("readout"))
    rows, columns = built.problem.matrix.shape
    job.say(f"model of {columns:,} variables and {rows:,} constraints")
