"""From a study and a time object to the network, the compiled problem and its readout."""

import math
from dataclasses import replace
from typing import Any

import linopy
import numpy as np
import pandas as pd
from scipy import sparse

from hubfront.model import (
    converter,
    demand,
    exclusion,
    groups,
    line,
    market,
    reserves,
    source,
    storage,
)
from hubfront.model.billing import bills, net_metering
from hubfront.model.billing.sales import price_by_technology
from hubfront.model.blanks import without_prices
from hubfront.model.builder import TIME_DIMS, Builder
from hubfront.model.compiled import Built
from hubfront.model.extension import extend
from hubfront.model.full_load import limit_hours
from hubfront.model.ledger import Term
from hubfront.model.linear import Columns
from hubfront.model.network import create_model
from hubfront.model.outages import OutageModel
from hubfront.model.part_load import add_flow_covers
from hubfront.model.readout import Readout
from hubfront.model.sharing import share_among_units
from hubfront.model.sizing import add_size
from hubfront.model.structure import Structure, in_mean_year, structure_key, with_prices
from hubfront.solve.problem import Affine
from hubfront.solve.problem.presolve import presolve
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Market
from hubfront.time.steps import Time

_KINDS = {
    "demand": demand,
    "market": market,
    "source": source,
    "converter": converter,
    "storage": storage,
    "line": line,
}


def build(study: Study, time: Time) -> Built:
    """The network, the compiled problem and the readout of a study."""
    modelled = in_mean_year(study, time)
    builder = _builder_with_network(*modelled)
    structure = replace(_build_structure(builder), key=structure_key(study, time))
    return replace(with_prices(structure, study, time), network=builder.priced_network(*modelled))


def network_of(study: Study, time: Time) -> Any:
    """The PyPSA network that `build` gives, without the slow step of making its linopy model."""
    modelled = in_mean_year(study, time)
    return _builder_with_network(*modelled).priced_network(*modelled)


def _builder_with_network(study: Study, time: Time) -> Builder:
    """A builder whose network has all components."""
    builder = Builder(*without_prices(study, time))
    for name, spec in builder.study.technologies.items():
        _KINDS[spec.kind].place(builder, name, spec)
    builder.finish_network()
    return builder


def _build_structure(builder: Builder) -> Structure:
    """Add all equations to a builder whose network is finished, and compile them."""
    study = builder.study
    markets = {name: spec for name, spec in study.technologies.items() if isinstance(spec, Market)}
    with linopy.options as options:
        options(semantics="v1")  # labels that don't match are an error
        model = builder.model = create_model(builder.network, sparse=not study.extensions)
        pypsa_variables = list(model.variables)
        for name, spec in study.technologies.items():
            _KINDS[spec.kind].constrain(builder, name, spec)
        exclusion.tighten(builder)
        add_flow_covers(builder)
        price_by_technology(builder)
        for name, spec in markets.items():
            net_metering.add_net_metering(builder, name, spec)
        for name, reserve in study.reserves.items():
            reserves.hold(builder, name, reserve)
        for name, limit in study.limits.items():
            groups.limit(builder, name, limit)
        limit_hours(builder)
        groups.repeat_flows(builder)
        groups.post_running(builder)
        for index, extension in enumerate(study.extensions):
            extend(builder, index, extension)
        # Count now: bills and outages add variables that have no time step, yet are not design.
        in_design = (v for _, v in model.variables.items() if not {*v.dims} & {*TIME_DIMS})
        decisions = sum(variable.size for variable in in_design)
        for name, spec in markets.items():
            if spec.has_charges and "cost" in study.steering:
                bills.post_charges(builder, name, spec)
        for name, outage in study.outages.items():
            if outage.durations:
                OutageModel(builder, name).constrain()
        share_among_units(builder)
        return _compile(builder, pypsa_variables, decisions)


def build_sizes(study: Study, time: Time) -> Built:
    """The problem of only sizes and their costs, for a study of sized demands that never run."""
    builder = Builder(*without_prices(study, time))
    with linopy.options as options:
        options(semantics="v1")
        builder.model = linopy.Model()
        builder.require("a model is never empty", builder.new("nothing") == 0)
        idle = builder.constant(builder.per_step(0))
        for name in study.technologies:
            add_size(builder, name)
            builder.flows[name, "demand"] = idle
        return with_prices(_compile(builder, []), study, time)


def _compile(
    builder: Builder, pypsa_variables: list[str], decisions: float = math.inf
) -> Structure:
    """Turn the builder's linopy model into a presolved problem and its readout."""
    study, columns, ledger = builder.study, Columns(builder.model), builder.ledger
    quantities = columns.affine(ledger.quantities)
    marks = builder.switching, builder.opposite_flows, builder.semicontinuous, builder.placed
    objectives = {"priced": _priced_columns(builder, quantities)}
    problem = columns.problem(objectives, TIME_DIMS, *marks, builder.auxiliary)
    problem, expand = presolve(problem)
    labels = {name: builder.model[name].labels for name in pypsa_variables}
    readout = Readout(
        time=None,
        columns=expand,
        entries=[],
        amounts=columns.affine([]),
        sizes=(list(builder.sizes), columns.affine(list(builder.sizes.values()))),
        size_labels=_size_labels(study, list(builder.sizes)),
        flows=(list(builder.flows), columns.affine(list(builder.flows.values()))),
        states=(list(builder.states), columns.affine(list(builder.states.values()))),
        levels=(list(builder.levels), columns.affine(list(builder.levels.values()))),
        outages={
            name: (list(flows), columns.affine(list(flows.values())))
            for name, flows in builder.outages.items()
        },
        variables={
            name: array.copy(data=columns.of(array.to_numpy())).transpose(..., "name").to_pandas()
            for name, array in labels.items()
        },
    )
    return Structure(None, problem, readout, quantities, ledger.postings, decisions)


def _priced_columns(builder: Builder, quantities: Affine) -> Affine:
    """A row that is positive in the columns of operation that an objective or a cap may price."""
    steering, counted = builder.study.steering, np.zeros((1, len(quantities.offset)))
    for term in builder.ledger.postings:
        if isinstance(term, Term) and term.entry.account in steering and term.price != 0:
            counted[0, term.rows.start : term.rows.stop] += term.weights != 0
    return Affine(sparse.csr_array(counted) @ abs(quantities.matrix), np.zeros(1))


def _size_labels(study: Study, names: list[str]) -> pd.DataFrame:
    table = pd.DataFrame({"technology": names, "unit": [study.size_unit(name) for name in names]})
    nodes = {name: getattr(tech, "node", None) for name, tech in study.technologies.items()}
    if any(nodes.values()):
        table["node"] = [nodes[name.partition(".")[0]] for name in names]
    return table
