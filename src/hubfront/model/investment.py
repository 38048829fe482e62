"""Investment as a function of size, and what it costs and emits per year. No variables.

    investment = invest · added,   or Σ fixed · chosen + slope · part      (Gabrielli Eqs. 24-26)
    construction = build · added ÷ lifetime                                (Terlouw Eq. 8)
    salvage = Σ over purchases of (its cost after tax and subsidies) · years left ÷ lifetime

The first sum runs over the linear pieces of the cost curve.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubfront.model.ledger import Entry, SizePosting, Term
from hubfront.study.derived.replacements import replacement_years
from hubfront.study.schema.economics import Economics, annuity
from hubfront.study.schema.sizing import Asset, Cost
from hubfront.study.schema.study import Study


class LinearPiece(NamedTuple):
    """A linear piece: investment = fixed + slope · added, for an added size from low to high."""

    low: float
    high: float
    slope: float
    fixed: float


class Payment(NamedTuple):
    """An after-tax payment, as a share of an amount such as the investment. Income is negative."""

    item: str
    year: float
    share: float


def terms(study: Study, posting: SizePosting) -> Iterator[Term]:
    """The ledger's terms for a size. Each amount is a vector of weights on the posting's rows."""
    name, rows = posting
    spec, (technology, _, part) = study.assets[name], name.partition(".")
    cost, life = spec.cost, spec.lifetime or 1
    one, size = np.eye(2, len(rows))
    added = size - spec.size.existing * one
    investment = cost.invest * added
    if spec.is_all_or_nothing:
        pieces = pieces_of(study, name)
        investment = np.array([0.0, 0.0, *(p.fixed for p in pieces), *(p.slope for p in pieces)])

    if cost.has_investment:
        existing = investment_for(cost, spec.size.existing) * one
        for amount, due in (
            (investment, payments(study.economics, spec) if spec.lifetime else ()),
            (cost.rebate * added, rebate_payments(study.economics, spec)),
            (existing, existing_payments(study.economics, spec)),
        ):
            for item, share in annuitised(study.economics, spec, due).items():
                if share and (amount.any() or amount is investment):
                    yield Term(Entry("cost", technology, item), rows, amount, share)
        if cost.fixed_om:
            upkeep = Entry("cost", technology, "fixed_om")
            yield Term(upkeep, rows, investment + existing, cost.fixed_om)
        yield Term(Entry(study.outlay, technology, part or "size"), rows, investment)
    for category, factor in spec.impacts.build.items():
        yield Term(Entry(category, technology, "construction"), rows, added, factor / life)
    for category, factor in spec.impacts.replacement.items():
        renewals = math.ceil(life / (spec.impacts.replacement_years or life) - 1e-9) - 1
        yield Term(
            Entry(category, technology, "replacement"), rows, added, factor * renewals / life
        )


def pieces_of(study: Study, name: str) -> list[LinearPiece]:
    """The linear pieces of a size's cost curve. Their ends do not depend on prices."""
    spec = study.assets[name]
    return linear_pieces(spec.cost, spec.size.min, study.largest(name) - spec.size.existing)


def payments(economics: Economics, asset: Asset) -> Iterator[Payment]:
    """The payments for an investment of 1, over the project or else over one lifetime."""
    cost = asset.cost
    first = [Payment("investment", 0, 1), Payment("tax_credit", 1, -cost.tax_credit)]
    if rules := cost.depreciation:
        saved = -economics.tax_rate * (1 - rules.less_credit * cost.tax_credit)
        first.append(Payment("depreciation", 1, saved * rules.bonus))
        for year, share in enumerate(rules.schedule, start=1):
            first.append(Payment("depreciation", year, saved * (1 - rules.bonus) * share))
    yield first[0]
    yield from _replacements(economics, asset)
    yield from first[1:]
    yield from _first_salvage(economics, asset, sum(payment.share for payment in first))


