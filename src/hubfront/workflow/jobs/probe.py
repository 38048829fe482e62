"""The jobs that solve around a front: reference designs, and alternatives to a point."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.audit.verdicts import audit_violations
from hubfront.assess.summary.wording import listed
from hubfront.assess.tables.csv_files import write_table
from hubfront.assess.tables.point_results import PointResults
from hubfront.errors import InputError, NoSolutionError, dotted
from hubfront.front.probes import best_beside, column_range
from hubfront.model.pathway_readout import AnyReadout
from hubfront.model.readout import Readout
from hubfront.solve.api import Optimiser, Solution, Status
from hubfront.solve.problem import Problem
from hubfront.study.checks.sections import unknown_in_alternatives, unknown_in_references
from hubfront.study.derived.references import free_but_absent
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import (
    ALTERNATIVES,
    ANCHOR,
    ANCHOR_START,
    FRONT,
    MEMORY,
    PROBLEM,
    READOUT,
    REFERENCES,
)
from hubfront.workflow.jobs.build import model_of
from hubfront.workflow.jobs.compare import point_number, status_of
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.jobs.solve import options_of
from hubfront.workflow.references import Reference, ReferenceOperator, unsized_in_use


@dataclass
class References:
    """The results of a study's reference designs."""

    table: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)
    operated: dict[str, tuple[AnyReadout | None, np.ndarray]] = field(default_factory=dict)
    """By reference that passes its audit: its readout (None for the study's) and solution."""


def solve_references(job: Job) -> None:
    """Operate each reference design, and compare it with the front.

    An infeasible reference only gets a note, since the front does not depend on it.
    """
    study, (problem, readout) = job.study, _read_model(job)
    for error in unknown_in_references(study, readout.sizes[0]):
        raise error
    optimiser, found, anchors = (
        Optimiser(problem, options_of(job)),
        References(),
        job.read_all(ANCHOR),
    )
    optimiser.start_from(*job.read_all(ANCHOR_START))
    for memory in job.read_all(MEMORY):
        optimiser.recall(memory)
    operator = ReferenceOperator(
        study, (problem, readout), optimiser.options, partial(_build_model, job)
    )
    rows: list[tuple[str, str, float, float, str]] = []
    for label in study.references:
        try:
            reference = operator.operate(label)
        except (InputError, NoSolutionError) as error:
            found.notes.append(
                f"The reference {label} is left out, since no way was found to operate it with "
                f"the sizes that it states and what exists. {error}"
            )
            continue
        point, in_study_model = reference.point, reference.readout is readout
        violations = audit_violations(
            PointResults(reference.readout, point.solution.x, reference.study), reference.study
        )
        found.notes += _reference_notes(reference, study, label, violations)
        if not violations:
            found.operated[label] = None if in_study_model else reference.readout, point.solution.x
        best = (
            best_beside(optimiser, point, anchors, in_study_model)
            if not violations
            else np.nan * point.values
        )
        status = status_of(point, reference.readout, study, violations)
        rows += [
            (label, *row, status)
            for row in zip(problem.objectives, point.values, best, strict=True)
        ]
        job.say(f"reference {label} placed")
    if rows:
        table = pd.DataFrame(rows, columns=["reference", "objective", "value", "best", "status"])
        table.insert(4, "saving", table["value"] - table["best"])
        found.table = table
    job.counts["iterations"] += optimiser.iterations
    job.write(REFERENCES, found)


def _build_model(job: Job, study: Study) -> tuple[Problem, Readout]:
    compiled, readout, _ = model_of(job, study)
    assert isinstance(readout, Readout)
    return compiled.problem, readout


def _reference_notes(
    reference: Reference, study: Study, label: str, violations: list[str]
) -> Iterator[str]:
    for violation in violations:
        yield f"The reference {label} FAILS ITS AUDIT, so do not rely on it: {violation}"
    if reference.waived:
        rules = [dotted(key) or "the caps, survival times or reserves" for key in reference.waived]
        yield (
            f"The reference {label} does not meet {listed(rules)} that the designs do, and is "
            "operated without them."
        )
    if unsized := unsized_in_use(reference, study, label):
        yield (
            f"The reference {label} uses as much of {listed(unsized)} as it needs, since what has "
            "neither a size nor an investment is taken to exist. Otherwise, state a size in it."
        )
    if absent := [name for name in free_but_absent(study, label) if name not in reference.assumed]:
        yield (
            f"The reference {label} has no {listed(absent)}: what costs nothing to build has a "
            "size there only if the reference states one, or under size.existing."
        )


def solve_alternatives(job: Job) -> None:
    """Find each size's range among the designs that are nearly as good as one point."""
    (problem, readout), spec = _read_model(job), job.study.alternatives
    assert spec is not None
    for error in unknown_in_alternatives(job.study, readout.sizes[0]):
        raise error
    solutions = job.read(FRONT)
    point = point_number(spec.point, job, len(solutions), ("alternatives", "point"))
    x = solutions[point].solution.x
    start = Solution(Status.FEASIBLE, x=x, values=problem.values(x))
    caps = start.values + np.eye(len(start.values))[0] * spec.slack * abs(start.values)
    table, columns = readout.sizes_of(x), readout.size_columns()
    table = table[table["technology"].isin(spec.sizes or list(columns))]
    ranges = []
    for name, size in zip(table["technology"], table["size"], strict=True):
        ends = (
            column_range(problem, options_of(job), columns[name], caps, start)
            if name in columns
            else [size] * 2
        )
        ranges.append((np.minimum(ends[0], size), np.maximum(ends[1], size)))
        job.say(f"alternatives: {name} from {ranges[-1][0]:z,.6g} to {ranges[-1][1]:,.6g}")
    least, most = np.reshape([float(f"{end:.9g}") for end in np.ravel(ranges)], (-1, 2)).T + 0.0
    table = table.assign(point=point, least=least, most=most)
    table = table[["point", "technology", "size", "least", "most", "unit"]]
    with job.publishing("alternatives") as results:
        write_table(table, results / job.variant / "alternatives.csv")
    job.write(ALTERNATIVES, None)


def _read_model(job: Job) -> tuple[Problem, Readout]:
    readout: Any = job.read(READOUT)
    return job.read(PROBLEM).problem, readout


def paid_sizes(problem: Problem, readout: AnyReadout) -> list[str]:
    """The sizes that have a cost, by name. A free size, such as a pipe's, is no design choice."""
    ledger = readout.ledger_of(np.zeros(len(problem.lower)))
    paid = set(ledger.loc[ledger["item"] == "investment", "technology"])
    return [n for n, c in readout.size_columns().items() if n in paid or problem.costs[:, c].any()]
