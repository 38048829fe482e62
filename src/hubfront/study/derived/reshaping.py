"""Studies made from a study, to solve less than it says or to ask it something else."""

from typing import Any

from hubfront.study.schema.settings import DEFAULT_YEAR
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand

UNSERVED, SURPLUS = "unserved", "surplus"


def for_solving(study: Study) -> Study:
    """Without the impact categories that steer nothing, so that editing them needs no solve."""
    steering = study.steering | {"investment"}  # a category of that name displaces our account
    if study.extensions or study.network:  # an extension may post to any
        return study

    def kept(factors: dict[str, Any]) -> dict[str, Any]:
        return {category: rate for category, rate in factors.items() if category in steering}

    def lean(name: str, asset: Any) -> Any:
        phases = {phase: kept(getattr(asset.impacts, phase)) for phase in ("build", "operation")}
        impacts = type(asset.impacts).model_construct(**phases)
        if replaced := kept(asset.impacts.replacement):
            years = {"replacement": replaced, "replacement_years": asset.impacts.replacement_years}
            impacts = impacts.model_copy(update=years)
        changes = {"impacts": impacts}
        if asset.impacts.build:  # which alone may be what gives it a size
            changes["size"] = asset.size.model_copy(update={"unit": study.size_unit(name)})
        for way, trade in getattr(asset, "trades", {}).items():
            own = {"impacts": kept(trade.impacts), "item": None, "impacts_complete": False}
            changes[way] = trade.model_copy(update=own)
        if power := getattr(asset, "power", None):
            changes["power"] = lean(f"{name}.power", power)
        return asset.model_copy(update=changes)

    def steers(key: str) -> bool:
        return "impacts" not in key.split(".")[2:] or key.rpartition(".")[2] in steering

    changes: dict[str, Any] = {
        "technologies": {name: lean(name, tech) for name, tech in study.technologies.items()},
        "units": study.units.model_copy(update={"impacts": {}}),
        "economics": study.economics.model_copy(update={"baseline": None}),
    }
    if study.pathway:
        paths = {key: path for key, path in study.pathway.paths.items() if steers(key)}
        changes["pathway"] = study.pathway.model_copy(update={"paths": paths})
    return study.model_copy(update=changes)


def with_calendar(study: Study) -> Study:
    """Without any series one day stands for the year, but bills and outages need all of it."""
    billed = any(getattr(tech, "has_charges", False) for tech in study.technologies.values())
    if study.series or study.time.year or not (billed or study.outages):
        return study
    return study.model_copy(update={"time": study.time.model_copy(update={"year": DEFAULT_YEAR})})


def unconditional(study: Study) -> Study:
    """Without the caps, survival times and reserves that a new design must meet."""
    outages = {
        name: outage.model_copy(
            update={"survive_hours": 0, "hours": {} if outage.lost_load is None else outage.hours}
        )
        for name, outage in study.outages.items()
    }
    changes: dict[str, Any] = {"caps": {}, "reserves": {}, "outages": outages}
    if study.pathway:
        paths = {
            key: path
            for key, path in study.pathway.paths.items()
            if not key.startswith(("caps.", "reserves.")) and not key.endswith(".survive_hours")
        }
        own = {"paths": paths, "budgets": {}, "foresight": "perfect"}
        changes["pathway"] = study.pathway.model_copy(update=own)
    return study.model_copy(update=changes)


def with_slack(
    study: Study, surplus: bool = False
) -> tuple[Study, str, dict[str, tuple[str, str]]]:
    """A study whose demands may go unserved, and whose first objective is by how much.

    It is `unconditional`. With ``surplus``, any carrier may also be dumped. Also gives the name of
    that objective, and for each market that was added, its kind and its carrier.
    """
    data, added, stem = unconditional(study).model_dump(mode="json"), {}, "slack"
    while any(name.startswith(stem) for name in (*study.technologies, *study.accounts)):
        stem += "_"
    ends = {
        (UNSERVED if port.sign < 0 else SURPLUS, port.carrier, port.node): None
        for tech in study.technologies.values()
        for port in tech.ports.values()
        if (isinstance(tech, Demand) if port.sign < 0 else surplus)
    }
    for number, (kind, carrier, node) in enumerate(ends):
        trade = {"buy": {"imported": False}} if kind == UNSERVED else {"sell": {}}
        data["technologies"][f"{stem} {number}"] = {
            "kind": "market",
            "carrier": carrier,
            "node": node,
        } | trade
        added[f"{stem} {number}"] = kind, f"{carrier} at {node}" if node else carrier
    data["indicators"][stem] = {"flows": list(added)}
    data["objectives"] = [stem, *study.objectives][:5]
    for outage in data["outages"].values():
        outage["of"] += added
    return study.derived(data), stem, added
