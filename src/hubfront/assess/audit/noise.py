"""How much cannot be told from 0. It goes by what flows in a design: never by a limit or a unit."""

from collections import defaultdict

import numpy as np

from hubfront.model.readout import Design
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Port

RELATIVE = 1e-6
# Of the usual flow next door: that of a carrier which nothing demands, and which so may be idle.
_BESIDE = 0.1
# Of the highest demand: the least usual flow of any carrier, since sizes are tidied that finely.
_LEAST = 1e-3

Bus = tuple[str, str | None]


def port_of(study: Study, name: str, flow: str) -> Port:
    tech = study.technologies[name]
    return tech.feed_in if isinstance(tech, Demand) and flow == "feed_in" else tech.ports[flow]


def noise_by_bus(design: Design, study: Study) -> dict[Bus, float]:
    """A power for each carrier and node."""
    # Net of what a technology passes back to itself, which nothing but a limit may hold down.
    net: dict[tuple[str, Bus], np.ndarray | float] = defaultdict(float)
    for (name, flow), power in design.flows.items():
        port = port_of(study, name, flow)
        net[name, (port.carrier, port.node)] += port.sign * power
    usual: dict[Bus, float] = defaultdict(float)
    demanded: dict[Bus, float] = {}
    buses = defaultdict(list)
    for (name, bus), exchanged in net.items():
        peak, tech = float(np.abs(exchanged).max()), study.technologies[name]
        if isinstance(tech, Demand) and (name, "shed") in design.states:
            # What is served is the profile less what is shed, and has the rounding of both.
            peak = max(peak, float(design.states[name, "shed"].max()))
        usual[bus] = max(usual[bus], peak)
        buses[name].append(bus)
        if isinstance(tech, Demand) and peak and (tech.size.existing or not tech.is_sized):
            demanded[bus] = max(demanded.get(bus, 0), peak)

    highest = max((demanded or usual).values(), default=0)
    beside = {bus: usual[bus] for bus in demanded}
    while reached := [
        (max(beside[near] for near in joined if near in beside), bus)
        for joined in buses.values()
        for bus in joined
        if bus not in beside and beside.keys() & joined
    ]:
        beside |= {bus: power for power, bus in sorted(reached, key=lambda pair: pair[0])}
    return {
        bus: RELATIVE * max(own, _BESIDE * beside.get(bus, highest), _LEAST * highest)
        for bus, own in usual.items()
    }
