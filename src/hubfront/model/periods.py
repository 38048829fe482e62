"""The solved networks of a pathway's stages, as one network with PyPSA's investment periods."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from hubfront.model.network import new_network
from hubfront.study.schema.pathway import Pathway

_KINDS = ("Carrier", "Bus", "Load", "Generator", "Link", "Process", "Store")


def with_periods(stages: Sequence[Any], pathway: Pathway) -> Any:
    """One network with an investment period for each stage.

    A component's size is its largest in any stage, and `*_max_pu` holds its share in each stage.
    """
    by_year = dict(zip(pathway.years, stages, strict=True))
    weightings = pd.concat({year: n.snapshot_weightings for year, n in by_year.items()})
    network = new_network(stages[0].name, weightings.index.set_names(["period", "timestep"]))
    network.snapshot_weightings = weightings.set_axis(network.snapshots)
    network.investment_period_weightings["years"] = float(pathway.years_per_stage)
    network.investment_period_weightings["objective"] = [pathway.weight("cost", y) for y in by_year]
    for kind in _KINDS:
        present = {y: n.c[kind].static for y, n in by_year.items() if len(n.c[kind].static)}
        if present:
            _add(network, kind, by_year, pd.concat(present, names=["year"]), pathway)
    return network


def _add(
    network: Any, kind: str, stages: dict[int, Any], statics: pd.DataFrame, pathway: Pathway
) -> None:
    """Add all stages' components of one kind, with their time series joined."""
    groups = statics.groupby(level="name", sort=False)
    static, shares = groups.first(), pd.Series()
    letter = "e" if kind == "Store" else "p"
    if (size := f"{letter}_nom_opt") in static:
        years = statics.reset_index().groupby("name", sort=False)["year"]
        static["build_year"] = years.min()
        static["lifetime"] = years.max() - years.min() + float(pathway.years_per_stage)
        static[size] = static[f"{letter}_nom"] = groups[size].max()
        static[f"{letter}_nom_extendable"] = False
        shares = (statics[size] / groups[size].transform("max")).fillna(1)
    network.add(kind, static.index, **static)

    attributes = {
        a for n in stages.values() for a, frame in n.c[kind].dynamic.items() if frame.size
    }
    varying = next(iter(stages.values())).c[kind].dynamic.keys() & set(statics.columns)
    limits = {f"{letter}_max_pu", f"{letter}_min_pu"} if size in static else set()
    for attribute in sorted(attributes | varying | limits):
        frames = {}
        for year, stage in stages.items():
            dynamic = stage.c[kind].dynamic.get(attribute, pd.DataFrame(index=stage.snapshots))
            if attribute in stage.c[kind].static:
                dynamic = stage.get_switchable_as_dense(kind, attribute)
            frames[year] = (
                dynamic * shares[year] if attribute in limits and dynamic.size else dynamic
            )
        frame = pd.concat(frames).set_axis(network.snapshots)
        if attribute in static:  # only what differs from the static value needs a series
            frame = frame.fillna(static[attribute])
            same = np.isclose(frame, static.loc[frame.columns, attribute], equal_nan=True)
            frame = frame.loc[:, ~same.all(axis=0)]
        else:
            frame = frame.fillna(0)
        network.c[kind].dynamic[attribute] = frame
