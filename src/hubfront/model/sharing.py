"""What the vintages of one technology share, where a stage of a pathway has them as several units.

    Σ over the units of the inflow that each takes ≤ inflow             in each step, and in outages
    Σ over the units of the level that each starts an outage with ≤ start level
    all units of an exclusive store or line go the same way in a step

How an amount is shared is a decision, since a share in proportion to the sizes would not be linear.
"""

from itertools import pairwise

from hubfront.errors import InputError
from hubfront.model.builder import Builder, total
from hubfront.model.expression import SparseExpression
from hubfront.model.outages import DURING
from hubfront.study.pathways.splitting import SharedAmount, shared_amounts, units_by_technology
from hubfront.time.episodes import actual, episodes


def share_among_units(builder: Builder) -> None:
    """Add the constraints that tie together the units of each technology."""
    for amount in shared_amounts(builder.study):
        match amount.key:
            case ("technologies", name, "inflow"):
                taken = total([builder.states[unit, "inflow"] for unit in amount.units])
                builder.require(f"{name} shared inflow", taken <= builder.per_step(amount.value))
                for outage in builder.outages:
                    _share_in_outage(builder, outage, "inflow", amount)
            case ("outages", str(outage), "start_levels", _):
                _share_in_outage(builder, outage, "start", amount)
            case _:
                message = "cannot be shared among vintages that differ. Give them the same numbers."
                raise InputError(message, amount.key)
    for units in units_by_technology(builder.study.technologies).values():
        labels = [label for unit in units if (label := f"{unit} way") in builder.switching]
        for pair in pairwise(labels):
            one, other = (
                SparseExpression.of_labels(
                    builder.model, builder.model[label].labels.to_numpy(), builder.snapshots
                )
                for label in pair
            )
            builder.require(f"{pair[1]} as the others", one - other == 0)


def _share_in_outage(builder: Builder, outage: str, quantity: str, amount: SharedAmount) -> None:
    """Limit the units' summed inflow or start level in an outage to the shared ``amount``."""
    flows = builder.outages.get(outage, {})
    if parts := [flows[unit, quantity] for unit in amount.units if (unit, quantity) in flows]:
        steps = episodes(builder.time, builder.study, outage)
        whole = builder.along(DURING, actual(builder.time, amount.value)[steps.original])
        label = f"outage {outage}: {amount.units[0]} shared {quantity}"
        builder.require(label, total(parts) <= whole)
