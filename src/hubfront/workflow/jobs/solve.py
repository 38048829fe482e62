"""The jobs that solve a front. They load arrays and a solver, and neither PyPSA nor linopy."""

import itertools
from dataclasses import dataclass, field, replace

from hubfront.errors import InputError, NoOptimumError
from hubfront.files import restore, save
from hubfront.front.anchors import anchor, early_anchor
from hubfront.front.complete import complete
from hubfront.front.points import Point
from hubfront.front.request import FrontRequest
from hubfront.front.trace import Tracer
from hubfront.solve.api import Memory, Optimiser, Options
from hubfront.solve.problem import Problem
from hubfront.study.derived.reshaping import with_slack
from hubfront.study.schema.study import Study
from hubfront.workflow.artefacts import (
    ANCHOR,
    ANCHOR_START,
    MEMORY,
    POINTS,
    POINTS_START,
    PROBLEM,
    READOUT,
)
from hubfront.workflow.checkpoints import Checkpoints
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.narration import Narrator
from hubfront.workflow.pathways import myopic
from hubfront.workflow.sources import digest

_DIAGNOSIS_SECONDS = 300


@dataclass
class Traced:
    """What one job adds to a front."""

    points: list[Point] = field(default_factory=list)
    ends: dict[int, Point] = field(default_factory=dict)
    """The anchors that it finished, by objective."""


def solve_anchor(job: Job) -> None:
    narrator, checkpoints, name = Narrator(job), Checkpoints(job), f"end-{job.index}.pickle"
    narrator.turn_to(f"least {job.study.objectives[job.index]}")
    if known := (kept := checkpoints.folder / name).exists():  # from a job killed as it ended
        point, memory, start = restore(kept)
    else:
        earlier = [restore(path)[1] for path in checkpoints.earlier(name)[-1:]]
        point, memory, start = _end(job, options_of(job, narrator), earlier)
        save((point, memory, start), kept)
    job.write(ANCHOR, point)
    job.write(MEMORY, memory)
    job.write(ANCHOR_START, start)
    narrator.announce(point, known)


def _end(job: Job, options: Options, earlier: list[Memory]) -> tuple[Point, Memory | None, object]:
    """An anchor, with its optimiser's memory and warm start."""
    compiled = job.read(PROBLEM)
    if compiled.staging and compiled.staging.parts:
        return myopic(compiled.staging.parts, compiled.problem, options), None, None
    optimiser = compiled.optimiser(options)
    optimiser.start_from(*job.hints(ANCHOR_START))
    for memory in earlier:
        optimiser.resume(memory)
    try:
        point = early_anchor(optimiser, job.index)
    except NoOptimumError as error:
        raise _explained(job, error, compiled.problem) or error from None
    job.counts["iterations"] += optimiser.iterations
    return point, optimiser.memory(), optimiser.warm_start()


def _explained(job: Job, error: NoOptimumError, problem: Problem) -> InputError | None:
    from hubfront.workflow.diagnosing import why_infeasible, why_unbounded
    from hubfront.workflow.jobs.build import model_of

    job.say("there is no optimum; looking for the cause")
    study, options = job.study, replace(options_of(job), gap=1e-3, time_limit=_DIAGNOSIS_SECONDS)
    if error.unbounded:
        return why_unbounded(study, problem, job.read(READOUT), error.unbounded, options)
    if study.network:
        return None
    slack = with_slack(study, surplus=True)
    compiled, readout, _ = model_of(job, slack[0])
    return why_infeasible(study, slack, (compiled.problem, readout), options)


