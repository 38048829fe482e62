"""From this year's running costs to what they stand for: all years, and after tax.

    cost = (1 − tax_rate) · level(escalation) · the amount at today's prices

A market's bill rises by its own escalation, and all else by that of O&M. What is lost in an outage
is no expense, so it saves no tax.
"""

from hubfront.model.ledger import Entry
from hubfront.study.schema.study import Study

CAPITAL = ("investment", "replacement", "rebate", "tax_credit", "depreciation", "salvage")
_BILLED, _IN_OUTAGES = ("purchases", "sales", "charges"), ("lost_load", "outage_running")


def escalation(study: Study, entry: Entry) -> float:
    if entry.item in _BILLED + _IN_OUTAGES:
        return getattr(study.technologies[entry.technology], "escalation", 0)
    return study.economics.om_escalation


def factor(study: Study, entry: Entry) -> float:
    if entry.account != "cost" or entry.item in CAPITAL:
        return 1
    tax = 0 if entry.item in _IN_OUTAGES else study.economics.tax_rate
    return (1 - tax) * study.economics.level(escalation(study, entry))
