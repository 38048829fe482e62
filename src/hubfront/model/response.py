"""Demand response: PyPSA Generators that stand for the parts of a profile not served in its step.

    demand = profile − shed − shifted ≥ 0
    0 ≤ shed ≤ shed.share · profile
    profile − max_power ≤ shifted ≤ shift.share · profile
    backlog = backlog before + duration · shifted
    −Σ share · profile, over the next hours ≤ backlog ≤ Σ share · profile, over the last hours

So no energy is served more than shift.hours late or early.
"""

import numpy as np

from hubfront.model.builder import POSITION, STEP, Builder
from hubfront.model.ledger import Entry, Expression
from hubfront.study.schema.blocks import Shift
from hubfront.study.schema.technologies import Demand
from hubfront.time.episodes import actual


def place(builder: Builder, name: str, spec: Demand, bus: str) -> None:
    if spec.shed:
        builder.add("Generator", f"{name} (shed)", name, spec.shed.price, bus=bus, p_nom=np.inf)
    if spec.shift:
        builder.add("Generator", f"{name} (shifted)", name, bus=bus, p_nom=np.inf, p_min_pu=-1)


def reduce_demand(builder: Builder, name: str, spec: Demand, size: Expression) -> None:
    """Take what is shed and shifted off the demand's flow."""
    profile = builder.per_step(spec.profile or 0)
    if spec.shed:
        shed = builder.states[name, "shed"] = builder.variable("Generator-p", f"{name} (shed)")
        most = profile.clip(min=0) * builder.per_step(spec.shed.share)
        builder.require(f"{name} most shed", shed - size * most <= 0)
        builder.post(Entry("cost", name, "shed"), shed, spec.shed.price)
        builder.flows[name, "demand"] -= shed
    if spec.shift:
        builder.flows[name, "demand"] -= _shifted_power(builder, name, spec, spec.shift, size)
    if spec.shed and spec.shift:
        relief = builder.states[name, "shed"] + builder.states[name, "shifted"]
        builder.require(f"{name} least served", relief - size * profile.clip(min=0) <= 0)


def _shifted_power(
    builder: Builder, name: str, spec: Demand, rules: Shift, size: Expression
) -> Expression:
    """The power that is shifted out of each step, with its limits. Negative where it is served."""
    time, profile = builder.time, builder.per_step(spec.profile or 0)
    shifted = builder.states[name, "shifted"] = builder.variable("Generator-p", f"{name} (shifted)")
    movable = profile.clip(min=0) * builder.per_step(rules.share)
    usual = actual(time, spec.profile or 0).max()
    highest = builder.per_step(usual if rules.max_power is None else rules.max_power)
    room = (highest - profile).clip(min=0) * (profile >= 0)
    builder.require(f"{name} most shifted", shifted - size * movable <= 0)
    builder.require(f"{name} most added", shifted + size * room >= 0)

    backlog = builder.new(f"{name} backlog", builder.index(POSITION, len(time.chain)), -np.inf)
    grown = builder.take(shifted * builder.along(STEP, time.duration), time.chain, POSITION)
    before = builder.take(backlog, time.previous, POSITION)
    builder.require(f"{name} backlog", backlog - before - grown == 0)
    late, early = (
        builder.along(POSITION, time.energy_near(movable.to_numpy(), hours))
        for hours in (-rules.hours, rules.hours * rules.earlier)
    )
    builder.require(f"{name} latest", backlog - size * late <= 0)
    builder.require(f"{name} earliest", backlog + size * early >= 0)
    return shifted
