"""Source: a PyPSA Generator that may be curtailed (Terlouw Eq. 15).

0 ≤ output ≤ availability · size
"""

from hubfront.model.builder import Builder
from hubfront.model.sizing import nominal, post_size
from hubfront.study.technologies import Source


def place(builder: Builder, name: str, spec: Source) -> None:
    builder.add(
        "Generator",
        name,
        name,
        bus=builder.bus(spec.carrier),
        p_max_pu=builder.series(spec.availability),
        marginal_cost=builder.series(spec.cost.variable),
        **nominal(builder, spec),
    )


def constrain(builder: Builder, name: str, spec: Source) -> None:
    output, size = builder.variable("Generator-p", name), builder.variable("Generator-p_nom", name)
    builder.supplies(name, "output", spec.carrier, output)
    builder.post_flow(name, output, spec.cost.variable, spec.impacts.operation)
    post_size(builder, name, spec, size, builder.study.units.power)
