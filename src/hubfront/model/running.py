"""From running costs at today's prices to their levelised value after tax.

    cost = (1 − tax_rate) · level(escalation) · the amount at today's prices

A market's bill rises by the market's escalation, and all else by that of O&M. What is lost in an
outage is no expense, so it saves no tax.
"""

from hubfront.model.ledger import Entry
from hubfront.study.schema.study import Study

# The ledger's items that follow from an investment, and are already annuities after tax.
CAPITAL = ("investment", "replacement", "rebate", "tax_credit", "depreciation", "salvage")
# The items on a market's bill.
_BILLED = ("purchases", "sales", "charges")
# The items that arise in outages.
_IN_OUTAGES = ("lost_load", "outage_running")


def escalation(study: Study, entry: Entry) -> float:
    """The yearly rate at which an entry's price rises."""
    if entry.item in _BILLED + _IN_OUTAGES:
        return getattr(study.technologies[entry.technology], "escalation", 0)
    return study.economics.om_escalation


def factor(study: Study, entry: Entry) -> float:
    """The factor for tax and escalation on an entry's amount: 1 unless it is a running cost."""
    if entry.account != "cost" or entry.item in CAPITAL:
        return 1
    tax = 0 if entry.item in _IN_OUTAGES else study.economics.tax_rate
    return (1 - tax) * study.economics.level(escalation(study, entry))
