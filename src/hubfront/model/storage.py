"""Storage: a PyPSA Store behind a Link each way (Terlouw Eqs. 33-41).

    gain = charge_efficiency · charge − discharge ÷ discharge_efficiency
           + inflow − spill − ambient_loss · size
    retention = (1 − loss_per_hour)^duration
    level = retention · level before + (1 − retention) ÷ loss_per_hour · gain
    min_level · size ≤ level ≤ max_level · size
    0 ≤ charge, discharge ≤ size ÷ hours_to_fill, power size
    Σ discharge ÷ discharge_efficiency ≤ max_cycles · (max_level − min_level) · size    in a year

Charge and discharge are measured at the carrier's side. Levels are those at the ends of steps.
Where their limits are series, a cycle runs from the lowest min_level to the highest max_level.
"""

from typing import Any

import numpy as np

from hubfront.model.builder import POSITION, STEP, Builder, distinct_rows
from hubfront.model.exclusion import oppose
from hubfront.model.ledger import Expression
from hubfront.model.levels import LevelLimits, follow_level, level_limits
from hubfront.model.retention import gain_hours
from hubfront.model.sizing import register_size, size_attributes
from hubfront.study.schema.technologies import Storage
from hubfront.time.episodes import actual


def place(builder: Builder, name: str, spec: Storage) -> None:
    outside = builder.bus(spec.carrier, spec.node)
    inside = builder.private_bus(f"{name} (store)", spec.carrier)
    store: dict[str, Any] = {"e_cyclic": True}
    for key, shares in zip(("e_min_pu", "e_max_pu"), level_limits(builder.time, spec), strict=True):
        store[key] = shares if np.ptp(shares) else shares[0]
    store |= size_attributes(builder, name, "e_nom")
    builder.add("Store", name, name, bus=inside, standing_loss=spec.loss_per_hour, **store)
    charge: dict[str, Any] = (
        size_attributes(builder, f"{name}.power") if spec.power else {"p_nom": np.inf}
    )
    charge |= {"bus0": outside, "bus1": inside, "efficiency": spec.charge_efficiency}
    builder.add("Link", f"{name} (charge)", name, **charge)
    discharge: dict[str, Any] = {"bus0": inside, "bus1": outside}
    discharge |= {"efficiency": spec.discharge_efficiency}
    discharge |= {"price": spec.cost.variable, "price_factor": spec.discharge_efficiency}
    builder.add("Link", f"{name} (discharge)", name, p_nom=np.inf, **discharge)
    if spec.inflow != 0:
        builder.add("Generator", f"{name} (inflow)", name, bus=inside, **builder.up_to(spec.inflow))
    if spec.ambient_loss != 0:
        builder.add(
            "Generator", f"{name} (loss)", name, bus=inside, sign=-1, p_nom=np.inf, p_min_pu=-1
        )


def constrain(builder: Builder, name: str, spec: Storage) -> None:
    time, size = builder.time, register_size(builder, name, builder.variable("Store-e_nom", name))
    charge = builder.variable("Link-p", f"{name} (charge)")
    discharge = spec.discharge_efficiency * builder.variable("Link-p", f"{name} (discharge)")
    builder.flows |= {(name, "discharge"): discharge, (name, "charge"): charge}
    if spec.hours_to_fill:
        builder.require(f"{name} charge limit", charge - size / spec.hours_to_fill <= 0)
        builder.require(f"{name} discharge limit", discharge - size / spec.hours_to_fill <= 0)
    if spec.power:
        power = register_size(
            builder, f"{name}.power", builder.variable("Link-p_nom", f"{name} (charge)")
        )
        builder.require(f"{name} discharge power", discharge - power <= 0)
    if not spec.chargeable:
        builder.require(f"{name} no charge", charge == 0)
    if spec.inflow != 0:
        builder.states[name, "inflow"] = builder.variable("Generator-p", f"{name} (inflow)")
    if spec.ambient_loss != 0:
        loss = builder.variable("Generator-p", f"{name} (loss)")
        builder.require(
            f"{name} ambient loss", loss - size * builder.per_step(spec.ambient_loss) == 0
        )
    limits = level_limits(time, spec)
    _oppose(builder, name, spec, limits.high.max())

    gain = -builder.variable("Store-p", name) * builder.along(STEP, gain_hours(spec, time.duration))
    retention = (1 - spec.loss_per_hour) ** time.duration
    low, high = (size * builder.along(STEP, shares) for shares in limits)
    level = follow_level(builder, name, gain, retention, low, high)
    shown = builder.variable("Store-e", name)
    builder.require(f"{name} shown level", shown - builder.take(level, time.first_visit, STEP) == 0)
    builder.levels[name] = level
    if spec.max_cycles:
        drawn = builder.sums(discharge, time.years[distinct_rows(time.years)], "span")
        usable = actual(time, spec.max_level).max() - actual(time, spec.min_level).min()
        cycle = usable * spec.discharge_efficiency
        builder.require(f"{name} cycles", drawn - spec.max_cycles * cycle * size <= 0)
    if spec.exclusive and time.openings is None:
        _limit_by_level(builder, name, spec, level, limits)


