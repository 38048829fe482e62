"""The files that jobs hand to each other, each with the type of its content.

They are pickles in the folder `resources`. Results that users keep are never stored this way.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from hubfront.files import restore
from hubfront.study.loading.variants import ANALYSES
from hubfront.study.schema.study import Study

if TYPE_CHECKING:
    import pandas as pd

    from hubfront.assess.tables.sensitivity import Analysis, Outcome
    from hubfront.front.points import Point
    from hubfront.model.pathway_readout import AnyReadout
    from hubfront.model.structure import Structure
    from hubfront.solve.api import Memory
    from hubfront.time.steps import Time
    from hubfront.workflow.compiled import Compiled
    from hubfront.workflow.jobs.compare import Chosen
    from hubfront.workflow.jobs.probe import References
    from hubfront.workflow.jobs.solve import Traced

T = TypeVar("T")


@dataclass(frozen=True)
class Artefact(Generic[T]):
    """A kind of file in a variant's folder. Its stem may end in a wildcard, such as {index}."""

    stem: str
    count: Callable[[Study], int] = lambda _: 1
    """How many files of this kind a study has."""

    @property
    def pattern(self) -> str:
        return f"{self.stem}.pickle"

    def names(self, study: Study) -> list[str]:
        """The names of the study's files of this kind."""
        return [self.pattern.replace("{index}", str(i)) for i in range(self.count(study))]

    def matches(self, path: str) -> bool:
        """Whether ``path`` is a file of this kind."""
        head, wildcard, _ = self.stem.partition("{")
        name = Path(path).name
        return (
            name.startswith(head) and name.endswith(".pickle") if wildcard else name == self.pattern
        )

    def load(self, folder: Path) -> T:
        return restore(folder / self.pattern)


def _unless_network(study: Study) -> int:
    return int(not study.network)


def _per_objective(study: Study) -> int:
    return len(study.objectives)


def _point_jobs(study: Study) -> int:
    """The number of jobs that share the points between the anchors."""
    if len(study.objectives) == 1:
        return 0
    return 1 if study.front.is_sequential else study.front.batches


# A table of time series for each stage. A study without a pathway has one stage.
SERIES: Artefact[list[pd.DataFrame]] = Artefact("series", _unless_network)
# The series before scaling, keyed by what they depend on. Variants mostly change only the scale.
UNSCALED: Artefact[dict[str, pd.DataFrame]] = Artefact("unscaled", _unless_network)
# For each stage, the time steps that results are reported on, and those of the study's time method.
TIME: Artefact[list[tuple[Time, Time]]] = Artefact("time", _unless_network)
WARNINGS: Artefact[list[str]] = Artefact("warnings")

PROBLEM: Artefact[Compiled] = Artefact("problem")
READOUT: Artefact[AnyReadout] = Artefact("readout")
# The PyPSA network of each stage, without a solution; or None if a structure was only repriced.
NETWORKS: Artefact[list[Any] | None] = Artefact("networks")
# The base's constraints, which a variant that differs only in prices reuses.
STRUCTURES: Artefact[list[Structure]] = Artefact("structures")

ANCHOR: Artefact[Point] = Artefact("anchor-{index}", _per_objective)
# The cuts and bounds that the search for an anchor has proven.
MEMORY: Artefact[Memory | None] = Artefact("memory-{index}", _per_objective)
POINTS: Artefact[Traced] = Artefact("points-{index}", _point_jobs)
# Warm starts of the interior-point method, from an anchor and from a job's points.
ANCHOR_START: Artefact[object] = Artefact("start-at-anchor-{index}", _per_objective)
POINTS_START: Artefact[object] = Artefact("start-at-points-{index}", _point_jobs)
REFERENCES: Artefact[References] = Artefact("references", lambda study: int(bool(study.references)))
# An empty marker for alternatives.csv.
ALTERNATIVES: Artefact[None] = Artefact("alternatives", lambda study: int(bool(study.alternatives)))
# The efficient points, in the order of front.csv.
FRONT: Artefact[list[Point]] = Artefact("front")
# Each design's time series for the report, hourly and daily.
OPERATION: Artefact[dict[str, tuple[dict, dict]]] = Artefact("operation")
# The caption of each figure that was drawn, by its file's stem: of a scenario, and of the study.
FIGURES: Artefact[dict[str, str]] = Artefact("figures")
OVERVIEW: Artefact[dict[str, str]] = Artefact("overview")

# The base's point that sensitivity or stress starts from.
CHOSEN: Artefact[Chosen] = Artefact("point-for-{section}")
# The result of one variant of sensitivity.
OUTCOME: Artefact[Outcome] = Artefact("outcome")
# A row of stress.csv.
STRESSED: Artefact[dict[str, Any]] = Artefact("stressed")
# The tables of sensitivity and of stress, by section. These files are directly in `resources`.
ANALYSIS: dict[str, Artefact[Analysis]] = {section: Artefact(section) for section in ANALYSES}

ALL = [value for value in list(globals().values()) if isinstance(value, Artefact)]


def remove_from(folder: Path) -> None:
    """Remove a variant's artefacts. With `--out .`, the user may have files in the same folder."""
    for path in folder.glob("*.pickle"):
        if any(kind.matches(str(path)) for kind in ALL):
            path.unlink(missing_ok=True)
    with suppress(OSError):
        folder.rmdir()
