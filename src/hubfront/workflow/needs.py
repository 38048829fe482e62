"""The memory and time to ask a cluster for, from the size of a study's problem.

The factors are generous: on HiGHS, the islands take a third to a half of the memory they give.
"""

import math
from pathlib import Path

from hubfront.study.schema import HOURS_PER_YEAR, Study
from hubfront.study.technologies import Storage, Switchable

# Per kind of job: megabytes and minutes to start with, and for each million cells.
_FACTORS = {
    "light": ((1000, 600), (10, 3)),
    "build": ((1200, 3000), (10, 10)),
    "solve": ((1200, 4000), (10, 100)),
}


def cells(study: Study, series: Path | None) -> float:
    """Steps times units, over all stages and samples. A unit that is switched counts thrice."""
    if study.network:
        return study.network.stat().st_size / 4
    stages = study.pathway.stages if study.pathway else 1
    steps = HOURS_PER_YEAR / (study.time.step_hours or 1)
    if series and series.exists() and study.series:  # eight bytes for each value
        steps = series.stat().st_size / 8 / len(study.series) / stages
    units = sum(3 if _is_switched(tech) else 1 for tech in study.technologies.values())
    return steps * stages * max(len(study.samples), 1) * units


def megabytes(kind: str, size: float, attempt: int) -> int:
    base, more = _FACTORS[kind][0]
    return math.ceil((base + more * size / 1e6) * 2 ** (attempt - 1))


def minutes(kind: str, study: Study, size: float, attempt: int, solves: int = 1) -> int:
    base, more = _FACTORS[kind][1]
    each = more * size / 1e6
    if kind == "solve" and study.solve.time_limit:  # a point may take several optimisations
        each = 3 * study.solve.time_limit / 60
    return math.ceil((base + each * solves) * 2 ** (attempt - 1))


def points_per_batch(study: Study) -> int:
    front, later = study.front, len(study.objectives) - 1
    if front.is_sequential:
        return 100 if front.points == "all" else int(front.points)
    listed = sum(map(len, [*front.caps.values(), *front.reductions.values()]))
    return math.ceil(max(int(front.points), listed) ** later / front.batches)


def _is_switched(tech: object) -> bool:
    exclusive = isinstance(tech, Storage) and tech.exclusive
    return exclusive or (isinstance(tech, Switchable) and tech.switches)
