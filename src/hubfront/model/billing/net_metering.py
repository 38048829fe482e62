"""Net metering: sales that earn the price of buying.

    metered ≤ sell, with equality if the market has no selling price
    metered ≤ Σ output of the technologies that are credited, less what other credits claim of it
    Σ metered ≤ Σ counted, Σ what the site consumes        in each year, or month
    counted ≤ buy, what the site uses                      see `site`
    Σ their sizes ≤ max, or else Σ metered = 0

The meter cannot buy and sell at once: see `wash_trades`.
"""

import numpy as np

from hubfront.model.billing.site import MeteredSite
from hubfront.model.billing.tiers import energy_prices
from hubfront.model.billing.wash_trades import forbid_wash_trades
from hubfront.model.builder import NO_LIMIT, Builder, total
from hubfront.model.ledger import Expression
from hubfront.model.standstill import divisor
from hubfront.study.schema.study import HOURS_PER_YEAR
from hubfront.study.schema.technologies import Converter, Market, Switchable


def add_net_metering(builder: Builder, name: str, spec: Market) -> None:
    """Add a market's net metering, if it has any: the credited sales, their limits and price."""
    if not (spec.buy and spec.sell and (rules := spec.sell.net_metering)):
        return
    time, metered, site = (
        builder.time,
        builder.flows[name, "sell"],
        MeteredSite(builder, name, spec),
    )
    if spec.sell.price != 0:
        metered = builder.new(f"{name} metered", builder.snapshots)
        builder.require(f"{name} metered sales", metered - builder.flows[name, "sell"] <= 0)
    builder.states[name, "metered"] = metered
    _limit_to_output(builder, name, spec)
    by_month = rules.netting == "month"
    periods = builder.months if by_month else builder.months.years()
    mean = periods.hours(time) / (HOURS_PER_YEAR / 12 if by_month else HOURS_PER_YEAR)
    for number, limit in enumerate([_counted_purchases(site), *site.consumption_limits()]):
        surplus = builder.sums(metered - limit, mean, "span")
        builder.require(f"{name} metered energy {number}", surplus <= 0)

    cheapest = energy_prices(builder, spec).min(axis=0)[builder.months.of]
    tiered = np.bincount(time.step, time.share * cheapest) / time.weight
    builder.trade(name, "sales", metered, -rules.credit, spec.buy.price)
    if not by_month:  # else the tiers count the net energy
        builder.trade(name, "sales", metered, -rules.credit * tiered, 1)
    builder.trade(name, "sales", metered, +1, spec.sell.price)  # cancels the ordinary price
    if not spec.exclusive:
        forbid_wash_trades(site, periods, tiered)
    producers = builder.study.metered(spec)
    if rules.max is not None and sum(map(builder.study.largest, producers)) > rules.max:
        _limit_by_size(builder, name, spec.carrier, producers, rules.max, metered)


def _counted_purchases(site: MeteredSite) -> Expression:
    """The purchases that may be netted. Buying only to resell or to waste earns no credit."""
    builder, bought = site.builder, site.builder.flows[site.name, "buy"]
    if not site.can_resell_or_waste:
        return bought
    counted = builder.new(f"{site.name} counted", builder.snapshots)
    for number, limit in enumerate([bought, *site.use_limits()]):
        builder.require(f"{site.name} counted {number}", counted - limit <= 0)
    return counted


def _limit_to_output(builder: Builder, name: str, spec: Market) -> None:
    """Limit credited sales to their technologies' output. A node's last meter does so for all."""
    study = builder.study
    markets = {
        label: market
        for label, _ in study.flows_at(spec.carrier, spec.node, -1)
        if isinstance(market := study.technologies[label], Market) and market.sell
    }
    meters = [n for n, market in markets.items() if market.sell and market.sell.net_metering]
    if name != meters[-1]:
        return
    credited = {label: {*study.metered(markets[label])} for label in meters}
    ports = dict(study.flows_at(spec.carrier, spec.node, +1))
    everything = set().union(*credited.values())
    groups = {tuple(sorted(group)) for group in (*credited.values(), everything)}
    for number, group in enumerate(sorted(groups)):
        claims = [builder.states[n, "metered"] for n in credited if credited[n] <= {*group}]
        sold = [(label, f"sold for {tech}") for label in markets for tech in group]
        claims += [builder.states[key] for key in sold if key in builder.states]
        made = [-builder.flows[tech, ports[tech]] for tech in group]
        builder.require(f"{name} metered output {number}", total([*claims, *made]) <= 0)


def _limit_by_size(
    builder: Builder,
    name: str,
    carrier: str,
    producers: list[str],
    limit: float,
    metered: Expression,
) -> None:
    """Allow net metering only while the sizes of the ``producers`` sum to at most ``limit``."""
    room = min(sum(map(builder.study.largest, producers)) - limit, NO_LIMIT)
    too_large = builder.new(f"{name} too large for net metering", upper=1, integer=True)
    sizes = total([builder.sizes[producer] for producer in producers])
    builder.require(f"{name} metered sizes", sizes - room * too_large <= limit)
    yields = [_most_per_size(builder, producer, carrier) for producer in producers]
    mean_yield = builder.time.weight @ np.max(yields, axis=0) / HOURS_PER_YEAR
    most = limit * mean_yield if mean_yield < np.inf else NO_LIMIT
    mean = builder.annual(metered) / HOURS_PER_YEAR
    builder.require(f"{name} metered at all", mean + most * too_large <= most)


def _most_per_size(builder: Builder, name: str, carrier: str) -> np.ndarray:
    """A technology's highest output per size in each step. Infinite with a part-load curve."""
    producer = builder.study.technologies[name]
    assert isinstance(producer, Switchable)
    most = builder.per_step(producer.availability)
    if isinstance(producer, Converter) and producer.part_load:
        return np.full(len(most), np.inf)
    if isinstance(producer, Converter) and producer.rated != carrier:
        rated = divisor(builder, (producer.inputs | producer.outputs)[producer.rated])
        most = most * builder.per_step(producer.outputs[carrier]) / rated
    return most.to_numpy()
