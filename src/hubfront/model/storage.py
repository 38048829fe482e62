"""Storage: a PyPSA Store behind a Link each way (Terlouw Eqs. 33-41).

    gain = charge_efficiency · charge − discharge ÷ discharge_efficiency
    level = (1 − loss_per_hour)^duration · level before + duration · gain
    0 ≤ level ≤ size          0 ≤ charge, discharge ≤ size ÷ hours_to_fill

Charge and discharge are measured at the carrier's side.
"""

import numpy as np

from hubfront.model.builder import POSITION, STEP, Builder
from hubfront.model.sizing import nominal, post_size
from hubfront.study.technologies import Storage

# PyPSA's own, which know only one chronological cycle.
REPLACED_CONSTRAINTS = ("Store-energy_balance", "Store-ext-e-lower", "Store-ext-e-upper")


def place(builder: Builder, name: str, spec: Storage) -> None:
    outside, inside = (
        builder.bus(spec.carrier),
        builder.private_bus(f"{name} (store)", spec.carrier),
    )
    store = nominal(builder, spec, "e_nom")
    builder.add(
        "Store", name, name, bus=inside, e_cyclic=True, standing_loss=spec.loss_per_hour, **store
    )
    builder.add(
        "Link",
        f"{name} (charge)",
        name,
        bus0=outside,
        bus1=inside,
        efficiency=spec.charge_efficiency,
        p_nom=np.inf,
    )
    builder.add(
        "Link",
        f"{name} (discharge)",
        name,
        bus0=inside,
        bus1=outside,
        efficiency=spec.discharge_efficiency,
        p_nom=np.inf,
        marginal_cost=builder.series(spec.cost.variable) * spec.discharge_efficiency,
    )


def constrain(builder: Builder, name: str, spec: Storage) -> None:
    time, size = builder.time, builder.variable("Store-e_nom", name)
    charge = builder.variable("Link-p", f"{name} (charge)")
    discharge = spec.discharge_efficiency * builder.variable("Link-p", f"{name} (discharge)")
    if spec.hours_to_fill is not None:
        builder.require(f"{name} charge limit", charge - size / spec.hours_to_fill <= 0)
        builder.require(f"{name} discharge limit", discharge - size / spec.hours_to_fill <= 0)

    gain = -builder.variable("Store-p", name) * builder.along(STEP, time.duration)
    retention = builder.along(POSITION, (1 - spec.loss_per_hour) ** time.duration[time.chain])
    positions = builder.index(POSITION, len(time.chain))
    level = builder.model.add_variables(0, coords=[positions], name=f"{name} level").to_linexpr()
    before = builder.take(level, time.previous, POSITION)
    builder.require(
        f"{name} balance",
        level - retention * before - builder.take(gain, time.chain, POSITION) == 0,
    )
    builder.require(f"{name} level limit", level - size <= 0)
    shown = builder.variable("Store-e", name)
    builder.require(f"{name} shown level", shown - builder.take(level, time.first_visit, STEP) == 0)

    builder.levels[name] = level
    builder.supplies(name, "discharge", spec.carrier, discharge)
    builder.draws(name, "charge", spec.carrier, charge)
    builder.post_flow(name, discharge, spec.cost.variable, spec.impacts.operation)
    post_size(builder, name, spec, size, builder.study.units.energy)
