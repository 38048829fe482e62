"""Forbidding two flows at once (Terlouw Eqs. 11-12 and 34-35).

one ≤ most of one · way            other ≤ most of other · (1 − way)          way ∈ {0, 1}
"""

import xarray as xr

from hubfront.model.builder import Builder
from hubfront.model.ledger import Expression

Limited = tuple[Expression, xr.DataArray | float]


def exclude(builder: Builder, name: str, one: Limited, other: Limited) -> None:
    """Each flow comes with the most that it can be."""
    way = builder.new(f"{name} way", builder.snapshots, upper=1, whole=True)
    builder.switching[f"{name} way"] = 2
    builder.require(f"{name} one way", one[0] - way * one[1] <= 0)
    builder.require(f"{name} other way", other[0] - (1 - way) * other[1] <= 0)
