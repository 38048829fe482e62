"""The jobs that solve a front. They load arrays and a solver, and neither PyPSA nor linopy."""

import hashlib
import math
import shutil
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from hubfront.errors import InputError
from hubfront.files import restore, save, sha256
from hubfront.front.anchors import anchor
from hubfront.front.complete import complete
from hubfront.front.points import Point
from hubfront.front.request import Request
from hubfront.front.trace import Tracer
from hubfront.solve.direct import Direct
from hubfront.solve.solver import Options
from hubfront.study.schema import Study
from hubfront.workflow.job import Job
from hubfront.workflow.pathways import myopic

_QUIET_SECONDS = 10


def solve_anchor(job: Job) -> None:
    index = int(job.wildcards["index"])
    label = f"least {job.study.objectives[index]}"
    compiled, options = restore(job.input("problem")), _talking(job, lambda: label)
    if compiled.staging and compiled.staging.parts:
        point, memory = myopic(compiled.staging.parts, compiled.problem, options), None
    else:
        optimiser = compiled.optimiser(options)
        point, memory = anchor(optimiser, index), optimiser.memory()
    save([point], job.output("points"))
    save(memory, job.output("memory"))
    _announce(job, label, point)


def solve_points(job: Job) -> None:
    front, batch = job.study.front, int(job.wildcards["index"])
    points: list[Point] = []
    anchors = [point for path in job.all_inputs("anchors") for point in restore(path)]
    if front.points == "all":
        save(_all_points(job, anchors), job.output("points"))
        return

    def label() -> str:
        return f"batch {batch}, cap {len(points) + 1}"

    optimiser = restore(job.input("problem")).optimiser(_talking(job, label))
    for path in job.all_inputs("memories"):
        optimiser.recall(restore(path))
    # Each point is kept as it is found, for a run that was cut short or asks for other caps.
    # Other batches of this run are not read, or the results would depend on their timing.
    folder, run = _shelf(job), _digest(front.model_dump_json())
    shelved = sorted(folder.glob("[!.]*"))
    usable = [
        p for p in shelved if not p.name.startswith(run) or p.name.startswith(f"{run}-{batch}-")
    ]
    tracer = Tracer(optimiser, anchors, [restore(path) for path in usable])
    solves = 0
    for point in tracer.trace(
        request_of(job.study), batch, 1 if front.is_sequential else front.batches
    ):
        if new := tracer.solves > solves:
            save(point, folder / f"{run}-{batch}-{len(points):05}.pickle")
        solves = tracer.solves
        _announce(job, label() + ("" if new else " (known)"), point)
        points.append(point)
    save(points, job.output("points"))


def request_of(study: Study) -> Request:
    front = study.front
    by_index = [
        {study.objectives.index(name): value for name, value in table.items()}
        for table in (front.caps, front.reductions, front.within)
    ]
    return Request(front.points, front.spacing == "adaptive", *by_index)  # type: ignore[arg-type]


def options_of(job: Job) -> Options:
    solve = job.study.solve
    threads = min(solve.threads, job.threads)
    return Options(solve.solver, solve.gap, solve.time_limit, threads, job.log, method=solve.method)


def _talking(job: Job, label: Callable[[], str]) -> Options:
    said = time.monotonic()

    def progress(value: float, bound: float) -> None:
        nonlocal said
        if time.monotonic() - said > _QUIET_SECONDS:
            said, gap = time.monotonic(), (value - bound) / (abs(value) or 1)
            searching = f"no design yet, bound {bound:,.6g}" if bound > -math.inf else "searching"
            job.say(f"{label()}: " + (f"gap {gap:.2%}" if gap < math.inf else searching))

    return replace(options_of(job), progress=progress)


def _all_points(job: Job, anchors: list[Point]) -> list[Point]:
    problem = restore(job.input("problem")).problem
    if not problem.integer.any():
        message = "is all, but nothing comes in whole units, so there is no end of points."
        raise InputError(f"{message} Give a number.", ("front", "points"))
    options = replace(options_of(job), gap=0, threads=1, log=None, repeated=True)
    optimisers = [Direct(problem, options) for _ in range(job.threads)]
    return complete(optimisers, anchors, lambda point: _announce(job, "searching all", point))


def _shelf(job: Job) -> Path:
    """The folder for this problem's points. Those of any other problem are cleared away."""
    root = job.input("problem").parent / "solved"
    own = _digest(
        sha256(job.input("problem")) + job.study.solve.model_dump_json() + job.params["code"]
    )
    for folder in root.glob("*"):
        if folder.name != own:
            shutil.rmtree(folder, ignore_errors=True)
    return root / own


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:12]


def _announce(job: Job, what: str, point: Point) -> None:
    values = zip(job.study.objectives, point.values, strict=False)
    outcome = ", ".join(f"{name} {value:,.6g}" for name, value in values)
    if outcome and point.bound > -math.inf:
        outcome += f", gap {point.gap:.2%}"
    job.say(f"{what}: {outcome or point.solution.status.value}")
