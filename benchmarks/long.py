"""`make bench-long`: the rows that take many minutes each. Those that are not run stay as they are.

    python -m benchmarks.long [ROW ...] [--no-peer]

The peer is HiGHS on the whole problem, for as long as hubfront took.
"""

import argparse
import math
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, TimeoutError
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from benchmarks import peer
from benchmarks.page import percent, publish, seconds, times
from benchmarks.timing import CORES, ROOT, Timed, run_workflow

EUROPE_CAP = 1e8
PATHWAY = {"gap": 0.05, "time_limit": 1650, "threads": CORES}
HYDROGEN: dict[str, Any] = {"front.points": 5, "solve": {"gap": 0.01}}
for unit in ("electrolyser", "fuel_cell"):
    HYDROGEN[f"technologies.{unit}.commitment"] = {"min_load": 0.4, "min_up_hours": 4}
    HYDROGEN[f"technologies.{unit}.size"] = {"max": 20000}
NOT_RUN = "not run"


def europe(with_peer: bool) -> None:
    """Both ends and a cap of 100 Mt, on every hour."""
    run = run_workflow(ROOT / "config/europe_full.yaml", front={"caps": {"ghg": [EUROPE_CAP]}})
    options = peer.HIPO | {"time_limit": run.seconds, "threads": CORES}
    found = peer.answers([peer.Question(run.study, EUROPE_CAP, options)]) if with_peer else []
    _publish("Europe, hourly", run, percent(run.front["gap"].max()), _told(found))


def on_off(name: str, study: str, changes: dict[str, Any], with_peer: bool) -> None:
    """The peer gets two of the points, one on each core."""
    run, found = run_workflow(ROOT / study, **changes), []
    if with_peer:
        points = run.front.iloc[[len(run.front) // 2, len(run.front) - 2]]
        options = {"mip_rel_gap": points["gap"].min(), "time_limit": run.seconds}
        found = peer.answers([peer.Question(run.study, cap, options) for cap in points["ghg"]])
    *others, clean = run.front["gap"]
    _publish(name, run, f"{percent(max(others))}; {percent(clean)} at the clean end", _told(found))


def pathway(with_peer: bool) -> None:
    """The waste plant on every hour of five stages. The peer gets the problem as it is compiled."""
    run = run_workflow(ROOT / "config/waste-plant_full.yaml", solve=PATHWAY)
    # The search's own clock ends with its last mark, as its job does.
    marks = pd.read_csv(run.out / "base/bounds.csv")
    marks["seconds"] += run.stages["solve_anchor"]["finished"] - marks["seconds"].max()
    first = marks.query("kind == 'upper'")["seconds"].min()
    gaps = f"{percent(run.front['gap'].item())}; a first pathway after {seconds(first)}"
    _publish("Waste plant, a pathway", run, gaps, _undecomposed(run.out) if with_peer else NOT_RUN)


def _undecomposed(out: Path) -> str:
    with ProcessPoolExecutor(1) as pool:
        try:
            return pool.submit(_solve_whole, out).result(PATHWAY["time_limit"] + 120)
        except TimeoutError:  # HiGHS can overrun its limit by far
            for process in pool._processes.values():
                process.kill()
            return "no design"


def _solve_whole(out: Path) -> str:
    from hubfront.solve.api import Optimiser, Options, Request
    from hubfront.workflow.artefacts import PROBLEM

    options = Options("highs", PATHWAY["gap"], PATHWAY["time_limit"], CORES, method="direct")
    optimiser = Optimiser(PROBLEM.load(out / "resources/base").problem, options)
    found = optimiser.minimise(Request(np.ones(1), np.array([np.inf])))
    if not found.status.found:
        return "no design"
    return f"a gap of {percent((found.values[0] - found.bound) / abs(found.values[0]))}"


def quarter_hours(with_peer: bool) -> None:
    """The island in steps of a quarter hour, beside itself in hours."""
    hourly, fine = (
        run_workflow(ROOT / "config/island.yaml", **{"time.step_hours": h}) for h in (1, 0.25)
    )
    beside = f"{times(fine.seconds / hourly.seconds)} the time of hours"
    _publish("Island, quarter hours", fine, percent(fine.front["gap"].max()), beside)


def demand_charges(with_peer: bool) -> None:
    """The shop with its demand charges, beside itself without them."""
    study, same = ROOT / "config/shop.yaml", {"outages": {}, "front.points": 11}
    plain = run_workflow(study, **same, **{"technologies.grid.buy.peaks": {}})
    charged = run_workflow(study, **same)
    beside = f"{times(charged.seconds / plain.seconds)} the time without them"
    _publish("Shop, demand charges", charged, percent(charged.front["gap"].max()), beside)


def _told(answers: list[peer.Answer]) -> str:
    def reached(answer: peer.Answer) -> str:
        if math.isnan(answer.value):
            return f"no design after {seconds(answer.seconds)}"
        if answer.status == "Optimal":
            return f"solved in {seconds(answer.seconds)}"
        return f"a gap of {percent((answer.value - answer.bound) / abs(answer.value))}"

    return "; ".join(map(reached, answers)) or NOT_RUN


def _publish(name: str, run: Timed, gaps: str, beside: str) -> None:
    row = {"Study": name, "Points": str(len(run.front)), "Time": seconds(run.seconds)}
    row |= {"Widest gap": gaps, "Largest job": f"{run.gigabytes():.1f} GB", "Peer": beside}
    publish("long", [row], keep_others=True)


ROWS: dict[str, Callable[[bool], None]] = {
    "europe": europe,
    "hydrogen": partial(on_off, "Hydrogen, on/off", "benchmarks/hydrogen.yaml", HYDROGEN),
    "island": partial(
        on_off, "Island, on/off", "config/island_on_off.yaml", {"front": {"points": 11}}
    ),
    "district": partial(on_off, "District, part load", "config/district_full.yaml", {}),
    "pathway": pathway,
    "quarter_hours": quarter_hours,
    "demand_charges": demand_charges,
}


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--no-peer", action="store_true")
    args = parser.parse_args()
    if unknown := set(args.rows) - set(ROWS):
        parser.error(f"there is no row {', '.join(unknown)}")
    for name in args.rows or ROWS:
        ROWS[name](not args.no_peer)


if __name__ == "__main__":
    main()
