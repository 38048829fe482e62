"""The jobs from a study's data to its time steps."""

from hubfront.files import restore, save
from hubfront.series.download import fetch
from hubfront.series.prepare import prepare
from hubfront.study.settings import TimeSettings
from hubfront.time.methods import model_time
from hubfront.workflow.job import Job


def retrieve_data(job: Job) -> None:
    fetch(job.params["url"], job.wildcards["checksum"])


def prepare_series(job: Job) -> None:
    table = prepare(job.study)
    save(table, job.output("series"))
    job.say(f"{table.shape[1]} series of {len(table)} steps")


def cluster_time(job: Job) -> None:
    """Saves the time that is reported on; and the study's own, which may be the same."""
    study, table, used = job.study, restore(job.input("series")), job.params["used"]
    reported = own = model_time(table, used, study.time, study.samples)
    if study.solve.certify and study.time.method != "full":
        reported = model_time(table, used, TimeSettings(), study.samples)
    save((reported, own), job.output("time"))
    if not own.is_full:
        job.say(f"time reduced to {len(own)} steps")
