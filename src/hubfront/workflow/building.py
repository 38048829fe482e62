"""The jobs that need PyPSA: making the model, and putting solutions back into its network."""

from typing import Any

import pandas as pd

from hubfront.files import restore, save
from hubfront.model.books import AnyReadout
from hubfront.model.build import build
from hubfront.model.export import export_points
from hubfront.model.imported import import_network
from hubfront.model.staging import build_investments, build_stages
from hubfront.series.prepare import check_ranges
from hubfront.study.schema import Study
from hubfront.study.vintages import Fleet
from hubfront.time.steps import Time
from hubfront.workflow.compiled import Compiled
from hubfront.workflow.job import Job
from hubfront.workflow.pathways import Staging
from hubfront.workflow.processes import spread_over
from hubfront.workflow.written import record

# For the solves; to read their answers; and each stage's network.
Model = tuple[Compiled, AnyReadout, list[Any]]


def model_of(job: Job, study: Study) -> Model:
    if study.network:
        built = import_network(study, study.network).without_model()
        return Compiled(built.problem), built.readout, [built.network]
    series, times = restore(job.input("series")), restore(job.input("time"))
    return compile_study(study, series, times, job.threads)


def build_network(job: Job) -> None:
    model = model_of(job, job.study)
    for name, part in zip(("problem", "readout", "network"), model, strict=True):
        save(part, job.output(name))
    rows, columns = model[0].problem.matrix.shape
    job.say(f"model of {columns:,} variables and {rows:,} constraints")


def compile_study(
    study: Study, series: list[pd.DataFrame], times: list[tuple[Time, Time]], threads: int = 1
) -> Model:
    """``series`` and ``times`` are by stage. A study without a pathway has one."""
    for stage, table in zip(study.stages, series, strict=True):
        check_ranges(stage, table)
    reported, own = times[0]
    day = max(round(24 / own.step_hours), 1)
    if study.pathway is None:
        built = build(study, reported).without_model()
        reduced = build(study, own).problem if reported.is_full and not own.is_full else None
        compiled = Compiled(built.problem, day, reduced, decisions=built.decisions)
        return compiled, built.readout, [built.network]
    fleet = Fleet(study)
    investments, steps = build_investments(fleet), [time for time, _ in times]
    parts, networks = build_stages(fleet, investments, steps, None, spread_over(threads))
    problem, readout = parts.joined()
    kept = parts if study.pathway.foresight == "myopic" else None
    staging = Staging(fleet, investments, series, times, kept)
    return Compiled(problem, day, staging=staging), readout, networks


def export_networks(job: Job) -> None:
    networks, readout = restore(job.input("network")), restore(job.input("readout"))
    points, folder = restore(job.input("points")), job.output("first").parent
    paths = [folder / f"{number}.nc" for number in range(len(points))]
    # The first comes last, so where it is, all the others are.
    solutions = [(path, point.solution.x) for path, point in zip(paths, points, strict=True)]
    export_points(networks, readout, solutions[::-1])
    record(job.results, job.scenario, "networks", paths)
