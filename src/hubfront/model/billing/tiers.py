"""Prices that change by blocks of a month's energy, or of a peak.

    charge = first price · amount + Σ (price − price before) · excess
    excess = max(0, amount − end)            end = min(up_to, up_to_hours · highest purchase)

Where the price rises, the least cost pushes the excess down, so it needs only lower limits:

    excess ≥ amount − up_to                  excess ≥ amount − up_to_hours · reached
    reached ≤ the purchase in one step of the month, which is a binary choice

Where the price falls, the excess needs upper limits, and passing an end is a binary choice:

    excess ≤ amount − up_to,   or   excess ≤ amount − up_to_hours · peak,   or   excess = 0
    peak ≥ the purchase in each step of the month

So the true peak lies between `reached` and `peak`, and an error in either overstates the bill.
A month's energy is written as a mean power, so that it is scaled like the other variables.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy import sparse

from hubfront.model.builder import BILL, NO_LIMIT, Builder, total
from hubfront.model.ledger import Expression
from hubfront.study.schema.study import HOURS_PER_YEAR
from hubfront.study.schema.tariffs import Peak, Tier
from hubfront.study.schema.technologies import Market
from hubfront.time.billing import Periods
from hubfront.time.episodes import actual

_HOURS_PER_MONTH = HOURS_PER_YEAR / 12
# The dimension of the (period, step) pairs in which a peak is measured.
_WINDOW = "window"


def by_period(
    builder: Builder, value: float | str | list[float], periods: Periods, weights: np.ndarray
) -> np.ndarray:
    """The value in each period of a number, a list of 12, or a series (its weighted mean)."""
    if not isinstance(value, str):
        return np.broadcast_to(value, 12)[periods.month - 1].astype(float)
    weights = np.where(np.bincount(periods.of, weights)[periods.of] > 0, weights, 1)
    values = actual(builder.time, value)
    return np.bincount(periods.of, weights * values) / np.bincount(periods.of, weights)


def energy_prices(builder: Builder, spec: Market) -> np.ndarray:
    """The prices by tier and month. A series is averaged with the given demand as its weight."""
    assert spec.buy is not None
    demand, months = builder.given_demand(spec.carrier, spec.node), builder.months
    prices = [tier.price for tier in spec.buy.tiers] or [0]
    return np.array([by_period(builder, price, months, demand) for price in prices])


def highest_purchase(
    builder: Builder, label: str, name: str, periods: Periods, counts: np.ndarray
) -> Expression:
    """In each period, a variable that is at least the purchase of each step that ``counts``."""
    period, step = np.unique([periods.of[counts], builder.time.step[counts]], axis=1)
    index = builder.index(BILL, len(periods))
    upper = builder.along(BILL, np.where(np.isin(index, period), np.inf, 0))
    highest = builder.new(label, index, upper=upper)
    if len(step):
        bought = builder.take(builder.flows[name, "buy"], step, _WINDOW)
        builder.require(label, bought - builder.take(highest, period, _WINDOW) <= 0)
    return highest


def energy_charge(builder: Builder, name: str, spec: Market) -> Expression:
    """What the tiers of energy add to the bill of each month."""
    assert spec.buy is not None
    months = builder.months
    mean = months.hours(builder.time) / _HOURS_PER_MONTH
    power = builder.flows[name, "buy"]
    if (rules := spec.sell and spec.sell.net_metering) and rules.netting == "month":
        power = power - rules.credit * builder.states[name, "metered"]
    amount = builder.sums(power, mean, BILL)
    most = mean @ builder.most_traded(name, "buy")
    blocks = _TieredAmount(builder, f"{name} energy", name, months, amount, most, _HOURS_PER_MONTH)
    return blocks.charge(spec.buy.tiers, energy_prices(builder, spec))


def peak_charge(
    builder: Builder, label: str, name: str, peak: Peak, periods: Periods, billed: Expression
) -> Expression:
    """What the tiers of a peak add to the bill of each period, for the power that is ``billed``."""
    window = actual(builder.time, peak.when) > 0
    prices = np.array([by_period(builder, tier.price, periods, window) for tier in peak.tiers])
    most = np.full(len(periods), builder.most_traded(name, "buy").max())
    return _TieredAmount(builder, label, name, periods, billed, most, 1).charge(peak.tiers, prices)


@dataclass
class _TieredAmount:
    """One amount, and its excess over the end of each tier.

    In the methods, ``at`` holds the periods that an expression is for, and ``end`` has two rows
    for those periods: `up_to` and `up_to_hours`, each divided by ``hours``.
    """

    builder: Builder
    label: str
    market: str
    periods: Periods
    amount: Expression
    """A power in each period."""
    most: np.ndarray
    """The highest that the amount can be in each period by the market's limits, or infinity."""
    hours: float
    """The factor that converts the amount to the unit of `up_to`."""
    _unlimited: list[Expression] = field(default_factory=list)
    """The variables whose big-M is `NO_LIMIT`."""

    def charge(self, tiers: list[Tier], prices: np.ndarray) -> Expression:
        """The charge in each period, for ``prices`` by tier and period."""
        builder, count = self.builder, len(self.periods)
        cost = self.amount * builder.along(BILL, self.hours * prices[0])
        ends: list[np.ndarray] = []
        for number, rise in enumerate(self.hours * np.diff(prices, axis=0), start=1):
            # A tier ends no earlier than those before it. Keep only ends that may be the latest.
            latest = tiers[number - 1].ends[:, self.periods.month - 1] / self.hours
            ends = [*(end for end in ends if (end > latest).any()), latest]
            for way, excess_over, at in (
                ("dearer", self._excess_from_above, np.flatnonzero(rise > 0)),
                ("cheaper", self._excess_from_below, np.flatnonzero(rise < 0)),
            ):
                if len(at):
                    label = f"{self.label} tier {number} {way}"
                    excess = excess_over(label, at, [end[:, at] for end in ends])
                    places = at, np.arange(len(at))
                    spread = sparse.csr_array((rise[at], places), (count, len(at)))
                    cost = cost + builder.sums(excess, spread, BILL)
        if self._unlimited:
            # The search can then branch on the range of this one sum, not on that of each month.
            summed = total([variable.sum() for variable in self._unlimited])
            label = f"{self.label} tiers in all"
            builder.require(label, builder.new(label) - summed == 0)
        return cost

    def _excess_from_above(self, label: str, at: np.ndarray, ends: list[np.ndarray]) -> Expression:
        """A variable that is at least the excess over the latest of the ``ends``."""
        builder, excess = self.builder, self._new(label, at)
        amount, waived = builder.take(self.amount, at, BILL), []
        for number, (up_to, hours) in enumerate(ends):
            rule, within = f"{label} end {number}", amount - excess
            if len(ends) > 1:
                waived.append(self._new(f"{rule} waived", at, integer=True))
                relief = self._only_if(f"{rule} relief", at, waived[-1])
                builder.require(f"{rule} relief", relief - amount <= 0)
                within = within - relief
            if np.isfinite(up_to).all():
                builder.require(rule, within <= builder.along(BILL, up_to))
            if np.isfinite(hours).all():
                reached = builder.take(self._reached, at, BILL)
                builder.require(f"{rule} by peak", within - reached * self._share(hours, at) <= 0)
        if waived:
            builder.require(f"{label} one end", total(waived) <= len(ends) - 1)
        return excess

    def _excess_from_below(self, label: str, at: np.ndarray, ends: list[np.ndarray]) -> Expression:
        """An expression that is at most the excess over the latest of the ``ends``."""
        each = [self._excess_over_end(f"{label} end {n}", at, *end) for n, end in enumerate(ends)]
        if len(each) == 1:
            return each[0]
        excess = self._new(label, at)
        for number, limit in enumerate(each):
            self.builder.require(f"{label} within {number}", excess - limit <= 0)
        return excess

    def _excess_over_end(
        self, label: str, at: np.ndarray, up_to: np.ndarray, hours: np.ndarray
    ) -> Expression:
        """An expression that is at most the excess over one end."""
        builder, amount = self.builder, self.builder.take(self.amount, at, BILL)
        parts, choices = [], []
        if np.isfinite(up_to).all():
            choices.append(passed := self._new(f"{label} passed", at, integer=True))
            parts.append(self._only_if(label, at, passed))
            start = builder.along(BILL, up_to)
            builder.require(label, amount - parts[-1] - passed * start >= 0)
        if np.isfinite(hours).all():
            choices.append(passed := self._new(f"{label} passed by peak", at, integer=True))
            parts.append(self._only_if(f"{label} by peak", at, passed))
            # Unless this end is passed, all purchases may count as spare. No peak exceeds their
            # sum, so they relax the rule without a big-M on the peak, which has no upper bound.
            spare = self._only_if(f"{label} spare", at, 1 - passed)
            bought = builder.sums(builder.flows[self.market, "buy"], self._mean[at], BILL)
            builder.require(f"{label} spare", parts[-1] + spare - bought <= 0)
            shortest = np.minimum.reduceat(self._mean.data, self._mean.indptr[:-1])[at]
            peak = builder.take(self._peak, at, BILL) - spare / builder.along(BILL, shortest)
            within = amount - parts[-1]
            builder.require(f"{label} by peak", within - peak * self._share(hours, at) >= 0)
            # Implied for integer choices, as no peak is below the mean. It tightens the relaxation.
            filled = self._share(hours, at) / builder.along(BILL, self._mean.sum(axis=1)[at])
            builder.require(f"{label} by mean", parts[-1] - amount * (1 - filled) <= 0)
        if len(choices) > 1:
            builder.require(f"{label} one way", total(choices) <= 1)
        if np.isfinite(up_to).all():
            # With this row no solution, even one short of the optimum, overlooks a passed end.
            builder.require(f"{label} exact", amount - total(parts) <= start)
        return total(parts)

    @cached_property
    def _mean(self) -> sparse.csr_array:
        """The matrix from a power per step to the amount of each period."""
        return self.periods.hours(self.builder.time) / self.hours

    def _share(self, hours: np.ndarray, at: np.ndarray) -> Expression:
        """A tier's end per unit of the peak, capped at the hours that the period has."""
        return self.builder.along(BILL, np.minimum(hours, self._mean.sum(axis=1)[at]))

    @cached_property
    def _peak(self) -> Expression:
        """A variable that is at least the highest purchase of each period."""
        every = np.ones(len(self.periods.of), dtype=bool)
        label = f"{self.label} peak"
        return highest_purchase(self.builder, label, self.market, self.periods, every)

    @cached_property
    def _reached(self) -> Expression:
        """A variable that is at most the highest purchase of each period."""
        builder, label = self.builder, f"{self.label} peak reached"
        period, step = np.unique([self.periods.of, builder.time.step], axis=1)
        index = builder.index(_WINDOW, len(step))
        part = builder.new(f"{label} part", index)
        builder.placed[f"{label} part"] = step
        chosen = builder.new(f"{label} step", index, upper=1, integer=True)
        bought = builder.take(builder.flows[self.market, "buy"], step, _WINDOW)
        most = builder.most_traded(self.market, "buy")[step].clip(max=NO_LIMIT)
        builder.require(f"{label} part", part - bought <= 0)
        builder.require(f"{label} step", part - chosen * builder.along(_WINDOW, most) <= 0)
        members = sparse.csr_array((np.ones(len(step)), (period, np.arange(len(step)))))
        builder.require(f"{label} once", builder.sums(chosen, members, BILL) <= 1)
        reached = builder.new(label, builder.index(BILL, len(self.periods)))
        builder.require(label, reached - builder.sums(part, members, BILL) == 0)
        if most.max() == NO_LIMIT:
            self._unlimited.append(reached)
        return reached

    def _new(self, label: str, at: np.ndarray, integer: bool = False) -> Expression:
        index = self.builder.index(BILL, len(at))
        return self.builder.new(label, index, upper=1 if integer else np.inf, integer=integer)

    def _only_if(self, label: str, at: np.ndarray, switch: Expression) -> Expression:
        """A part of the amount, which is 0 unless ``switch`` is 1."""
        part, most = self._new(label, at), self.most[at].clip(max=NO_LIMIT)
        self.builder.require(f"{label} switch", part - switch * self.builder.along(BILL, most) <= 0)
        if most.max() == NO_LIMIT:
            self._unlimited.append(part)
        return part
