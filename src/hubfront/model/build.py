"""From a study and a time object to the network, the compiled problem and its readout."""

from dataclasses import dataclass
from typing import Any

import linopy
import numpy as np
from scipy import sparse

from hubfront.model import converter, demand, groups, line, market, source, storage
from hubfront.model.builder import TIME_DIMS, Builder
from hubfront.model.extension import extend
from hubfront.model.network import create_model
from hubfront.model.readout import Readout
from hubfront.model.tariffs import price_by_technology
from hubfront.solve.linear import Columns
from hubfront.solve.problem import Affine, Problem, typical
from hubfront.solve.simplify import simplify
from hubfront.study.schema import Study
from hubfront.time.steps import Time

_KINDS = {
    "demand": demand,
    "market": market,
    "source": source,
    "converter": converter,
    "storage": storage,
    "line": line,
}


@dataclass(frozen=True)
class Built:
    network: Any
    problem: Problem
    readout: Readout


def build(study: Study, time: Time) -> Built:
    builder = Builder(study, time)
    with linopy.options as options:
        options(semantics="v1")  # labels that don't match are an error
        for name, spec in study.technologies.items():
            _KINDS[spec.kind].place(builder, name, spec)
        model = create_model(builder.network)
        model.remove_constraints(
            [c for c in storage.REPLACED_CONSTRAINTS if c in model.constraints]
        )
        pypsa_variables = list(model.variables)
        for name, spec in study.technologies.items():
            _KINDS[spec.kind].constrain(builder, name, spec)
        price_by_technology(builder)
        for name, limit in study.limits.items():
            groups.limit(builder, name, limit)
        groups.post_running(builder)
        for index, extension in enumerate(study.extensions):
            extend(builder, index, extension)
        return _compile(builder, pypsa_variables)


def _compile(builder: Builder, pypsa_variables: list[str]) -> Built:
    study, columns, ledger = builder.study, Columns(builder.model), builder.ledger
    amounts = columns.affine(ledger.amounts)
    accounts = np.array([entry.account for entry in ledger.entries], dtype=str)

    def account(name: str) -> Affine:
        return Affine(amounts.matrix[accounts == name], amounts.offset[accounts == name])

    problem = columns.problem({name: account(name) for name in study.objectives}, TIME_DIMS)
    for name, cap in study.caps.items():
        terms = account(name).matrix.sum(axis=0)
        scale = typical(terms)
        room = np.array([cap - account(name).offset.sum()]) / scale
        problem = problem.with_rows(sparse.csr_array([terms / scale]), np.array([-np.inf]), room)
    problem, expand = simplify(problem)
    labels = {name: builder.model[name].labels for name in pypsa_variables}
    readout = Readout(
        time=builder.time,
        columns=expand,
        entries=ledger.entries,
        amounts=amounts,
        sizes=(list(builder.sizes), columns.affine(list(builder.sizes.values()))),
        flows=(list(builder.flows), columns.affine(list(builder.flows.values()))),
        states=(list(builder.states), columns.affine(list(builder.states.values()))),
        levels=(list(builder.levels), columns.affine(list(builder.levels.values()))),
        variables={name: columns.of(array.to_numpy()) for name, array in labels.items()},
    )
    return Built(builder.network, problem, readout)
