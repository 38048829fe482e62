"""Typical days against segments: what each design is worth on the full year.

    python benchmarks/time_methods.py

Each reduced model of the island minimises cost + 1 EUR/kg × ghg. Its design is then operated on all
hours, with unserved energy priced, and compared with the certified optimum.
"""

import time

import numpy as np
from timing import ROOT

from hubfront.model.build import build
from hubfront.series.prepare import prepare
from hubfront.solve.choose import open_optimiser
from hubfront.solve.direct import Direct
from hubfront.solve.problem import Problem
from hubfront.solve.screen import Screened
from hubfront.solve.solver import Options
from hubfront.study.load import load
from hubfront.study.settings import TimeSettings
from hubfront.time.methods import model_time

WEIGHTS, NO_CAPS = np.ones(2), np.full(2, np.inf)
METHODS = [
    {"method": "segments", "count": 400},
    {"method": "segments", "count": 1000},
    {"method": "typical_days", "count": 12, "storage": "superposed"},
    {"method": "typical_days", "count": 36, "storage": "superposed"},
]


def main() -> None:
    study = load(ROOT / "config/island.yaml").base
    table = prepare(study)

    def problem_for(**settings: object) -> Problem:
        return build(
            study, model_time(table, study.used_series, TimeSettings(**settings), {})
        ).problem

    full = open_optimiser(problem_for(), Options(gap=1e-3))
    start = time.perf_counter()
    optimum = full.minimise(WEIGHTS, NO_CAPS).values.sum()
    print(f"full year, certified to 0.1 %: {time.perf_counter() - start:.1f} s", flush=True)
    for settings in METHODS:
        reduced = problem_for(**settings)
        start = time.perf_counter()
        solution = Direct(reduced, Options()).minimise(WEIGHTS, NO_CAPS)
        seconds = time.perf_counter() - start
        screen = Screened(full, reduced, 24)
        values, unmet = screen.operate(screen.design_of(solution.x), WEIGHTS)
        print(
            f"{settings}: {seconds:.1f} s, claims {solution.values.sum() / optimum - 1:+.1%}, "
            f"operated {values.sum() / optimum - 1:+.1%}, short in {np.count_nonzero(unmet)} h",
            flush=True,
        )


if __name__ == "__main__":
    main()
