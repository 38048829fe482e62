"""Check the early closures of a pathway, and the fixed O&M of the plant that still stands.

In each function, ``rows`` are the rows of vintages.csv for one stage.
"""

import math

import pandas as pd

from hubfront.assess.audit.case import Rules, Violations
from hubfront.assess.audit.investment import existing_worth
from hubfront.assess.tables.rows import rows_of
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Converter, Demand, Source


def size_share(asset: Asset, years: float) -> float:
    """The share of a size that is left after ``years`` of degradation."""
    fades = not isinstance(asset, Converter | Source | Demand)
    return (1 - asset.degradation * fades) ** years


def closure_violations(
    study: Study,
    now: Study,
    year: int,
    rows: pd.DataFrame,
    when_built: dict[int, Study],
    noise: dict[str, float],
) -> Violations:
    """Closures that no maximum size forces.

    Plant may close only if the older plant that remains fills a maximum, to within one unit.
    """
    older = rows[rows["existing"] | (rows["build_year"] < year)]
    ceilings = [({name: 1.0}, asset.size.largest) for name, asset in now.assets.items()]
    ceilings += [(x.sizes, x.max) for x in now.limits.values() if x.sizes and x.max is not None]
    standing = {
        name: 0 if asset.lifetime or asset.degradation else now.assets[name].size.existing
        for name, asset in study.assets.items()
    } | older.groupby("technology")["size"].sum().to_dict()
    unit = dict.fromkeys(standing, 0.0)
    for name, built, size, closed in rows_of(older, "technology", "build_year", "size", "closed"):
        unit[name] = max(unit[name], _unusable_room(when_built[built].assets[name], size + closed))
    for name, closed in older.groupby("technology")["closed"].sum().items():
        unused = [
            (most - sum(w * (standing[n] + noise[n]) for n, w in weights.items()))
            - max(w * unit[n] for n, w in weights.items())
            for weights, most in ceilings
            if weights.get(name, 0) > 0
        ]
        if closed > noise[name] and min(unused) > 0:
            amount = f"{closed:.6g} {now.size_unit(name)}"
            yield f"{name} in {year} closes {amount}, which is more than any maximum asks for."


def _unusable_room(asset: Asset, size: float) -> float:
    """The room below a maximum that a vintage may leave, since it cannot shrink to any size."""
    curves = getattr(asset, "part_load", [])
    least = max((curve.min_size for curve in curves), default=0)
    if any(curve.has_offsets for curve in curves):
        least = max(least, asset.size.min) or size
    if asset.cost.scaling:
        least = max(least, asset.size.min)
    return least + (asset.size.step or 0)


def upkeep_violations(
    study: Study,
    stage: Study,
    year: int,
    rows: pd.DataFrame,
    when_built: dict[int, Study],
    ledger: pd.DataFrame,
    noise: dict[str, float],
) -> Violations:
    """Fixed O&M in the stage's ``ledger`` that differs from that of the standing vintages."""
    assert study.pathway is not None
    economics = stage.economics
    factor = (1 - economics.tax_rate) * economics.level(economics.om_escalation)
    factor *= study.pathway.weight("cost", year)
    booked = ledger[(ledger["account"] == "cost") & (ledger["item"] == "fixed_om")]
    for technology, value in rows_of(booked, "technology", "value"):
        names = [name for name in (technology, f"{technology}.power") if name in study.assets]
        if not all(study.assets[name].lifetime for name in names):
            continue  # some O&M is then in the stage's ledger, which is audited separately
        low = high = 0.0
        for name, built, size in rows_of(rows, "technology", "build_year", "size"):
            if name in names:
                asset = when_built[built].assets[name]
                learned = math.exp(-asset.cost.learning * max(0, built - study.pathway.start))
                worths = _investments_near(
                    asset, size / size_share(asset, year - built), noise[name]
                )
                low += factor * asset.cost.fixed_om * learned * min(worths)
                high += factor * asset.cost.fixed_om * learned * max(worths)
        costs = [study.assets[name].cost for name in names]
        if any(cost.fixed or cost.curve or cost.scaling for cost in costs):
            high = math.inf  # a fixed part may be paid for a size of 0, within the gap
        tolerance = sum(c.fixed_om * c.invest * noise[n] for n, c in zip(names, costs, strict=True))
        rules = Rules(f"{technology} in {year}", study.units.currency, factor * tolerance)
        yield from rules.equal("the upkeep of what stands", value, min(max(value, low), high))


def _investments_near(asset: Asset, size: float, noise: float) -> list[float]:
    """The investments for ``size`` ± ``noise``; 0 for a power law, which is only approximated."""
    if asset.cost.scaling:
        return [0]
    sizes = (asset.size.model_copy(update={"existing": max(size + d, 0)}) for d in (-noise, noise))
    return [w for near in sizes for w in existing_worth(asset.model_copy(update={"size": near}))]
