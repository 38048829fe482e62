"""The share of each carrier that does not come from imports, also by way of other carriers."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from hubfront.assess.audit.noise import port_of
from hubfront.assess.rows import table_of
from hubfront.model.readout import Operated
from hubfront.study.technologies import Converter, Market


def self_sufficiency(years: Sequence[Operated]) -> pd.DataFrame:
    rows = [(*row, year.year) for year in years for row in _of(year)]
    return table_of(rows, ["carrier", "used", "imported", "unit", "self_sufficiency"], years)


def _of(operated: Operated) -> list[tuple]:
    """Over all nodes. What is sold counts as own supply, and a converter passes on its mix."""
    _, study, design = operated
    energy = {key: float(design.time.weight @ power) for key, power in design.flows.items()}
    ports = {key: port_of(study, *key) for key in energy}
    carriers = list(dict.fromkeys(port.carrier for port in ports.values()))
    used, imported = np.zeros((2, len(carriers)))
    passed = np.zeros((len(carriers), len(carriers)))
    for (name, flow), port in ports.items():
        tech, at, amount = (
            study.technologies[name],
            carriers.index(port.carrier),
            energy[name, flow],
        )
        if tech.kind not in ("storage", "line") and (port.sign > 0 or tech.kind == "market"):
            used[at] += port.sign * amount
        if isinstance(tech, Market) and tech.buy and tech.buy.imported and flow == "buy":
            imported[at] += amount
        if isinstance(tech, Converter) and port.sign > 0:
            inputs = {p.carrier: energy[name, own] for own, p in tech.ports.items() if p.sign < 0}
            for carrier, taken in inputs.items():
                passed[at, carriers.index(carrier)] += amount * taken / (sum(inputs.values()) or 1)
    active, share = used > 1e-7 * used.max(), np.zeros(len(carriers))
    supplied = np.where(active, used, np.inf)
    for _ in range(100):  # round the loops, such as through hydrogen and back
        share, before = ((imported + passed @ share) / supplied).clip(0, 1), share
        if (share == before).all():
            break
    unit, sufficiency = f"{study.units.energy}/a", (1 - share).round(9)
    return [
        (carriers[at], used[at], share[at] * used[at], unit, sufficiency[at])
        for at in np.flatnonzero(active)
    ]
