"""The jobs that solve around a front: reference designs, and alternatives to a point."""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from hubfront.assess.csv_files import write_table
from hubfront.errors import InputError
from hubfront.front.points import Point
from hubfront.front.probes import Placed, column_range, operate, place
from hubfront.model.books import AnyReadout
from hubfront.model.readout import Readout
from hubfront.solve.backends import Status
from hubfront.solve.gate import Solution
from hubfront.solve.problem import Problem
from hubfront.solve.search import Search
from hubfront.study.checks import unknown_in_alternatives, unknown_in_references
from hubfront.study.reshaping import unconditional
from hubfront.study.variants import BASE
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
from hubfront.workflow.jobs.compare import point_number
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.jobs.solve import options_of
from hubfront.workflow.written import record


@dataclass
class References:
    table: pd.DataFrame | None = None
    notes: list[str] = field(default_factory=list)
    operated: dict[str, tuple[AnyReadout | None, np.ndarray]] = field(default_factory=dict)
    """Each one's solution, with its readout if that is not the study's own."""


def solve_references(job: Job) -> None:
    problem, readout = _model(job)
    for error in unknown_in_references(job.study, readout.sizes[0]):
        raise error
    search, found, ends = Search(problem, options_of(job)), References(), job.read_all(ANCHOR)
    search.start_from(*job.read_all(ANCHOR_START))
    for memory in job.read_all(MEMORY):
        search.recall(memory)
    rows: list[tuple[str, str, float, float]] = []
    for label in job.study.references:
        try:
            placed, other = _placed(job, search, readout, ends, label)
        except InputError as error:
            if job.variant == BASE:
                raise
            # A scenario may well take away what a reference lives on, and still has a front.
            found.notes.append(f"The reference {label} is left out in this scenario: {error}")
            continue
        if other:
            found.notes.append(
                f"The reference {label} does not meet the caps, survival times or reserves that "
                "the designs do, and is operated without them."
            )
        found.operated[label] = other, placed.x
        rows += zip(
            [label] * len(placed.best), problem.objectives, placed.values, placed.best, strict=True
        )
        job.say(f"reference {label} placed")
    table = pd.DataFrame(rows, columns=["reference", "objective", "value", "best"])
    found.table = table.assign(saving=table["value"] - table["best"]) if rows else None
    job.counts["iterations"] += search.iterations
    job.write(REFERENCES, found)


def _placed(
    job: Job, search: Search, readout: Readout, ends: list[Point], label: str
) -> tuple[Placed, Readout | None]:
    """What is there today need not meet what is asked of a new design, to be compared with it."""
    sizes = job.study.references[label]
    fixed = _fixed_columns(search.problem, readout, label, sizes)
    with suppress(InputError):
        return place(search, fixed, ends), None
    if (free := unconditional(job.study)) != job.study:
        compiled, other, _ = model_of(job, free)
        assert isinstance(other, Readout)
        with suppress(InputError):
            fixed = _fixed_columns(compiled.problem, other, label, sizes)
            point = operate(compiled.problem, search.options, fixed)
            return Placed(point.values, np.nan * point.values, point.solution.x), other
    message = "cannot meet the study's demands and limits. Raise one of its sizes."
    raise InputError(message, ("references", label))


def solve_alternatives(job: Job) -> None:
    (problem, readout), spec = _model(job), job.study.alternatives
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
    path = job.results / job.variant / "alternatives.csv"
    write_table(table[["point", "technology", "size", "least", "most", "unit"]], path)
    record(job.results, job.variant, "alternatives", [path])
    job.write(ALTERNATIVES, None)


def _model(job: Job) -> tuple[Problem, Readout]:
    readout: Any = job.read(READOUT)
    return job.read(PROBLEM).problem, readout


def _fixed_columns(
    problem: Problem, readout: Readout, label: str, sizes: dict[str, float]
) -> dict[int, float]:
    columns = readout.size_columns()
    smallest = readout.sizes_of(np.clip(0, problem.lower, problem.upper))
    least = smallest.set_index("technology")["size"]
    for name, size in sizes.items():
        most = problem.upper[columns[name]] if name in columns else least[name]
        if not least[name] * (1 - 1e-9) <= size <= most * (1 + 1e-9):
            message = f"is {size:g}, but the study allows only {least[name]:g} to {most:g}."
            raise InputError(message, ("references", label, name))
    named = {*paid_sizes(problem, readout), *sizes}
    return {c: sizes.get(name, least[name]) for name, c in columns.items() if name in named}


def paid_sizes(problem: Problem, readout: AnyReadout) -> list[str]:
    """A size that costs nothing, such as that of a pipe, is no part of a design."""
    ledger = readout.ledger_of(np.zeros(len(problem.lower)))
    paid = set(ledger.loc[ledger["item"] == "investment", "technology"])
    return [n for n, c in readout.size_columns().items() if n in paid or problem.costs[:, c].any()]
