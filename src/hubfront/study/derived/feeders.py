"""The upstream supply that converters and lines draw on when they provide a reserve."""

from dataclasses import dataclass

from hubfront.study.schema.outages import Reserve
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Converter, Line, Market

Bus = tuple[str, str | None]  # carrier and node


@dataclass(frozen=True)
class Feeders:
    """The technologies that can provide a reserve, directly or from upstream."""

    bus: Bus
    """The carrier and node of the reserve."""
    suppliers: dict[Bus, list[tuple[str, str]]]
    """By bus, each technology and port that may supply more when the reserve is called.

    At the reserve's bus, these are the reserve's holders. A bus with an unlimited market is left
    out, since its supply never runs short.
    """


def feeders(study: Study, reserve: Reserve) -> Feeders:
    """Trace a reserve's holders upstream, through converters and lines."""
    (port,) = study.technologies[next(iter(reserve.covers))].ports.values()
    bus = port.carrier, port.node
    suppliers = {bus: study.holders(reserve)}
    waiting = list(suppliers[bus])
    while waiting:
        for source in drawn_from(study, *waiting.pop()).values():
            if source not in suppliers and not _is_unlimited(study, source):
                # A supplier fed only by the reserve's bus would close a loop, and adds nothing.
                suppliers[source] = [
                    supplier
                    for supplier in study.flows_at(*source, +1)
                    if {*drawn_from(study, *supplier).values()} != {bus}
                ]
                waiting += suppliers[source]
    return Feeders(bus, suppliers)


def drawn_from(study: Study, name: str, output: str) -> dict[str, Bus]:
    """By port, the buses that a converter or line draws from to give more of ``output``."""
    tech = study.technologies[name]
    if isinstance(tech, Line):
        sent = output.replace("delivered", "sent")
        return {sent: (tech.carrier, tech.ports[sent].node)}
    ports = tech.ports if isinstance(tech, Converter) else {}
    return {label: (port.carrier, port.node) for label, port in ports.items() if port.sign < 0}


def buyers(study: Study, bus: Bus) -> list[str]:
    """The markets to which the bus's carrier can be sold."""
    users = study.flows_at(*bus, -1)
    return [name for name, _ in users if isinstance(study.technologies[name], Market)]


def _is_unlimited(study: Study, bus: Bus) -> bool:
    suppliers = [study.technologies[name] for name, _ in study.flows_at(*bus, +1)]
    return any(
        isinstance(tech, Market) and tech.buy and tech.buy.max is None and not tech.is_sized
        for tech in suppliers
    )
