"""Check each store's powers, and its level along the chain of steps."""

import numpy as np
import pandas as pd

from hubfront.assess.audit.case import Case, Rules, Violations
from hubfront.assess.audit.spans import yearly_energy
from hubfront.study.schema.technologies import Storage


def violations(case: Case) -> Violations:
    for name, tech in case.each(Storage):
        yield from _powers(case, name, tech)
        yield from _levels(case, name, tech)


def _powers(case: Case, name: str, tech: Storage) -> Violations:
    rules, design = case.per_step(name), case.design
    for way in tech.ports:
        power = design.flows[name, way]
        if tech.hours_to_fill:
            most = design.sizes[name] / tech.hours_to_fill
            yield from rules.at_most(f"hours_to_fill on {way}", power, most)
        if tech.power:
            yield from rules.at_most(
                f"its power size on {way}", power, design.sizes[f"{name}.power"]
            )
    if not tech.chargeable:
        yield from rules.at_most("the ban on charging", design.flows[name, "charge"], 0)
    kept = design.states.get((name, "inflow"), case.value(0))
    if tech.max_cycles:
        drawn = (
            yearly_energy(case.time, design.flows[name, "discharge"]) / tech.discharge_efficiency
        )
        usable = case.actual(tech.max_level).max() - case.actual(tech.min_level).min()
        most = tech.max_cycles * usable * design.sizes[name]
        noise = yearly_energy(case.time, case.value(case.noise(name)))
        yield from Rules(name, case.study.units.energy, noise).at_most("max_cycles", drawn, most)
    yield from rules.at_most("its inflow", kept, case.value(tech.inflow))
    yield from rules.at_most("the limit of spill to inflow", 0, kept)


def _levels(case: Case, name: str, tech: Storage) -> Violations:
    design, time = case.design, case.time
    size, level, hours = design.sizes[name], design.levels[name], time.duration[time.chain]
    gain = (
        tech.charge_efficiency * design.flows[name, "charge"]
        - design.flows[name, "discharge"] / tech.discharge_efficiency
        + design.states.get((name, "inflow"), 0)
        - case.value(tech.ambient_loss) * size
    )
    # The sum of a geometric series: each hour's gain decays through the hours after it.
    kept = (1 - tech.loss_per_hour) ** hours
    counted = (1 - kept) / tech.loss_per_hour if tech.loss_per_hour > 1e-9 else hours
    expected = kept * level[time.previous] + counted * gain[time.chain]
    rules = case.per_position(name, case.study.units.energy, case.noise(name) * hours.clip(1))
    yield from rules.equal("its level equation", level, expected)
    low, high = level_range(case, tech)
    yield from rules.at_most("its minimum level", low * size, level)
    yield from rules.at_most("its maximum level", level, high * size)


def level_range(case: Case, tech: Storage) -> tuple[np.ndarray, np.ndarray]:
    """Per position, the strictest `min_level` and `max_level` of the original steps behind it."""

    def strictest(limit: float | str, how: str) -> np.ndarray:
        if not isinstance(limit, str):
            return case.value(limit)[case.time.chain]
        by_step = pd.Series(case.actual(limit)).groupby(case.time.step).agg(how)
        return by_step.to_numpy()[case.time.chain]

    low = strictest(tech.min_level, "max")
    return low, strictest(tech.max_level, "min").clip(min=low)
