"""Operation that the study allows, but that its author may not have meant."""

from collections.abc import Iterator

import numpy as np

from hubfront.model.readout import Design
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Converter, Line, Market, Storage

_EXCLUDE = "Set exclusive: true to forbid it."
_DUMPS = ", which dumps energy,"


def wasteful_operation(design: Design, study: Study) -> Iterator[tuple[str, str, float]]:
    """For each wasteful practice: its description, the remedy, and its hours per year."""
    near_zero = 1e-7 * max(flow.max() for flow in design.flows.values())
    for name, tech in study.technologies.items():
        flows = {port: design.flows[name, port] for port in tech.ports}
        match tech:
            case Storage():
                lossy = tech.charge_efficiency * tech.discharge_efficiency < 1
                what, remedy = "charges while it discharges" + _DUMPS * lossy, _EXCLUDE
                amount = np.minimum(flows["charge"], flows["discharge"])
            case Market() if tech.buy and tech.sell:
                yield from _resales(design, study, name, tech)
                what, remedy = "buys while it sells", _EXCLUDE
                amount = np.minimum(flows["buy"], flows["sell"])
            case Line() if not tech.one_way:
                what, remedy = "sends both ways at once" + _DUMPS * (tech.efficiency < 1), _EXCLUDE
                amount = np.minimum(flows["sent"], flows["sent_back"])
            case Converter() if tech.part_load:
                what = "gives less than its part-load curve allows" + _DUMPS
                remedy = "A curve of one line forbids it."
                amount = _below_curve(design, name, tech)
            case _:
                continue
        noise = near_zero + 1e-5 * max(flow.max() for flow in flows.values())
        if hours := design.time.weight[amount > noise].sum():
            yield f"{name} {what}", remedy, hours


def _resales(
    design: Design, study: Study, name: str, market: Market
) -> Iterator[tuple[str, str, float]]:
    """Sales from a store that raise the purchases against which a net meter gives credit."""
    if (metered := design.states.get((name, "metered"))) is None:
        return
    sold, weight = design.flows[name, "sell"], design.time.weight
    ports = study.flows_at(market.carrier, market.node, +1)
    stores = [port for port in ports if isinstance(study.technologies[port[0]], Storage)]
    resold = np.minimum(sold - metered, sum(design.flows[port] for port in stores))
    is_capped = weight @ metered > 0.999 * weight @ design.flows[name, "buy"] > 0
    if is_capped and (hours := weight[resold > 1e-3 * sold.max()].sum()):
        what = f"{name} sells from a store, which raises the purchases that it credits against,"
        yield what, "If the tariff forbids that, remove sell.price.", hours


def _below_curve(design: Design, name: str, tech: Converter) -> np.ndarray:
    """Per step, how far a converter's output is below what its part-load curve allows."""
    chosen = [design.states.get((name, f"class {i}"), [1])[0] for i in range(len(tech.part_load))]
    first = next(iter(tech.inputs))
    taken = sum(design.flows[name, part] for part in tech.mix.get(first, [first]))
    online = design.states.get((name, "online"), design.sizes[name])
    on = design.states.get((name, "on"), 0)
    series = design.time.series
    limits = [
        np.asarray(series[x.slope] if isinstance(x.slope, str) else x.slope) * taken
        + (x.per_size * online + x.when_on * on)
        for x in tech.part_load[int(np.argmax(chosen))].lines
    ]
    return np.min(limits, axis=0) - design.flows[name, next(iter(tech.outputs))]
