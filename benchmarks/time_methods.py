"""Typical days against segments: what each design is worth on the full year.

    python -m benchmarks.time_methods

Each reduced model of the island minimises cost + 1 EUR/kg × ghg. Its own value is compared with
the certified optimum, and its design is operated on all hours.
"""

import time

import numpy as np

from benchmarks.timing import ROOT
from hubfront.model.build import build
from hubfront.series.prepare import prepare
from hubfront.solve.api import Optimiser, Options, Request, Solution
from hubfront.solve.heuristics.reduced_time import ReducedTimeDesign
from hubfront.solve.problem import Problem
from hubfront.solve.problem.relaxation import relax_schedule
from hubfront.solve.search import Search
from hubfront.study.loading.load import load
from hubfront.study.schema.settings import TimeSettings
from hubfront.time.methods import model_time

WEIGHTS, NO_CAPS = np.ones(2), np.full(2, np.inf)
METHODS = [
    {"method": "segments", "count": 400},
    {"method": "segments", "count": 1000},
    {"method": "typical_days", "count": 12, "storage": "superposed"},
    {"method": "typical_days", "count": 36, "storage": "superposed"},
]


def best(problem: Problem) -> Solution:
    return Optimiser(problem, Options(method="direct")).minimise(Request(WEIGHTS, NO_CAPS))


def main() -> None:
    study = load(ROOT / "config/island.yaml").base
    table = prepare(study)

    def problem_for(**settings: object) -> Problem:
        return build(
            study, model_time(table, study.used_series, TimeSettings(**settings), {})
        ).problem

    full, options = problem_for(), Options(gap=1e-3)
    start = time.perf_counter()
    optimum = Optimiser(full, options).minimise(Request(WEIGHTS, NO_CAPS)).values.sum()
    print(f"full year, certified to 0.1 %: {time.perf_counter() - start:.1f} s", flush=True)
    trial = ReducedTimeDesign(*relax_schedule(full.scaled()), full.scale, 24, options, np.inf)
    for settings in METHODS:
        reduced = problem_for(**settings)
        start, search = time.perf_counter(), Search(full, Request(WEIGHTS, NO_CAPS), options)
        solution = trial.design(reduced, best)
        seconds, (_, unmet) = time.perf_counter() - start, trial.operate(search, solution)
        print(
            f"{settings}: {seconds:.1f} s, claims {solution.values.sum() / optimum - 1:+.1%}, "
            f"short in {np.count_nonzero(unmet)} h",
            flush=True,
        )


if __name__ == "__main__":
    main()
