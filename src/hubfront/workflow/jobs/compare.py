"""The jobs that choose the point that sensitivity and stress start from, and tabulate them."""

import logging
from dataclasses import dataclass

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import AUDIT_FAILED, audit_violations
from hubfront.assess.tables import sensitivity
from hubfront.assess.tables.csv_files import write_table
from hubfront.assess.tables.front import Tables
from hubfront.assess.tables.point_results import PointResults
from hubfront.assess.tables.sensitivity import Outcome
from hubfront.errors import InputError, Key
from hubfront.front.points import Point
from hubfront.model.pathway_readout import AnyReadout
from hubfront.model.readout import Readout
from hubfront.study.loading.variants import Variant
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import ANALYSIS, ANCHOR, CHOSEN, FRONT, OUTCOME, READOUT, STRESSED
from hubfront.workflow.jobs.job import Job


@dataclass(frozen=True)
class Chosen:
    """The point of the base's front that sensitivity or stress starts from."""

    number: int
    outcome: Outcome
    caps: np.ndarray
    """The point's cap on each objective, or infinity."""
    x: np.ndarray
    sizes: dict[str, float]
    prices: np.ndarray
    """The shadow price of each objective at the point, in the unit of the first objective."""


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
    """The number of the point that ``rule`` names: a rule in choices.csv, or a number."""
    choices = pd.read_csv(job.results / job.variant / "choices.csv", index_col="rule")
    if isinstance(rule, str) and choices["point"].isna().all():
        return 0  # every point fails its audit, which the run reports once all is written
    number = choices["point"].get(str(rule), rule)
    if not 0 <= number < count:
        raise InputError(f"is {rule}, which is none of the points 0 to {count - 1}.", key)
    return int(number)


def outcome_of(point: Point, readout: AnyReadout, study: Study) -> Outcome:
    """The audited status, objective values, bound and sizes of a point."""
    if not point.found:
        return Outcome(point.solution.status.value, dict.fromkeys(study.objectives, np.nan), np.nan)
    violations = audit_and_log(readout, point.solution.x, study)
    return Outcome(
        status_of(point, readout, study, violations),
        dict(zip(study.objectives, map(float, point.values), strict=True)),
        point.bound,
        readout.sizes_of(point.solution.x),
    )


def audit_and_log(readout: AnyReadout, x: np.ndarray, study: Study) -> list[str]:
    """Audit a solution, and return its violations. They are logged, as a variant has no notes."""
    violations = audit_violations(PointResults(readout, x, study), study)
    for violation in violations:
        logging.getLogger("hubfront").error("The design fails its audit: %s", violation)
    return violations


def status_of(point: Point, readout: AnyReadout, study: Study, violations: list[str]) -> str:
    """A point's status in the tables, given the violations that its audit found."""
    if violations:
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
    one_at_a_time, swept, sampled = (
        [(variant, outcomes[variant.name]) for variant in variants if variant.kind == kind]
        for kind in ("parameter", "sweep", "sample")
    )
    tables = {
        "sensitivity": sensitivity.one_at_a_time(one_at_a_time, chosen.outcome)
        if one_at_a_time
        else None,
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
    """The analyses, of sensitivity and stress, that are among the job's inputs."""
    return [analysis for kind in ANALYSIS.values() for analysis in job.read_all(kind)]


def _publish(
    job: Job, section: str, tables: dict[str, pd.DataFrame | None], chosen: Chosen
) -> None:
    found = {name: table for name, table in tables.items() if table is not None}
    with job.publishing(section) as results:
        for name, table in found.items():
            write_table(table, results / f"{name}.csv")
    job.write(ANALYSIS[section], sensitivity.Analysis(chosen.number, chosen.outcome, found))
