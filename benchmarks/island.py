"""The hourly island fronts, beside HiGHS on the model as PyPSA builds it.

    python benchmarks/island.py [--limit SECONDS]

The peer is given the same caps and tolerance, and only its solver's time counts. It is sampled at a
few points, with both cores busy, and scaled to 11 points on two cores.
"""

import argparse
import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from timing import ROOT, run_workflow

from hubfront.model.build import build
from hubfront.model.linear import Columns
from hubfront.series.prepare import prepare
from hubfront.study.load import load
from hubfront.time.methods import model_time

HIPO = {"solver": "hipo", "run_crossover": "off", "ipm_optimality_tolerance": 1e-3}
SAMPLED = (3, 8)


def peer(name: str, cap: float, options: dict[str, object]) -> tuple[float, str]:
    """The solver's seconds for one capped point, and what it reached."""
    study = load(ROOT / f"config/{name}.yaml").base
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


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--limit", type=float, default=900, help="for each solve of the peer")
    limit = {"time_limit": parser.parse_args().limit}
    linear, on_off = (run_workflow(ROOT / f"config/{n}.yaml") for n in ("island", "island_on_off"))
    for name, run in (("linear", linear), ("on/off", on_off)):
        gaps = " ".join(f"{gap:.2%}" for gap in run.front["gap"])
        print(
            f"hubfront, {name}: {run.seconds:.0f} s, {run.gigabytes:.2f} GB, gaps {gaps}",
            flush=True,
        )

    def report(label: str, points: list[int], results: list[tuple[float, str]]) -> None:
        for point, (seconds, outcome) in zip(points, results, strict=True):
            own = linear.front["cost"][point]
            print(f"{label}, point {point}: {seconds:.0f} s, {outcome} (ours {own:,.0f})")
        front = np.mean([seconds for seconds, _ in results]) * 11 / 2
        print(f"{label}: {front:.0f} s for a front, {front / linear.seconds:.1f}×", flush=True)

    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        caps = linear.front["ghg"]
        default = pool.submit(peer, "island", caps[5], limit)
        best = [pool.submit(peer, "island", caps[point], HIPO | limit) for point in SAMPLED]
        whole = pool.submit(
            peer,
            "island_on_off",
            on_off.front["ghg"][5],
            {"mip_rel_gap": 0.01, "time_limit": on_off.seconds},
        )
        report("HiPO", list(SAMPLED), [job.result() for job in best])
        print("On/off undecomposed, point 5: {:.0f} s, {}".format(*whole.result()), flush=True)
        report("Defaults", [5], [default.result()])


if __name__ == "__main__":
    main()