def rebate_payments(economics: Economics, asset: Asset) -> Iterator[Payment]:
    """The payments for a rebate of 1, which lowers the salvage as it lowers the cost."""
    yield Payment("rebate", 0, -1)
    yield from _first_salvage(economics, asset, -1)


def existing_payments(economics: Economics, asset: Asset) -> Iterator[Payment]:
    """The payments for existing plant that would cost 1 to build."""
    if asset.cost.replace_existing:
        yield from _replacements(economics, asset)


def _replacements(economics: Economics, asset: Asset) -> Iterator[Payment]:
    """The replacements for an investment of 1, and the salvage of the last one."""
    share = (1 - economics.tax_rate) * asset.cost.replacement
    if years := replacement_years(economics, asset):
        yield from (Payment("replacement", year, share) for year in years)
        yield from _salvage(economics, asset, max(years), share)


def _first_salvage(economics: Economics, asset: Asset, paid: float) -> Iterator[Payment]:
    """The salvage of the first purchase, without the part that a replacement has renewed."""
    renewed = min(asset.cost.replacement, 1) if replacement_years(economics, asset) else 0
    return _salvage(economics, asset, 0, (1 - renewed) * paid)


def _salvage(economics: Economics, asset: Asset, bought: float, paid: float) -> Iterator[Payment]:
    """The credit for the life left at the project's end, of a purchase in the year ``bought``."""
    end, life = economics.project_years, asset.lifetime
    if economics.salvage and end and life and bought + life > end + 1e-9:
        yield Payment("salvage", end, -paid * (bought + life - end) / life)


def annuitised(economics: Economics, asset: Asset, due: Iterable[Payment]) -> dict[str, float]:
    """By item of the ledger, the annuity with the same present value as the payments ``due``."""
    shares = defaultdict[str, float](float)
    rate = economics.discount_rate if asset.cost.discount_rate is None else asset.cost.discount_rate
    if years := economics.project_years or asset.lifetime:
        for item, year, share in due:
            shares[item] += annuity(rate, years) * share * (1 + rate) ** -year
    return shares


def yearly_shares(economics: Economics, asset: Asset) -> dict[str, float]:
    """By item of the ledger, the share of an investment that is paid per year."""
    return annuitised(economics, asset, payments(economics, asset) if asset.lifetime else ())


def investment_for(cost: Cost, size: float) -> float:
    """The investment in one unit of this size, by the exact curve and not its linear pieces."""
    if size == 0:
        return 0
    if cost.curve:
        piece = next((piece for piece in cost.curve if size <= piece.up_to), cost.curve[-1])
        return piece.fixed + piece.invest * size
    if scaling := cost.scaling:
        size = scaling.reference * (size / scaling.reference) ** scaling.exponent
    return cost.fixed + cost.invest * size


def linear_pieces(cost: Cost, least: float, most: float) -> list[LinearPiece]:
    """The linear pieces of a cost curve, for an added size from ``least`` to ``most``."""
    if least > most:
        return []
    if cost.curve:
        starts = [0, *(piece.up_to for piece in cost.curve)]
        pieces = [
            LinearPiece(max(start, least), min(piece.up_to, most), piece.invest, piece.fixed)
            for start, piece in zip(starts, cost.curve, strict=False)
        ]
        return [piece for piece in pieces if piece.low <= piece.high]
    if cost.scaling is None or most == 0:
        return [LinearPiece(least, most, cost.invest, cost.fixed)]
    if least == most:
        return [LinearPiece(least, most, 0, investment_for(cost, most))]
    # Breakpoints are evenly spaced in log size (Bornemann Eq. A.13), with most ÷ 100 in place of 0.
    sizes = np.geomspace(least or most / 100, most, cost.scaling.pieces + 1)
    sizes[0] = least
    corners = [(size, max(investment_for(cost, size), cost.fixed)) for size in sizes]
    return [
        LinearPiece(a, b, (fb - fa) / (b - a), fa - a * (fb - fa) / (b - a))
        for (a, fa), (b, fb) in pairwise(corners)
    ]
