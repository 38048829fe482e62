"""The job from a study and its time to the compiled problem. Only a real build imports PyPSA."""

from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from hubfront.model.compiled import Built
from hubfront.model.pathway_readout import AnyReadout
from hubfront.model.structure import Structure, structure_key, with_prices
from hubfront.series.prepare import check_ranges
from hubfront.study.loading.variants import BASE
from hubfront.study.pathways.fleet import Fleet
from hubfront.study.schema.study import Study
from hubfront.time.steps import Time
from hubfront.workflow.artefacts import NETWORKS, PROBLEM, READOUT, SERIES, STRUCTURES, TIME
from hubfront.workflow.compiled import Compiled
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.pathways import Staging
from hubfront.workflow.runtime.processes import spread_over

# How many structures a batch keeps beside the base's: one for full time, and one for reduced.
_KEPT_STRUCTURES = 2


class Model(NamedTuple):
    """A study's compiled problem, with what is needed to read and export its solutions."""

    compiled: Compiled
    readout: AnyReadout
    networks: list[Any] | None
    """The PyPSA network of each stage, or None if an existing structure was only repriced."""


def build_network(job: Job) -> None:
    model = model_of(job, job.study)
    job.write(PROBLEM, model.compiled)
    job.write(READOUT, model.readout)
    job.write(NETWORKS, model.networks)
    job.write(STRUCTURES, list(built_structures(job)) if job.variant == BASE else [])
    rows, columns = model.compiled.problem.matrix.shape
    job.say(f"model of {columns:,} variables and {rows:,} constraints")


def model_of(
    job: Job,
    study: Study,
    series: list[pd.DataFrame] | None = None,
    times: list[tuple[Time, Time]] | None = None,
) -> Model:
    """The model of a study, by default on the series and time that the job has as inputs."""
    if study.network:
        from hubfront.model.imported import import_network

        job.counts["builds"] += 1
        built = import_network(study, study.network).without_model()
        return Model(Compiled(built.problem), built.readout, [built.network])

    def build_or_reprice(study: Study, time: Time) -> Built:
        key, known = structure_key(study, time), [s for hint in job.hints(STRUCTURES) for s in hint]
        for structure in (*known, *built_structures(job)):
            if structure.key == key:
                return with_prices(structure, study, time)
        job.counts["builds"] += 1
        if (built := _build_from_scratch(study, time)).structure:
            built_structures(job).append(built.structure)
        return built

    job.counts["builds"] += study.pathway.stages if study.pathway else 0
    series, times = series or job.read(SERIES), times or job.read(TIME)
    return compile_study(study, series, times, job.threads, build_or_reprice)


def built_structures(job: Job) -> deque[Structure]:
    """The structures that this job or its batch has built most recently."""
    return job.cache.setdefault("structures", deque(maxlen=_KEPT_STRUCTURES))


def _build_from_scratch(study: Study, time: Time) -> Built:
    from hubfront.model.build import build

    return build(study, time).without_model()


def compile_study(
    study: Study,
    series: list[pd.DataFrame],
    times: list[tuple[Time, Time]],
    threads: int = 1,
    build: Callable[[Study, Time], Built] = _build_from_scratch,
) -> Model:
    """Build and compile a study's model.

    ``series`` and ``times`` have an entry per stage. A study without a pathway has one stage.
    """
    for stage, table in zip(study.stages, series, strict=True):
        check_ranges(stage, table)
    reported, modelled = times[0]
    day = max(round(24 / modelled.step_hours), 1)
    if study.pathway is None:
        built = build(study, reported)
        is_screened = reported.is_full and not modelled.is_full
        reduced = build(study, modelled).problem if is_screened else None
        compiled = Compiled(built.problem, day, reduced, decisions=built.decisions)
        return Model(compiled, built.readout, None if built.network is None else [built.network])

    from hubfront.model.staging import build_investments, build_stages

    fleet = Fleet(study)
    investments, steps = build_investments(fleet), [time for time, _ in times]
    parts, networks = build_stages(fleet, investments, steps, None, spread_over(threads))
    problem, readout = parts.joined()
    kept = parts if study.pathway.foresight == "myopic" else None
    staging = Staging(fleet, investments, series, times, kept)
    return Model(Compiled(problem, day, staging=staging), readout, networks)
