"""An iteration of the staircase, beside the time that streaming its arrays would take.

    python benchmarks/iteration.py RESULTS/resources/base/problem.pickle

An iteration factorises once and solves several times, and each of these reads most of the arrays.
So streaming counts as one read of them all for each.
"""

import gc
import sys
import time
import tracemalloc
from pathlib import Path
from unittest.mock import patch

import numpy as np

from hubfront.files import restore
from hubfront.solve.lp.ipm.newton import NewtonSystem
from hubfront.solve.lp.ipm.ordering import ordered
from hubfront.solve.lp.ipm.predictor_corrector import PredictorCorrector
from hubfront.solve.lp.ipm.standard_form import standard_form
from hubfront.solve.problem import USUAL
from hubfront.solve.tuning import IPM

ITERATIONS = 12


def main() -> None:
    problem = restore(Path(sys.argv[1])).problem.scaled()
    form, profile = ordered(standard_form(problem))
    costs = form.objectives.matrix[[0]].toarray()[0] / (USUAL * problem.cost_scale[0])
    tracemalloc.start()
    stepper = PredictorCorrector(form, profile)
    point = stepper.cold_start(costs, form.rhs, IPM.cold_start)
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    stepper.start_at(point)
    stepper.iterate()  # loads the compiled loops

    with patch.object(
        NewtonSystem, "solve", autospec=True, side_effect=NewtonSystem.solve
    ) as solve:
        start = time.perf_counter()
        for _ in range(ITERATIONS):
            stepper.iterate()
        seconds = (time.perf_counter() - start) / ITERATIONS
    reads, block = 1 + solve.call_count / ITERATIONS, np.ones(held // 8)
    start = time.perf_counter()
    for _ in range(ITERATIONS):
        block @ block
    streaming = reads * (time.perf_counter() - start) / ITERATIONS
    print(f"{profile.columns:,} columns, {profile.widths.mean():.0f} wide, border {profile.border}")
    print(f"{held / 1e6:.0f} MB, read {reads:.1f} times: {1e3 * streaming:.0f} ms")
    print(f"An iteration: {1e3 * seconds:.0f} ms, {seconds / streaming:.1f}× as long")


if __name__ == "__main__":
    main()
