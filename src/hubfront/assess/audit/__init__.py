"""Recheck a solved design against docs/model.md, from its plain numbers alone.

This package shares no code with the model on purpose: a slip in one should not recur in the other.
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

    The vintages of a pathway have no flows to tell their ``size_noise`` by, so they are given it.
    """
    case = Case(design, study, size_noise)
    if gaps := list(case.gaps()):
        return gaps
    parts = (sizes, flows, converters, commitment, storage, limits, net_metering, outages, ledger)
    return [fault for part in parts for fault in part.faults(case)]
