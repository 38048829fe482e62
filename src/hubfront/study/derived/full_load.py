"""A converter as outages and reserves model it: linear, with its ratios at full load."""

from collections.abc import Callable

import numpy as np

from hubfront.study.schema.blocks import PartLoad
from hubfront.study.schema.technologies import Converter


def ratios_at_full_load(
    spec: Converter, largest: float, values: Callable[[float | str], np.ndarray]
) -> dict[str, np.ndarray]:
    """Each flow per unit of the rated flow, by time step; 0 where the converter cannot run.

    With part-load curves, the worst size class counts, at its worst size up to ``largest``.
    """
    ratios = {carrier: values(ratio) for carrier, ratio in (spec.inputs | spec.outputs).items()}
    on_input = spec.rated in spec.inputs
    if spec.part_load:
        taken, given = (ratios[next(iter(side))] for side in (spec.inputs, spec.outputs))
        per_first, efficiencies = _divide(ratios[spec.rated], taken if on_input else given), []
        load = highest_load(spec, largest) or 1
        for curve in _classes(spec, largest):
            for line in curve.lines:
                per_size = line.per_size + _per_size(line.when_on, spec, curve, largest)
                offset, slope = per_size / load * per_first, values(line.slope)
                efficiencies.append(slope + offset if on_input else _divide(slope, 1 - offset))
        factor = _divide(np.min(efficiencies, axis=0).clip(min=0) * taken, given)
        ratios |= {carrier: factor * ratios[carrier] for carrier in spec.outputs}
    return {carrier: _divide(ratio, ratios[spec.rated]) for carrier, ratio in ratios.items()}


def highest_load(spec: Converter, largest: float) -> float:
    """The highest rated flow per unit of size that the part-load curves allow; inf if none."""
    loads = [
        max(curve.max_load + _per_size(curve.max_offset, spec, curve, largest), 0)
        for curve in _classes(spec, largest)
    ]
    return min(min(loads), 1) if loads else np.inf


def _classes(spec: Converter, largest: float) -> list[PartLoad]:
    """The size classes in which the converter can be built."""
    least = spec.size.existing or spec.size.min
    possible = [
        curve
        for curve in spec.part_load
        if curve.min_size <= largest and least <= (curve.max_size or np.inf)
    ]
    return possible or spec.part_load


def _per_size(offset: float, spec: Converter, curve: PartLoad, largest: float) -> float:
    """A curve's constant offset per unit of size, at the size that makes this ratio lowest."""
    least = max(spec.size.existing or spec.size.min, curve.min_size)
    most = min(largest, curve.max_size or np.inf)
    return offset / (spec.size.step or (least if offset < 0 else most) or np.inf)


def _divide(numerator: np.ndarray, denominator: np.ndarray) -> np.ndarray:
    """The quotient, or 0 where the denominator is not positive."""
    return np.divide(numerator, denominator, out=np.zeros(len(denominator)), where=denominator > 0)
