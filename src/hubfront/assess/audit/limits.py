"""Check full-load hours, limits and caps, which span many steps or technologies."""

import numpy as np

from hubfront.assess.audit.case import Case, Rules, Values, Violations
from hubfront.assess.audit.ledger import recompute
from hubfront.assess.audit.noise import RELATIVE
from hubfront.assess.audit.spans import daily_sums, yearly_energy
from hubfront.study.schema.groups import Limit
from hubfront.study.schema.technologies import Demand, Storage


def violations(case: Case) -> Violations:
    for name, limit in case.study.limits.items():
        measure = _sizes if limit.sizes else _energies
        rules, total, periods = measure(case, f"Limit {name}", limit)
        if limit.min is not None:
            yield from rules.at_most("its minimum", limit.min * periods, total)
        if limit.max is not None:
            yield from rules.at_most("its maximum", total, limit.max * periods)
    yield from _full_load_hours(case)
    if case.study.caps:
        yield from _caps(case)


def _per_sample(case: Case, subject: str, unit: str, noise: np.ndarray) -> Rules:
    """Rules for an energy in each sample's year. ``noise`` is a power per step."""
    samples = list(case.study.samples)
    place = (lambda index: f"in sample {samples[index]}") if samples else None
    return Rules(subject, unit, yearly_energy(case.time, noise), place)


def _full_load_hours(case: Case) -> Violations:
    for name, tech in case.study.technologies.items():
        if isinstance(tech, Demand) or not (hours := tech.full_load_hours):
            continue
        power = case.design.sizes[name]
        if isinstance(tech, Storage):
            power = case.design.sizes.get(f"{name}.power", power / (tech.hours_to_fill or 1))
        rules = _per_sample(case, name, case.study.units.energy, case.value(case.noise(name)))
        energy = yearly_energy(case.time, case.flow(name))
        if hours.min is not None:
            yield from rules.at_most("its least full-load hours", hours.min * power, energy)
        if hours.max is not None:
            yield from rules.at_most("its most full-load hours", energy, hours.max * power)


def _sizes(case: Case, subject: str, limit: Limit) -> tuple[Rules, Values, Values]:
    """For a limit on sizes: its rules, the weighted total, and 1 as the number of periods."""
    weights = np.array(list((limit.sizes or {}).values()))
    sizes = np.array([case.design.sizes[name] for name in limit.sizes or {}])
    tolerance = abs(weights) @ [case.size_noise(name) for name in limit.sizes or {}]
    return Rules(subject, "", tolerance), weights @ sizes, 1


def _energies(case: Case, subject: str, limit: Limit) -> tuple[Rules, Values, Values]:
    """For a limit on flows: its rules, and each period's energy and length in days or years."""
    weights = np.array([case.value(weight) for weight in (limit.flows or {}).values()])
    power = (weights * [case.flow(label) for label in limit.flows or {}]).sum(axis=0)
    noise = [case.noise(label.partition(".")[0]) for label in limit.flows or {}] @ abs(weights)
    if limit.per == "day":
        zone = case.study.time.timezone
        energy, days = daily_sums(case.time, power, timezone=zone)
        tolerance = daily_sums(case.time, noise, timezone=zone)[0]
        return Rules(subject, "", tolerance, "on day {}".format), energy, days
    return _per_sample(case, subject, "", noise), yearly_energy(case.time, power), 1


def _caps(case: Case) -> Violations:
    # Use the booked totals, which include extensions. `ledger.py` checks the single entries.
    ledger, expected = case.design.ledger, recompute(case)
    for account, cap in case.study.caps.items():
        booked = ledger.loc[ledger["account"] == account, "value"]
        tolerance = sum(amount.tolerance for key, amount in expected.items() if key[0] == account)
        tolerance += RELATIVE * booked.abs().sum()
        rules = Rules(f"The total of {account}", case.study.unit_of(account), tolerance)
        yield from rules.at_most("its cap", booked.sum(), cap)
