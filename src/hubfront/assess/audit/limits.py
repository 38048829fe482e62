"""Full-load hours, limits and caps, which span many steps or technologies."""

import numpy as np

from hubfront.assess.audit.case import Case, Faults, Rules, Values
from hubfront.assess.audit.ledger import recompute
from hubfront.assess.audit.noise import RELATIVE
from hubfront.assess.audit.spans import daily, yearly
from hubfront.study.schema.groups import Limit
from hubfront.study.schema.technologies import Demand, Storage


def faults(case: Case) -> Faults:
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
    samples = list(case.study.samples)
    place = (lambda index: f"in sample {samples[index]}") if samples else None
    return Rules(subject, unit, yearly(case.time, noise), place)


def _full_load_hours(case: Case) -> Faults:
    for name, tech in case.study.technologies.items():
        if isinstance(tech, Demand) or not (hours := tech.full_load_hours):
            continue
        power = case.design.sizes[name]
        if isinstance(tech, Storage):
            power = case.design.sizes.get(f"{name}.power", power / (tech.hours_to_fill or 1))
        rules = _per_sample(case, name, case.study.units.energy, case.value(case.noise(name)))
        energy = yearly(case.time, case.flow(name))
        if hours.min is not None:
            yield from rules.at_most("its least full-load hours", hours.min * power, energy)
        if hours.max is not None:
            yield from rules.at_most("its most full-load hours", energy, hours.max * power)


def _sizes(case: Case, subject: str, limit: Limit) -> tuple[Rules, Values, Values]:
    weights = np.array(list((limit.sizes or {}).values()))
    sizes = np.array([case.design.sizes[name] for name in limit.sizes or {}])
    slack = abs(weights) @ [case.size_noise(name) for name in limit.sizes or {}]
    return Rules(subject, "", slack), weights @ sizes, 1


def _energies(case: Case, subject: str, limit: Limit) -> tuple[Rules, Values, Values]:
    weights = np.array([case.value(weight) for weight in (limit.flows or {}).values()])
    power = (weights * [case.flow(label) for label in limit.flows or {}]).sum(axis=0)
    noise = [case.noise(label.partition(".")[0]) for label in limit.flows or {}] @ abs(weights)
    if limit.per == "day":
        zone = case.study.time.timezone
        energy, days = daily(case.time, power, timezone=zone)
        slack = daily(case.time, noise, timezone=zone)[0]
        return Rules(subject, "", slack, "on day {}".format), energy, days
    return _per_sample(case, subject, "", noise), yearly(case.time, power), 1


def _caps(case: Case) -> Faults:
    # The booked totals count, since they hold the extensions. Each entry is checked elsewhere.
    ledger, due = case.design.ledger, recompute(case)
    for account, cap in case.study.caps.items():
        booked = ledger.loc[ledger["account"] == account, "value"]
        slack = sum(amount.slack for key, amount in due.items() if key[0] == account)
        slack += RELATIVE * booked.abs().sum()
        rules = Rules(f"The total of {account}", case.study.unit_of(account), slack)
        yield from rules.at_most("its cap", booked.sum(), cap)
