"""Converter: a PyPSA Process, whose dispatch is the rated flow (Terlouw Eqs. 16-21, 31-32).

flow[carrier] = ratio[carrier] ÷ ratio[rated_on] · rated
0 ≤ rated ≤ size
"""

from hubfront.model.builder import Builder
from hubfront.model.sizing import nominal, post_size
from hubfront.study.technologies import Converter


def place(builder: Builder, name: str, spec: Converter) -> None:
    ratios = spec.inputs | spec.outputs
    ports = {}
    for port, (carrier, ratio) in enumerate(ratios.items()):
        sign = -1 if carrier in spec.inputs else +1
        ports[f"bus{port}"] = builder.bus(carrier)
        ports[f"rate{port}"] = sign * builder.series(ratio) / builder.series(ratios[spec.rated])
    variable_cost = builder.series(spec.cost.variable)
    builder.add(
        "Process", name, name, marginal_cost=variable_cost, **ports, **nominal(builder, spec)
    )


def constrain(builder: Builder, name: str, spec: Converter) -> None:
    rated, size = builder.variable("Process-p", name), builder.variable("Process-p_nom", name)
    ratios = spec.inputs | spec.outputs
    for carrier, ratio in ratios.items():
        flow = rated * (builder.per_step(ratio) / builder.per_step(ratios[spec.rated]))
        record = builder.draws if carrier in spec.inputs else builder.supplies
        record(name, carrier, carrier, flow)
    builder.post_flow(name, rated, spec.cost.variable, spec.impacts.operation)
    post_size(builder, name, spec, size, builder.study.units.power)
