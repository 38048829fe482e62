"""Which points are wanted, and the caps that give them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from hubfront.front.augmecon import Extent


@dataclass(frozen=True)
class FrontRequest:
    """The study's `front` section, with objectives given by their index."""

    points: int | str = 11
    adaptive: bool = False
    caps: Mapping[int, Sequence[float]] = field(default_factory=dict)
    reductions: Mapping[int, Sequence[float]] = field(default_factory=dict)
    within: Mapping[int, tuple[float, float]] = field(default_factory=dict)

    def levels(self, extent: Extent, index: int, count: int) -> list[float]:
        """The caps on one objective, loosest first.

        The loosest is no cap at all, so a nadir that the anchors underrate cuts nothing off.
        """
        low, high, noise = extent.ideal[index], extent.nadir[index], extent.tolerance[index]
        listed = [*self.caps.get(index, ())]
        listed += [high - share * (high - low) for share in self.reductions.get(index, ())]
        if listed:
            return sorted(set(listed), reverse=True)
        if index in self.within:
            return list(np.linspace(max(self.within[index]), min(self.within[index]), count))
        if high - low <= noise:
            return [np.inf, low + noise]
        # The ideal is met only to the last digit, so it gets a margin.
        return [np.inf, *np.linspace(high, low, count)[1:-1], low + noise / 10]

    def grid(self, extent: Extent, count: int | None = None) -> np.ndarray:
        """A row of caps per cell. Each comes after all that are looser."""
        indices = range(1, len(extent.ideal))
        axes = [self.levels(extent, index, count or int(self.points)) for index in indices]
        return np.array(list(product([np.inf], *axes)))
