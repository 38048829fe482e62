"""Demand: a PyPSA Load, or if it involves a decision, a Generator that draws.

    power = profile · size
    min_power · size ≤ power ≤ max_power · size,   Σ day's energy = daily_energy · size

The second line is the flexible form (Terlouw Eqs. 54-55). Without a size of its own, size is 1.
"""

import numpy as np

from hubfront.model.builder import Builder, distinct_rows
from hubfront.model.sizing import own_size
from hubfront.study.technologies import Demand


def _is_given(spec: Demand) -> bool:
    return spec.flexible is None and not spec.is_sized


def place(builder: Builder, name: str, spec: Demand) -> None:
    bus = builder.bus(spec.carrier, spec.node)
    if _is_given(spec):
        builder.add("Load", name, name, bus=bus, p_set=builder.series(spec.profile or 0))
    else:
        builder.add("Generator", name, name, bus=bus, sign=-1, p_nom=np.inf)


def constrain(builder: Builder, name: str, spec: Demand) -> None:
    profile = builder.per_step(spec.profile or 0)
    if _is_given(spec):
        builder.flows[name, "demand"] = builder.constant(profile)
        return
    power = builder.flows[name, "demand"] = builder.variable("Generator-p", name)
    size = own_size(builder, name) if spec.is_sized else 1
    if (flexible := spec.flexible) is None:
        builder.require(f"{name} profile", power - size * profile == 0)
        return
    if flexible.min_power != 0:
        builder.require(f"{name} least", power - size * builder.per_step(flexible.min_power) >= 0)
    if flexible.max_power is not None:
        builder.require(f"{name} most", power - size * builder.per_step(flexible.max_power) <= 0)
    days = builder.time.days[distinct_rows(builder.time.days)]
    needed = builder.along("day", flexible.daily_energy * days.sum(axis=1) / 24)
    builder.require(f"{name} energy", builder.sums(power, days, "day") - size * needed == 0)
