"""Recompute every entry of the ledger from the design, and compare it with the booked value."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hubfront.assess.audit import bills
from hubfront.assess.audit.case import Case, Violations
from hubfront.assess.audit.commitment import switching
from hubfront.assess.audit.investment import (
    existing_shares,
    existing_worth,
    investments,
    rebate_shares,
    yearly_shares,
)
from hubfront.assess.audit.noise import RELATIVE
from hubfront.assess.audit.outages import OutageCase
from hubfront.assess.audit.spans import of_its_day
from hubfront.assess.tables.rows import rows_of
from hubfront.study.schema.technologies import Demand, Market, Switchable

_COLUMNS = ("account", "technology", "item", "value")
Key = tuple[str, str, str]  # account, technology, item


@dataclass(frozen=True)
class Amount:
    """The values that a ledger entry may have. A design does not always determine just one."""

    options: tuple[float, ...] = (0,)
    tolerance: float = 0
    """The absolute tolerance."""
    headroom: float = 0
    """How far the entry may lie above an option."""

    def __add__(self, other: "Amount") -> "Amount":
        options = tuple(a + b for a in self.options for b in other.options)
        return Amount(options, self.tolerance + other.tolerance, self.headroom + other.headroom)

    def times(self, factor: float) -> "Amount":
        options = tuple(factor * option for option in self.options)
        return Amount(options, factor * self.tolerance, factor * self.headroom)

    def nearest(self, booked: float) -> float:
        """The allowed value that is closest to the booked one."""
        reachable = (min(max(booked, option), option + self.headroom) for option in self.options)
        return min(reachable, key=lambda value: abs(value - booked))


Postings = Iterator[tuple[Key, Amount]]


def violations(case: Case) -> Violations:
    booked: dict[Key, float] = {}
    for account, name, item, value in rows_of(case.design.ledger, *_COLUMNS):
        if item != "extension":
            booked[account, name, item] = booked.get((account, name, item), 0) + value
    expected = recompute(case)
    for key in expected | booked:
        value, amount = booked.get(key, 0), expected.get(key, Amount())
        nearest = amount.nearest(value)
        if abs(value - nearest) > amount.tolerance + RELATIVE * abs(nearest):
            account, name, item = key
            yield (
                f"{name} breaks the ledger of {account}, item {item}: it books {value:.8g} "
                f"{case.study.unit_of(account)} where the design gives {nearest:.8g}."
            )


def recompute(case: Case) -> dict[Key, Amount]:
    """The ledger as the design implies it, without the entries of extensions."""
    expected: dict[Key, Amount] = {}
    parts = (
        _capital_postings,
        _operation_postings,
        _trade_postings,
        _bill_postings,
        _outage_postings,
        _start_postings,
        _import_postings,
        _indicator_postings,
    )
    for postings in parts:
        for key, amount in postings(case):
            expected[key] = expected.get(key, Amount()) + amount.times(_cost_factor(case, *key))
    return expected


def _cost_factor(case: Case, account: str, name: str, item: str) -> float:
    """The factor by which escalation and tax change a running cost."""
    if account != "cost":
        return 1
    economics = case.study.economics
    escalated = economics.level(getattr(case.study.technologies[name], "escalation", 0))
    factors = dict.fromkeys(("lost_load", "outage_running"), escalated)
    factors |= dict.fromkeys(
        ("purchases", "sales", "charges"), (1 - economics.tax_rate) * escalated
    )
    usual = (1 - economics.tax_rate) * economics.level(economics.om_escalation)
    factors |= dict.fromkeys(("fixed_om", "variable", "starts", "shed"), usual)
    return factors.get(item, 1)


def _yearly_amount(case: Case, name: str, rate: np.ndarray, power: np.ndarray) -> Amount:
    """The yearly sum of a power times a rate per unit of energy."""
    weights = case.time.weight * rate
    return Amount((float(weights @ power),), float(abs(weights).sum()) * case.noise(name))


def _capital_postings(case: Case) -> Postings:
    for label, asset in case.assets.items():
        name = label.removesuffix(".power")
        options, tolerance = investments(case, label)
        shares = yearly_shares(asset, case.study.economics) | {"fixed_om": asset.cost.fixed_om}
        for item, share in shares.items():
            values = tuple(share * option for option in options)
            yield ("cost", name, item), Amount(values, abs(share) * tolerance)
        if asset.cost.has_investment:
            part = "size" if name == label else "power"
            yield (case.study.outlay, name, part), Amount(tuple(options), tolerance)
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


def _operation_postings(case: Case) -> Postings:
    for name, tech in case.study.technologies.items():
        main = case.flow(name)
        yield (
            ("cost", name, "variable"),
            _yearly_amount(case, name, case.value(tech.cost.variable), main),
        )
        if isinstance(tech, Demand) and tech.shed:
            shed = case.design.states[name, "shed"]
            yield (
                ("cost", name, "shed"),
                _yearly_amount(case, name, case.value(tech.shed.price), shed),
            )
        for category, impact in tech.impacts.operation.items():
            yield (
                (category, name, "operation"),
                _yearly_amount(case, name, case.value(impact), main),
            )


def _trade_postings(case: Case) -> Postings:
    for name, tech in case.each(Market):
        for way, trade in tech.trades.items():
            power = case.design.flows[name, way]
            item, sign = ("purchases", 1) if way == "buy" else ("sales", -1)
            yield (
                ("cost", name, item),
                _yearly_amount(case, name, sign * case.value(trade.price), power),
            )
            for category, impact in trade.impacts.items():
                yield (
                    (category, name, "operation"),
                    _yearly_amount(case, name, case.value(impact), power),
                )
        if sale := tech.sell:
            for supplier, price in sale.price_for.items():
                part = case.design.states[name, f"sold for {supplier}"]
                premium = case.value(price) - case.value(sale.price)
                yield ("cost", name, "sales"), _yearly_amount(case, name, -premium, part)


def _bill_postings(case: Case) -> Postings:
    """The charges and net-metered sales of each market's bill.

    Where the cost is only capped, nothing minimises the charges, so the ledger may book more than
    the bill has. The tables then take the charges from the bill.
    """
    for name, tech in case.each(Market):
        metering = tech.sell and tech.sell.net_metering
        if not (tech.has_charges or metering):
            continue
        lines = bills.lines(case, name, tech)
        tolerance = 10 * RELATIVE * sum(abs(line.value) for line in lines)
        prices = [
            p
            for peak in (tech.buy.peaks.values() if tech.buy else ())
            for p in (peak.price, *(t.price for t in peak.tiers))
        ]
        tolerance += (
            12
            * case.noise(name)
            * sum(np.max(case.actual(p) if isinstance(p, str) else p) for p in prices)
        )
        if "cost" in case.study.steering:
            charges = sum(line.value for line in lines if line.is_charge)
            headroom = 0 if "cost" in case.study.objectives else np.inf
            yield ("cost", name, "charges"), Amount((charges,), tolerance, headroom)
        if tech.sell and metering:
            plain = case.time.weight @ (
                case.value(tech.sell.price) * case.design.flows[name, "sell"]
            )
            earned = sum(line.value for line in lines if line.item == "sales")
            yield ("cost", name, "sales"), Amount((earned + plain,), tolerance)


def _outage_postings(case: Case) -> Postings:
    for label, outage in case.study.outages.items():
        if outage.lost_load is not None and "cost" in case.study.steering:
            outage_case = OutageCase(case, label)
            noise = outage_case.noise * sum(
                hours * often for hours, often in outage.durations.items()
            )
            for item, value in outage_case.costs():
                yield (
                    ("cost", outage.of[0], item),
                    Amount((value,), noise * outage.lost_load, np.inf),
                )


def _start_postings(case: Case) -> Postings:
    for name, tech in case.each(Switchable):
        if tech.switches and tech.commitment:
            started, _, spare = switching(case, name, tech)
            prices = tech.commitment.start_cost * case.time.visits
            tolerance = 2 * case.online_noise(name) * prices.sum()
            yield ("cost", name, "starts"), Amount((prices @ started,), tolerance, prices @ spare)


def _yearly_demand(case: Case) -> float:
    """The energy demanded per year, with each sized demand at its existing size."""
    energy = 0.0
    for name, tech in case.each(Demand):
        size = tech.size.existing if name in case.assets else 1
        energy += size * float(case.time.weight @ case.value(tech.profile or 0).clip(min=0))
        if flexible := tech.flexible:
            clock = flexible.first_hour, case.study.time.timezone
            daily = of_its_day(case.time, case.actual(flexible.daily_energy), *clock)
            energy += size * float(case.time.share @ daily) / 24
    return energy


def _import_postings(case: Case) -> Postings:
    rates = {"imports": 1.0}
    if demanded := _yearly_demand(case):
        rates["grid_dependence"] = 1 / demanded
    for name, tech in case.each(Market):
        if tech.buy and tech.buy.imported:
            bought = case.design.flows[name, "buy"]
            for account, rate in rates.items():
                yield (
                    (account, name, "operation"),
                    _yearly_amount(case, name, case.value(rate), bought),
                )


def _indicator_postings(case: Case) -> Postings:
    for account, indicator in case.study.indicators.items():
        for label, weight in indicator.flows.items():
            name = label.partition(".")[0]
            amount = _yearly_amount(case, name, case.value(weight), case.flow(label))
            yield (account, name, "operation"), amount
