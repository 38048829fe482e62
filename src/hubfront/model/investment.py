"""Investment as a function of size, and what it costs per year. Plain numbers, no variables."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubfront.study.schema import Economics
from hubfront.study.sizing import Asset, Cost


class Straight(NamedTuple):
    """Investment = fixed + slope · added, for an added size from low to high."""

    low: float
    high: float
    slope: float
    fixed: float


def annuity(rate: float, years: float) -> float:
    """The payment per year that repays 1 over ``years``."""
    return rate / (1 - (1 + rate) ** -years) if rate else 1 / years


def yearly_shares(economics: Economics, asset: Asset) -> tuple[float, float]:
    """The shares of an investment paid per year: for the first unit, and for its replacements."""
    rate, project, lifetime = economics.discount_rate, economics.project_years, asset.lifetime
    if asset.cost.discount_rate is not None:
        rate = asset.cost.discount_rate
    if lifetime is None:
        return 0, 0
    if project is None:
        return annuity(rate, lifetime), 0
    years = lifetime * np.arange(1, math.ceil(project / lifetime - 1e-9))
    replacements = asset.cost.replacement * float(((1 + rate) ** -years).sum())
    return annuity(rate, project), annuity(rate, project) * replacements


def investment_for(cost: Cost, size: float) -> float:
    """What one unit of this size costs, by the curve itself."""
    if size == 0:
        return 0
    if cost.curve:
        piece = next((piece for piece in cost.curve if size <= piece.up_to), cost.curve[-1])
        return piece.fixed + piece.invest * size
    if scaling := cost.scaling:
        size = scaling.reference * (size / scaling.reference) ** scaling.exponent
    return cost.fixed + cost.invest * size


def straights(cost: Cost, least: float, most: float) -> list[Straight]:
    """The pieces of the investment, for an added size from ``least`` to ``most``."""
    if least > most:
        return []
    if cost.curve:
        starts = [0, *(piece.up_to for piece in cost.curve)]
        pieces = [
            Straight(max(start, least), min(piece.up_to, most), piece.invest, piece.fixed)
            for start, piece in zip(starts, cost.curve, strict=False)
        ]
        return [piece for piece in pieces if piece.low <= piece.high]
    if cost.scaling is None or most == 0:
        return [Straight(least, most, cost.invest, cost.fixed)]
    if least == most:
        return [Straight(least, most, 0, investment_for(cost, most))]
    # Even on a logarithmic scale (Bornemann Eq. A.13), on which 0 is taken as a hundredth.
    sizes = np.geomspace(least or most / 100, most, cost.scaling.pieces + 1)
    sizes[0] = least
    corners = [(size, max(investment_for(cost, size), cost.fixed)) for size in sizes]
    return [
        Straight(a, b, (fb - fa) / (b - a), fa - a * (fb - fa) / (b - a))
        for (a, fa), (b, fb) in pairwise(corners)
    ]
