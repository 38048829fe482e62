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
from hubfront.solve.backends.staircase import path
from hubfront.solve.backends.staircase.form import form_of
from hubfront.solve.backends.staircase.newton import Newton
from hubfront.solve.backends.staircase.shape import shaped
from hubfront.solve.problem import USUAL

ITERATIONS = 12


def main() -> None:
    problem = restore(Path(sys.argv[1])).problem.scaled()
    form, shape = shaped(form_of(problem))
    costs = form.objectives.matrix[[0]].toarray()[0] / (USUAL * problem.cost_scale[0])
    tracemalloc.start()
    central = path.Path(form, shape)
    point = central.cold(costs, form.sides)
    gc.collect()
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    central.enter(point)
    central.advance()  # loads the compiled loops

    with patch.object(Newton, "solve", autospec=True, side_effect=Newton.solve) as solve:
        start = time.perf_counter()
        for _ in range(ITERATIONS):
            central.advance()
        seconds = (time.perf_counter() - start) / ITERATIONS
    reads, block = 1 + solve.call_count / ITERATIONS, np.ones(held // 8)
    start = time.perf_counter()
    for _ in range(ITERATIONS):
        block @ block
    streaming = reads * (time.perf_counter() - start) / ITERATIONS
    print(f"{shape.columns:,} columns, {shape.widths.mean():.0f} wide, border {shape.border}")
    print(f"{held / 1e6:.0f} MB, read {reads:.1f} times: {1e3 * streaming:.0f} ms")
    print(f"An iteration: {1e3 * seconds:.0f} ms, {seconds / streaming:.1f}× as long")


if __name__ == "__main__":
    main()
