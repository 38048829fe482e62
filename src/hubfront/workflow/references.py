"""Operating a reference design with exactly its sizes, and saying why if that is infeasible."""

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
from pydantic import ValidationError

from hubfront.assess.operation.flows import shortfalls, yearly_flows
from hubfront.assess.summary.wording import listed
from hubfront.errors import InputError, Key, NoOptimumError
from hubfront.front.points import Point
from hubfront.front.probes import operate
from hubfront.model.readout import Readout
from hubfront.solve.api import Optimiser, Options, Request
from hubfront.solve.problem import Problem
from hubfront.study.checks.messages import reword
from hubfront.study.derived.references import (
    CONDITIONS,
    ROUNDING,
    has_only_a_maximum,
    reference_sizes,
    waivable_rules,
    with_sizes,
)
from hubfront.study.derived.reshaping import with_slack
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Market
from hubfront.workflow.diagnosing import shortfall_sentences

ProblemWithReadout = tuple[Problem, Readout]


@dataclass(frozen=True)
class Reference:
    """A reference design with its optimal operation."""

    point: Point
    readout: Readout
    study: Study
    """The study that it was solved in, and is audited against."""
    waived: Sequence[Key] = ()
    """The keys of the rules that the reference cannot meet, and was operated without."""
    assumed: Sequence[str] = ()
    """Plant that the reference is assumed to have, since it costs nothing and is needed."""


@dataclass(frozen=True)
class ReferenceOperator:
    """Operates the references of one study."""

    study: Study
    model: ProblemWithReadout
    options: Options
    build: Callable[[Study], ProblemWithReadout]

    def operate(self, label: str) -> Reference:
        """Operate the reference ``label``. Raises InputError with the cause if it is infeasible."""
        if self.study.network:
            return self._in_network(self.study.references[label])
        sizes, stated = reference_sizes(self.study, label), self.study.references[label]
        free = [n for n in sizes if n not in stated and has_only_a_maximum(self.study.assets[n])]
        try:
            return self._operate_sizes(sizes)
        except InputError:
            if free:
                with suppress(InputError):
                    others = {name: size for name, size in sizes.items() if name not in free}
                    return replace(self._operate_sizes(others), assumed=free)
            raise

    def _operate_sizes(self, sizes: Mapping[str, float]) -> Reference:
        try:
            return self._in_study_model(sizes) or self._in_derived_study(sizes)
        except ValidationError as error:
            raise reword(error)[0] from None

    def _in_study_model(self, sizes: Mapping[str, float]) -> Reference | None:
        """Fix the sizes in the study's model, which saves a build. None if that is infeasible."""
        problem, readout = self.model
        columns, x = readout.size_columns(), np.clip(0, problem.lower, problem.upper)
        fixed = {
            column: float(np.clip(sizes[name], problem.lower[column], problem.upper[column]))
            for name, column in columns.items()
            if name in sizes
        }
        x[list(fixed)] = list(fixed.values())
        # Presolve turns rules into bounds on a size, and removes a size that they fix.
        reached = dict(zip(readout.sizes[0], readout.sizes[1](readout.columns(x)), strict=True))
        if any(abs(reached[name] - size) > ROUNDING * size for name, size in sizes.items()):
            return None
        point = self._solve(problem, fixed)
        return Reference(point, readout, self.study) if point else None

    def _in_derived_study(self, sizes: Mapping[str, float]) -> Reference:
        """Operate the sizes in a new model, without the size rules and any others in the way."""
        rules = waivable_rules(self.study)

        @cache
        def without(*waived: Key) -> Reference | None:
            study = with_sizes(self.study, sizes, waived)
            problem, readout = self.build(study)
            point = self._solve(problem, {})
            return Reference(point, readout, study, waived) if point else None

        if found := without() or (without(CONDITIONS) if CONDITIONS in rules else None):
            return found
        if not (found := without(*rules)):
            raise InputError(
                " ".join(self._infeasibility_sentences(with_sizes(self.study, sizes, rules)))
            )
        for rule in rules:
            found = without(*(other for other in found.waived if other != rule)) or found
        return found

    def _in_network(self, stated: Mapping[str, float]) -> Reference:
        """Operate the sizes in the user's PyPSA network, if need be without the study's caps."""
        from hubfront.model.network_sizes import save_with_sizes  # PyPSA

        assert self.study.network is not None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "reference.nc"
            save_with_sizes(self.study.network, stated, path)
            for waived in [(), (CONDITIONS,)][: 1 + bool(self.study.caps)]:
                changes = {"network": path, "caps": {} if waived else self.study.caps}
                study = self.study.model_copy(update=changes)
                problem, readout = self.build(study)
                if point := self._solve(problem, {}):
                    return Reference(point, readout, study, waived)
        raise InputError("Its sizes cannot meet the network's loads and constraints.")

    def _solve(self, problem: Problem, fixed: Mapping[int, float]) -> Point | None:
        """The optimal operation with the columns ``fixed``, or None if it is infeasible."""
        try:
            return operate(problem, self.options, fixed)
        except NoOptimumError as error:
            if error.unbounded:
                raise
            return None

    def _infeasibility_sentences(self, study: Study) -> Iterator[str]:
        """Say which carriers are short or in surplus, in a study whose sizes are fixed."""
        slack_study, _, markets = with_slack(study, surplus=True)
        problem, readout = self.build(slack_study)
        optimiser = Optimiser(problem, replace(self.options, absolute_gaps=()))
        count = len(problem.objectives)
        least = optimiser.minimise(Request(np.eye(count)[0], np.full(count, np.inf)))
        if least.status.found and len(
            short := shortfalls(readout.operated(least.x, slack_study), markets)
        ):
            yield from shortfall_sentences(short, study)
            yield "State the sizes that it has, or give them as size.existing."
            return
        suspects = ["the rules of its technologies", *["the extensions"] * bool(study.extensions)]
        yield f"Its sizes break {' or '.join(suspects)}, even if demand goes unserved."


def unsized_in_use(reference: Reference, study: Study, label: str) -> list[str]:
    """The plant that a reference runs although it has no size and no investment.

    Each is named with its outputs, as in "chiller (for cold)".
    """
    if study.network:
        return []
    unsized = (study.assets.keys() - reference_sizes(study, label).keys()) | {*reference.assumed}
    flows = yearly_flows(reference.readout.operated(reference.point.solution.x, reference.study))
    used = []
    for name in dict.fromkeys(flows["technology"]):
        if name in unsized and not isinstance(plant := study.technologies[name], Market):
            gives = dict.fromkeys(port.carrier for port in plant.ports.values() if port.sign > 0)
            used.append(f"{name} (for {listed(list(gives))})" if gives else name)
    return used
