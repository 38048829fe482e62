"""A copy of a user's network in which the sizes are given."""

import math
from collections import Counter
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

from hubfront.model.network import open_network, save_network

_SIZES = {
    **dict.fromkeys(("Generator", "Link", "Process", "StorageUnit"), "p_nom"),
    **dict.fromkeys(("Line", "Transformer"), "s_nom"),
    "Store": "e_nom",
}


def save_with_sizes(source: Path, stated: Mapping[str, float], target: Path) -> None:
    """Copy a network, with each extendable size fixed at its ``stated`` value or else its minimum.

    A size that is not stated, costs nothing and has no maximum stays free.
    """
    network = open_network(source)
    statics = {kind: network.c[kind].static for kind in _SIZES}
    uses = Counter(name for static in statics.values() for name in static.index.unique("name"))
    for kind, static in statics.items():
        size, names = _SIZES[kind], static.index.get_level_values("name")
        # As in sizes.csv, a name that two kinds share is prefixed with its kind.
        labels = pd.Series([f"{kind} {n}" if uses[n] > 1 else n for n in names], static.index)
        costs = static.filter(["capital_cost", "overnight_cost", "fom_cost"]).fillna(0)
        is_sized = (costs != 0).any(axis=1) | (static[f"{size}_max"] < math.inf)
        is_held = static[f"{size}_extendable"] & (is_sized | labels.isin(stated))
        values = labels.map(dict(stated)).astype(float).fillna(static[f"{size}_min"])
        for end in ("min", "max"):
            static[f"{size}_{end}"] = static[f"{size}_{end}"].mask(is_held, values)
    save_network(network, target)
