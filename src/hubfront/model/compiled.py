"""From a linopy model and its ledger to the arrays that solve jobs load."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from hubfront.model.ledger import Entry
from hubfront.model.readout import Readout
from hubfront.solve.linear import Columns
from hubfront.solve.problem import Affine, Problem, typical
from hubfront.solve.simplify import simplify
from hubfront.study.schema import Study


@dataclass(frozen=True)
class Built:
    network: Any
    problem: Problem
    readout: Readout


def compile_problem(
    study: Study,
    columns: Columns,
    entries: Sequence[Entry],
    amounts: Affine,
    time_dims: Sequence[str],
    switching: Mapping[str, int],
) -> tuple[Problem, Affine]:
    """The problem with the study's objectives and caps, and the map back to linopy's columns."""
    accounts = np.array([entry.account for entry in entries], dtype=str)

    def account(name: str) -> Affine:
        return Affine(amounts.matrix[accounts == name], amounts.offset[accounts == name])

    problem = columns.problem(
        {name: account(name) for name in study.objectives}, time_dims, switching
    )
    for name, cap in study.caps.items():
        terms = account(name).matrix.sum(axis=0)
        scale = typical(terms)
        room = np.array([cap - account(name).offset.sum()]) / scale
        problem = problem.with_rows(sparse.csr_array([terms / scale]), np.array([-np.inf]), room)
    return simplify(problem)