def _oppose(builder: Builder, name: str, spec: Storage, fullest: float) -> None:
    """Record charge and discharge as opposed. If exclusive, add rows that stay in a relaxation:

    charge + discharge ≤ size ÷ hours_to_fill, power size
    what enters the store + what leaves it ≤ what fills it in one step + inflow
    """
    study, size = builder.study, builder.sizes[name]
    charge, discharge = builder.flows[name, "charge"], builder.flows[name, "discharge"]
    largest, inflow = study.largest(name), builder.per_step(spec.inflow)
    rating = min(
        study.largest(f"{name}.power") if spec.power else np.inf,
        largest / spec.hours_to_fill if spec.hours_to_fill else np.inf,
    )
    hours = gain_hours(spec, builder.time.duration)
    swing = fullest / hours + abs(builder.per_step(spec.ambient_loss))
    most_in = (largest * swing / spec.charge_efficiency).clip(max=rating)
    most_out = ((largest * swing + inflow) * spec.discharge_efficiency).clip(max=rating)
    oppose(builder, name, (charge, most_in), (discharge, most_out), spec.exclusive)
    if not spec.exclusive:
        return
    if spec.power:
        power = builder.sizes[f"{name}.power"]
        builder.require(f"{name} both power", charge + discharge - power <= 0)
    if spec.hours_to_fill:
        builder.require(f"{name} both", charge + discharge - size / spec.hours_to_fill <= 0)
    else:
        moved = spec.charge_efficiency * charge + discharge / spec.discharge_efficiency
        builder.require(f"{name} both", moved - size * swing <= inflow)


def _limit_by_level(
    builder: Builder, name: str, spec: Storage, level: Expression, limits: LevelLimits
) -> None:
    """Add rows that keep a full or empty exclusive store from running both ways in a relaxation:

    what enters ≤ level − retention · min_level · size + what ambient_loss takes
    what leaves ≤ max_level · size − level + what inflow and ambient_loss bring

    Each limit is the looser of this step's and the last one's, so the rows hold for either flow.
    """
    time, size = builder.time, builder.sizes[name]
    hours = builder.along(STEP, gain_hours(spec, time.duration))
    retention = (1 - spec.loss_per_hour) ** time.duration
    ambient, inflow = builder.per_step(spec.ambient_loss), builder.per_step(spec.inflow)
    enters = builder.flows[name, "charge"] * (spec.charge_efficiency * hours)
    enters -= size * (hours * ambient.clip(min=0))
    leaves = builder.flows[name, "discharge"] * (hours / spec.discharge_efficiency)
    leaves += size * (hours * ambient.clip(max=0)) - hours * inflow
    now, before = time.chain, time.chain[time.previous]
    low = builder.along(POSITION, np.minimum(limits.low[now], limits.low[before]) * retention[now])
    high = builder.along(POSITION, np.maximum(limits.high[now], limits.high[before]))
    builder.require(f"{name} enters", builder.take(enters, now, POSITION) + size * low - level <= 0)
    builder.require(
        f"{name} leaves", builder.take(leaves, now, POSITION) - size * high + level <= 0
    )
