"""Check what links the stages of a pathway: vintages, closures, size limits, caps and budgets."""

from collections.abc import Sequence

import pandas as pd

from hubfront.assess.audit import sharing
from hubfront.assess.audit.case import Case, Rules, Violations
from hubfront.assess.audit.closures import closure_violations, size_share, upkeep_violations
from hubfront.assess.audit.noise import RELATIVE
from hubfront.model.readout import OperatedYear
from hubfront.study.pathways.vintages import asset_of
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Source


def violations(
    study: Study, stages: Sequence[OperatedYear], vintages: pd.DataFrame, ledger: pd.DataFrame
) -> Violations:
    """The violations across a pathway's stages, from one point's published tables."""
    assert study.pathway is not None
    for account, budget in study.pathway.budgets.items():
        booked = ledger.loc[ledger["account"] == account, "value"]
        rules = Rules(f"The total of {account}", "", 10 * RELATIVE * booked.abs().sum())
        yield from rules.at_most("its budget", booked.sum(), budget)
    noise = size_noise(stages)
    when_built = {year: study.in_year(year) for year in vintages["build_year"].unique()}
    for year, stage, now in zip(study.pathway.years, stages, study.stages, strict=True):
        yield from sharing.violations(Case(stage.design, stage.study), now, year)
        sizes = {}
        for name, asset in now.assets.items():
            units = [s for u, s in stage.design.sizes.items() if asset_of(u) == name]
            standing = vintages[(vintages["technology"] == name) & (vintages["year"] == year)]
            rules = Rules(f"{name} in {year}", now.size_unit(name), noise[name])
            sizes[name] = sum(units)
            ages = study.assets[name].lifetime or study.assets[name].degradation
            if ages or (vintages["technology"] == name).any():
                sizes[name] = standing["size"].sum()
                pooled = isinstance(asset, Source) and not (
                    asset.commitment or asset.full_load_hours or name in now.metered_up_to_a_size
                )
                usable = standing["size"] @ standing["performance"] if pooled else sizes[name]
                yield from rules.equal("the link of its size to its vintages", sum(units), usable)
                yield from _ageing(when_built, name, year, vintages, rules)
            yield from rules.at_most("its maximum size", sizes[name], asset.size.largest)
        rows = vintages[vintages["year"] == year]
        yield from closure_violations(study, now, year, rows, when_built, noise)
        booked = ledger[ledger["year"] == year]
        yield from upkeep_violations(study, stage.study, year, rows, when_built, booked, noise)
        for name, limit in now.limits.items():
            total = sum(weight * sizes[size] for size, weight in (limit.sizes or {}).items())
            tolerance = sum(
                abs(weight) * noise[size] for size, weight in (limit.sizes or {}).items()
            )
            rules = Rules(f"Limit {name} in {year}", "", tolerance)
            if limit.sizes and limit.min is not None:
                yield from rules.at_most("its minimum", limit.min, total)
            if limit.sizes and limit.max is not None:
                yield from rules.at_most("its maximum", total, limit.max)
        for account, cap in now.caps.items():
            booked = ledger.loc[(ledger["account"] == account) & (ledger["year"] == year), "value"]
            booked = booked / study.pathway.weight(account, year)
            rules = Rules(f"{account} in {year}", "", 10 * RELATIVE * booked.abs().sum())
            yield from rules.at_most("its cap", booked.sum(), cap)


def size_noise(stages: Sequence[OperatedYear]) -> dict[str, float]:
    """For each size of the study, its largest tolerance in any stage."""
    noise: dict[str, float] = {}
    for stage in stages:
        case = Case(stage.design, stage.study)
        for unit in case.assets:
            noise[asset_of(unit)] = max(noise.get(asset_of(unit), 0), case.size_noise(unit))
    return noise


def _ageing(
    when_built: dict[int, Study], name: str, year: int, vintages: pd.DataFrame, rules: Rules
) -> Violations:
    """Check that each vintage shrinks by its degradation and closures, and ends with its life."""
    for (built, _), rows in vintages[vintages["technology"] == name].groupby(
        ["build_year", "existing"]
    ):
        asset, first = when_built[built].assets[name], rows.iloc[0]
        now, closed = rows.loc[rows["year"] == year, ["size", "closed"]].sum()
        exists = built <= year and (not asset.lifetime or year < built + asset.lifetime)
        earlier = rows[rows["year"] < year]
        last = earlier.iloc[-1] if len(earlier) else first
        left = size_share(asset, year - last["year"])
        yield from rules.equal(
            f"the ageing of its {built} unit", now + closed, exists * left * last["size"]
        )
