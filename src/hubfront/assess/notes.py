"""What a reader must know to trust a front."""

from collections.abc import Iterator, Sequence

from hubfront.assess.audit import audit
from hubfront.assess.waste import wasteful
from hubfront.front.points import Point, caveats
from hubfront.model.readout import Readout
from hubfront.solve.solver import Status
from hubfront.study.schema import Study


def notes(
    points: Sequence[Point], solved: Sequence[Point], readout: Readout, study: Study
) -> Iterator[str]:
    yield from caveats(points, solved, study.objectives, study.solve.gap)
    for name, caps in study.front.caps.items():
        index = study.objectives.index(name)
        for cap in caps:
            under = [point.solution.status for point in solved if point.caps[index] == cap]
            if under and set(under) == {Status.INFEASIBLE}:
                yield f"No design has {name} of {cap:g} or less, so that cap has no point."
    if (time := readout.time) is None:
        return
    if not time.is_full:
        yield (
            f"These figures are approximate: they are those of a reduced model with {len(time)} "
            f"steps, not proven on the {len(time.actual)} original ones."
        )
    waste: dict[tuple[str, str], dict[int, float]] = {}
    for number, point in enumerate(points):
        design = readout.design(point.solution.x)
        for fault in audit(design, study):
            yield f"Point {number} FAILS ITS AUDIT, so do not rely on it: {fault}"
        for what, mend, hours in wasteful(design, study):
            waste.setdefault((what, mend), {})[number] = hours
    for (what, mend), hours_at in waste.items():
        points = ", ".join(map(str, hours_at))
        yield f"{what} for up to {max(hours_at.values()):,.0f} h a year (point {points}). {mend}"
