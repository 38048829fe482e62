"""Net metering: sales that earn the price of buying.

metered ≤ sell, with equality if the market has no selling price
metered ≤ Σ output of the technologies that are credited
Σ metered ≤ Σ buy                                      in each year
Σ their sizes ≤ max, or else Σ metered = 0
"""

import numpy as np

from hubfront.model.tiers import energy_prices
from hubfront.model.builder import NO_LIMIT, Builder, total
from hubfront.model.ledger import Expression
from hubfront.model.standstill import divisor
from hubfront.study.schema import HOURS_PER_YEAR
from hubfront.study.technologies import Converter, Market, Switchable


def meter(builder: Builder, name: str, spec: Market) -> None:
    if not (spec.buy and spec.sell and (rules := spec.sell.net_metering)):
        return
    time, metered = builder.time, builder.flows[name, "sell"]
    if spec.sell.price != 0:
        metered = builder.new(f"{name} metered", builder.snapshots)
        builder.require(f"{name} metered sales", metered - builder.flows[name, "sell"] <= 0)
    builder.states[name, "metered"] = metered
    makers, ports = (
        builder.study.metered(spec),
        dict(builder.study.flows_at(spec.carrier, spec.node, +1)),
    )
    made = [-builder.flows[maker, ports[maker]] for maker in makers]
    builder.require(f"{name} metered output", total([metered, *made]) <= 0)
    years = builder.months.years().hours(time) / HOURS_PER_YEAR
    surplus = builder.sums(metered - builder.flows[name, "buy"], years, "span")
    builder.require(f"{name} metered energy", surplus <= 0)

    cheapest = energy_prices(builder, spec).min(axis=0)[builder.months.of]
    tiered = np.bincount(time.step, time.share * cheapest) / time.weight
    builder.trade(name, "sales", metered, -rules.credit, spec.buy.price)
    builder.trade(name, "sales", metered, -rules.credit * tiered, 1)
    builder.trade(name, "sales", metered, +1, spec.sell.price)  # which it earns no more
    if rules.max is not None and sum(map(builder.study.largest, makers)) > rules.max:
        _up_to_a_size(builder, name, spec.carrier, makers, rules.max, metered)


def _up_to_a_size(
    builder: Builder, name: str, carrier: str, makers: list[str], limit: float, metered: Expression
) -> None:
    room = min(sum(map(builder.study.largest, makers)) - limit, NO_LIMIT)
    too_large = builder.new(f"{name} too large for net metering", upper=1, whole=True)
    sizes = total([builder.sizes[maker] for maker in makers])
    builder.require(f"{name} metered sizes", sizes - room * too_large <= limit)
    yields = [_most_per_size(builder, maker, carrier) for maker in makers]
    mean_yield = builder.time.weight @ np.max(yields, axis=0) / HOURS_PER_YEAR
    most = limit * mean_yield if mean_yield < np.inf else NO_LIMIT
    mean = builder.annual(metered) / HOURS_PER_YEAR
    builder.require(f"{name} metered at all", mean + most * too_large <= most)


def _most_per_size(builder: Builder, name: str, carrier: str) -> np.ndarray:
    """A technology's highest output in each step. With a part-load curve, no ratio tells it."""
    maker = builder.study.technologies[name]
    assert isinstance(maker, Switchable)
    most = builder.per_step(maker.availability)
    if isinstance(maker, Converter) and maker.part_load:
        return np.full(len(most), np.inf)
    if isinstance(maker, Converter) and maker.rated != carrier:
        rated = divisor(builder, (maker.inputs | maker.outputs)[maker.rated])
        most = most * builder.per_step(maker.outputs[carrier]) / rated
    return most.to_numpy()
