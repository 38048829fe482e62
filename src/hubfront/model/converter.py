"""Converter: a PyPSA Process, whose dispatch is the rated flow (Terlouw Eqs. 16-22, 31-32).

    flow[carrier] = ratio[carrier] ÷ ratio[rated_on] · rated
    0 ≤ rated ≤ availability · size
    blend = Σ part,   min · blend ≤ part ≤ max · blend                  for an input that is a mix

With a part-load curve, inputs and outputs are a Process each, and the curve ties the two.
"""

from typing import Any

import numpy as np
import xarray as xr

from hubfront.model.builder import Builder
from hubfront.model.commitment import add_commitment
from hubfront.model.ledger import Expression
from hubfront.model.part_load import follow_curve
from hubfront.model.sizing import register_size, size_attributes
from hubfront.model.standstill import divisor, stands_still
from hubfront.study.schema.technologies import Converter


def _processes(name: str, spec: Converter) -> dict[str, tuple[str, dict[str, Any]]]:
    """By the name of each Process: the carrier whose flow is its dispatch, and its ratios."""
    if not spec.part_load:
        return {name: (spec.rated, spec.inputs | spec.outputs)}
    rated, other = spec.inputs, spec.outputs
    if spec.rated in other:
        rated, other = other, rated
    return {name: (spec.rated, rated), f"{name} (other side)": (next(iter(other)), other)}


def _per_dispatch(
    builder: Builder, ratios: dict[str, Any], dispatch: str
) -> dict[str, xr.DataArray]:
    """The flow of each carrier per unit of the ``dispatch`` carrier's flow, in each step."""
    base = divisor(builder, ratios[dispatch])
    rates = {carrier: builder.per_step(ratio) / base for carrier, ratio in ratios.items()}
    return rates | {dispatch: builder.per_step(1)}


def _attribute(values: xr.DataArray) -> Any:
    """Values per step as a PyPSA attribute: a series if they vary, and else one number."""
    return values.to_series() if np.ptp(values.to_numpy()) else float(values[0])


def place(builder: Builder, name: str, spec: Converter) -> None:
    buses = {c: builder.bus(c, spec.node) for c in spec.ports}
    for blend, parts in spec.mix.items():
        buses[blend] = builder.private_bus(f"{name} ({blend})", blend)
        for part in parts:
            builder.add(
                "Link", f"{name} ({part})", name, bus0=buses[part], bus1=buses[blend], p_nom=np.inf
            )
    for process, (dispatch, ratios) in _processes(name, spec).items():
        ports: dict[str, Any] = {}
        for port, (carrier, rate) in enumerate(_per_dispatch(builder, ratios, dispatch).items()):
            sign = -1 if carrier in spec.inputs else +1
            ports[f"bus{port}"] = buses[carrier]
            ports[f"rate{port}"] = sign * _attribute(rate)
        ports = {"bus1": ports["bus0"], "rate1": 0.0} | ports  # a Process has at least two ends
        size: dict[str, Any] = {"p_nom": np.inf}
        if process == name:
            size = size_attributes(builder, name) | {"price": spec.cost.variable}
            available = builder.per_step(spec.availability) * ~stands_still(builder, spec)
            size["p_max_pu"] = _attribute(available)
        builder.add("Process", process, name, **ports, **size)


def constrain(builder: Builder, name: str, spec: Converter) -> None:
    register_size(builder, name, builder.variable("Process-p_nom", name))
    flows: dict[str, Expression] = {}
    for process, (dispatch, ratios) in _processes(name, spec).items():
        power = builder.variable("Process-p", process)
        for carrier, rate in _per_dispatch(builder, ratios, dispatch).items():
            flows[carrier] = power * rate
        if process != name and len(still := np.flatnonzero(stands_still(builder, spec))):
            builder.require(f"{name} stands still", builder.take(power, still, "still") <= 0)
    for blend, parts in spec.mix.items():
        for carrier, share in parts.items():
            part = flows[carrier] = builder.variable("Link-p", f"{name} ({carrier})")
            if share.min > 0:
                builder.require(f"{name} least {carrier}", part - share.min * flows[blend] >= 0)
            if share.max < 1:
                builder.require(f"{name} most {carrier}", part - share.max * flows[blend] <= 0)
    builder.flows |= {(name, port): flows[port] for port in spec.ports}
    status = add_commitment(builder, name, spec, flows[spec.rated])
    if spec.part_load:
        first_input, first_output = (
            flows[next(iter(side))] for side in (spec.inputs, spec.outputs)
        )
        follow_curve(builder, name, spec, first_input, first_output, status)
