"""What each search over integers and each repair adds: the same studies with one of them left out.

    python -m benchmarks.ablation [PART ...]

The studies are the first seeds of the differential test, solved by `decomposition` and `staircase`.
The solver's last resort is off throughout, since it would settle such small studies by itself.
"""

import logging
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from multiprocessing import get_context
from typing import Any
from unittest.mock import patch

from benchmarks.page import publish, seconds
from benchmarks.timing import CORES, ROOT

sys.path.insert(0, str(ROOT / "tests"))
from differential.trial import Trial, lifted
from product import solver_of

from hubfront.solve import optimiser, steps
from hubfront.solve.heuristics import relax_and_fix
from hubfront.solve.lp.benders.decomposition import Decomposition
from hubfront.solve.lp.benders.loop import BendersLoop
from hubfront.solve.mip.big_m import Region
from hubfront.solve.mip.design_tree import DesignTree

SEEDS = [*((seed, None) for seed in range(16)), *((seed, "switched") for seed in range(16))]


def _nothing(*_: Any, **__: Any) -> None:
    return None


# For each part: the object, the attribute and its replacement.
PARTS: dict[str, tuple[Any, str, Any] | None] = {
    "Nothing": None,
    "The design tree": (DesignTree, "__call__", _nothing),
    "Integer Benders": (steps, "IntegerBendersLoop", None),
    "Big-M regions": (optimiser, "regions_of", lambda problem: [Region(problem, problem)]),
    "Repair within Benders": (Decomposition, "repaired", _nothing),
    "Repair of a schedule": (relax_and_fix.RelaxAndFix, "_repair", _nothing),
    "Resizing after an overrun": (relax_and_fix, "resize", _nothing),
    "Purifying a combination": (BendersLoop, "purify", _nothing),
    "Solving a combination again": (BendersLoop, "reoptimise", _nothing),
}


def _solve(part: str, seed: tuple[int, str | None]) -> list[tuple[int, int, float]]:
    """For each method: the optimal points, whether it found none at all, and its seconds."""
    logging.disable(logging.WARNING)
    solve, results = solver_of(*lifted(Trial(seed[0], kind=seed[1]).as_solved())), []
    with ExitStack() as stack:
        stack.enter_context(patch.object(steps.Steps, "_last_resort", _nothing))
        if target := PARTS[part]:
            stack.enter_context(patch.object(*target))
        for method in ("decomposition", "staircase"):
            began, answer = time.process_time(), solve(method, "highs")
            optimal = (answer.tables.front["status"] == "optimal").sum() if answer.tables else 0
            results.append((optimal, answer.verdict == "stopped", time.process_time() - began))
    return results


def main() -> None:
    with ProcessPoolExecutor(CORES, get_context("fork")) as pool:
        for part in sys.argv[1:] or PARTS:
            results = [row for rows in pool.map(partial(_solve, part), SEEDS) for row in rows]
            optimal, stopped, spent = map(sum, zip(*results, strict=True))
            row = {"Left out": part, "Optimal points": str(optimal)}
            row |= {"Runs without a design": str(stopped), "Processor time": seconds(spent)}
            publish("ablation", [row], keep_others=True)


if __name__ == "__main__":
    main()
