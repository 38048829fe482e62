"""Source: a PyPSA Generator (Terlouw Eq. 15).

0 ≤ output ≤ availability · size            with equality if it must be taken
"""

from hubfront.model.builder import Builder
from hubfront.model.commitment import add_commitment
from hubfront.model.sizing import register_size, size_attributes
from hubfront.study.schema.technologies import Source


def place(builder: Builder, name: str, spec: Source) -> None:
    availability = builder.series(spec.availability)
    builder.add(
        "Generator",
        name,
        name,
        bus=builder.bus(spec.carrier, spec.node),
        p_max_pu=availability,
        p_min_pu=availability if spec.must_take and not spec.switches else 0,
        price=spec.cost.variable,
        **size_attributes(builder, name),
    )


def constrain(builder: Builder, name: str, spec: Source) -> None:
    register_size(builder, name, builder.variable("Generator-p_nom", name))
    output = builder.flows[name, "output"] = builder.variable("Generator-p", name)
    status = add_commitment(builder, name, spec, output)
    if status and spec.must_take:
        available = status.online * builder.per_step(spec.availability)
        builder.require(f"{name} must take", output - available >= 0)
