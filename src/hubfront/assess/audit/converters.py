"""Check the converters' sizes, flow ratios, fuel mixes and part-load curves."""

from collections.abc import Mapping

import numpy as np

from hubfront.assess.audit.case import Case, Violations
from hubfront.study.schema.blocks import PartLoad
from hubfront.study.schema.technologies import Converter

# A converter's powers by the names under its inputs and outputs. A blend's parts are summed.
Flows = dict[str, np.ndarray]


def violations(case: Case) -> Violations:
    for name, tech in case.each(Converter):
        flows = {
            carrier: np.sum(
                [case.design.flows[name, part] for part in tech.mix.get(carrier, [carrier])], axis=0
            )
            for carrier in tech.inputs | tech.outputs
        }
        rules, available = case.per_step(name), case.value(tech.availability)
        rule = "its size" if tech.availability == 1 else "its availability"
        yield from rules.at_most(rule, case.flow(name), available * case.design.sizes[name])
        busiest = np.max(list(flows.values()), axis=0)
        yield from rules.at_most("its standstill", busiest * _stopped(case, tech), 0)
        yield from _mixes(case, name, tech, flows)
        if tech.part_load:
            for side in (tech.inputs, tech.outputs):
                yield from _ratios(case, name, flows, side, next(iter(side)))
            yield from _classes(case, name, tech, flows)
        else:
            yield from _ratios(case, name, flows, tech.inputs | tech.outputs, tech.rated)


def _stopped(case: Case, tech: Converter) -> np.ndarray:
    """Whether the converter must stand still in each step, as a ratio or availability is 0."""

    def is_zero(given: float | str) -> np.ndarray:
        return case.value(given) <= 1e-9 * case.value(given).max()

    ratios = tech.inputs | tech.outputs
    stopped = is_zero(tech.availability) | is_zero(ratios[tech.rated])
    stopped |= np.all([is_zero(ratio) for ratio in tech.outputs.values()], axis=0)
    for curve in tech.part_load:
        stopped |= is_zero(ratios[next(iter(tech.inputs))]) | is_zero(
            ratios[next(iter(tech.outputs))]
        )
        stopped |= np.any([is_zero(line.slope) for line in curve.lines], axis=0)
    return stopped


def _ratios(
    case: Case, name: str, flows: Flows, ratios: Mapping[str, float | str], base: str
) -> Violations:
    for carrier in (carrier for carrier in ratios if carrier != base):
        # Where the base's ratio is 0, the check of the standstill applies instead.
        per_base, expected = case.value(ratios[base]), flows[carrier].astype(float)
        np.divide(
            case.value(ratios[carrier]) * flows[base], per_base, out=expected, where=per_base > 0
        )
        yield from case.per_step(name).equal(
            f"the ratio of {carrier} to {base}", flows[carrier], expected
        )


def _mixes(case: Case, name: str, tech: Converter, flows: Flows) -> Violations:
    rules = case.per_step(name)
    for blend, parts in tech.mix.items():
        for carrier, share in parts.items():
            part, whole = case.design.flows[name, carrier], flows[blend]
            yield from rules.at_most(f"the minimum share of {carrier}", share.min * whole, part)
            yield from rules.at_most(f"the maximum share of {carrier}", part, share.max * whole)


def _classes(case: Case, name: str, tech: Converter, flows: Flows) -> Violations:
    """Check the part-load curve of the size class that the converter's size falls in."""
    size, noise = case.design.sizes[name], case.size_noise(name)
    by_class = [
        list(_curve(case, name, tech, flows, curve))
        for curve in tech.part_load
        if curve.min_size - noise <= size <= (curve.max_size or np.inf) + noise
    ]
    if by_class:
        # On the border of two classes either may apply, but the same one in every step.
        yield from min(by_class, key=len)
    elif size > tech.size.existing + noise:
        unit = case.study.size_unit(name)
        yield f"{name} breaks its size classes: none holds {size:.6g} {unit}."
    else:
        busiest = np.max(list(flows.values()), axis=0)
        yield from case.per_step(name).at_most("idling outside its size classes", busiest, 0)


def _curve(case: Case, name: str, tech: Converter, flows: Flows, curve: PartLoad) -> Violations:
    taken, given = flows[next(iter(tech.inputs))], flows[next(iter(tech.outputs))]
    online, on = case.online(name), case.value(1)
    if tech.switches:
        # A unit that was never built earns no offsets by being "on".
        on = case.design.states[name, "on"] * (case.design.sizes[name] > 0)
    # The noise of the input reaches the output through a slope.
    steepest = max(case.value(line.slope).max() for line in curve.lines)
    rules = case.per_step(name, steepest * case.noise(name))

    lines = [
        case.value(line.slope) * taken + line.per_size * online + line.when_on * on
        for line in curve.lines
    ]
    compare = rules.equal if len(lines) == 1 else rules.at_most
    yield from compare("its part-load curve", given, np.min(lines, axis=0))
    least = curve.min_load * online + curve.min_offset * on
    most = curve.max_load * online + curve.max_offset * on
    yield from rules.at_most("the minimum load of its curve", least, flows[tech.rated])
    yield from rules.at_most("the maximum load of its curve", flows[tech.rated], most)
    yield from rules.at_most("the ban on input while off", np.where(on < 0.5, taken, 0), 0)
