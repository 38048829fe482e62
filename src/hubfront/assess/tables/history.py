"""How the incumbent and the bound of each point converged."""

from collections.abc import Sequence

import pandas as pd

from hubfront.front.points import Point


def bounds_over_time(points: Sequence[Point]) -> pd.DataFrame | None:
    """The table of each point's incumbents and bounds by solve time, or None without a history."""
    rows = []
    for number, point in enumerate(points):
        # Take out what the augmentation weights on the later objectives add to the values.
        shift = point.solution.bound - point.bound if point.bound > -float("inf") else 0
        rows += [(number, *mark[:3], mark.value - shift) for mark in point.solution.history]
    table = pd.DataFrame(rows, columns=["point", "seconds", "kind", "source", "value"])
    return table.round({"seconds": 2}) if rows else None
