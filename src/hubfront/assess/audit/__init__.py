"""Recheck a solved design against docs/model.md, from its plain numbers alone.

This package shares no code with the model on purpose: a bug in one should not recur in the other.
Each module checks one group of rules, and yields a sentence for each violation.
"""

from collections.abc import Mapping

from hubfront.assess.audit import (
    commitment,
    converters,
    flows,
    ledger,
    limits,
    net_metering,
    outages,
    sizes,
    storage,
)
from hubfront.assess.audit.case import Case
from hubfront.model.readout import Design
from hubfront.study.schema.study import Study

__all__ = ["audit"]


def audit(design: Design, study: Study, size_noise: Mapping[str, float] | None = None) -> list[str]:
    """One sentence for each rule that the design breaks.

    ``size_noise`` gives tolerances on sizes, which are otherwise derived from the flows. It is for
    the study of a pathway's investments, in which nothing flows.
    """
    case = Case(design, study, size_noise)
    if missing := list(case.missing_values()):
        return missing
    parts = (sizes, flows, converters, commitment, storage, limits, net_metering, outages, ledger)
    return [violation for part in parts for violation in part.violations(case)]
