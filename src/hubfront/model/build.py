"""From a study and a time object to the network, the compiled problem and its readout."""

from dataclasses import dataclass
from typing import Any

import linopy
import numpy as np

from hubfront.model import converter, demand, market, source, storage
from hubfront.model.builder import TIME_DIMS, Builder
from hubfront.model.network import create_model
from hubfront.model.readout import Readout
from hubfront.solve.linear import Columns
from hubfront.solve.problem import Affine, Problem
from hubfront.solve.simplify import simplify
from hubfront.study.schema import Study
from hubfront.time.steps import Time

_KINDS = {
    "demand": demand,
    "market": market,
    "source": source,
    "converter": converter,
    "storage": storage,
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
        return _compile(builder, pypsa_variables)


def _compile(builder: Builder, pypsa_variables: list[str]) -> Built:
    columns, ledger = Columns(builder.model), builder.ledger
    amounts = columns.affine(ledger.amounts)
    accounts = np.array([entry.account for entry in ledger.entries], dtype=str)
    objectives = {
        name: Affine(amounts.matrix[accounts == name], amounts.offset[accounts == name])
        for name in builder.study.objectives
    }
    problem, expand = simplify(columns.problem(objectives, TIME_DIMS))
    labels = {name: builder.model[name].labels for name in pypsa_variables}
    readout = Readout(
        time=builder.time,
        columns=expand,
        entries=ledger.entries,
        amounts=amounts,
        size_labels=list(builder.sizes),
        sizes=columns.affine(list(builder.sizes.values())),
        flow_labels=list(builder.flows),
        flows=columns.affine(list(builder.flows.values())),
        stores=list(builder.levels),
        levels=columns.affine(list(builder.levels.values())),
        variables={name: columns.of(array.to_numpy()) for name, array in labels.items()},
    )
    return Built(builder.network, problem, readout)
