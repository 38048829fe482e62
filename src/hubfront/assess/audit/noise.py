"""The audit's tolerances on power. They scale with a design's flows, never with limits or units."""

from collections import defaultdict

import numpy as np

from hubfront.model.readout import Design
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand, Port

# The relative tolerance of the audit's comparisons.
RELATIVE = 1e-6
# A bus without demand may be idle. Its scale is at least this share of the nearest demanded bus's.
_NEIGHBOUR_SHARE = 0.1
# The least scale of any bus, as a share of the highest demand, since sizes are rounded that finely.
_LEAST_SCALE = 1e-3

# A carrier and a node.
Bus = tuple[str, str | None]


def port_of(study: Study, name: str, flow: str) -> Port:
    """The port of a technology's flow, which may be a demand's `feed_in`."""
    tech = study.technologies[name]
    return tech.feed_in if isinstance(tech, Demand) and flow == "feed_in" else tech.ports[flow]


def noise_by_bus(design: Design, study: Study) -> dict[Bus, float]:
    """The absolute tolerance on power at each bus: `RELATIVE` times its scale, or peak flow."""
    # Use net flows: what a technology passes back to itself may be as large as its limits allow.
    net: dict[tuple[str, Bus], np.ndarray | float] = defaultdict(float)
    for (name, flow), power in design.flows.items():
        port = port_of(study, name, flow)
        net[name, (port.carrier, port.node)] += port.sign * power
    peaks: dict[Bus, float] = defaultdict(float)
    demanded: dict[Bus, float] = {}
    buses = defaultdict(list)
    for (name, bus), exchanged in net.items():
        peak, tech = float(np.abs(exchanged).max()), study.technologies[name]
        if isinstance(tech, Demand) and (name, "shed") in design.states:
            # What is served is the profile less what is shed, and has the rounding of both.
            peak = max(peak, float(design.states[name, "shed"].max()))
        peaks[bus] = max(peaks[bus], peak)
        buses[name].append(bus)
        if isinstance(tech, Demand) and peak and (tech.size.existing or not tech.is_sized):
            demanded[bus] = max(demanded.get(bus, 0), peak)

    highest = max((demanded or peaks).values(), default=0)
    nearest = {bus: peaks[bus] for bus in demanded}
    while reached := [
        (max(nearest[near] for near in joined if near in nearest), bus)
        for joined in buses.values()
        for bus in joined
        if bus not in nearest and nearest.keys() & joined
    ]:
        nearest |= {bus: power for power, bus in sorted(reached, key=lambda pair: pair[0])}
    return {
        bus: RELATIVE
        * max(peak, _NEIGHBOUR_SHARE * nearest.get(bus, highest), _LEAST_SCALE * highest)
        for bus, peak in peaks.items()
    }
