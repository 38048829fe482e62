"""A market's bill, worked out month by month as the utility would."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubfront.assess.audit.case import Case
from hubfront.study.schema.tariffs import Peak, Tier
from hubfront.study.schema.technologies import Demand, Market
from hubfront.time.billing import Periods


class BillLine(NamedTuple):
    """One item of a month's bill, at today's prices. The lines add up to a year's bill."""

    month: int
    item: str
    value: float
    is_charge: bool = True
    """False for the items that are just a price times an energy."""


def lines(case: Case, name: str, market: Market) -> list[BillLine]:
    """All lines of a market's bill, each weighted by how often its month comes in a year."""
    months, found = case.months, []
    for year, times in enumerate(months.years().times):
        monthly, periods = [], np.flatnonzero(months.year == year).tolist()
        for period in periods:
            month = list(_month_items(case, name, market, months, period))
            if (least := market.bill.minimum) is not None:
                month.append(("minimum", max(least - sum(line[1] for line in month), 0), True))
            number, weight = int(months.month[period]), months.times[period]
            monthly += [
                BillLine(number, item, weight * value, is_charge)
                for item, value, is_charge in month
            ]
        yearly = []
        steps, bought = months.year[months.of] == year, original_values(case, (name, "buy"))
        for label, peak in market.buy.peaks.items() if market.buy else ():
            if peak.per == "year" and (window := steps & (case.actual(peak.when) > 0)).any():
                charge = _peak_charge(case, peak, bought[window].max(), 1, window)
                yearly.append((f"peak {label}", charge))
        if (least := market.bill.yearly_minimum) is not None:
            rest = sum(line.value for line in monthly) / times + sum(value for _, value in yearly)
            yearly.append(("minimum", max(least - rest, 0)))
        # Each month bears a twelfth of what is charged by the year.
        found += monthly + [
            BillLine(int(months.month[period]), item, value * months.times[period] / 12)
            for period in periods
            for item, value in yearly
        ]
    return found


def _month_items(
    case: Case, name: str, market: Market, months: Periods, period: int
) -> Iterator[tuple[str, float, bool]]:
    """The item, value and ``is_charge`` of each line in one month, before any minimum."""
    steps, month = months.of == period, months.month[period]
    hours = steps * case.time.share / months.times[period]
    price, rules = case.actual(0), market.sell and market.sell.net_metering
    if buy := market.buy:
        energy, price = hours * original_values(case, (name, "buy")), case.actual(buy.price)
        yield "energy", energy @ price, False
        if buy.tiers:
            amount, highest = energy.sum(), original_values(case, (name, "buy"))[steps].max()
            if rules and rules.netting == "month":
                amount -= rules.credit * hours @ original_values(case, (name, "metered"))
            else:
                price = price + cheapest_tier(case, market, period)
            weights = _weights(case, market, steps)
            yield "energy", _in_tiers(case, buy.tiers, amount, month, weights, highest), True
        for label, peak in buy.peaks.items():
            if peak.per == "month":
                window = steps & (case.actual(peak.when) > 0)
                billed = _billed_peak(case, name, peak, months, period)
                charge = _peak_charge(case, peak, billed, month, window if window.any() else steps)
                yield f"peak {label}", charge, True
    if market.bill.fixed:
        yield "fixed", market.bill.fixed, True
    if sell := market.sell:
        usual = case.actual(sell.price)
        earned = usual * original_values(case, (name, "sell"))
        for supplier, special in sell.price_for.items():
            sold = original_values(case, (name, f"sold for {supplier}"))
            earned += (case.actual(special) - usual) * sold
        if rules:
            earned += (rules.credit * price - usual) * original_values(case, (name, "metered"))
        yield "sales", -(hours @ earned), False


def _billed_peak(case: Case, name: str, peak: Peak, months: Periods, period: int) -> float:
    """The peak power billed in a month: its highest purchase, or the ratchet's floor if higher."""
    counted = original_values(case, (name, "buy")) * (case.actual(peak.when) > 0)
    peers = np.flatnonzero(months.sample == months.sample[period]).tolist()
    others, place = [], peers.index(period)
    if ratchet := peak.ratchet:
        for back in range(place - (ratchet.last or 0), place):
            while back < 0:  # round the horizon, in whole years
                back += 12 * math.ceil(len(peers) / 12)
            if (back := back if back < len(peers) else back - 12) >= 0:
                others.append(peers[back])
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
    """The tiered charge for an amount. A tier that ends below the previous tier's end is empty."""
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
    """A price or limit in one month: a series' weighted mean, a list's entry, or a number."""
    if isinstance(value, str):
        return float(np.average(case.actual(value), weights=weights))
    return value[month - 1] if isinstance(value, list) else value


def cheapest_tier(case: Case, market: Market, period: int) -> float:
    """The lowest price among the tiers of energy, in one of the bill's months."""
    month, weights = case.months.month[period], _weights(case, market, case.months.of == period)
    tiers = market.buy.tiers if market.buy else []
    return min((_in_month(case, tier.price, month, weights) for tier in tiers), default=0)


def _weights(case: Case, market: Market, steps: np.ndarray) -> np.ndarray:
    """Weights for averaging a tier's series over ``steps``: the fixed demand, or else all 1."""
    there = (market.carrier, market.node)
    given = [t for _, t in case.each(Demand) if (t.carrier, t.node) == there and not t.is_sized]
    demand = sum((case.actual(t.profile or 0).clip(min=0) for t in given), case.actual(0))
    return steps * (demand if demand[steps].any() else 1)


def original_values(case: Case, key: tuple[str, str]) -> np.ndarray:
    """A flow or state of the design in each original step, or 0 if the design has none."""
    return (case.design.states | case.design.flows).get(key, case.value(0))[case.time.step]
