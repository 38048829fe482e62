"""The arrays that solve jobs load, and how a ledger becomes their objectives and caps."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from hubfront.model.readout import Readout
from hubfront.solve.problem import Affine, Problem
from hubfront.solve.problem.presolve import without_trivial_rows
from hubfront.study.schema.study import Study

if TYPE_CHECKING:
    from hubfront.model.structure import Structure


@dataclass(frozen=True)
class Built:
    """A compiled study: its problem, and how to read its solutions."""

    network: Any
    """None if a structure was only priced."""
    problem: Problem
    readout: Readout
    decisions: float = math.inf
    """How many of the design's columns are chosen, and do not just follow from its operation."""
    structure: "Structure | None" = None
    """The problem without prices, for other variants. None if it cannot be reused."""

    def without_model(self) -> "Built":
        """The same without its linopy model, which is large and cannot be stored."""
        if self.network is not None:
            del self.network.model
        return self


def with_accounts(problem: Problem, readout: Readout, study: Study) -> Problem:
    """A presolved problem with the study's objectives and caps, from the readout's ledger."""
    goals = _totals(readout, study.objectives)
    problem = replace(
        problem,
        objectives=tuple(study.objectives),
        costs=goals.matrix.toarray(),
        offsets=goals.offset,
    )
    if not study.caps:
        return problem
    caps = np.array([*study.caps.values()], dtype=float)
    return without_trivial_rows(problem.with_limits(_totals(readout, study.caps), -np.inf, caps))


def _totals(readout: Readout, accounts: Iterable[str]) -> Affine:
    """From a solution to the total of each account."""
    member = [[entry.account == account for entry in readout.entries] for account in accounts]
    sums = Affine(sparse.csr_array(np.array(member, dtype=float)), np.zeros(len(member)))
    return sums.after(readout.amounts).after(readout.columns)
