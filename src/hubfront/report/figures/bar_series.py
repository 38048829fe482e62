"""A technology's bars as one patch. Matplotlib draws a pattern anew for each patch, and slowly."""

from typing import Any

import numpy as np
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.transforms import Bbox

_WIDTH = 0.8  # of a bar, where bars are 1 apart


class BarSeries(PathPatch):
    """Vertical bars at x = 0, 1, 2 and so on."""

    def __init__(self, bottoms: np.ndarray, heights: np.ndarray, **look: Any) -> None:
        x = np.arange(len(heights))[:, None] + _WIDTH * np.array([-0.5, 0.5, 0.5, -0.5])
        y = bottoms[:, None] + heights[:, None] * np.array([0, 0, 1, 1])
        self.corners = np.stack([x, y], axis=2)[np.isfinite(y).all(axis=1)]
        super().__init__(Path.make_compound_path_from_polys(self.corners), snap=True, **look)
        self.sticky_edges.y.extend(self.corners[:, 0, 1])

    def add_to(self, axes: Any) -> "BarSeries":
        """Add the bars to ``axes``, and extend its data limits to hold them."""
        axes.add_artist(self)
        axes.update_datalim(self.corners.reshape(-1, 2))
        return self

    def boxes(self) -> list[Bbox]:
        """The bounding box of each bar, in pixels."""
        return [Bbox(bar[::2]).transformed(self.get_transform()) for bar in self.corners]
