"""Limits and indicators that span several technologies.

min ≤ Σ weight · size ≤ max
min ≤ Σ weight · energy ≤ max                 in each year of each sample, or in each day
indicator = Σ weight · energy per year        (Finke & Bertsch Eq. 12)
grid_dependence = imports ÷ demand            (Fonseca Eq. 32)
flow = flow in the same step of its typical day     if `repeated` (Gabrielli's M2)
"""

import numpy as np

from hubfront.errors import InputError
from hubfront.model.builder import Builder, distinct_rows, total
from hubfront.model.ledger import Entry
from hubfront.study.schema.groups import Limit
from hubfront.study.schema.names import owner
from hubfront.study.schema.study import HOURS_PER_YEAR
from hubfront.study.schema.technologies import Demand, Market
from hubfront.time.days import days_of, mean_power


def limit(builder: Builder, name: str, spec: Limit) -> None:
    """Add one of the study's `limits`, on a weighted sum of sizes or of energies."""
    if spec.sizes:
        value, scale = total([w * builder.sizes[size] for size, w in spec.sizes.items()]), 1
    else:
        flows = (spec.flows or {}).items()
        power = total([builder.flow(flow) * builder.per_step(w) for flow, w in flows])
        if spec.per == "day":
            days = days_of(builder.time, builder.study.time.timezone)
            spans, periods = days.hours, days.total(1)  # a partial day gets its share
        else:
            spans = builder.time.years[distinct_rows(builder.time.years)]
            periods = spans.sum(axis=1) / HOURS_PER_YEAR
        value, scale = builder.sums(power, spans, "span"), builder.along("span", periods)
    if not (value if spec.sizes else power).terms.matrix.nnz:
        raise InputError(
            "names only demands that are given, so it limits no decision.", ("limits", name)
        )
    if spec.min is not None:
        builder.require(f"limit {name} min", value >= spec.min * scale)
    if spec.max is not None:
        builder.require(f"limit {name} max", value <= spec.max * scale)


def repeat_flows(builder: Builder) -> None:
    """Make the main flow of each `repeated` technology follow that of its typical day."""
    time = builder.time
    later = np.flatnonzero(time.repeats != np.arange(len(time)))
    for name, spec in builder.study.technologies.items():
        if owner(name) in time.repeated and len(later):
            for port in spec.main:
                flow = builder.flows[name, port]
                repeated, typical = (
                    builder.take(flow, at, "repeat") for at in (later, time.repeats[later])
                )
                builder.require(f"{name} repeats {port}", repeated == typical)


def post_running(builder: Builder) -> None:
    """Post what follows from the flows: variable costs, impacts, imports and indicators."""
    study, demand = builder.study, _yearly_demand(builder)
    for name, spec in study.technologies.items():
        main = builder.flow(name)
        if spec.cost.variable != 0:
            builder.post(Entry("cost", name, "variable"), main, spec.cost.variable)
        builder.post_impacts(name, main, spec.impacts.operation)
        if isinstance(spec, Market) and spec.buy and spec.buy.imported:
            imports = builder.flows[name, "buy"]
            builder.post(Entry("imports", name, "operation"), imports)
            if demand:
                builder.post(Entry("grid_dependence", name, "operation"), imports, 1 / demand)
    if not demand and "grid_dependence" in (*study.objectives, *study.caps):
        message = "name grid_dependence, but there is no demand of fixed size to divide by."
        raise InputError(message, ("caps" if "grid_dependence" in study.caps else "objectives",))
    for account, indicator in study.indicators.items():
        for flow, weight in indicator.flows.items():
            entry = Entry(account, flow.partition(".")[0], "operation")
            builder.post(entry, builder.flow(flow), weight)


def _yearly_demand(builder: Builder) -> float:
    """The energy demanded per year. A sized demand counts with its existing size only."""
    energy = 0.0
    for spec in builder.study.technologies.values():
        if isinstance(spec, Demand):
            time, units = builder.time, spec.size.existing if spec.is_sized else 1
            if spec.flexible:
                power = mean_power(time, spec.flexible, builder.study.time.timezone)
                energy += units * float(power @ time.share)
            else:
                drawn = builder.per_step(spec.profile or 0).to_numpy().clip(min=0)
                energy += units * float(drawn @ time.weight)
    return energy
