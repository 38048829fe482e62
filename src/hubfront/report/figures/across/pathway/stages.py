"""An axis of stages, and panels of sizes that share their units."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from hubfront.report.figures.style import label_axis

STAGE_AXIS = "First year of the stage"


def stage_ticks(axes: Any, years: Sequence[int], room: int = 4) -> None:
    """Label the x axis with the stages' years, at a slant if there are more than ``room``."""
    every = math.ceil(len(years) / (2 * room))
    slant = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"} if len(years) > room else {}
    axes.set_xticks(range(0, len(years), every), map(str, years[::every]), **slant)
    axes.set_xlim(-0.6, len(years) - 0.4)
    axes.grid(axis="x", visible=False)


def label_alike(units: Mapping[Any, str]) -> None:
    """Label each panel's y axis with its unit. Equal units share the smallest panel's prefix."""
    for axes, unit in units.items():
        smallest = min(
            other.get_ylim()[1] for other, other_unit in units.items() if other_unit == unit
        )
        label_axis(axes.yaxis, "", unit, max(smallest, 3))
