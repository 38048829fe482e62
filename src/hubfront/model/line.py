"""Line: a PyPSA Link each way, since a single two-way Link would gain energy backwards.

delivered = efficiency · sent            0 ≤ sent ≤ size            and likewise back
"""

from typing import Any

import numpy as np

from hubfront.model.builder import Builder
from hubfront.model.exclusion import oppose
from hubfront.model.sizing import register_size, size_attributes
from hubfront.study.schema.technologies import Line


def place(builder: Builder, name: str, spec: Line) -> None:
    start, end = builder.bus(spec.carrier, spec.from_), builder.bus(spec.carrier, spec.to)
    both: dict[str, Any] = {"efficiency": spec.efficiency, "price": spec.cost.variable}
    builder.add("Link", name, name, bus0=start, bus1=end, **both, **size_attributes(builder, name))
    if not spec.one_way:
        builder.add("Link", f"{name} (back)", name, bus0=end, bus1=start, p_nom=np.inf, **both)


def constrain(builder: Builder, name: str, spec: Line) -> None:
    size = register_size(builder, name, builder.variable("Link-p_nom", name))
    sent = builder.flows[name, "sent"] = builder.variable("Link-p", name)
    builder.flows[name, "delivered"] = spec.efficiency * sent
    if spec.one_way:
        return
    back = builder.flows[name, "sent_back"] = builder.variable("Link-p", f"{name} (back)")
    builder.flows[name, "delivered_back"] = spec.efficiency * back
    builder.require(f"{name} back limit", back - size <= 0)
    largest = builder.study.largest(name)
    oppose(builder, name, (sent, largest), (back, largest), spec.exclusive)
