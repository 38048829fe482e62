"""What a market charges beyond prices times energies, by the month or the year.

    peak ≥ buy, in each step of its window          billed ≥ peak,  share · the peaks of its ratchet
    top_up ≥ minimum − the rest of the bill

`tiers` has the charges that go by blocks. Each of these variables can only overstate the bill, so
the bill is exact where cost is minimised.
"""

import numpy as np
from scipy import sparse

from hubfront.model.billing.tiers import by_period, energy_charge, highest_purchase, peak_charge
from hubfront.model.builder import BILL, Builder, total
from hubfront.model.ledger import Entry, Expression
from hubfront.study.schema.tariffs import Peak, Ratchet
from hubfront.study.schema.technologies import Market
from hubfront.time.billing import Periods
from hubfront.time.episodes import actual

# An amount in each period, and its price.
Charge = tuple[Expression, float]


def post_charges(builder: Builder, name: str, spec: Market) -> None:
    """Post a market's fixed charges, tiers, peak charges and minimum bills to the ledger."""
    earlier = set(builder.model.variables)
    months, years = builder.months, builder.months.years()
    each_month = builder.constant(builder.along(BILL, np.ones(len(months))))
    by_month: list[Charge] = [(each_month, spec.bill.fixed)]
    by_year: list[Charge] = []
    if spec.buy and spec.buy.tiers:
        by_month.append((energy_charge(builder, name, spec), 1))
    for label, peak in spec.buy.peaks.items() if spec.buy else ():
        periods, charges = (months, by_month) if peak.per == "month" else (years, by_year)
        charges += _peak_charges(builder, f"{name} peak {label}", name, peak, periods)
    if spec.bill.minimum is not None:
        rest = total([*_costs(by_month), _traded_cost(builder, name, months)])
        by_month.append((_top_up(builder, f"{name} month", rest, spec.bill.minimum), 1))
    if spec.bill.yearly_minimum is not None:
        within = months.times / years.times[months.year], (months.year, np.arange(len(months)))
        monthly = builder.sums(total(_costs(by_month)), sparse.csr_array(within), BILL)
        rest = total([*_costs(by_year), monthly, _traded_cost(builder, name, years)])
        by_year.append((_top_up(builder, f"{name} year", rest, spec.bill.yearly_minimum), 1))
    for periods, charges in ((months, by_month), (years, by_year)):
        for amount, price in charges:
            builder.ledger.post(Entry("cost", name, "charges"), amount, periods.times, price)
    builder.auxiliary += [label for label in builder.model.variables if label not in earlier]


def _costs(charges: list[Charge]) -> list[Expression]:
    return [amount * price for amount, price in charges]


def _peak_charges(
    builder: Builder, label: str, name: str, peak: Peak, periods: Periods
) -> list[Charge]:
    """The charges for one peak of the market ``name``."""
    window = actual(builder.time, peak.when) > 0
    flat = by_period(builder, peak.price, periods, window)
    prices = [flat, *(by_period(builder, tier.price, periods, window) for tier in peak.tiers)]
    counts = window & (np.any(prices, axis=0)[periods.of] | bool(peak.ratchet))
    highest = highest_purchase(builder, label, name, periods, counts)
    billed = (
        _billed_peak(builder, label, highest, peak.ratchet, periods) if peak.ratchet else highest
    )
    charges: list[Charge] = []
    if peak.tiers:
        charges.append((peak_charge(builder, label, name, peak, periods, billed), 1))
    if isinstance(peak.price, str):
        return [*charges, (billed * builder.along(BILL, flat), 1)]
    if isinstance(peak.price, list):
        months = (builder.along(BILL, 1.0 * (periods.month == n)) for n in range(1, 13))
        return charges + [(billed * m, p) for m, p in zip(months, peak.price, strict=True) if p]
    return [*charges, (billed, peak.price)]


def _billed_peak(
    builder: Builder, label: str, highest: Expression, ratchet: Ratchet, months: Periods
) -> Expression:
    """The power that each month is billed for."""
    billed = builder.new(f"{label} billed", builder.index(BILL, len(months)))
    builder.require(f"{label} billed", highest - billed <= 0)
    if len((pairs := np.nonzero(_ratchet_months(ratchet, months)))[0]):
        this, other = (
            builder.take(x, at, "pair") for x, at in zip((billed, highest), pairs, strict=True)
        )
        builder.require(f"{label} ratchet", ratchet.share * other - this <= 0)
    return billed


def _ratchet_months(ratchet: Ratchet, months: Periods) -> np.ndarray:
    """A matrix of months by months: true where the column's peak counts for the row's ratchet."""
    named = np.isin(months.month, ratchet.months or range(1, 13 * (not ratchet.last)))
    count = int((months.sample == 0).sum())
    looks = named & np.equal.outer(months.year, months.year)
    place = np.arange(len(months)) % count
    for ago in range(1, (ratchet.last or 0) + 1):
        # A month before the horizon wraps round, to the same month of the last year that has one.
        other = (place - ago) % (12 * -(-count // 12))
        other -= 12 * (other >= count)
        there = np.flatnonzero(other >= 0)
        looks[there, (there - place[there]) + other[there]] = True
    return looks & ~np.eye(len(months), dtype=bool)


def _traded_cost(builder: Builder, name: str, periods: Periods) -> Expression:
    """Prices times energies, in each period."""
    time, amounts = builder.time, []
    for power, factor, price in builder.traded[name]:
        rate = factor * builder.per_step(price).to_numpy()
        amounts.append(builder.sums(power, periods.hours(time, rate[time.step]), BILL))
    return total(amounts)


def _top_up(builder: Builder, label: str, rest: Expression, least: float) -> Expression:
    """A variable per period that lifts the ``rest`` of the bill to at least ``least``."""
    top_up = builder.new(f"{label} top-up", builder.index(BILL, rest.sizes[BILL]))
    builder.require(f"{label} minimum", rest + top_up >= least)
    return top_up
