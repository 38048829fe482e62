"""The jobs from a study's data to its series, their warnings, and its time steps."""

import pandas as pd

from hubfront.assess.caveats.inputs import input_warnings
from hubfront.download import fetch
from hubfront.series.prepare import prepare_stages
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.settings import TimeSettings
from hubfront.study.schema.study import Study
from hubfront.time.methods import model_time
from hubfront.time.steps import Time
from hubfront.workflow.artefacts import SERIES, TIME, UNSCALED, WARNINGS
from hubfront.workflow.jobs.job import Job

# How many sets of unscaled series a batch keeps. Each of its variants may have another set.
_KEPT_SETS = 8


def retrieve_data(job: Job) -> None:
    fetch(job.params["url"], job.order.wildcards["checksum"])


def prepare_series(job: Job) -> None:
    tables = series_of(job)
    job.write(SERIES, tables)
    job.write(UNSCALED, job.cache["unscaled"] if job.variant == BASE else {})
    job.say(f"{tables[0].shape[1]} series of {len(tables[0])} steps")


def series_of(job: Job) -> list[pd.DataFrame]:
    """A table of series for each stage. What the base or the batch has read is not read again."""
    known = job.cache.setdefault("unscaled", {})
    for key in list(known)[:-_KEPT_SETS]:
        del known[key]
    for hint in job.hints(UNSCALED):
        known.update(hint)
    return prepare_stages(job.study, known)


def find_warnings(job: Job) -> None:
    """Store the warnings of `check` and `run`, without line numbers, which any edit would shift."""
    series: list[pd.DataFrame] = next(iter(job.read_all(SERIES)), [])
    found = input_warnings(job.study, series, job.cache.setdefault("warnings", {}))
    job.write(WARNINGS, [*map(str, found), *job.params["across"]])


def cluster_time(job: Job) -> None:
    times = [times_of(job.study, table, job.params["used"]) for table in job.read(SERIES)]
    job.write(TIME, times)
    if not times[0][1].is_full:
        job.say(f"time reduced to {len(times[0][1])} steps")


def times_of(study: Study, table: pd.DataFrame, used: list[str]) -> tuple[Time, Time]:
    """The time steps that results are reported on, and those of the study's time method.

    They differ only under `solve.certify`, which reports a reduced study on the full time.
    """
    modelled = model_time(table, used, study.time, study.samples)
    if study.solve.certify and study.time.method != "full":
        return model_time(table, used, TimeSettings(), study.samples), modelled
    return modelled, modelled
