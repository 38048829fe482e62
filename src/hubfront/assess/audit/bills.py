"""A market's bill, worked out month by month as the utility would."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubfront.assess.audit.case import Case, Faults, Rules
from hubfront.study.tariffs import Peak, Tier
from hubfront.study.technologies import Demand, Market
from hubfront.time.billing import Periods


class Line(NamedTuple):
    """At today's prices, and weighted so that the lines add up to a year's bill."""

    month: int
    item: str
    value: float
    is_charge: bool = True
    """Whether it is more than prices times energies."""


def lines(case: Case, name: str, market: Market) -> list[Line]:
    months, found = case.months, []
    for year, times in enumerate(months.years().times):
        own = []
        for period in np.flatnonzero(months.year == year).tolist():
            month = list(_month(case, name, market, months, period))
            if (least := market.bill.minimum) is not None:
                month.append(("minimum", max(least - sum(line[1] for line in month), 0), True))
            number, weight = int(months.month[period]), months.times[period]
            own += [Line(number, item, weight * value, kind) for item, value, kind in month]
        steps, bought = months.year[months.of] == year, _original(case, (name, "buy"))
        for label, peak in market.buy.peaks.items() if market.buy else ():
            if peak.per == "year" and (window := steps & (case.actual(peak.when) > 0)).any():
                at = np.flatnonzero(window)[bought[window].argmax()]
                value = times * _peak_charge(case, peak, bought[at], 1, window)
                own.append(Line(int(months.month[months.of[at]]), f"peak {label}", value))
        if (least := market.bill.yearly_minimum) is not None:
            own.append(Line(number, "minimum", max(times * least - sum(x.value for x in own), 0)))
        found += own
    return found


def _month(
    case: Case, name: str, market: Market, months: Periods, period: int
) -> Iterator[tuple[str, float, bool]]:
    steps, month = months.of == period, months.month[period]
    hours = steps * case.time.share / months.times[period]
    price, demand = case.actual(0), _demand(case, market)
    if buy := market.buy:
        energy, price = hours * _original(case, (name, "buy")), case.actual(buy.price)
        weights = steps * (demand if demand[steps].any() else 1)
        yield "energy", energy @ price, False
        if buy.tiers:
            highest = _original(case, (name, "buy"))[steps].max()
            yield "energy", _in_tiers(case, buy.tiers, energy.sum(), month, weights, highest), True
            price = price + min(_in_month(case, tier.price, month, weights) for tier in buy.tiers)
        for label, peak in buy.peaks.items():
            if peak.per == "month":
                window = steps & (case.actual(peak.when) > 0)
                billed = _billed(case, name, peak, months, period)
                charge = _peak_charge(case, peak, billed, month, window if window.any() else steps)
                yield f"peak {label}", charge, True
    if market.bill.fixed:
        yield "fixed", market.bill.fixed, True
    if sell := market.sell:
        usual = case.actual(sell.price)
        earned = usual * _original(case, (name, "sell"))
        for supplier, own in sell.price_for.items():
            earned += (case.actual(own) - usual) * _original(case, (name, f"sold for {supplier}"))
        if rules := sell.net_metering:
            earned += (rules.credit * price - usual) * _original(case, (name, "metered"))
        yield "sales", -(hours @ earned), False


def _billed(case: Case, name: str, peak: Peak, months: Periods, period: int) -> float:
    counted = _original(case, (name, "buy")) * (case.actual(peak.when) > 0)
    peers = np.flatnonzero(months.sample == months.sample[period]).tolist()
    others, place = [], peers.index(period)
    if ratchet := peak.ratchet:
        back = range(place - (ratchet.last or 0), place)
        others = [peers[n % len(peers)] for n in back if n >= 0 or months.is_whole]
        if ratchet.months or not ratchet.last:
            year = [other for other in peers if months.year[other] == months.year[period]]
            others += [m for m in year if months.month[m] in (ratchet.months or range(13))]
    floor = counted[np.isin(months.of, others)].max(initial=0) * (ratchet.share if ratchet else 0)
    return max(counted[months.of == period].max(), floor)


def _peak_charge(case: Case, peak: Peak, power: float, month: int, window: np.ndarray) -> float:
    flat = power * _in_month(case, peak.price, month, window)
    return flat + _in_tiers(case, peak.tiers, power, month, window)


def _in_tiers(
    case: Case, tiers: list[Tier], amount: float, month: int, weights: np.ndarray, peak: float = 0
) -> float:
    """The charge for an amount. A block that ends before the one ahead of it is empty."""
    charge, filled = 0.0, 0.0
    for tier in tiers:
        end = amount
        if tier.up_to is not None:
            end = min(end, _in_month(case, tier.up_to, month, weights))
        if tier.up_to_hours is not None:
            end = min(end, peak * _in_month(case, tier.up_to_hours, month, weights))
        charge += max(end - filled, 0) * _in_month(case, tier.price, month, weights)
        filled = max(end, filled)
    return charge


def _in_month(
    case: Case, value: float | str | list[float], month: int, weights: np.ndarray
) -> float:
    if isinstance(value, str):
        return float(np.average(case.actual(value), weights=weights))
    return value[month - 1] if isinstance(value, list) else value


def _demand(case: Case, market: Market) -> np.ndarray:
    there = (market.carrier, market.node)
    given = [t for _, t in case.each(Demand) if (t.carrier, t.node) == there and not t.is_sized]
    return sum((case.actual(t.profile or 0).clip(min=0) for t in given), case.actual(0))


def _original(case: Case, key: tuple[str, str]) -> np.ndarray:
    """A flow or state in each original step."""
    return (case.design.states | case.design.flows).get(key, case.value(0))[case.time.step]


def faults(case: Case) -> Faults:
    """Of net metering."""
    for name, market in case.each(Market):
        if not (market.sell and (rules := market.sell.net_metering)):
            continue
        design, own, makers = case.design, case.per_step(name), case.study.metered(market)
        metered, sold = design.states[name, "metered"], design.flows[name, "sell"]
        ports = dict(case.study.flows_at(market.carrier, market.node, +1))
        made = sum(design.flows[maker, ports[maker]] for maker in makers)
        yield from own.at_most("the lower bound of 0 on net metering", 0, metered)
        compare = own.at_most if market.sell.price != 0 else own.equal
        yield from compare("the split of its sales by net metering", metered, sold)
        yield from own.at_most("the limit of net metering to own output", metered, made)
        year = case.months.years().of
        given, taken = (np.bincount(year, _original(case, (name, k))) for k in ("metered", "buy"))
        hourly = Rules(name, case.study.units.power, case.noise(name))
        steps = np.bincount(year)
        yield from hourly.at_most(
            "the limit of net metering to purchases", given / steps, taken / steps
        )
        size = sum(design.sizes[maker] - case.size_noise(maker) for maker in makers)
        if rules.max is not None and size > rules.max:
            yield from own.at_most("the limit on the size for net metering", metered, 0)
