"""The waste plant's base scenario at full hourly detail, beside HiGHS on the undecomposed problem.

    python benchmarks/pathway.py [--limit SECONDS]

The peer gets the problem as hubfront compiles it, the same gap, and the time of our whole run.
"""

import argparse
import multiprocessing
import time
from datetime import datetime
from pathlib import Path
from queue import Empty

import numpy as np
import pandas as pd
from timing import ROOT, run_workflow

from hubfront.files import restore
from hubfront.solve.direct import Direct
from hubfront.solve.solver import Options

GAP = 0.05


def peer(out: Path, seconds: float, answers: multiprocessing.Queue) -> None:
    problem = restore(out / "resources/base/problem.pickle").problem
    options = Options(gap=GAP, time_limit=seconds, threads=2, log=out / "peer.log")
    found = Direct(problem, options).minimise(np.ones(1), np.array([np.inf]))
    answers.put(f"{found.status.value}, cost {found.values}, bound {found.bound:,.0f}")


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--limit", type=float, default=1600, help="for hubfront's search")
    solve, began = (
        {"gap": GAP, "time_limit": parser.parse_args().limit, "threads": 2},
        datetime.now(),
    )
    hourly = {"time": {"timezone": "Europe/Berlin"}, "scenarios": {}, "solve": solve}
    run = run_workflow(ROOT / "config/waste-plant.yaml", **hourly)
    # The search's own clock ends with its last mark, when the job logs its result.
    marks = pd.read_csv(run.out / "base/bounds.csv")
    last = (run.out / "logs/base/solve_anchor-0.log").read_text().splitlines()[-1]
    ended = (datetime.strptime(last[:19], "%Y-%m-%d %H:%M:%S") - began).total_seconds()
    marks["seconds"] += ended - marks["seconds"].max()
    for (kind, source), rows in marks.groupby(["kind", "source"], sort=False):
        best = rows.loc[rows["value"].idxmax() if kind == "lower" else rows["value"].idxmin()]
        first, value, when = rows["seconds"].iloc[0], best["value"], best["seconds"]
        print(f"{kind}, {source}: from {first:.0f} s, best {value:,.0f} at {when:.0f} s")
    print(f"hubfront: {run.seconds:.0f} s, {run.gigabytes:.1f} GB, results in {run.out}")
    print(run.front.to_string(index=False), flush=True)

    context = multiprocessing.get_context("spawn")
    answers, start = context.Queue(), time.perf_counter()
    process = context.Process(target=peer, args=(run.out, run.seconds, answers))
    process.start()
    try:
        outcome = answers.get(timeout=run.seconds + 60)
    except Empty:
        outcome = f"no answer; see {run.out / 'peer.log'}"
    process.kill()
    print(f"Undecomposed: {time.perf_counter() - start:.0f} s, {outcome}")


if __name__ == "__main__":
    main()
