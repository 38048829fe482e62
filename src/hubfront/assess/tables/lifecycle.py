"""Impacts that were not optimised, assessed from the finished designs; and missing factors."""

from collections.abc import Callable, Iterator

import pandas as pd

from hubfront.assess.audit.case import Case
from hubfront.assess.audit.ledger import recompute
from hubfront.assess.money.bills import with_charges
from hubfront.assess.tables.point_results import PointResults
from hubfront.assess.tables.rows import rows_of
from hubfront.model.ledger import Entry
from hubfront.model.pathway_readout import AnyReadout, PathwayReadout
from hubfront.model.readout import Design
from hubfront.study.derived.reshaping import for_solving
from hubfront.study.pathways.fleet import Fleet
from hubfront.study.pathways.stages import Stage
from hubfront.study.schema.names import owner
from hubfront.study.schema.study import Study

# Gives the ledger of a point.
Ledger = Callable[[PointResults], pd.DataFrame]


def full_ledger(readout: AnyReadout, study: Study) -> Ledger:
    """A function that gives a point's ledger, with the impacts and charges its model left out."""
    ledger = _with_impacts(readout, study)
    if "cost" in study.objectives or not readout.time:
        return ledger
    return lambda point: with_charges(ledger(point), point.years, study)


def _with_impacts(readout: AnyReadout, study: Study) -> Ledger:
    unmodelled = {*study.categories} - {*for_solving(study).categories}
    if not unmodelled:
        return lambda point: point.ledger

    def entries(design: Design, full_study: Study) -> Iterator[tuple[str, str, str, float]]:
        for key, amount in recompute(Case(design, full_study)).items():
            if key[0] in unmodelled:
                yield *key, amount.options[0]

    if not isinstance(readout, PathwayReadout):
        return lambda point: _joined(point.ledger, list(entries(point.years[0].design, study)))
    fleet = Fleet(study)
    stages, investments = [Stage(fleet, y).study for y in fleet.pathway.years], fleet.investments()

    def ledger(point: PointResults) -> pd.DataFrame:
        built, rows = list(entries(point.invested.design, investments)), []
        for stage, (year, _, design) in zip(stages, point.years, strict=True):
            assert year is not None
            standing = [entry for entry in built if fleet.is_booked(entry[1], entry[2], year)]
            for category, unit, phase, value in [*standing, *entries(design, stage)]:
                total = value * fleet.pathway.weight(category, year)
                rows.append((category, owner(unit).partition(":")[0], phase, total, year))
        return _joined(point.ledger, rows)

    return ledger


def _joined(ledger: pd.DataFrame, rows: list) -> pd.DataFrame:
    """The ledger with ``rows`` added, and equal entries summed."""
    table = pd.concat([ledger, pd.DataFrame(rows, columns=ledger.columns)])
    keys = [*Entry._fields, *ledger.columns[4:]]
    return table.groupby(keys, sort=False, as_index=False)["value"].sum()[ledger.columns]


def missing_factors(study: Study, sizes: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame | None:
    """The table of impact factors that are missing for what some point builds, buys or runs."""
    largest = sizes.groupby("technology")["size"].max()
    used = set(rows_of(flows, "technology", "flow"))
    places: list[tuple[str, str, dict]] = []
    for name, asset in study.assets.items():
        grows = largest[name] > (0 if study.pathway else asset.size.existing) * (1 + 1e-6)
        if grows and not (asset.size.fixed or asset.impacts.complete):
            if asset.cost.has_investment or asset.impacts.build:
                places.append((name, "construction", asset.impacts.build))
            if asset.impacts.replacement:
                places.append((name, "replacement", asset.impacts.replacement))
    for name, tech in study.technologies.items():
        runs = any((name, port) in used for port in tech.main)
        if runs and tech.impacts.operation and not tech.impacts.complete:
            places.append((name, "operation", tech.impacts.operation))
        for way, trade in getattr(tech, "trades", {}).items():
            if (
                (name, way) in used
                and (way == "buy" or trade.impacts)
                and not trade.impacts_complete
            ):
                places.append((name, "operation", trade.impacts))
    rows = [
        (c, name, phase) for c in study.categories for name, phase, has in places if c not in has
    ]
    columns = ["category", "technology", "phase"]
    return pd.DataFrame(list(dict.fromkeys(rows)), columns=columns) if rows else None


def missing_notes(missing: pd.DataFrame | None, study: Study) -> Iterator[str]:
    """Notes on the objectives and totals that lack impact factors."""
    if missing is None:
        return
    for category in [c for c in study.objectives if c in set(missing["category"])]:
        names = ", ".join(missing.loc[missing["category"] == category, "technology"].unique())
        yield f"There is no factor of {category} for {names}, so the optimisation saw none there."
    if len(others := missing[~missing["category"].isin(study.objectives)]):
        names, categories = ", ".join(others["technology"].unique()), others["category"].unique()
        which = categories[0] if len(categories) == 1 else f"{len(categories)} impact categories"
        yield (
            f"The totals of {which} are incomplete: "
            f"factors are missing for {names} (missing_factors.csv)."
        )


def scores(totals: pd.DataFrame, missing: pd.DataFrame | None, study: Study) -> pd.DataFrame | None:
    """The table of normalised and weighted impacts. `weighted` sums to a point's single score."""
    if not study.lca.normalisation:
        return None
    table = totals[totals["account"].isin(list(study.lca.normalisation))]
    table = table.rename(columns={"account": "category"})[["point", "category", "value"]]
    table["normalised"] = table["value"] / table["category"].map(study.lca.normalisation)
    table["weighted"] = table["normalised"] * table["category"].map(study.lca.weights)
    table["complete"] = ~table["category"].isin(() if missing is None else missing["category"])
    return table if len(table) else None
