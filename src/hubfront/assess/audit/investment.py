"""Recompute the investment in a size, and its annualised costs."""

import math

import numpy as np

from hubfront.assess.audit.case import Case
from hubfront.study.schema.economics import Economics
from hubfront.study.schema.sizing import Asset, Cost, Scaling


def investments(case: Case, name: str) -> tuple[list[float], float]:
    """The investments that the added size may need, and their tolerance.

    There are several where the size is near 0, or on a border between pieces of a cost curve.
    """
    asset = case.assets[name]
    cost, added = asset.cost, case.design.sizes[name] - asset.size.existing
    noise = case.size_noise(name)
    if not asset.size.can_grow:
        return [0], cost.invest * noise
    if not asset.is_all_or_nothing:
        return [cost.invest * added], cost.invest * noise

    if cost.curve:
        options, steepest = _on_curve(cost, added, noise), max(p.invest for p in cost.curve)
    elif cost.scaling:
        sizes = _knots(asset, cost.scaling, case.study.largest(name) - asset.size.existing)
        prices = np.array([_power_law(cost, cost.scaling, size) for size in sizes])
        options = [float(np.interp(added, sizes, prices))]
        steepest = max(np.diff(prices) / np.diff(sizes), default=cost.invest)
    else:
        options, steepest = [cost.fixed + cost.invest * added], cost.invest
    if added <= noise:
        # A near-zero size may count as built or as not built. Exactly 0 costs nothing.
        options = [0, *options] if added > 0 else [0]
    return options, steepest * noise


def existing_worth(asset: Asset) -> list[float]:
    """The investments that the existing size would need on the exact curve: two on a border."""
    cost, existing = asset.cost, asset.size.existing
    if not existing:
        return [0]
    if cost.curve:
        return _on_curve(cost, existing, 0)
    if cost.scaling:
        return [_power_law(cost, cost.scaling, existing)]
    return [cost.fixed + cost.invest * existing]


def yearly_shares(asset: Asset, economics: Economics) -> dict[str, float]:
    """By ledger item, the yearly cost as a share of the investment."""
    if asset.lifetime is None:
        return {}
    cost, tax, rate = asset.cost, economics.tax_rate, _rate(asset, economics)
    present = {"investment": 1, "tax_credit": -cost.tax_credit / (1 + rate)}
    net_cost = 1 - cost.tax_credit
    if rules := cost.depreciation:
        written_off = (1 - rules.bonus) * np.array(rules.schedule)
        written_off[0] += rules.bonus
        written_off *= 1 - rules.less_credit * cost.tax_credit
        when = np.arange(1.0, len(written_off) + 1)
        present["depreciation"] = -tax * float(written_off @ (1 + rate) ** -when)
        net_cost -= tax * float(written_off.sum())
    present |= _replacement_worth(asset, economics)
    present["salvage"] -= net_cost * _first_salvage(asset, economics)
    return _annualised(present, asset, economics)


def rebate_shares(asset: Asset, economics: Economics) -> dict[str, float]:
    """By ledger item, the yearly cost as a share of the rebate."""
    present = {"rebate": -1, "salvage": _first_salvage(asset, economics)}
    return _annualised(present, asset, economics)


def existing_shares(asset: Asset, economics: Economics) -> dict[str, float]:
    """By ledger item, the yearly cost as a share of the existing size's worth."""
    present = _replacement_worth(asset, economics) if asset.cost.replace_existing else {}
    return _annualised(present, asset, economics) | {"fixed_om": asset.cost.fixed_om}


def _rate(asset: Asset, economics: Economics) -> float:
    rate = asset.cost.discount_rate
    return economics.discount_rate if rate is None else rate


def _annualised(present: dict[str, float], asset: Asset, economics: Economics) -> dict[str, float]:
    rate, years = _rate(asset, economics), economics.project_years or asset.lifetime or 1
    annuity = rate / (1 - (1 + rate) ** -years) if rate else 1 / years
    return {item: annuity * value for item, value in present.items()}


def _replacement_years(asset: Asset, economics: Economics) -> np.ndarray:
    life, project = asset.lifetime, economics.project_years
    if asset.cost.replace_in is not None or not (life and project):
        return np.array(asset.cost.replace_in or [], dtype=float)
    # A life that ends with the project needs no replacement, whatever the rounding.
    return life * np.arange(1.0, math.ceil(project / life - 1e-9))


def _replacement_worth(asset: Asset, economics: Economics) -> dict[str, float]:
    """Per unit invested, the present worth of the replacements and of the last one's salvage."""
    years, each = (
        _replacement_years(asset, economics),
        (1 - economics.tax_rate) * asset.cost.replacement,
    )
    return {
        "replacement": each * float(np.sum((1 + _rate(asset, economics)) ** -years)),
        "salvage": -each * _salvage(asset, economics, years.max()) if len(years) else 0,
    }


def _first_salvage(asset: Asset, economics: Economics) -> float:
    """Per unit invested, the present worth of the salvage of what is never replaced."""
    kept = max(0, 1 - asset.cost.replacement) if len(_replacement_years(asset, economics)) else 1
    return kept * _salvage(asset, economics, 0)


def _salvage(asset: Asset, economics: Economics, bought: float) -> float:
    """The present worth of the salvage, per unit of money spent in the year ``bought``."""
    life, project = asset.lifetime, economics.project_years
    if not (economics.salvage and life and project):
        return 0
    unused = 1 - (project - bought) / life
    return unused * (1 + _rate(asset, economics)) ** -project if unused * life > 1e-9 else 0


def _on_curve(cost: Cost, size: float, tolerance: float) -> list[float]:
    """The investment on each piece that holds ``size``.

    The last piece has no end, since an existing size may lie beyond the curve.
    """
    borders = [piece.up_to for piece in cost.curve[:-1]]
    return [
        piece.fixed + piece.invest * size
        for piece, low, high in zip(
            cost.curve, [-np.inf, *borders], [*borders, np.inf], strict=True
        )
        if low - tolerance <= size <= high + tolerance
    ]


def _power_law(cost: Cost, law: Scaling, size: float) -> float:
    return cost.fixed + cost.invest * law.reference * (size / law.reference) ** law.exponent


def _knots(asset: Asset, law: Scaling, most: float) -> np.ndarray:
    """The sizes between which the power law is interpolated."""
    if most <= asset.size.min:
        return np.array([most])
    sizes = np.geomspace(asset.size.min or most / 100, most, law.pieces + 1)
    sizes[0] = asset.size.min
    return np.unique(sizes)
