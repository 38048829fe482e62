"""Flows that undo each other, and forbidding both at once (Terlouw Eqs. 11-12 and 34-35).

    one ≤ most of one · way            other ≤ most of other · (1 − way)          way ∈ {0, 1}
    what the technology supplies to a bus ≤ what all others draw from that bus

The second line follows from the first. It stays in a relaxation, where energy could otherwise
circulate without limit, and it lets bound tightening shrink the big-Ms.
"""

import xarray as xr

from hubfront.model.builder import Builder, total
from hubfront.model.ledger import Expression
from hubfront.solve.problem import Switching

# A flow and its upper limit, which serves as the big-M.
Limited = tuple[Expression, xr.DataArray | float]


def oppose(builder: Builder, name: str, one: Limited, other: Limited, exclusive: bool) -> None:
    """Forbid two flows in the same step if ``exclusive``, and else only record them as opposed."""
    if not exclusive:
        builder.opposite_flows.append((one[0], other[0]))
        return
    way = builder.new(f"{name} way", builder.snapshots, upper=1, integer=True)
    builder.switching[f"{name} way"] = Switching.DROPPED
    builder.require(f"{name} one way", one[0] - way * one[1] <= 0)
    builder.require(f"{name} other way", other[0] - (1 - way) * other[1] <= 0)


def tighten(builder: Builder) -> None:
    """Limit what each exclusive technology supplies to what the others at its bus draw."""
    for name, spec in builder.study.technologies.items():
        for label, port in spec.ports.items():
            if f"{name} way" in builder.switching and port.sign > 0:
                users = builder.study.flows_at(port.carrier, port.node, -1)
                drawn = [-builder.flows[user] for user in users if user[0] != name]
                builder.require(
                    f"{name} {label} taken", total([builder.flows[name, label], *drawn]) <= 0
                )
