"""Market: a PyPSA Generator for each direction (Terlouw Eqs. 2, 7 and 13-14).

0 ≤ buy ≤ buy.max, size          cost = Σ weight · (buy.price · buy − sell.price · sell)
0 ≤ sell ≤ sell.max, size
"""

from hubfront.model.builder import STEP, Builder
from hubfront.model.exclusion import oppose
from hubfront.model.sizing import add_size
from hubfront.study.schema.technologies import Market


def place(builder: Builder, name: str, spec: Market) -> None:
    for way, trade in spec.trades.items():
        sign = spec.ports[way].sign
        builder.add(
            "Generator",
            f"{name} ({way})",
            name,
            bus=builder.bus(spec.carrier, spec.node),
            sign=sign,
            price=trade.price,
            price_factor=sign,
            **builder.up_to(trade.max),
        )


def constrain(builder: Builder, name: str, spec: Market) -> None:
    size = add_size(builder, name) if spec.is_sized else None
    limited = []
    for way, trade in spec.trades.items():
        power = builder.flows[name, way] = builder.variable("Generator-p", f"{name} ({way})")
        if size is not None:
            builder.require(f"{name} {way} connection", power - size <= 0)
        item = "purchases" if way == "buy" else "sales"
        builder.trade(name, item, power, spec.ports[way].sign, trade.price)
        builder.post_impacts(name, power, trade.impacts)
        limited.append((power, builder.along(STEP, builder.most_traded(name, way))))
    if len(limited) == 2:
        oppose(builder, name, limited[0], limited[1], spec.exclusive)
