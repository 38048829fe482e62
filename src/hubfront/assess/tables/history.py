"""How the search for each point closed in on it."""

from collections.abc import Sequence

import pandas as pd

from hubfront.front.points import Point


def bounds_over_time(points: Sequence[Point]) -> pd.DataFrame | None:
    rows = []
    for number, point in enumerate(points):
        # A search gives small weights to the later objectives, which a bound must be rid of.
        shift = point.solution.bound - point.bound if point.bound > -float("inf") else 0
        rows += [(number, *mark[:3], mark.value - shift) for mark in point.solution.history]
    table = pd.DataFrame(rows, columns=["point", "seconds", "kind", "source", "value"])
    return table.round({"seconds": 2}) if rows else None
