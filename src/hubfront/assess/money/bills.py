"""Each market's bill, at today's prices and before tax."""

from collections.abc import Sequence

import pandas as pd

from hubfront.assess.audit.bills import lines
from hubfront.assess.audit.case import Case
from hubfront.assess.tables.rows import sums, table_of
from hubfront.model import running
from hubfront.model.ledger import Entry
from hubfront.model.readout import OperatedYear
from hubfront.study.schema.names import owner
from hubfront.study.schema.study import Study
from hubfront.study.schema.technologies import Market


def bills(years: Sequence[OperatedYear]) -> pd.DataFrame:
    """The table of bills by market, month and item, without the items that are 0 all year."""
    rows = []
    for year, study, design in years:
        case = Case(design, study)
        values = sums(
            ((owner(name), line.month, line.item), line.value)
            for name, market in case.each(Market)
            for line in lines(case, name, market)
        )
        amounts = sums((key[::2], abs(value)) for key, value in values.items())
        least = 1e-9 * max(amounts.values(), default=0)
        rows += [
            (*key, value, study.units.currency, year)
            for key, value in values.items()
            if amounts[key[::2]] > least
        ]
    return table_of(rows, ["technology", "month", "item", "value", "unit"], years)


def with_charges(ledger: pd.DataFrame, years: Sequence[OperatedYear], study: Study) -> pd.DataFrame:
    """The ledger with its charges replaced by those of the bills.

    This is for studies whose cost is no objective, in which nothing minimises the booked charges.
    """
    rows = []
    for year, stage, design in years:
        case, weight = Case(design, stage), 1.0
        if study.pathway and year:
            weight = study.pathway.weight("cost", year)
        for name, market in case.each(Market):
            if market.has_charges:
                value = sum(line.value for line in lines(case, name, market) if line.is_charge)
                value *= weight * running.factor(stage, Entry("cost", name, "charges"))
                rows.append(("cost", owner(name), "charges", value, year)[: len(ledger.columns)])
    kept = ledger[(ledger["account"] != "cost") | (ledger["item"] != "charges")]
    return pd.concat([kept, pd.DataFrame(rows, columns=ledger.columns)]) if rows else ledger
