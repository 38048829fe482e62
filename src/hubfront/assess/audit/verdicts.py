"""The audit's verdict on a solution, which the tables carry in their `status` column."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from hubfront.assess.audit import audit, pathway
from hubfront.assess.summary.wording import listed
from hubfront.assess.tables.point_results import PointResults
from hubfront.front.points import Point, efficient
from hubfront.model.pathway_readout import AnyReadout, PathwayReadout
from hubfront.study.derived.reshaping import for_solving
from hubfront.study.pathways.wear import levelised
from hubfront.study.schema.study import Study

# The status of a solution that breaks a rule of its study, whatever the solver reported.
AUDIT_FAILED = "audit_failed"


def audit_violations(point: PointResults, study: Study) -> list[str]:
    """One sentence for each rule that a solution breaks. ``study`` is the one that was solved."""
    if not isinstance(point.readout, PathwayReadout):
        modelled = levelised(study)[0]
        return [violation for year in point.years for violation in audit(year.design, modelled)]
    years, invested = point.years, point.invested
    return [
        *(
            f"{year.year} {violation}"
            for year in years
            for violation in audit(year.design, year.study)
        ),
        *audit(invested.design, invested.study, pathway.size_noise(years)),
        *pathway.violations(study, years, point.vintages, point.ledger),
    ]


def front_with_failures(
    failed: Sequence[Point], solved: Sequence[Point], readout: AnyReadout, study: Study
) -> list[Point]:
    """The front of the solved points that pass their audit, with the ``failed`` points added.

    A design that breaks a rule dominates no valid point, and refutes no bound.
    """
    modelled = for_solving(study)
    valid = [
        point
        for point in solved
        if point.found
        and not audit_violations(PointResults(readout, point.solution.x, study), modelled)
    ]
    front = efficient(valid) if valid else []
    return sorted([*front, *failed], key=lambda point: tuple(point.values))


def failed_audit(table: pd.DataFrame) -> np.ndarray:
    """For each row of a table, whether it fails its audit. Some older tables have no status."""
    if "status" not in table:
        return np.zeros(len(table), dtype=bool)
    return table["status"].to_numpy(object) == AUDIT_FAILED


def audit_warning(points: Iterable[int]) -> str:
    """A sentence that names the points that fail their audit. It is empty if there are none."""
    numbers = [str(point) for point in points]
    if len(numbers) > 1:
        return f"Points {listed(numbers)} fail their audit."
    return f"Point {numbers[0]} fails its audit." if numbers else ""
