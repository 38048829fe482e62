"""The jobs of sensitivity and stress. Each takes one variant from its series to its result."""

from dataclasses import replace

import numpy as np

from hubfront.assess.audit.verdicts import AUDIT_FAILED
from hubfront.assess.operation.flows import shortfalls
from hubfront.errors import InputError
from hubfront.front.ties import lexicographic, minimise_from
from hubfront.model.pathway_readout import AnyReadout, PathwayReadout
from hubfront.solve.api import Optimiser, Options, Request, Solution, Status, objective_noise
from hubfront.solve.problem import Problem
from hubfront.study.derived.reshaping import with_slack
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import (
    ANCHOR_START,
    CHOSEN,
    OUTCOME,
    POINTS_START,
    STRESSED,
    STRUCTURES,
)
from hubfront.workflow.jobs.build import Model, built_structures, model_of
from hubfront.workflow.jobs.compare import audit_and_log, outcome_of
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.jobs.prepare import series_of, times_of
from hubfront.workflow.jobs.probe import paid_sizes
from hubfront.workflow.jobs.solve import options_of
from hubfront.workflow.pathways import myopic

# The most columns for which a design is dispatched exactly, by simplex, which then takes seconds.
# Its time grows much faster than the size, so larger problems use the study's method and gap.
_EXACT_COLUMNS = 60_000


def solve_variant(job: Job) -> None:
    """Minimise a variant's first objective under the caps of the chosen point."""
    job.emit("solving")
    chosen, options = job.read(CHOSEN), options_of(job)
    compiled, readout, _ = _variant_model(job, job.study)
    if compiled.staging and compiled.staging.parts:
        point = myopic(compiled.staging.parts, compiled.problem, options)
    else:
        start = chosen.x if len(chosen.x) == len(compiled.problem.lower) else None
        optimiser = compiled.optimiser(options)
        optimiser.start_from(*job.hints(ANCHOR_START), *job.hints(POINTS_START))
        point = lexicographic(optimiser, 0, chosen.caps, start=start)
        job.counts["iterations"] += optimiser.iterations
    outcome = outcome_of(point, readout, job.study)
    job.write(OUTCOME, outcome)
    job.emit("point", known=False)


def build_stress_model(job: Job) -> None:
    """Build the base's structure with demand shedding, for stress cases to reprice and reuse."""
    if not (job.study.pathway or job.study.extensions):  # these are built anew for each case
        model_of(job, with_slack(job.study)[0])
    job.write(STRUCTURES, list(built_structures(job)))


def stress_design(job: Job) -> None:
    """Dispatch the chosen design in a stress case.

    Unserved demand is minimised first, and then the objectives at the point's shadow prices.
    """
    job.emit("solving")
    chosen, (study, _, markets) = job.read(CHOSEN), with_slack(job.study)
    compiled, readout, _ = _variant_model(job, study)
    problem, options = _with_sizes(compiled.problem, readout, chosen.sizes), options_of(job)
    solution, status = _operate(problem, chosen.prices, options)
    values = dict.fromkeys([*job.study.objectives, "unserved", "unserved_hours"], np.nan)
    carriers = ""
    if status.found:
        totals = readout.ledger_of(solution.x).groupby("account")["value"].sum()
        short = shortfalls(readout.operated(solution.x, study), markets)
        short[["energy", "hours"]] *= study.pathway.years_per_stage if study.pathway else 1
        values = {name: totals.get(name, 0.0) for name in job.study.objectives} | {
            "unserved": short["energy"].sum(),
            "unserved_hours": short.groupby(["year", "step"], dropna=False)["hours"].first().sum(),
        }
        carriers = ", ".join(short["carrier"].unique())
    approximate = status.found and readout.time and not readout.time.is_full
    row = values | {"carriers": carriers, "status": "approximate" if approximate else status.value}
    if status.found and audit_and_log(readout, solution.x, study):
        row["status"] = AUDIT_FAILED
    job.write(STRESSED, row)
    job.emit("point", known=False)


def _variant_model(job: Job, study: Study) -> Model:
    """A variant's model. Its series and time stay in memory, as a sweep may have thousands."""
    if study.network:
        return model_of(job, study)
    series = series_of(job)
    times = [times_of(job.study, table, job.params["used"]) for table in series]
    return model_of(job, study, series, times)


def _operate(problem: Problem, prices: np.ndarray, options: Options) -> tuple[Solution, Status]:
    """Minimise unserved demand, the first objective, and then the others weighted by ``prices``."""
    if len(problem.lower) <= _EXACT_COLUMNS and not (problem.integer & ~problem.design).any():
        options = replace(options, method="direct", interior_rows=np.inf, gap=0)
    # The study's absolute gap is in the unit of its first objective, which is the second here.
    options = replace(options, absolute_gaps=(0, *options.absolute_gaps))
    optimiser, caps = Optimiser(problem, options), np.full(len(problem.objectives), np.inf)
    first = optimiser.minimise(Request(np.eye(len(caps))[0], caps))
    if not first.status.found:
        return first, first.status
    weights = np.append(0, prices)[: len(caps)]
    # If all demand can be served, fix the slack by bounds. A cap would be a row over all steps.
    counted, costs = problem.costs[0] != 0, problem.costs[0]
    least = problem.offsets[0] + costs[counted] @ problem.lower[counted]
    if (costs >= 0).all() and first.values[0] - least <= objective_noise(problem, first.values)[0]:
        upper = np.where(counted, problem.lower, problem.upper)
        better = Optimiser(replace(problem, upper=upper), options).minimise(
            Request(weights, caps, first.x)
        )
        if better.status.found:
            return better, better.status
    caps[0] = first.values[0]
    better, _ = minimise_from(optimiser, weights, caps, first)
    proven = better.status is first.status is Status.OPTIMAL
    return better if better.status.found else first, Status.OPTIMAL if proven else Status.FEASIBLE


def _with_sizes(problem: Problem, readout: AnyReadout, sizes: dict[str, float]) -> Problem:
    """The problem with the design's sizes fixed. Raises InputError if one is out of bounds."""
    lower, upper, columns = problem.lower.copy(), problem.upper.copy(), readout.size_columns()
    staged = isinstance(readout, PathwayReadout)
    for name in columns if staged else paid_sizes(problem, readout):
        size, column = sizes.get(name, lower[columns[name]]), columns[name]
        tolerance = 1e-6 * problem.scale[column]
        if not lower[column] - tolerance <= size <= upper[column] + tolerance:
            raise InputError(f"The design has {size:g} of {name}, which this case does not allow.")
        lower[column] = upper[column] = np.clip(size, lower[column], upper[column])
    return replace(problem, lower=lower, upper=upper)
