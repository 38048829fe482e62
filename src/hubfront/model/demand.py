"""Demand: a PyPSA Load that draws its profile in every step."""

from hubfront.model.builder import Builder
from hubfront.study.technologies import Demand


def place(builder: Builder, name: str, spec: Demand) -> None:
    builder.add(
        "Load", name, name, bus=builder.bus(spec.carrier), p_set=builder.series(spec.profile)
    )


def constrain(builder: Builder, name: str, spec: Demand) -> None:
    builder.draws(name, "demand", spec.carrier, builder.constant(builder.per_step(spec.profile)))
