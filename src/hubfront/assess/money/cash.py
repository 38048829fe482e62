"""A design's cash flows after tax. Their present value is minus its life-cycle cost."""

import math
from collections.abc import Iterator, Mapping

import pandas as pd

from hubfront.assess.tables.rows import rows_of, sums
from hubfront.model import running
from hubfront.model.investment import (
    annuitised,
    existing_payments,
    investment_for,
    payments,
    rebate_payments,
)
from hubfront.model.ledger import Entry
from hubfront.study.pathways.wear import altered
from hubfront.study.schema.economics import annuity, present_worths
from hubfront.study.schema.sizing import Asset
from hubfront.study.schema.study import Study

# The horizon in years, where the study gives none and has nothing to invest in.
_DEFAULT_YEARS = 20
# A year, an item and an amount received.
CashFlow = tuple[float, str, float]
# Amounts received, by year and item.
CashFlows = dict[tuple[int, str], float]


def horizon(study: Study) -> float:
    """The years of the appraisal: `project_years`, or the longest life of what may be built."""
    built = [a for a in study.assets.values() if a.cost.has_investment and a.size.can_grow]
    longest = max((asset.lifetime or 0 for asset in built), default=_DEFAULT_YEARS)
    return study.economics.project_years or min(math.ceil(longest), 1000)


def cash_flows(ledger: pd.DataFrame, sizes: Mapping[str, float], study: Study) -> CashFlows:
    """The amounts received by year and item. Payments move to their year's end, with interest."""
    rate, flows = study.economics.discount_rate, list[CashFlow]()
    invested = {name: 0.0 for name, asset in study.assets.items() if asset.cost.replace_existing}
    for *key, value in rows_of(ledger, *Entry._fields, "value"):
        entry = Entry(*key)
        if entry.account == study.outlay:
            invested[entry.technology + ".power" * (entry.item == "power")] = value
        elif entry.account == "cost" and entry.item not in running.CAPITAL:
            rise = running.escalation(study, entry)
            flows += _yearly_flows(study, entry.item, -value / study.economics.level(rise), rise)
    for name, value in invested.items():
        flows += _capital_flows(study, study.assets[name], value, sizes[name])
    ends = [
        ((math.ceil(t - 1e-9), item), value * (1 + rate) ** (math.ceil(t - 1e-9) - t))
        for t, item, value in flows
    ]
    return dict(sorted(sums(ends).items()))


def _yearly_flows(study: Study, item: str, amount: float, rise: float = 0) -> Iterator[CashFlow]:
    """A flow in each year of the horizon, which escalates by the share ``rise`` a year."""
    rate = study.economics.discount_rate
    for year, worth in present_worths(rate, horizon(study)).items():
        yield year, item, amount * worth * ((1 + rate) * (1 + rise)) ** year


def _capital_flows(study: Study, asset: Asset, invested: float, size: float) -> list[CashFlow]:
    """The flows from building an asset: investment, incentives, replacements and financing."""
    economics, years, rate = study.economics, horizon(study), study.economics.discount_rate
    parts = [
        (invested, [*payments(economics, asset)]),
        (asset.cost.rebate * (size - asset.size.existing), [*rebate_payments(economics, asset)]),
        (investment_for(asset.cost, asset.size.existing), [*existing_payments(economics, asset)]),
    ]
    once = [(year, item, -share * amount) for amount, due in parts for item, year, share in due]

    def per_year(spec: Asset) -> float:
        return -sum(
            amount * sum(annuitised(economics, spec, due).values()) for amount, due in parts
        )

    # An annuity over a lifetime is the same as buying anew after each, and selling what is left.
    flows, life = list(once), asset.lifetime or years
    usual = per_year(altered(asset, cost=altered(asset.cost, discount_rate=None)))
    if not economics.project_years:
        for again in range(1, math.ceil(years / life - 1e-9)):
            flows += [
                (t + again * life, i.replace("investment", "replacement"), v) for t, i, v in once
            ]
        left = usual / annuity(rate, years) - sum(v * (1 + rate) ** -t for t, _, v in flows)
        flows.append((years, "salvage", left * (1 + rate) ** years))
    return [*flows, *_yearly_flows(study, "financing", per_year(asset) - usual)]
