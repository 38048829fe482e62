"""Demand: a PyPSA Load, or a Generator of negative sign if the demand involves a decision.

    power = profile · size
    min_power · size ≤ power ≤ max_power · size,   Σ day's energy = daily_energy · size

The second line is the flexible form (Terlouw Eqs. 54-55). An unsized demand has size 1.
Days are those of the local clock, and a day of 23 or 25 hours needs as much energy as any other,
as far as the limits on power allow.
A profile may be lowered by what is shifted or shed. A profile that is ever negative makes two
flows, each at least 0: power = demand − feed_in.
"""

import numpy as np
import xarray as xr

from hubfront.model import response
from hubfront.model.builder import Builder
from hubfront.model.ledger import Expression
from hubfront.model.sizing import add_size
from hubfront.study.schema.technologies import Demand
from hubfront.time.days import days_of_demand
from hubfront.time.episodes import actual


def _is_given(spec: Demand) -> bool:
    return spec.flexible is None and not spec.is_sized


def place(builder: Builder, name: str, spec: Demand) -> None:
    bus = builder.bus(spec.carrier, spec.node)
    if _is_given(spec):
        builder.add("Load", name, name, bus=bus, p_set=builder.series(spec.profile or 0))
    else:
        least = -1 if builder.per_step(spec.profile or 0).min() < 0 else 0
        builder.add("Generator", name, name, bus=bus, sign=-1, p_nom=np.inf, p_min_pu=least)
    response.place(builder, name, spec, bus)


def constrain(builder: Builder, name: str, spec: Demand) -> None:
    profile = builder.per_step(spec.profile or 0)
    if _is_given(spec):
        builder.flows[name, "demand"] = builder.constant(profile)
        response.reduce_demand(builder, name, spec, 1)
        _split_feed_in(builder, name, profile < 0)
        return
    power = builder.flows[name, "demand"] = builder.variable("Generator-p", name)
    size = add_size(builder, name) if spec.is_sized else 1
    if (flexible := spec.flexible) is None:
        builder.require(f"{name} profile", power - size * profile == 0)
        response.reduce_demand(builder, name, spec, size)
        _split_feed_in(builder, name, profile < 0)
        return
    if flexible.min_power != 0:
        builder.require(f"{name} least", power - size * builder.per_step(flexible.min_power) >= 0)
    if flexible.max_power is not None:
        builder.require(f"{name} most", power - size * builder.per_step(flexible.max_power) <= 0)
    days = days_of_demand(builder.time, flexible, builder.study.time.timezone)
    most = np.inf if flexible.max_power is None else flexible.max_power
    limits = (actual(builder.time, v) for v in (flexible.daily_energy, flexible.min_power, most))
    due = days.local.energy_due(builder.time.step_hours, *limits)
    needed = builder.along("day", days.total(due))
    builder.require(f"{name} energy", builder.sums(power, days.hours, "day") - size * needed == 0)


def _split_feed_in(builder: Builder, name: str, negative: xr.DataArray) -> None:
    """Split the flow into `demand` and `feed_in`, if the profile is ``negative`` in any step."""
    if negative.any():
        power = builder.flows[name, "demand"]
        builder.flows[name, "demand"] = power * (1.0 * ~negative)
        builder.flows[name, "feed_in"] = power * (-1.0 * negative)


def fed_in(builder: Builder, carrier: str, node: str | None) -> list[Expression]:
    """The feed-in of the demands at a bus, which ``Study.flows_at`` does not list as supply."""
    users = builder.study.flows_at(carrier, node, -1)
    return [
        builder.flows[name, "feed_in"]
        for name, _ in users
        if isinstance(builder.study.technologies[name], Demand)
        and (name, "feed_in") in builder.flows
    ]
