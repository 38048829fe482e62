"""The jobs that pick the point that variants start from, and set their results side by side."""

import logging
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import AUDIT_FAILED, audit_faults
from hubfront.assess.tables import sensitivity
from hubfront.assess.tables.csv_files import write_table
from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.point_results import PointResults
from hubfront.assess.tables.sensitivity import Outcome
from hubfront.errors import InputError, Key
from hubfront.front.points import Point
from hubfront.model.books import AnyReadout
from hubfront.model.readout import Readout
from hubfront.study.loading.variants import Variant
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import ANALYSIS, ANCHOR, CHOSEN, FRONT, OUTCOME, READOUT, STRESSED
from hubfront.workflow.jobs.job import Job


@dataclass(frozen=True)
class Chosen:
    """A point of the base study."""

    number: int
    outcome: Outcome
    caps: np.ndarray
    x: np.ndarray
    sizes: dict[str, float]
    prices: np.ndarray
    """Of each objective there, in the unit of the first."""


def choose_point(job: Job) -> None:
    section, rule, readout = job.order.wildcards["section"], job.params["point"], job.read(READOUT)
    points = job.read(FRONT) if rule else [job.read(ANCHOR)]
    prices = np.eye(len(points[0].values))[0]
    number = point_number(rule, job, len(points), (section, "point")) if rule else 0
    point, caps = points[number], np.full(len(prices), np.inf)
    if number:
        caps[1:] = point.proven_caps[1:]
        rates = Tables.read(job.results / job.variant).tradeoffs.query("point == @number")  # type: ignore[union-attr]
        prices[1:] = rates["dual"].fillna(rates["step"]).fillna(0)
    x, outcome = point.solution.x, outcome_of(point, readout, job.study)
    sizes = {name: x[column] for name, column in readout.size_columns().items()}
    if isinstance(readout, Readout):  # a size that presolve has fixed has no column
        sizes = dict(zip(readout.sizes[0], readout.sizes[1](readout.columns(x)), strict=True))
    job.write(CHOSEN, Chosen(number, outcome, caps, x, sizes, prices))


def point_number(rule: str | int, job: Job, count: int, key: Key) -> int:
    choices = pd.read_csv(job.results / job.variant / "choices.csv", index_col="rule")
    if isinstance(rule, str) and choices["point"].isna().all():
        return 0  # every point fails its audit, which the run reports once all is written
    number = choices["point"].get(str(rule), rule)
    if not 0 <= number < count:
        raise InputError(f"is {rule}, which is none of the points 0 to {count - 1}.", key)
    return int(number)


def outcome_of(point: Point, readout: AnyReadout, study: Study) -> Outcome:
    if not point.found:
        return Outcome(point.solution.status.value, dict.fromkeys(study.objectives, np.nan), np.nan)
    faults = logged_faults(readout, point.solution.x, study)
    return Outcome(
        status_of(point, readout, study, faults),
        dict(zip(study.objectives, map(float, point.values), strict=True)),
        point.bound,
        readout.sizes_of(point.solution.x),
    )


def logged_faults(readout: AnyReadout, x: np.ndarray, study: Study) -> list[str]:
    """The audit of a variant's solution. A variant has no notes, so its faults go to the log."""
    faults = audit_faults(PointResults(readout, x, study), study)
    for fault in faults:
        logging.getLogger("hubfront").error("The design fails its audit: %s", fault)
    return faults


def status_of(point: Point, readout: AnyReadout, study: Study, faults: list[str]) -> str:
    if faults:
        return AUDIT_FAILED
    if readout.time and not readout.time.is_full:
        return "approximate"
    return point.status(study.solve.gap, study.solve.absolute_gap)


def collect_sensitivity(job: Job) -> None:
    spec, chosen = job.study.sensitivity, job.read(CHOSEN)
    assert spec is not None
    variants = [
        Variant(name, kind, label, [], value) for name, kind, label, value in job.params["variants"]
    ]
    outcomes = {v.name: OUTCOME.load(job.layout.artefacts(v.name, batched=True)) for v in variants}
    singly, swept, sampled = (
        [(variant, outcomes[variant.name]) for variant in variants if variant.kind == kind]
        for kind in ("parameter", "sweep", "sample")
    )
    tables = {
        "sensitivity": sensitivity.one_at_a_time(singly, chosen.outcome) if singly else None,
        "sweeps": sensitivity.sweeps(swept) if swept else None,
        "global_sensitivity": sensitivity.global_indices(sampled, spec) if sampled else None,
    }
    _publish(job, "sensitivity", tables, chosen)


def collect_stress(job: Job) -> None:
    rows = [
        {"case": label, **STRESSED.load(job.layout.artefacts(name, batched=True))}
        for name, _, label, _ in job.params["variants"]
    ]
    _publish(job, "stress", {"stress": pd.DataFrame(rows)}, job.read(CHOSEN))


def analyses_of(job: Job) -> list[sensitivity.Analysis]:
    """Those that the job has as inputs."""
    return [analysis for kind in ANALYSIS.values() for analysis in job.read_all(kind)]


def _publish(
    job: Job, section: str, tables: dict[str, pd.DataFrame | None], chosen: Chosen
) -> None:
    found = {name: table for name, table in tables.items() if table is not None}
    with job.publishing(section) as results:
        for name, table in found.items():
            write_table(table, results / f"{name}.csv")
    job.write(ANALYSIS[section], sensitivity.Analysis(chosen.number, chosen.outcome, found))
