"""A reference design as a study of its own, in which every size is fixed."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from hubfront.errors import InputError, Key
from hubfront.study.derived.reshaping import unconditional
from hubfront.study.pathways.wear import altered
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Line, Market, Switchable

# In a list of rules by key, this key stands for all caps, survival times and reserves together.
CONDITIONS: Key = ()
# The relative error of a size that was copied from sizes.csv.
ROUNDING = 1e-8


def reference_sizes(study: Study, label: str) -> dict[str, float]:
    """A reference's sizes: those that it states, and the existing size of each other asset.

    Assets with no real size are left out, such as a pipe that costs nothing and has no limit,
    or a connection whose size is only a limit on its power.
    """
    stated = study.references[label]
    limited = {name for limit in study.limits.values() for name in limit.sizes or ()}
    return {
        name: stated.get(name, asset.size.existing)
        for name, asset in study.assets.items()
        if name in stated or name in limited or (asset.is_sized and not _is_rating(name, asset))
    }


def _is_rating(name: str, asset: Asset) -> bool:
    """Whether a size only limits the power of a market, a line or a store, and is no plant."""
    is_connection = isinstance(asset, Market | Line) or name.endswith(".power")
    return is_connection and has_only_a_maximum(asset)


def has_only_a_maximum(asset: Asset) -> bool:
    """Whether a size is free from 0 to its maximum, with no investment or build impact."""
    size = asset.size
    is_open = size.can_grow and not (size.existing or size.min or size.step)
    return is_open and not (asset.cost.has_investment or asset.impacts.build)


def free_but_absent(study: Study, label: str) -> list[str]:
    """The sizes that a reference lacks although they cost nothing, which may be an oversight."""
    return [
        name
        for name, size in reference_sizes(study, label).items()
        if not (size or name in study.references[label] or study.assets[name].cost.has_investment)
        and study.assets[name].size.can_grow
    ]


def waivable_rules(study: Study) -> list[Key]:
    """The rules of operation that a reference is excused from if it cannot meet them.

    Upper limits come first: they may be physical, so keeping them has priority.
    """
    ranges: dict[Key, Any] = {("limits", n): rule for n, rule in study.limits.items() if rule.flows}
    for name, tech in study.technologies.items():
        if hours := getattr(tech, "full_load_hours", None):
            ranges["technologies", name, "full_load_hours"] = hours
    rules = [
        (*key, end)
        for end in ("max", "min")
        for key, rule in ranges.items()
        if getattr(rule, end) is not None
    ]
    return rules + [CONDITIONS] * (unconditional(study) != study)


def with_sizes(study: Study, sizes: Mapping[str, float], waived: Collection[Key] = ()) -> Study:
    """The study with these sizes fixed, without limits on sizes and the ``waived`` rules."""
    source = unconditional(study) if CONDITIONS in waived else study
    data = source.model_dump(mode="json")
    data["limits"] = {name: limit for name, limit in data["limits"].items() if limit["flows"]}
    for key in filter(None, waived):
        _remove_end(data, key)
    for name, size in sizes.items():
        technology, _, part = name.partition(".")
        block = data["technologies"][technology]
        asset = _asset_allowing(study, name, size)
        (block[part] if part else block).update(
            asset.model_dump(mode="json", include={"size", "cost"})
        )
        if asset.size.can_grow:
            _fix_size(data["limits"], name, size)
    return study.derived(data)


def _remove_end(data: dict[str, Any], key: Key) -> None:
    """Remove the min or max of a range, and the range itself if nothing is left of it."""
    *path, name, end = key
    parent: Any = data
    for part in path:
        parent = parent[part]
    parent[name][end] = None
    if parent[name]["min"] is None and parent[name]["max"] is None:
        del parent[name]


def _fix_size(limits: dict[str, Any], name: str, size: float) -> None:
    """Fix a size by two lower limits, on ±size. An upper limit would move cost.scaling's pieces."""
    for sign in (1, -1):
        label = f"size {len(limits)}"
        while label in limits:
            label += "_"
        limits[label] = {"sizes": {name: sign}, "min": sign * size}


def _asset_allowing(study: Study, name: str, size: float) -> Asset:
    """The asset with its range changed to allow ``size``. If it did already, its costs stay."""
    asset = study.assets[name]
    allowed, cost, added = asset.size, asset.cost, size - asset.size.existing
    is_added = added > ROUNDING * size
    step, units = allowed.step, (added if is_added else size) / (allowed.step or math.inf)
    if not math.isclose(units, round(units), rel_tol=ROUNDING):
        if isinstance(asset, Switchable) and asset.switches:
            message = f"{name} is switched in whole units of {step:g}, and cannot be {size:g}."
            raise InputError(message)
        step = None
    changes = {"step": step, "unit": study.size_unit(name)}
    if not is_added:
        return altered(asset, size=altered(allowed, existing=size, max=size, **changes))
    if cost.has_investment and asset.lifetime is None:
        raise InputError(f"{name} has no lifetime to spread its added size over. Give it one.")
    if cost.curve and added > cost.curve[-1].up_to:
        cost = altered(cost, curve=[*cost.curve[:-1], altered(cost.curve[-1], up_to=added)])
    largest = max(study.largest(name), size)
    changes |= {"max": largest if largest < math.inf else None, "min": min(allowed.min, added)}
    return altered(asset, cost=cost, size=altered(allowed, fixed=False, **changes))
