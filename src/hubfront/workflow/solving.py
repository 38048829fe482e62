"""The jobs that solve a front. They load arrays and a solver, and neither PyPSA nor linopy."""

import hashlib
import itertools
import math
import shutil
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from hubfront.errors import InputError, NoOptimumError
from hubfront.files import restore, save, sha256
from hubfront.front.anchors import anchor, early_anchor
from hubfront.front.complete import complete
from hubfront.front.points import Point
from hubfront.front.request import Request
from hubfront.front.trace import Tracer
from hubfront.solve.backends import Options
from hubfront.solve.problem import Problem
from hubfront.solve.search import Search
from hubfront.study.reshaping import with_slack
from hubfront.study.schema import Study
from hubfront.workflow.job import Job
from hubfront.workflow.pathways import myopic

_QUIET_SECONDS, _DIAGNOSIS_SECONDS = 10, 300


def solve_anchor(job: Job) -> None:
    index = int(job.wildcards["index"])
    label = f"least {job.study.objectives[index]}"
    kept = _shelf(job) / f"end-{index}.pickle"  # for a job that is killed as it ends
    if known := kept.exists():
        point, memory = restore(kept)
    else:
        point, memory = _end(job, index, _talking(job, lambda: label))
        save((point, memory), kept)
    save([point], job.output("points"))
    save(memory, job.output("memory"))
    _announce(job, label + ", roughly" * bool(point.unfinished) + " (known)" * known, point)


def _end(job: Job, index: int, options: Options) -> tuple[Point, Any]:
    compiled = restore(job.input("problem"))
    if compiled.staging and compiled.staging.parts:
        return myopic(compiled.staging.parts, compiled.problem, options), None
    search = compiled.search(options)
    try:
        return early_anchor(search, index), search.memory()
    except NoOptimumError as error:
        raise _explained(job, error, compiled.problem) or error from None


def _explained(job: Job, error: NoOptimumError, problem: Problem) -> InputError | None:
    from hubfront.workflow.building import model_of  # PyPSA, which few solves need
    from hubfront.workflow.diagnosing import why_infeasible, why_unbounded

    job.say("there is no optimum; looking for the cause")
    study, options = job.study, replace(options_of(job), gap=1e-3, time_limit=_DIAGNOSIS_SECONDS)
    if error.unbounded:
        return why_unbounded(
            study, problem, restore(job.input("readout")), error.unbounded, options
        )
    if study.network:
        return None
    slack = with_slack(study, surplus=True)
    compiled, readout, _ = model_of(job, slack[0])
    return why_infeasible(study, slack, (compiled.problem, readout), options)


def solve_points(job: Job) -> None:
    """Gives the ends that it finished, by objective, and its points."""
    front, batch = job.study.front, int(job.wildcards["index"])
    points: list[Point] = []
    anchors = [point for path in job.all_inputs("anchors") for point in restore(path)]
    if front.points == "all":
        save(({}, _all_points(job, anchors)), job.output("points"))
        return

    ends: dict[int, Point] = {}
    batches = 1 if front.is_sequential else front.batches
    finishing = [i for i, end in enumerate(anchors) if end.unfinished and batch == batches - 1]

    def label() -> str:
        if len(ends) < len(finishing):
            return f"least {job.study.objectives[finishing[len(ends)]]}"
        return f"batch {batch}, cap {len(points) + 1}"

    search = restore(job.input("problem")).search(_talking(job, label))
    for path in job.all_inputs("memories"):
        search.recall(restore(path))
    for index in finishing:
        kept = _shelf(job) / f"finished-{index}.pickle"
        if not (known := kept.exists()):
            save(anchor(search, index, anchors[index].unfinished), kept)
        _announce(job, label() + " (known)" * known, end := restore(kept))
        ends[index] = end
    # Each point is kept as it is found, for a run that was cut short or asks for other caps.
    # Other batches of this run are not read, or the results would depend on their timing.
    folder, run = _shelf(job), "cap-" + _digest(front.model_dump_json())
    shelved = sorted(folder.glob("cap-*"))
    usable = [
        p for p in shelved if not p.name.startswith(run) or p.name.startswith(f"{run}-{batch}-")
    ]
    if front.is_sequential:  # else all batches must place their caps by the same ends
        anchors = [ends.get(index, end) for index, end in enumerate(anchors)]
    tracer = Tracer(search, anchors, [restore(path) for path in usable])
    solves = 0
    for point in tracer.trace(request_of(job.study), batch, batches):
        if new := tracer.solves > solves:
            save(point, folder / f"{run}-{batch}-{len(points):05}.pickle")
        solves = tracer.solves
        _announce(job, label() + ("" if new else " (known)"), point)
        points.append(point)
    save((ends, points), job.output("points"))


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
            said, gap = time.monotonic(), float(value - bound) / (abs(float(value)) or 1)
            searching = f"no design yet, bound {bound:,.6g}" if bound > -math.inf else "searching"
            found = f"gap {gap:.2%}" if gap < 1 else f"{value:,.6g}, with no useful bound yet"
            job.say(f"{label()}: {found if value < math.inf else searching}")

    return replace(options_of(job), progress=progress)


def _all_points(job: Job, anchors: list[Point]) -> list[Point]:
    problem = restore(job.input("problem")).problem
    if not problem.integer.any():
        message = "is all, but nothing comes in whole units, so there is no end of points."
        raise InputError(f"{message} Give a number.", ("front", "points"))
    options = replace(options_of(job), gap=0, threads=1, log=None, method="direct", repeated=True)
    folder = _shelf(job)
    earlier = [restore(path) for path in sorted(folder.glob("all-*"))]
    numbers = itertools.count(len(earlier))

    def keep(point: Point) -> None:
        save(point, folder / f"all-{next(numbers):07}.pickle")
        _announce(job, "searching all", point)

    # In one thread: with more, which of two equally good designs is found would be down to chance.
    return complete([Search(problem, options)], anchors, keep, earlier)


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
