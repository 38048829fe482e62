"""Modified copies of a study: trimmed for solving, relaxed, or with slack for a diagnosis."""

from typing import Any

from hubfront.study.schema.settings import DEFAULT_YEAR
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Demand

UNSERVED, SURPLUS = "unserved", "surplus"


def for_solving(study: Study) -> Study:
    """The study without impact categories that are neither objective, cap nor budget.

    Editing those categories then needs no new solve.
    """
    steering = study.steering | {"investment"}  # a category of that name replaces the built-in one
    if study.extensions or study.network:  # an extension may post to any category
        return study

    def kept(factors: dict[str, Any]) -> dict[str, Any]:
        return {category: rate for category, rate in factors.items() if category in steering}

    def trimmed(name: str, asset: Any) -> Any:
        phases = {phase: kept(getattr(asset.impacts, phase)) for phase in ("build", "operation")}
        impacts = type(asset.impacts).model_construct(**phases)
        if replaced := kept(asset.impacts.replacement):
            years = {"replacement": replaced, "replacement_years": asset.impacts.replacement_years}
            impacts = impacts.model_copy(update=years)
        changes = {"impacts": impacts}
        if asset.impacts.build:  # keep the asset sized, even if only this impact made it so
            changes["size"] = asset.size.model_copy(update={"unit": study.size_unit(name)})
        for way, trade in getattr(asset, "trades", {}).items():
            trade_changes = {
                "impacts": kept(trade.impacts),
                "item": None,
                "impacts_complete": False,
            }
            changes[way] = trade.model_copy(update=trade_changes)
        if power := getattr(asset, "power", None):
            changes["power"] = trimmed(f"{name}.power", power)
        return asset.model_copy(update=changes)

    def steers(key: str) -> bool:
        return "impacts" not in key.split(".")[2:] or key.rpartition(".")[2] in steering

    changes: dict[str, Any] = {
        "technologies": {name: trimmed(name, tech) for name, tech in study.technologies.items()},
        "units": study.units.model_copy(update={"impacts": {}}),
        "economics": study.economics.model_copy(update={"baseline": None}),
    }
    if study.pathway:
        paths = {key: path for key, path in study.pathway.paths.items() if steers(key)}
        changes["pathway"] = study.pathway.model_copy(update={"paths": paths})
    return study.model_copy(update=changes)


def with_calendar(study: Study) -> Study:
    """The study with a default year, if it has bills or outages but no series and no year.

    Without series, one day would stand for the year, but bills and outages need the whole year.
    """
    billed = any(getattr(tech, "has_charges", False) for tech in study.technologies.values())
    if study.series or study.time.year or not (billed or study.outages):
        return study
    return study.model_copy(update={"time": study.time.model_copy(update={"year": DEFAULT_YEAR})})


def unconditional(study: Study) -> Study:
    """The study without the caps, survival times and reserves that a new design must meet."""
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
        pathway_changes = {"paths": paths, "budgets": {}, "foresight": "perfect"}
        changes["pathway"] = study.pathway.model_copy(update=pathway_changes)
    return study.model_copy(update=changes)


def with_slack(
    study: Study, surplus: bool = False
) -> tuple[Study, str, dict[str, tuple[str, str]]]:
    """The `unconditional` study in which demand may go unserved, with the slack minimised first.

    With ``surplus``, any carrier may also be dumped. Returns the study, the name of the slack
    objective, and for each added market its kind (UNSERVED or SURPLUS) and its carrier and node.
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
