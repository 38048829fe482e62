"""What a market charges beyond prices times energies, by the month or the year.

    peak ≥ buy, in each step of its window          billed ≥ peak,  share · the peaks of its ratchet
    tiered(amount) = first price · amount + Σ (price − price before) · excess over the tier before
    excess ≥ amount − up_to                         where the price rises
    excess ≤ amount − up_to · passed,   excess ≤ most · passed          where it falls
    top_up ≥ minimum − the rest of the bill

Each of these variables can only overstate the bill, so the least cost has it exactly.
"""

import numpy as np
from scipy import sparse

from hubfront.model.builder import Builder, total
from hubfront.model.ledger import Entry, Expression
from hubfront.study.schema import HOURS_PER_YEAR
from hubfront.study.tariffs import Peak, Ratchet, Tier
from hubfront.study.technologies import Market
from hubfront.time.billing import Periods
from hubfront.time.episodes import actual

BILL = "bill"
_HOURS_PER_MONTH = HOURS_PER_YEAR / 12
# An amount in each period, and its price.
Charge = tuple[Expression, float]


def charge(builder: Builder, name: str, spec: Market) -> None:
    months, years = builder.months, builder.months.years()
    each_month = builder.constant(builder.along(BILL, np.ones(len(months))))
    by_month: list[Charge] = [(each_month, spec.bill.fixed)]
    by_year: list[Charge] = []
    if spec.buy and spec.buy.tiers:
        # As a mean power, which is of the size of the other variables.
        mean = months.hours(builder.time) / _HOURS_PER_MONTH
        power = builder.sums(builder.flows[name, "buy"], mean, BILL)
        ends, prices = energy_tiers(builder, spec)
        own = ends / _HOURS_PER_MONTH, prices * _HOURS_PER_MONTH
        by_month.append((_tiered(builder, f"{name} energy", name, power, *own), 1))
    for label, peak in spec.buy.peaks.items() if spec.buy else ():
        periods, charges = (months, by_month) if peak.per == "month" else (years, by_year)
        charges += _peak(builder, f"{name} peak {label}", name, peak, periods)
    if spec.bill.minimum is not None:
        rest = total([*_costs(by_month), _traded(builder, name, months)])
        by_month.append((_top_up(builder, f"{name} month", rest, spec.bill.minimum), 1))
    if spec.bill.yearly_minimum is not None:
        within = months.times / years.times[months.year], (months.year, np.arange(len(months)))
        monthly = builder.sums(total(_costs(by_month)), sparse.csr_array(within), BILL)
        rest = total([*_costs(by_year), monthly, _traded(builder, name, years)])
        by_year.append((_top_up(builder, f"{name} year", rest, spec.bill.yearly_minimum), 1))
    for periods, charges in ((months, by_month), (years, by_year)):
        for amount, price in charges:
            builder.ledger.post(Entry("cost", name, "charges"), amount, periods.times, price)


def _costs(charges: list[Charge]) -> list[Expression]:
    return [amount * price for amount, price in charges]


def energy_tiers(builder: Builder, spec: Market) -> tuple[np.ndarray, np.ndarray]:
    """Ends and prices, by tier and month. A series counts by the given demand of each step."""
    assert spec.buy is not None
    demand = builder.given_demand(spec.carrier, spec.node)
    return _tiers(builder, spec.buy.tiers, builder.months, demand)


