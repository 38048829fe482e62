"""A converter as it counts in outages and reserves: in proportion, as at its full load."""

from collections.abc import Callable

import numpy as np

from hubfront.study.schema.blocks import PartLoad
from hubfront.study.schema.technologies import Converter


def ratios_at_full_load(
    spec: Converter, largest: float, values: Callable[[float | str], np.ndarray]
) -> dict[str, np.ndarray]:
    """Each flow per unit of the rated one; 0 in steps in which it cannot run.

    Of part-load curves, the worst class at its worst size counts.
    """
    ratios = {carrier: values(ratio) for carrier, ratio in (spec.inputs | spec.outputs).items()}
    on_input = spec.rated in spec.inputs
    if spec.part_load:
        taken, given = (ratios[next(iter(side))] for side in (spec.inputs, spec.outputs))
        per_first, efficiencies = _over(ratios[spec.rated], taken if on_input else given), []
        load = highest_load(spec, largest) or 1
        for curve in _classes(spec, largest):
            for line in curve.lines:
                per_size = line.per_size + _per_size(line.when_on, spec, curve, largest)
                offset, slope = per_size / load * per_first, values(line.slope)
                efficiencies.append(slope + offset if on_input else _over(slope, 1 - offset))
        factor = _over(np.min(efficiencies, axis=0).clip(min=0) * taken, given)
        ratios |= {carrier: factor * ratios[carrier] for carrier in spec.outputs}
    return {carrier: _over(ratio, ratios[spec.rated]) for carrier, ratio in ratios.items()}


def highest_load(spec: Converter, largest: float) -> float:
    """The most of the rated flow that its curves allow, per unit of size; without any, infinite."""
    loads = [
        max(curve.max_load + _per_size(curve.max_offset, spec, curve, largest), 0)
        for curve in _classes(spec, largest)
    ]
    return min(min(loads), 1) if loads else np.inf


def _classes(spec: Converter, largest: float) -> list[PartLoad]:
    """The size classes in which it can be built."""
    least = spec.size.existing or spec.size.min
    possible = [
        curve
        for curve in spec.part_load
        if curve.min_size <= largest and least <= (curve.max_size or np.inf)
    ]
    return possible or spec.part_load


def _per_size(offset: float, spec: Converter, curve: PartLoad, largest: float) -> float:
    """An offset of each unit that is on, per unit of the size at which that is lowest."""
    least = max(spec.size.existing or spec.size.min, curve.min_size)
    most = min(largest, curve.max_size or np.inf)
    return offset / (spec.size.step or (least if offset < 0 else most) or np.inf)


def _over(above: np.ndarray, below: np.ndarray) -> np.ndarray:
    return np.divide(above, below, out=np.zeros(len(below)), where=below > 0)
