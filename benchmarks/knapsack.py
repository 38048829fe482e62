"""The complete set of a published knapsack instance: hubfront beside pyaugmecon.

    python benchmarks/knapsack.py FOLDER [--peer PYTHON] [--limit SECONDS]

FOLDER holds objectives.csv, weights.csv, capacity.csv and pareto.csv. PYTHON is an interpreter that
has pyaugmecon and highspy. Both use HiGHS on two cores.
"""

import argparse
import os
import signal
import subprocess
import time
from pathlib import Path

import linopy
import pandas as pd

import hubfront


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("folder", type=Path)
    parser.add_argument("--peer")
    parser.add_argument("--limit", type=float, default=3600)
    args = parser.parse_args()
    profits, weights, capacity = (
        pd.read_csv(args.folder / f"{name}.csv", index_col=0)
        for name in ("objectives", "weights", "capacity")
    )
    published = set(map(tuple, pd.read_csv(args.folder / "pareto.csv").to_numpy()))

    start = time.perf_counter()
    model = linopy.Model()
    x = model.add_variables(binary=True, coords=[profits.index])
    for name, most in capacity["capacity"].items():
        model.add_constraints((x * weights[name]).sum() <= most)
    goals = {name: -(x * profits[name]).sum() for name in profits}
    points = hubfront.pareto_front(model, goals, "all", jobs=2).points
    our_seconds = time.perf_counter() - start
    found = set(map(tuple, -points[list(goals)].round().astype(int).to_numpy()))
    print(
        f"hubfront: {our_seconds:.0f} s, {len(points)} points, as published: {found == published}",
        flush=True,
    )

    if args.peer:
        script = Path(__file__).with_name("knapsack_peer.py")
        start = time.perf_counter()
        peer = subprocess.Popen([args.peer, script, args.folder], start_new_session=True)
        try:
            outcome = "failed after" if peer.wait(args.limit) else "finished in"
        except subprocess.TimeoutExpired:
            os.killpg(peer.pid, signal.SIGKILL)
            outcome = "was stopped after"
        seconds = time.perf_counter() - start
        print(f"pyaugmecon {outcome} {seconds:.0f} s: {seconds / our_seconds:.1f} times as long")


if __name__ == "__main__":
    main()
