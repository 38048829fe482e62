"""Hourly fronts of 11 points, beside PyPSA with HiPO.

    python benchmarks/fronts.py

The peer gets the same caps and tolerance. It is sampled at a few points, and scaled to 11 points on
two cores.
"""

import numpy as np
from peer import HIPO, sampled
from timing import ROOT, run_workflow

SAMPLED = {"benchmarks/hydrogen.yaml": [2, 4, 6, 8], "config/island.yaml": [3, 8]}


def main() -> None:
    # So that numba has compiled.
    run_workflow(ROOT / "benchmarks/hydrogen.yaml", objectives=["cost"])
    for name, points in SAMPLED.items():
        run = run_workflow(ROOT / name)
        print(f"{name}: {run}", flush=True)
        results = sampled(run.study, list(run.front["ghg"][points]), HIPO)
        for point, (seconds, outcome) in zip(points, results, strict=True):
            own = "ours is {cost:,.0f}, bound {bound:,.0f}".format(**run.front.loc[point])
            print(f"HiPO, point {point}: {seconds:.0f} s, {outcome}; {own}")
        front = np.mean([seconds for seconds, _ in results]) * 11 / 2
        print(f"HiPO: {front:.0f} s for a front, {front / run.seconds:.1f}× as long", flush=True)


if __name__ == "__main__":
    main()
