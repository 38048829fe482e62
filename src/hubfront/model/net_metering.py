"""Net metering: sales that earn the price of buying.

metered ≤ sell, with equality if the market has no selling price
metered ≤ Σ output of the technologies that are credited
Σ metered ≤ Σ buy                                      in each year
Σ their sizes ≤ max, or else Σ metered = 0
"""

import numpy as np

from hubfront.model.bills import energy_tiers
from hubfront.model.builder import Builder, total
from hubfront.model.ledger import Expression
from hubfront.model.standstill import divisor
from hubfront.study.schema import HOURS_PER_YEAR
from hubfront.study.technologies import Converter, Market, Switchable

# A part-load curve has an efficiency of its own, but not so many times that of the ratios.
_ANY_CURVE = 100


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

    cheapest = energy_tiers(builder, spec)[1].min(axis=0)[builder.months.of]
    tiered = np.bincount(time.step, time.share * cheapest) / time.weight
    builder.trade(name, "sales", metered, -rules.credit, spec.buy.price)
    builder.trade(name, "sales", metered, -rules.credit * tiered, 1)
    builder.trade(name, "sales", metered, +1, spec.sell.price)  # which it earns no more
    if rules.max is not None and sum(map(builder.study.largest, makers)) > rules.max:
        _up_to_a_size(builder, name, spec.carrier, makers, rules.max, metered)


def _up_to_a_size(
    builder: Builder, name: str, carrier: str, makers: list[str], limit: float, metered: Expression
) -> None:
    largest = sum(map(builder.study.largest, makers))
    room = (largest if largest < np.inf else builder.far_above(limit)) - limit
    chosen = builder.new(f"{name} net metering", upper=1, whole=True)
    sizes = total([builder.sizes[maker] for maker in makers])
    builder.require(f"{name} metered sizes", sizes + room * chosen <= limit + room)
    yields = []
    for maker in (builder.study.technologies[own] for own in makers):
        assert isinstance(maker, Switchable)
        yields.append(builder.per_step(maker.availability))
        if isinstance(maker, Converter) and maker.rated != carrier:
            rated = divisor(builder, (maker.inputs | maker.outputs)[maker.rated])
            ratio = builder.per_step(maker.outputs[carrier]) * (
                _ANY_CURVE if maker.part_load else 1
            )
            yields[-1] = yields[-1] * ratio / rated
    most = limit * (builder.time.weight @ np.max(yields, axis=0))
    builder.require(
        f"{name} metered at all", (builder.annual(metered) - most * chosen) / HOURS_PER_YEAR <= 0
    )
