"""When plant is replaced within `economics.project_years`, and checks of the keys for that."""

import math
from collections.abc import Iterator

from hubfront.errors import InputError, Key
from hubfront.study.schema.economics import Economics
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.study import Study


def replacement_years(economics: Economics, asset: Asset) -> list[float]:
    """The years of the project in which an asset is bought again."""
    project, life = economics.project_years, asset.lifetime
    if not project:
        return []
    if asset.cost.replace_in is not None:
        return asset.cost.replace_in
    return [life * n for n in range(1, math.ceil(project / life - 1e-9))] if life else []


def replacement_errors(study: Study) -> Iterator[InputError]:
    """Errors for each `cost.replace_existing` that cannot apply."""
    for name, asset in study.assets.items():
        if asset.cost.replace_existing and (reason := _why_not_replaced(study, asset)):
            yield InputError(reason, _key(name, "cost", "replace_existing"))


def _why_not_replaced(study: Study, asset: Asset) -> str | None:
    if study.pathway:
        return "has no meaning in a pathway, which decides on each replacement. Remove it."
    if not study.economics.project_years:
        return "needs economics.project_years."
    if not asset.cost.has_investment:
        return "needs an investment, which is what a replacement costs. Add cost.invest."
    if not asset.lifetime and asset.cost.replace_in is None:
        return "needs the years of the replacements. Add cost.replace_in, or a lifetime."
    return None


def replacement_warnings(study: Study) -> Iterator[InputError]:
    """Warnings of replacements that are due, but that nobody pays for."""
    for name, asset in study.assets.items():
        cost, years = asset.cost, replacement_years(study.economics, asset)
        if years and asset.size.existing and cost.has_investment:
            if cost.replace_existing is not None:
                continue
            existing = f"the existing {asset.size.existing:g} {study.size_unit(name)}"
            remedy = (
                "Set cost.replace_existing to true to pay for that too, or to false to keep it so."
            )
            if cost.replace_in:
                message = f"replaces only what is added, and not {existing}. {remedy}"
                yield InputError(message, _key(name, "cost", "replace_in"))
            else:
                message = f"ends within the project, but nothing replaces {existing}. {remedy}"
                yield InputError(message, _key(name, "lifetime"))


def _key(asset: str, *inner: str) -> Key:
    return ("technologies", *asset.split("."), *inner)
