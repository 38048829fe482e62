"""Reserves: spare power in every step.

Σ spare ≥ Σ share · flow, over what is covered
spare = availability · size − load          of a source or converter; size − buy of a market
spare ≤ power − discharge + charge,   spare · hours ≤ what lies above min_level     of a storage
"""

from hubfront.model.builder import POSITION, Builder, total
from hubfront.model.ledger import Expression
from hubfront.model.levels import level_limits
from hubfront.model.standstill import stands_still
from hubfront.study.full_load import ratios_at_full_load
from hubfront.study.outages import Reserve
from hubfront.study.technologies import Converter, Line, Source, Storage


def hold(builder: Builder, label: str, reserve: Reserve) -> None:
    # With a variable, since the rest may be all numbers.
    terms = [builder.new(f"reserve {label} missing", builder.snapshots, upper=0)]
    for name, port in builder.study.holders(reserve):
        terms.append(_spare(builder, label, name, port, reserve.hours))
    needed = [builder.flow(name) * builder.per_step(s) for name, s in reserve.covers.items()]
    builder.require(f"reserve {label}", total(terms) - total(needed) >= 0)


def _spare(builder: Builder, label: str, name: str, port: str, hours: float) -> Expression:
    spec, given = builder.study.technologies[name], builder.flows[name, port]
    size, share = builder.sizes[name], builder.per_step(1)
    if isinstance(spec, Storage):
        return _of_store(builder, label, name, spec, hours)
    if isinstance(spec, Source):
        share = builder.per_step(spec.availability)
    elif isinstance(spec, Converter):
        ratios = ratios_at_full_load(
            spec, builder.study.largest(name), lambda v: builder.per_step(v).to_numpy()
        )
        share = builder.per_step(spec.availability) * ~stands_still(builder, spec) * ratios[port]
    elif isinstance(spec, Line):
        share = spec.efficiency * share
    return size * share - given


def _of_store(builder: Builder, label: str, name: str, spec: Storage, hours: float) -> Expression:
    own, size = f"reserve {label} of {name}", builder.sizes[name]
    spare = builder.states[name, f"reserve {label}"] = builder.new(own, builder.snapshots)
    net = builder.flows[name, "discharge"] - builder.flows[name, "charge"]
    if spec.hours_to_fill:
        builder.require(f"{own} rate", spare + net - size / spec.hours_to_fill <= 0)
    if spec.power:
        builder.require(f"{own} power", spare + net - builder.sizes[f"{name}.power"] <= 0)
    drawn = builder.take(spare, builder.time.chain, POSITION) * (hours / spec.discharge_efficiency)
    low = builder.along(POSITION, level_limits(builder.time, spec).low[builder.time.chain])
    builder.require(f"{own} energy", drawn + size * low - builder.levels[name] <= 0)
    return spare
