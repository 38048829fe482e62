"""The notes on a front: what a reader must know to trust it."""

from collections.abc import Iterator, Sequence

from hubfront.assess.caveats.interpretations import (
    bill_notes,
    feed_in_notes,
    outage_notes,
    scaling_notes,
)
from hubfront.assess.caveats.waste import wasteful_operation
from hubfront.assess.tables.point_results import PointResults
from hubfront.front.points import Point, caveats
from hubfront.model.pathway_readout import AnyReadout, PathwayReadout
from hubfront.model.readout import OperatedYear
from hubfront.solve.api import Status
from hubfront.study.pathways.wear import levelised
from hubfront.study.schema.study import Study


def notes(
    points: Sequence[Point],
    solved: Sequence[Point],
    results: Sequence[PointResults],
    violations: Sequence[Sequence[str]],
    readout: AnyReadout,
    study: Study,
) -> Iterator[str]:
    """The sentences of notes.txt on the solve, the time model, the audit and odd operation.

    ``results`` and the audit's ``violations`` are by point. ``study`` is the one that was solved.
    """
    if study.pathway and study.pathway.foresight == "myopic":
        yield (
            "Each stage built what was best for itself alone, so there is no bound. "
            "A scenario with perfect foresight shows what that costs."
        )
    else:
        yield from caveats(
            points, solved, study.objectives, study.solve.gap, study.solve.absolute_gap
        )
    for name, caps in study.front.caps.items():
        index = study.objectives.index(name)
        for cap in caps:
            under = [point.solution.status for point in solved if point.caps[index] == cap]
            if under and set(under) == {Status.INFEASIBLE}:
                yield f"No design has {name} of {cap:g} or less, so that cap has no point."
    if not isinstance(readout, PathwayReadout):
        yield from readout.notes
    if (time := readout.time) is None:
        return
    if not time.is_full:
        yield (
            f"These figures are approximate: they are those of a reduced model with {len(time)} "
            f"steps, not proven on the {len(time.actual)} original ones."
        )
    if time.step_hours > 1:
        yield (
            f"These figures hold for steps of {time.step_hours:g} hours. What happens within a "
            "step, such as a short peak, is not seen."
        )
    yield from bill_notes(time, study)
    yield from outage_notes(time, study)
    waste: dict[tuple[str, str], dict[int, float]] = {}
    built: list[tuple[int, OperatedYear]] = []
    modelled = None if isinstance(readout, PathwayReadout) else levelised(study)[0]
    for number, point in enumerate(results):
        years = [year._replace(study=modelled or year.study) for year in point.years]
        built += [(number, year) for year in years]
        if isinstance(readout, PathwayReadout):
            built.append((number, point.invested))
        for violation in violations[number]:
            yield f"Point {number} FAILS ITS AUDIT, so do not rely on it: {violation}"
        for what, remedy, hours in (
            w for year in years for w in wasteful_operation(year.design, year.study)
        ):
            hours_at = waste.setdefault((what, remedy), {})
            hours_at[number] = max(hours, hours_at.get(number, 0))
    yield from scaling_notes(built)
    yield from feed_in_notes([operated for _, operated in built])
    for (what, remedy), hours_at in waste.items():
        numbers = ", ".join(map(str, hours_at))
        yield f"{what} for up to {max(hours_at.values()):,.0f} h a year (point {numbers}). {remedy}"
