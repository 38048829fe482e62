"""Recompute every entry of the ledger."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hubfront.assess.audit import bills
from hubfront.assess.audit.case import Case, Faults
from hubfront.assess.audit.commitment import switching
from hubfront.assess.audit.investment import (
    existing_shares,
    existing_worth,
    investments,
    rebate_shares,
    yearly_shares,
)
from hubfront.assess.audit.noise import RELATIVE
from hubfront.assess.audit.outages import Endured
from hubfront.assess.audit.spans import of_its_day
from hubfront.assess.tables.rows import rows_of
from hubfront.study.schema.technologies import Demand, Market, Switchable

_COLUMNS = ("account", "technology", "item", "value")
Key = tuple[str, str, str]  # account, technology, item


@dataclass(frozen=True)
class Amount:
    """What an entry may be, where the design leaves a choice."""

    options: tuple[float, ...] = (0,)
    slack: float = 0
    more: float = 0
    """How far above an option it may lie."""

    def __add__(self, other: "Amount") -> "Amount":
        options = tuple(a + b for a in self.options for b in other.options)
        return Amount(options, self.slack + other.slack, self.more + other.more)

    def times(self, factor: float) -> "Amount":
        options = tuple(factor * option for option in self.options)
        return Amount(options, factor * self.slack, factor * self.more)

    def nearest(self, booked: float) -> float:
        reachable = (min(max(booked, option), option + self.more) for option in self.options)
        return min(reachable, key=lambda value: abs(value - booked))


Postings = Iterator[tuple[Key, Amount]]


def faults(case: Case) -> Faults:
    booked: dict[Key, float] = {}
    for account, name, item, value in rows_of(case.design.ledger, *_COLUMNS):
        if item != "extension":
            booked[account, name, item] = booked.get((account, name, item), 0) + value
    due = recompute(case)
    for key in due | booked:
        value, amount = booked.get(key, 0), due.get(key, Amount())
        right = amount.nearest(value)
        if abs(value - right) > amount.slack + RELATIVE * abs(right):
            account, name, item = key
            yield (
                f"{name} breaks the ledger of {account}, item {item}: it books {value:.8g} "
                f"{case.study.unit_of(account)} where the design gives {right:.8g}."
            )


def recompute(case: Case) -> dict[Key, Amount]:
    due: dict[Key, Amount] = {}
    parts = (_building, _running, _trading, _billing, _enduring, _starting, _importing, _indicators)
    for postings in parts:
        for key, amount in postings(case):
            due[key] = due.get(key, Amount()) + amount.times(_for_all_years(case, *key))
    return due


def _for_all_years(case: Case, account: str, name: str, item: str) -> float:
    """What escalation and tax make of a running cost."""
    if account != "cost":
        return 1
    economics = case.study.economics
    own = economics.level(getattr(case.study.technologies[name], "escalation", 0))
    factors = dict.fromkeys(("lost_load", "outage_running"), own)
    factors |= dict.fromkeys(("purchases", "sales", "charges"), (1 - economics.tax_rate) * own)
    usual = (1 - economics.tax_rate) * economics.level(economics.om_escalation)
    factors |= dict.fromkeys(("fixed_om", "variable", "starts", "shed"), usual)
    return factors.get(item, 1)


def _over_year(case: Case, name: str, rate: np.ndarray, power: np.ndarray) -> Amount:
    weights = case.time.weight * rate
    return Amount((float(weights @ power),), float(abs(weights).sum()) * case.noise(name))


def _building(case: Case) -> Postings:
    for label, asset in case.assets.items():
        name = label.removesuffix(".power")
        options, slack = investments(case, label)
        shares = yearly_shares(asset, case.study.economics) | {"fixed_om": asset.cost.fixed_om}
        for item, share in shares.items():
            own = tuple(share * option for option in options)
            yield ("cost", name, item), Amount(own, abs(share) * slack)
        if asset.cost.has_investment:
            part = "size" if name == label else "power"
            yield (case.study.outlay, name, part), Amount(tuple(options), slack)
        for item, share in existing_shares(asset, case.study.economics).items():
            yield ("cost", name, item), Amount(tuple(share * w for w in existing_worth(asset)))
        if asset.lifetime:
            added = case.design.sizes[label] - asset.size.existing
            for item, share in rebate_shares(asset, case.study.economics).items():
                rate = share * asset.cost.rebate
                yield (
                    ("cost", name, item),
                    Amount((rate * added,), abs(rate) * case.size_noise(label)),
                )
            every = asset.impacts.replacement_years or asset.lifetime
            for phase, impacts, times in (
                ("construction", asset.impacts.build, 1),
                (
                    "replacement",
                    asset.impacts.replacement,
                    len(np.arange(every, asset.lifetime - 1e-6, every)),
                ),
            ):
                for category, impact in impacts.items():
                    rate = times * impact / asset.lifetime
                    amount = Amount((rate * added,), abs(rate) * case.size_noise(label))
                    yield (category, name, phase), amount


def _running(case: Case) -> Postings:
    for name, tech in case.study.technologies.items():
        main = case.flow(name)
        yield (
            ("cost", name, "variable"),
            _over_year(case, name, case.value(tech.cost.variable), main),
        )
        if isinstance(tech, Demand) and tech.shed:
            shed = case.design.states[name, "shed"]
            yield ("cost", name, "shed"), _over_year(case, name, case.value(tech.shed.price), shed)
        for category, impact in tech.impacts.operation.items():
            yield (category, name, "operation"), _over_year(case, name, case.value(impact), main)


def _trading(case: Case) -> Postings:
    for name, tech in case.each(Market):
        for way, trade in tech.trades.items():
            power = case.design.flows[name, way]
            item, sign = ("purchases", 1) if way == "buy" else ("sales", -1)
            yield (
                ("cost", name, item),
                _over_year(case, name, sign * case.value(trade.price), power),
            )
            for category, impact in trade.impacts.items():
                yield (
                    (category, name, "operation"),
                    _over_year(case, name, case.value(impact), power),
                )
        if sale := tech.sell:
            for supplier, price in sale.price_for.items():
                part = case.design.states[name, f"sold for {supplier}"]
                premium = case.value(price) - case.value(sale.price)
                yield ("cost", name, "sales"), _over_year(case, name, -premium, part)


def _billing(case: Case) -> Postings:
    """The charges must be those of bills.csv, unless the cost is only capped.

    Then nothing holds them down, and the tables take them from the bill.
    """
    for name, tech in case.each(Market):
        metering = tech.sell and tech.sell.net_metering
        if not (tech.has_charges or metering):
            continue
        lines = bills.lines(case, name, tech)
        slack = 10 * RELATIVE * sum(abs(line.value) for line in lines)
        prices = [
            p
            for peak in (tech.buy.peaks.values() if tech.buy else ())
            for p in (peak.price, *(t.price for t in peak.tiers))
        ]
        slack += (
            12
            * case.noise(name)
            * sum(np.max(case.actual(p) if isinstance(p, str) else p) for p in prices)
        )
        if "cost" in case.study.steering:
            charges = sum(line.value for line in lines if line.is_charge)
            more = 0 if "cost" in case.study.objectives else np.inf
            yield ("cost", name, "charges"), Amount((charges,), slack, more)
        if tech.sell and metering:
            plain = case.time.weight @ (
                case.value(tech.sell.price) * case.design.flows[name, "sell"]
            )
            earned = sum(line.value for line in lines if line.item == "sales")
            yield ("cost", name, "sales"), Amount((earned + plain,), slack)


def _enduring(case: Case) -> Postings:
    for label, outage in case.study.outages.items():
        if outage.lost_load is not None and "cost" in case.study.steering:
            endured = Endured(case, label)
            noise = endured.noise * sum(hours * often for hours, often in outage.durations.items())
            for item, value in endured.costs():
                yield (
                    ("cost", outage.of[0], item),
                    Amount((value,), noise * outage.lost_load, np.inf),
                )


def _starting(case: Case) -> Postings:
    for name, tech in case.each(Switchable):
        if tech.switches and tech.commitment:
            started, _, spare = switching(case, name, tech)
            prices = tech.commitment.start_cost * case.time.visits
            slack = 2 * case.online_noise(name) * prices.sum()
            yield ("cost", name, "starts"), Amount((prices @ started,), slack, prices @ spare)


def _demanded(case: Case) -> float:
    """Energy per year, with each sized demand at its existing size."""
    energy = 0.0
    for name, tech in case.each(Demand):
        size = tech.size.existing if name in case.assets else 1
        energy += size * float(case.time.weight @ case.value(tech.profile or 0).clip(min=0))
        if flexible := tech.flexible:
            clock = flexible.first_hour, case.study.time.timezone
            daily = of_its_day(case.time, case.actual(flexible.daily_energy), *clock)
            energy += size * float(case.time.share @ daily) / 24
    return energy


def _importing(case: Case) -> Postings:
    rates = {"imports": 1.0}
    if demanded := _demanded(case):
        rates["grid_dependence"] = 1 / demanded
    for name, tech in case.each(Market):
        if tech.buy and tech.buy.imported:
            bought = case.design.flows[name, "buy"]
            for account, rate in rates.items():
                yield (account, name, "operation"), _over_year(case, name, case.value(rate), bought)


def _indicators(case: Case) -> Postings:
    for account, indicator in case.study.indicators.items():
        for label, weight in indicator.flows.items():
            name = label.partition(".")[0]
            amount = _over_year(case, name, case.value(weight), case.flow(label))
            yield (account, name, "operation"), amount
