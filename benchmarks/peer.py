"""The peer: HiGHS on the model as PyPSA and linopy build it. Only the solver's time counts."""

import math
import multiprocessing
import os
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

from benchmarks.timing import CORES
from hubfront.workflow.runtime.workers import ONE_THREAD

# HiGHS's fastest setting on these models, at the gap that hubfront has by default.
HIPO = {"solver": "hipo", "run_crossover": "off", "ipm_optimality_tolerance": 1e-3}


@dataclass(frozen=True)
class Question:
    """The least first objective of a study's variant, under a cap on the second."""

    study: Path
    cap: float = math.inf
    options: dict[str, Any] = field(default_factory=HIPO.copy)
    variant: str = "base"


@dataclass(frozen=True)
class Answer:
    seconds: float
    status: str
    value: float
    """NaN without a design."""
    bound: float
    """Of an integer problem."""

    def __str__(self) -> str:
        design = "no design" if math.isnan(self.value) else f"{self.value:,.0f}"
        return f"{self.seconds:.1f} s, {self.status}, {design}"


def answers(questions: list[Question]) -> list[Answer]:
    """One on each core, as hubfront's jobs are."""
    threads = ONE_THREAD if len(questions) > 1 else {}
    context = multiprocessing.get_context("spawn")
    with patch.dict(os.environ, threads), ProcessPoolExecutor(CORES, context) as pool:
        return list(pool.map(_answer, questions))


def _answer(question: Question) -> Answer:
    from hubfront.model.build import build
    from hubfront.model.imported import import_network
    from hubfront.series.prepare import prepare
    from hubfront.study.loading.load import read
    from hubfront.time.methods import model_time

    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS greets before it can be told not to
    study = read(question.study).studies[question.variant]
    if study.network:
        built = import_network(study, study.network)
    else:
        built = build(study, model_time(prepare(study), study.used_series, study.time, {}))
    amounts, highs = built.readout.amounts, built.network.model.to_highspy()

    def account(wanted: str) -> tuple[np.ndarray, float]:
        rows = np.array([entry.account == wanted for entry in built.readout.entries])
        return amounts.matrix[rows].sum(axis=0), amounts.offset[rows].sum()

    costs, constant = account(study.objectives[0])
    columns = np.arange(len(costs))
    highs.changeColsCost(len(columns), columns, costs)
    highs.changeObjectiveOffset(constant)
    if question.cap < math.inf:
        row, given = account(study.objectives[1])
        highs.addRow(
            -np.inf, question.cap - given, (row != 0).sum(), columns[row != 0], row[row != 0]
        )
    for option, value in {"output_flag": False, "threads": 1, **question.options}.items():
        highs.setOptionValue(option, value)
    began = time.perf_counter()
    highs.run()
    seconds, info = time.perf_counter() - began, highs.getInfo()
    status = highs.modelStatusToString(highs.getModelStatus())
    has_design = status == "Optimal" or info.primal_solution_status == 2
    value = info.objective_function_value if has_design else math.nan
    return Answer(seconds, status, value, info.mip_dual_bound)
