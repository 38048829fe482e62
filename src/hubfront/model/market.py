"""Market: a PyPSA Generator for each direction (Terlouw Eqs. 2 and 7).

0 ≤ buy ≤ buy.max        cost = Σ weight · (buy.price · buy − sell.price · sell)
0 ≤ sell ≤ sell.max
"""

import numpy as np

from hubfront.model.builder import Builder
from hubfront.study.technologies import Market, Trade


def _trades(spec: Market) -> list[tuple[str, int, Trade]]:
    both = [("buy", +1, spec.buy), ("sell", -1, spec.sell)]
    return [(direction, sign, trade) for direction, sign, trade in both if trade is not None]


def place(builder: Builder, name: str, spec: Market) -> None:
    for direction, sign, trade in _trades(spec):
        limit = np.inf if trade.max is None else builder.series(trade.max)
        peak = np.max(limit)
        builder.add(
            "Generator",
            f"{name} ({direction})",
            name,
            bus=builder.bus(spec.carrier),
            sign=sign,
            p_nom=peak,
            p_max_pu=limit / peak if 0 < peak < np.inf else 1,
            marginal_cost=sign * builder.series(trade.price),
        )


def constrain(builder: Builder, name: str, spec: Market) -> None:
    for direction, sign, trade in _trades(spec):
        power = builder.variable("Generator-p", f"{name} ({direction})")
        record = builder.supplies if sign > 0 else builder.draws
        record(name, direction, spec.carrier, power)
        item = "purchases" if sign > 0 else "sales"
        builder.ledger.post("cost", name, item, sign * builder.annual(power, trade.price))
        builder.post_flow(name, power, 0, trade.impacts)
        if trade is spec.buy and spec.buy.imported:
            builder.ledger.post("imports", name, "operation", builder.annual(power))
