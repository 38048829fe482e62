"""The solve jobs. They load arrays and a solver, and neither PyPSA nor linopy."""

import numpy as np

from hubfront.files import restore, save
from hubfront.front.anchors import anchor
from hubfront.front.augmecon import Extent, even_caps, solve_caps
from hubfront.front.points import Point
from hubfront.solve.direct import Direct
from hubfront.solve.optimiser import Optimiser
from hubfront.solve.solver import Options
from hubfront.workflow.job import Job


def solve_anchor(job: Job, index: int) -> None:
    optimiser = _optimiser(job)
    point = anchor(optimiser, index)
    save([point], job.output("points"))
    _announce(job, optimiser, f"least {optimiser.problem.objectives[index]}", point)


def solve_points(job: Job, batch: int) -> None:
    """A run of neighbouring caps, so that each solve starts near the last."""
    optimiser, front = _optimiser(job), job.study.front
    extent = Extent.of([point for path in job.all_inputs("anchors") for point in restore(path)])
    caps = even_caps(extent, front.points)
    points = []
    for index in np.array_split(np.arange(len(caps)), front.batches)[batch]:
        points.append(solve_caps(optimiser, extent, caps[index]))
        _announce(job, optimiser, f"cap {index + 1} of {len(caps)}", points[-1])
    save(points, job.output("points"))


def _optimiser(job: Job) -> Optimiser:
    solve = job.study.solve
    options = Options(solve.solver, solve.gap, solve.time_limit, job.threads, job.log)
    return Direct(restore(job.input("problem")), options)


def _announce(job: Job, optimiser: Optimiser, what: str, point: Point) -> None:
    values = zip(optimiser.problem.objectives, point.values, strict=False)
    outcome = ", ".join(f"{name} {value:,.6g}" for name, value in values)
    job.say(f"{what}: {outcome or point.solution.status.value}")
