"""The points that `figures.designs` names."""

import numpy as np

from hubfront.assess.tables.decisions import picks
from hubfront.assess.tables.front import Tables
from hubfront.study.schema.figures import NamedDesign


def point_of(design: NamedDesign, tables: Tables) -> int | None:
    """The point that a design names in ``tables``. None for a reference or an absent point."""
    front, choices = tables.front, tables.choices
    columns = list(front.columns)
    objectives = columns[columns.index("point") + 1 : columns.index("status")]
    if design.reference:
        return None
    if design.least:
        return int(front[design.least].argmin()) if design.least in objectives else None
    if design.way is not None:
        last = front[objectives[-1]].to_numpy()
        return int(abs(last - (last.max() - design.way * np.ptp(last))).argmin())
    if isinstance(design.point, str):
        return picks(choices).get(design.point)
    return (design.point or 0) if (design.point or 0) < len(front) else None
