"""Estimates of a study's work: to size batches, show the time left, and request cluster resources.

No result depends on them. Requests to a cluster are generous: the island studies use a third to a
half of the memory. A problem's size is measured in `cells`.
"""

import math
from pathlib import Path

from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import HOURS_PER_YEAR, Study
from hubfront.study.schema.technologies import Storage, Switchable

# By kind of job: megabytes, then minutes, each as (fixed part, part per million cells).
_JOB_RESOURCES = {
    "light": ((1000, 600), (10, 3)),
    "build": ((1200, 3000), (10, 10)),
    "solve": ((1200, 4000), (10, 100)),
}
# Typical seconds to solve one point of a linear problem: (fixed part, part per million cells).
_SECONDS = 0.1, 10
# How many times as long a design takes with on/off decisions or a pathway.
_HARD_SLOWDOWN = 10
# The number of cells above which a problem is usually solved by the interior-point method.
_LARGE_CELLS = 5000
# Bytes of a data file in which its rows are counted.
_SAMPLE_BYTES = 2**22
# The number of points that is assumed for `points: all`.
_ALL_POINTS = 100


def steps(study: Study) -> float:
    """A guess at the number of time steps, without reading the series."""
    files = [spec.file for spec in study.series.values() if isinstance(spec, FileSeries)]
    if study.time.year or study.time.step_hours or (study.series and not (files and files[0])):
        return HOURS_PER_YEAR / (study.time.step_hours or 1)
    if not (files and files[0]):
        return 24
    with files[0].open("rb") as file:
        return min(file.read(_SAMPLE_BYTES).count(b"\n") + 1, 4 * HOURS_PER_YEAR)


def cells(study: Study, series: Path | None = None) -> float:
    """The problem's size: steps x technologies x stages x samples. On/off units count thrice.

    ``series`` is the file of the prepared series. If it exists, its size gives the number of steps.
    """
    if study.network:
        return study.network.stat().st_size / 4
    stages = study.pathway.stages if study.pathway else 1
    if series and series.exists() and study.series:  # eight bytes for each value
        length = series.stat().st_size / 8 / len(study.series) / stages
    else:
        length = steps(study)
    units = sum(3 if _is_switched(tech) else 1 for tech in study.technologies.values())
    return length * stages * max(len(study.samples), 1) * units


def seconds_per_design(study: Study) -> float:
    is_hard = study.pathway or any(map(_is_switched, study.technologies.values()))
    return (_SECONDS[0] + _SECONDS[1] * cells(study) / 1e6) * (_HARD_SLOWDOWN if is_hard else 1)


def is_large(study: Study) -> bool:
    """Whether the interior-point method is likely to be used."""
    return study.solve.method == "staircase" or cells(study) > _LARGE_CELLS


def points(study: Study) -> int:
    """The most points that a front can have, including its anchors."""
    front, ends = study.front, len(study.objectives)
    if ends == 1:
        return 1
    if front.is_sequential:
        return _ALL_POINTS if front.points == "all" else max(int(front.points), ends)
    listed = [
        len({*front.caps.get(name, ())}) + len({*front.reductions.get(name, ())})
        for name in study.objectives[1:]
    ]
    grid = math.prod(count or int(front.points) for count in listed)
    return grid + ends * bool(any(listed) or front.within)


def points_per_job(study: Study) -> int:
    return math.ceil(points(study) / (1 if study.front.is_sequential else study.front.batches))


def megabytes(kind: str, size: float, attempt: int) -> int:
    """The memory to request for a job on ``size`` cells. Each new attempt doubles it."""
    base, per_million = _JOB_RESOURCES[kind][0]
    return math.ceil((base + per_million * size / 1e6) * 2 ** (attempt - 1))


def minutes(kind: str, study: Study, size: float, attempt: int, solves: int = 1) -> int:
    """The run time to request for a job on ``size`` cells. Each new attempt doubles it."""
    base, per_million = _JOB_RESOURCES[kind][1]
    each = max(per_million * size / 1e6, 0.05)
    if kind == "solve" and study.solve.time_limit:  # a point may take several optimisations
        each = 3 * study.solve.time_limit / 60
    return math.ceil((base + each * solves) * 2 ** (attempt - 1))


def _is_switched(tech: object) -> bool:
    exclusive = isinstance(tech, Storage) and tech.exclusive
    return exclusive or (isinstance(tech, Switchable) and tech.switches)
