"""The sizes that can be built: whole units, and the pieces of a cost curve.

    size = existing + added             added = step · units
    added = Σ part                      low · chosen ≤ part ≤ high · chosen,   Σ chosen ≤ 1

The sums run over the linear pieces of the cost curve (Gabrielli Eqs. 24-26).
"""

from typing import Any

import numpy as np

from hubfront.model.builder import Builder
from hubfront.model.investment import pieces_of
from hubfront.model.ledger import Expression


def size_attributes(builder: Builder, name: str, attribute: str = "p_nom") -> dict[str, Any]:
    """The PyPSA attributes of an extendable size, for `Builder.add`."""
    spec = builder.study.assets[name]
    return {
        attribute: spec.size.existing,
        f"{attribute}_extendable": True,
        f"{attribute}_min": spec.size.existing,
        f"{attribute}_max": builder.study.largest(name),
        "asset": name,
    }


def add_size(builder: Builder, name: str) -> Expression:
    """Add a size that belongs to no single PyPSA component, such as a two-way connection."""
    existing = builder.study.assets[name].size.existing
    return register_size(
        builder, name, builder.new(f"{name} size", None, existing, builder.study.largest(name))
    )


def register_size(builder: Builder, name: str, size: Expression) -> Expression:
    """Record a size variable, add its constraints and post it to the ledger. Returns ``size``."""
    spec = builder.study.assets[name]
    builder.sizes[name] = size
    if step := spec.size.step:
        units = builder.new(f"{name} units", integer=True)
        builder.require(f"{name} whole units", size - step * units == spec.size.existing)
    pieces = _piecewise(builder, name, size - spec.size.existing) if spec.is_all_or_nothing else []
    builder.ledger.post_size(name, size, *pieces)
    return size


def _piecewise(builder: Builder, name: str, added: Expression) -> list[Expression]:
    """The variables of a cost curve: whether each piece is chosen, and its part of ``added``."""
    if not (pieces := pieces_of(builder.study, name)):
        builder.require(f"{name} has no room", added == 0)
        return []
    low, high = (builder.along("piece", ends) for ends in np.array(pieces).T[:2])
    index = builder.index("piece", len(pieces))
    chosen = builder.new(f"{name} piece", index, upper=1, integer=True)
    part = builder.new(f"{name} part", index)
    builder.require(f"{name} one piece", chosen.sum() <= 1)
    builder.require(f"{name} parts", added - part.sum() == 0)
    builder.require(f"{name} piece start", part - chosen * low >= 0)
    builder.require(f"{name} piece end", part - chosen * high <= 0)
    return [chosen, part]
