"""Estimates of a study's work: to size batches, to tell the time left, and to ask a cluster.

They only steer. Those for a cluster are generous: the islands take a third to a half of the memory.
"""

import math
from pathlib import Path

from hubfront.study.schema.series import FileSeries
from hubfront.study.schema.study import HOURS_PER_YEAR, Study
from hubfront.study.schema.technologies import Storage, Switchable

# Per kind of job: megabytes and minutes to start with, and for each million cells.
_FACTORS = {
    "light": ((1000, 600), (10, 3)),
    "build": ((1200, 3000), (10, 10)),
    "solve": ((1200, 4000), (10, 100)),
}
# The usual seconds of a linear design: to start with, and for each million cells.
_SECONDS = 0.1, 10
# How many times as long a design takes with on/off decisions or a pathway.
_HARDER = 10
# With more cells, a problem mostly has enough columns for the interior-point method.
_LARGE_CELLS = 5000
# Bytes of a data file in which its rows are counted.
_SAMPLE = 2**22
# The points that `points: all` is taken to have.
_ALL_POINTS = 100


def steps(study: Study) -> float:
    """A guess at the number of time steps, without reading the series."""
    files = [spec.file for spec in study.series.values() if isinstance(spec, FileSeries)]
    if study.time.year or study.time.step_hours or (study.series and not (files and files[0])):
        return HOURS_PER_YEAR / (study.time.step_hours or 1)
    if not (files and files[0]):
        return 24
    with files[0].open("rb") as file:
        return min(file.read(_SAMPLE).count(b"\n") + 1, 4 * HOURS_PER_YEAR)


def cells(study: Study, series: Path | None = None) -> float:
    """Steps times units, over all stages and samples. A unit that is switched counts thrice.

    ``series`` is the file of the prepared series, which tells the steps better if it exists.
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
    return (_SECONDS[0] + _SECONDS[1] * cells(study) / 1e6) * (_HARDER if is_hard else 1)


def is_large(study: Study) -> bool:
    """Whether the interior-point method is likely to be used."""
    return study.solve.method == "staircase" or cells(study) > _LARGE_CELLS


def points(study: Study) -> int:
    """The most points that a front can have, with its ends."""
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
    base, more = _FACTORS[kind][0]
    return math.ceil((base + more * size / 1e6) * 2 ** (attempt - 1))


def minutes(kind: str, study: Study, size: float, attempt: int, solves: int = 1) -> int:
    base, more = _FACTORS[kind][1]
    each = max(more * size / 1e6, 0.05)
    if kind == "solve" and study.solve.time_limit:  # a point may take several optimisations
        each = 3 * study.solve.time_limit / 60
    return math.ceil((base + each * solves) * 2 ** (attempt - 1))


def _is_switched(tech: object) -> bool:
    exclusive = isinstance(tech, Storage) and tech.exclusive
    return exclusive or (isinstance(tech, Switchable) and tech.switches)
