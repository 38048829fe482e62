"""HiGHS on the model as PyPSA builds it, under one cap. Only the solver's time counts."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from hubfront.model.build import build
from hubfront.model.linear import Columns
from hubfront.series.prepare import prepare
from hubfront.study.load import load
from hubfront.time.methods import model_time

HIPO = {"solver": "hipo", "run_crossover": "off", "ipm_optimality_tolerance": 1e-3}


def sampled(study: Path, caps: list[float], options: dict[str, Any]) -> list[tuple[float, str]]:
    """Two at a time, as hubfront's points are."""
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        return list(pool.map(peer, [study] * len(caps), caps, [options] * len(caps)))


def peer(path: Path, cap: float, options: dict[str, Any]) -> tuple[float, str]:
    """The solver's seconds for one capped point, and what it reached."""
    study = load(path).base
    built = build(study, model_time(prepare(study), study.used_series, study.time, {}))
    model, readout = built.network.model, built.readout

    def account(wanted: str) -> tuple[np.ndarray, float]:
        rows = np.array([entry.account == wanted for entry in readout.entries])
        return readout.amounts.matrix[rows].sum(axis=0), readout.amounts.offset[rows].sum()

    (cost, constant), (ghg, emitted) = account("cost"), account("ghg")
    columns = np.arange(len(Columns(model)))
    highs = model.to_highspy()
    highs.changeColsCost(len(columns), columns, cost)
    highs.changeObjectiveOffset(constant)
    highs.addRow(-np.inf, cap - emitted, np.count_nonzero(ghg), columns[ghg != 0], ghg[ghg != 0])
    for option, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(option, value)
    start = time.perf_counter()
    highs.run()
    seconds, info = time.perf_counter() - start, highs.getInfo()
    outcome = highs.modelStatusToString(highs.getModelStatus())
    if outcome == "Optimal" or info.primal_solution_status == 2:
        outcome += f", cost {info.objective_function_value:,.0f}"
    else:
        outcome += ", no design"
    if "mip_rel_gap" in options:
        outcome += f", bound {info.mip_dual_bound:,.0f}"
    return seconds, outcome
