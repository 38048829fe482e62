"""Sizes in one year of a pathway, once existing plant has retired or has been closed."""

import math
from collections.abc import Mapping
from typing import Any

from hubfront.study.schema.pathway import Pathway, value_in
from hubfront.study.schema.sizing import Asset, Size, in_whole_steps


def size_in(year: int, name: str, asset: Asset, pathway: Pathway) -> dict[str, float]:
    """The keys of an asset's size that differ in ``year`` by retirement or by a falling max."""
    size, changes = asset.size, {}
    path = pathway.paths.get(f"technologies.{name}.size.max")
    is_scripted = f"technologies.{name}.size.existing" in pathway.paths
    if path and min(path.values()) >= 0 and not is_scripted:
        years = [year, *(stage for stage in pathway.years if stage < year)]
        lowest = min(value_in(path, stage) for stage in years)
        if lowest < size.largest:
            existing = min(size.existing, in_whole_steps(lowest, size.existing_step))
            changes = {"existing": existing, "max": value_in(path, year)}
    if year >= (asset.build_year or pathway.start) + (asset.lifetime or math.inf):
        changes |= {"existing": 0, "max": 0} if size.fixed else {"existing": 0}
    return changes


def as_written(size: dict[str, Any], changes: dict[str, float]) -> dict[str, Any]:
    """A changed size as a user could have written it, so that it passes validation.

    A max that has fallen may leave too little room to add anything, which is no error here.
    """
    size = size | changes
    room = changes.get("max", math.inf) - size["existing"]
    is_full = "max" in changes and (size["fixed"] or room < max(size["min"], size["step"] or 0))
    return size | {"max": size["existing"]} if is_full else size


def resized(technologies: Mapping[str, Any], sizes: Mapping[str, Mapping[str, Any]]) -> Any:
    """The technologies with some keys of their sizes changed, by the name of each size."""

    def changed(name: str, asset: Any) -> Any:
        parts: dict[str, Asset | Size] = {}
        if sizes.get(name):
            parts["size"] = asset.size.model_copy(update=sizes[name])
        if sizes.get(power := f"{name}.power"):
            parts["power"] = changed(power, asset.power)
        return asset.model_copy(update=parts) if parts else asset

    return {name: changed(name, tech) for name, tech in technologies.items()}
