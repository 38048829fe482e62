"""Selling prices that differ by technology.

Σ sold for a technology, on all markets ≤ what it supplies
0 ≤ sell − Σ sold for the named technologies ≤ what the others supply, the market itself aside
"""

from collections import defaultdict

from hubfront.model.builder import Builder, total
from hubfront.model.demand import fed_in
from hubfront.model.ledger import Expression
from hubfront.study.schema.technologies import Market


def price_by_technology(builder: Builder) -> None:
    """Split the sales of each market that has `price_for` by technology, and price each part."""
    claims: dict[tuple[str, str], list[Expression]] = defaultdict(list)
    for name, market in builder.study.technologies.items():
        if not (isinstance(market, Market) and market.sell and market.sell.price_for):
            continue
        suppliers = dict(builder.study.flows_at(market.carrier, market.node, +1))
        rest = builder.flows[name, "sell"]
        for technology, price in market.sell.price_for.items():
            sold = builder.new(f"{name} sold for {technology}", builder.snapshots)
            builder.states[name, f"sold for {technology}"] = sold
            claims[technology, suppliers.pop(technology)].append(sold)
            builder.trade(name, "sales", sold, -1, price)
            builder.trade(name, "sales", sold, +1, market.sell.price)  # cancels the usual price
            rest = rest - sold
        builder.require(f"{name} sold in all", rest >= 0)
        others = [-builder.flows[supplier] for supplier in suppliers.items() if supplier[0] != name]
        others += [-power for power in fed_in(builder, market.carrier, market.node)]
        builder.require(f"{name} sold for others", total([rest, *others]) <= 0)
    for supplier, sales in claims.items():
        builder.require(f"{supplier} sold once", total(sales) - builder.flows[supplier] <= 0)