def solve_points(job: Job) -> None:
    """One job's share of the caps. The last job also finishes the anchors that are rough."""
    narrator, checkpoints, anchors = Narrator(job), Checkpoints(job), job.read_all(ANCHOR)
    if job.study.front.points == "all":
        job.write(POINTS, Traced(_all_points(job, anchors, narrator, checkpoints)))
        job.write(POINTS_START, None)
        return
    optimiser, learned = (
        job.read(PROBLEM).optimiser(options_of(job, narrator)),
        f"learned-{job.index}",
    )
    optimiser.start_from(*job.read_all(ANCHOR_START))
    for memory in job.read_all(MEMORY):
        optimiser.recall(memory)
    earlier = next(map(restore, checkpoints.earlier(learned)[::-1]), None)
    optimiser.resume(earlier, (restore(path).solution for path in checkpoints.earlier("cap-*")))

    traced, is_last = Traced(), job.index == POINTS.count(job.study) - 1
    for index, end in enumerate(anchors):
        if end.unfinished and is_last:
            narrator.turn_to(f"least {job.study.objectives[index]}")
            kept = checkpoints.folder / f"finished-{index}.pickle"
            if not (known := kept.exists()):
                save(anchor(optimiser, index, end.unfinished), kept)
            traced.ends[index] = restore(kept)
            narrator.announce(traced.ends[index], known)
    if job.study.front.is_sequential:  # else all jobs must place their caps by the same ends
        anchors = [traced.ends.get(index, end) for index, end in enumerate(anchors)]
    traced.points, solves = _capped_points(job, optimiser, anchors, narrator, checkpoints)
    if solves or traced.ends:
        save(optimiser.memory(), checkpoints.folder / learned)
    job.counts["iterations"] += optimiser.iterations
    job.write(POINTS, traced)
    job.write(POINTS_START, optimiser.warm_start())


def _capped_points(
    job: Job,
    optimiser: Optimiser,
    anchors: list[Point],
    narrator: Narrator,
    checkpoints: Checkpoints,
) -> tuple[list[Point], int]:
    """The job's points, and how many of them took a solve."""
    # Each point is kept as it is found, for a run that was cut short or asks for other caps.
    # Other jobs of this run are not read, or the results would depend on their timing.
    run = "cap-" + digest(job.study.front.model_dump_json())
    mine, kept = f"{run}-{job.index}-", sorted(checkpoints.folder.glob("cap-*"))
    usable = [path for path in kept if not path.name.startswith(run) or path.name.startswith(mine)]
    tracer = Tracer(optimiser, anchors, [restore(path) for path in usable])
    points: list[Point] = []
    solves = 0
    narrator.turn_to("next point")
    for point in tracer.trace(request_of(job.study), job.index, POINTS.count(job.study)):
        if is_new := tracer.solves > solves:
            save(point, checkpoints.folder / f"{mine}{len(points):05}.pickle")
        solves = tracer.solves
        narrator.announce(point, not is_new, by_caps=True)
        points.append(point)
    return points, solves


def _all_points(
    job: Job, anchors: list[Point], narrator: Narrator, checkpoints: Checkpoints
) -> list[Point]:
    problem = job.read(PROBLEM).problem
    if not problem.integer.any():
        message = "is all, but nothing comes in whole units, so there is no end of points."
        raise InputError(f"{message} Give a number.", ("front", "points"))
    options = replace(options_of(job), gap=0, absolute_gaps=(), threads=1, log=None)
    options = replace(options, method="direct", repeated=True)
    earlier = [restore(path) for path in sorted(checkpoints.folder.glob("all-*"))]
    numbers = itertools.count(len(earlier))
    narrator.turn_to("next point")

    def keep(point: Point) -> None:
        save(point, checkpoints.folder / f"all-{next(numbers):07}.pickle")
        narrator.announce(point)

    # In one thread: with more, which of two equally good designs is found would be down to chance.
    return complete([Optimiser(problem, options)], anchors, keep, earlier)


def request_of(study: Study) -> FrontRequest:
    front = study.front
    by_index = [
        {study.objectives.index(name): value for name, value in table.items()}
        for table in (front.caps, front.reductions, front.within)
    ]
    return FrontRequest(front.points, front.spacing == "adaptive", *by_index)  # type: ignore[arg-type]


def options_of(job: Job, narrator: Narrator | None = None) -> Options:
    solve = job.study.solve
    threads = min(solve.threads, job.threads)
    options = Options(solve.solver, solve.gap, solve.time_limit, threads, job.log)
    options = replace(options, method=solve.method, absolute_gaps=(solve.absolute_gap,))
    return (
        replace(options, progress=narrator.show_progress, notify=narrator.notify)
        if narrator
        else options
    )