def _tiers(
    builder: Builder, tiers: list[Tier], periods: Periods, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    ends = [_by_period(builder, tier.up_to or 0, periods, weights) for tier in tiers[:-1]]
    prices = [_by_period(builder, tier.price, periods, weights) for tier in tiers]
    return np.reshape(ends, (-1, len(periods))), np.array(prices or [np.zeros(len(periods))])


def _by_period(
    builder: Builder, value: float | str | list[float], periods: Periods, weights: np.ndarray
) -> np.ndarray:
    if not isinstance(value, str):
        return np.broadcast_to(value, 12)[periods.month - 1].astype(float)
    weights = np.where(np.bincount(periods.of, weights)[periods.of] > 0, weights, 1)
    values = actual(builder.time, value)
    return np.bincount(periods.of, weights * values) / np.bincount(periods.of, weights)


def _peak(builder: Builder, label: str, name: str, peak: Peak, periods: Periods) -> list[Charge]:
    time, window = builder.time, actual(builder.time, peak.when) > 0
    ends, prices = _tiers(builder, peak.tiers, periods, window)
    flat = _by_period(builder, peak.price, periods, window)
    counts = window & ((prices.any(axis=0) | (flat != 0))[periods.of] | bool(peak.ratchet))
    period, step = np.unique([periods.of[counts], time.step[counts]], axis=1)
    index = builder.index(BILL, len(periods))
    upper = builder.along(BILL, np.where(np.isin(index, period), np.inf, 0))
    highest = builder.new(label, index, upper=upper)
    if len(step):
        bought = builder.take(builder.flows[name, "buy"], step, "window")
        builder.require(label, bought - builder.take(highest, period, "window") <= 0)
    billed = _ratcheted(builder, label, highest, peak.ratchet, periods) if peak.ratchet else highest
    charges: list[Charge] = []
    if peak.tiers:
        charges.append((_tiered(builder, label, name, billed, ends, prices), 1))
    if isinstance(peak.price, str):
        return [*charges, (billed * builder.along(BILL, flat), 1)]
    if isinstance(peak.price, list):
        months = (builder.along(BILL, 1.0 * (periods.month == n)) for n in range(1, 13))
        return charges + [(billed * m, p) for m, p in zip(months, peak.price, strict=True) if p]
    return [*charges, (billed, peak.price)]


def _ratcheted(
    builder: Builder, label: str, highest: Expression, ratchet: Ratchet, months: Periods
) -> Expression:
    """The power that each month is billed for."""
    billed = builder.new(f"{label} billed", builder.index(BILL, len(months)))
    builder.require(f"{label} billed", highest - billed <= 0)
    if len((pairs := np.nonzero(_looks_at(ratchet, months)))[0]):
        this, other = (
            builder.take(x, at, "pair") for x, at in zip((billed, highest), pairs, strict=True)
        )
        builder.require(f"{label} ratchet", ratchet.share * other - this <= 0)
    return billed


def _looks_at(ratchet: Ratchet, months: Periods) -> np.ndarray:
    """A row per month, true for each other month whose peak counts."""
    named = np.isin(months.month, ratchet.months or range(1, 13 * (not ratchet.last)))
    ago = np.subtract.outer(range(len(months)), range(len(months)))
    if months.is_whole:
        ago %= (months.sample == 0).sum()
    recent = (ago > 0) & (ago <= (ratchet.last or 0)) & np.equal.outer(months.sample, months.sample)
    return (recent | named & np.equal.outer(months.year, months.year)) & (ago != 0)


def _tiered(
    builder: Builder,
    label: str,
    name: str,
    amount: Expression,
    ends: np.ndarray,
    prices: np.ndarray,
) -> Expression:
    """The charge in each period, for an ``amount`` that is a power."""
    cost, count = amount * builder.along(BILL, prices[0]), prices.shape[1]
    for tier, (end, rise) in enumerate(zip(ends, np.diff(prices, axis=0), strict=True), start=1):
        for way, at in (
            ("dearer", np.flatnonzero(rise > 0)),
            ("cheaper", np.flatnonzero(rise < 0)),
        ):
            if not len(at):
                continue
            own, index = f"{label} tier {tier} {way}", builder.index(BILL, len(at))
            excess, start = builder.new(own, index), builder.along(BILL, end[at])
            below = builder.take(amount, at, BILL) - excess
            if way == "dearer":
                builder.require(own, below <= start)
            else:
                passed = builder.new(f"{own} passed", index, upper=1, whole=True)
                builder.require(own, below - passed * start >= 0)
                builder.require(f"{own} passed", excess - _most(builder, name, end) * passed <= 0)
            spread = sparse.csr_array((rise[at], (at, np.arange(len(at)))), (count, len(at)))
            cost = cost + builder.sums(excess, spread, BILL)
    return cost


def _most(builder: Builder, name: str, ends: np.ndarray) -> float:
    spec = builder.study.technologies[name]
    assert isinstance(spec, Market) and spec.buy is not None
    limit = np.inf if spec.buy.max is None else actual(builder.time, spec.buy.max).max()
    limit = min(limit, builder.study.largest(name) if spec.is_sized else np.inf)
    # A month of a whole year may have more hours than the mean one.
    return 1.1 * limit if limit < np.inf else builder.far_above(ends.max())


def _traded(builder: Builder, name: str, periods: Periods) -> Expression:
    """Prices times energies, in each period."""
    time, amounts = builder.time, []
    for power, factor, price in builder.traded[name]:
        rate = factor * builder.per_step(price).to_numpy()
        amounts.append(builder.sums(power, periods.hours(time, rate[time.step]), BILL))
    return total(amounts)


def _top_up(builder: Builder, label: str, rest: Expression, least: float) -> Expression:
    top_up = builder.new(f"{label} top-up", builder.index(BILL, rest.sizes[BILL]))
    builder.require(f"{label} minimum", rest + top_up >= least)
    return top_up
