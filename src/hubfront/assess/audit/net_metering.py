"""Check net metering: what may be credited, and that a meter runs one way at a time."""

import math
from collections.abc import Iterator

import numpy as np

from hubfront.assess.audit.bills import cheapest_tier, original_values
from hubfront.assess.audit.case import Case, Rules, Violations
from hubfront.assess.audit.noise import RELATIVE
from hubfront.study.schema.tariffs import NetMetering
from hubfront.study.schema.technologies import Line, Market, Storage


def violations(case: Case) -> Violations:
    for name, market in case.each(Market):
        if not (market.sell and (rules := market.sell.net_metering)):
            continue
        design, per_step, generators = case.design, case.per_step(name), case.study.metered(market)
        metered, sold = design.states[name, "metered"], design.flows[name, "sell"]
        yield from per_step.at_most("the lower bound of 0 on net metering", 0, metered)
        compare = per_step.at_most if market.sell.price != 0 else per_step.equal
        yield from compare("the split of its sales by net metering", metered, sold)
        yield from _of_output(case, name, market)
        period = (case.months if rules.netting == "month" else case.months.years()).of
        counted = np.minimum(design.flows[name, "buy"], _usable_purchases(case, name, market))
        given, taken = (
            _period_means(period, power[case.time.step]) for power in (metered, counted)
        )
        by_period = Rules(name, case.study.units.power, case.noise(name))
        yield from by_period.at_most("the limit of net metering to purchases", given, taken)
        for power in _consumption_limits(case, market):
            taken = _period_means(period, power[case.time.step])
            yield from by_period.at_most("the limit of net metering to consumption", given, taken)
        yield from _one_way(case, name, market, rules, period)
        size = sum(design.sizes[generator] - case.size_noise(generator) for generator in generators)
        if rules.max is not None and size > rules.max:
            yield from per_step.at_most("the limit on the size for net metering", metered, 0)


def _period_means(period: np.ndarray, power: np.ndarray) -> np.ndarray:
    return np.bincount(period, power) / np.bincount(period)


def _of_output(case: Case, name: str, market: Market) -> Violations:
    """Check that no output is credited twice, or both credited and sold under ``price_for``."""
    states, generators = case.design.states, {*case.study.metered(market)}
    ports = dict(case.study.flows_at(market.carrier, market.node, +1))
    made = sum(case.design.flows[generator, ports[generator]] for generator in generators)
    claimed = case.value(0)
    for label, other in case.each(Market):
        if (other.carrier, other.node) == (market.carrier, market.node):
            claimed = claimed + sum(states.get((label, f"sold for {m}"), 0) for m in generators)
            if {*case.study.metered(other)} <= generators:
                claimed = claimed + states.get((label, "metered"), 0)
    yield from case.per_step(name).at_most("the limit of net metering to own output", claimed, made)


def _users(case: Case, market: Market) -> Iterator[tuple[str, str, float]]:
    """Each technology and port that draws behind the meter, and the purchases per unit drawn."""
    lines = [line for _, line in case.each(Line) if line.carrier == market.carrier]
    nodes = {market.node}
    for _ in lines:
        nodes |= {n for x in lines if {x.from_, x.to} & nodes for n in (x.from_, x.to)}
    arrives = math.prod(line.efficiency for line in lines if line.to in nodes)
    for node in nodes:
        for user, port in case.study.flows_at(market.carrier, node, -1):
            if not isinstance(case.study.technologies[user], Market | Line):
                yield user, port, 1 if node == market.node else 1 / arrives


def _consumption_limits(case: Case, market: Market) -> list[np.ndarray]:
    """Two limits on the consumption behind the meter in each step, or none without stores.

    The first counts the stores' actual losses, and the second the most that they need to lose.
    """
    taken, lost, standing, efficiencies = case.value(0), case.value(0), case.value(0), []
    for user, port, factor in _users(case, market):
        power = factor * case.design.flows[user, port]
        if not isinstance(store := case.study.technologies[user], Storage):
            taken = taken + power
            continue
        efficiencies.append(store.charge_efficiency * store.discharge_efficiency)
        gains = store.inflow != 0 or store.ambient_loss != 0
        lost = lost + power - (0 if gains else case.design.flows[user, "discharge"])
        share = abs(case.value(store.ambient_loss)) - math.log(1 - store.loss_per_hour)
        standing = standing + factor * case.design.sizes[user] * share / store.charge_efficiency
    return [taken + lost, taken / min(efficiencies) + standing] if efficiencies else []


def _usable_purchases(case: Case, name: str, market: Market) -> np.ndarray:
    """Per step, an upper limit on the purchases that are neither resold nor lost in a loop."""
    drawn, stored = case.value(0), case.value(0)
    for user, port, factor in _users(case, market):
        power = most = case.design.flows[user, port]
        if isinstance(tech := case.study.technologies[user], Storage):
            # At worst, a store's charge suffers the standing losses of the whole step.
            hours = case.time.duration * (1 - tech.loss_per_hour) ** case.time.duration
            share = case.actual(tech.max_level).max() / hours + abs(case.value(tech.ambient_loss))
            size = case.design.sizes[user] + case.size_noise(user)
            most = size * share / tech.charge_efficiency
        drawn, stored = drawn + factor * power, stored + factor * most
    simultaneous = np.minimum(case.design.flows[name, "buy"], case.design.flows[name, "sell"])
    return np.minimum(drawn, stored) + simultaneous  # `_one_way` checks the second term


def _one_way(
    case: Case, name: str, market: Market, rules: NetMetering, period: np.ndarray
) -> Violations:
    """Buying and selling at once where that lowers the bill. Other cases only get a note."""
    assert market.buy and market.sell
    bought, sold, metered = (
        original_values(case, (name, key)) for key in ("buy", "sell", "metered")
    )
    simultaneous, noise = np.minimum(bought, sold), case.noise(name)
    if simultaneous.max() <= noise:
        return
    tiers = np.array([cheapest_tier(case, market, month) for month in range(len(case.months))])
    step = case.time.step
    tiered = np.bincount(step, case.time.share * tiers[case.months.of]) / case.time.weight
    price = (case.value(market.buy.price) + tiered)[step]
    paid = case.value(market.sell.price)[step]
    premium = rules.credit * price - paid
    # `lost` is the credit that would be lost if the meter showed only each step's net flow.
    kept = np.minimum(metered, sold - simultaneous)
    lost = np.where(metered - kept > noise, premium, 0)
    if market.sell.price != 0:
        lost = lost.clip(min=0)
        for short in np.flatnonzero(_period_means(period, kept - (bought - simultaneous)) > noise):
            within = period == short
            lost[within] = np.maximum(lost[within], premium[within & (kept > noise)].max(initial=0))
    gains = price - paid < lost - RELATIVE * abs(price).max()
    at_once = np.zeros(len(case.time))
    at_once[step[gains]] = simultaneous[gains]
    yield from case.per_step(name).at_most("the rule that a net meter runs one way", at_once, 0)
