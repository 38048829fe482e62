"""`make bench`: unlike studies, variants and growth, each beside its peer, in under ten minutes."""

import os
import statistics
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import peer
from benchmarks.page import Row, percent, publish, seconds, times
from benchmarks.reading import reading_seconds
from benchmarks.sites import site
from benchmarks.solving import solving_seconds
from benchmarks.timing import CORES, ROOT, STAGES, Timed, importing_pypsa, run_workflow
from hubfront.study.loading.load import read

SHARED = ROOT.parent / "shared"
HYDROGEN, TINY = ROOT / "benchmarks/hydrogen.yaml", ROOT / "tests/hamlet.yaml"
# A sweep's run has little else to do.
LEAN = {"front.points": 2, "figures.only": ["front"], "outputs.networks": "none"}


@dataclass(frozen=True)
class Case:
    study: Path | dict[str, Any]
    sampled: tuple[int, ...]
    """The points that the peer solves too."""
    needs: Path = ROOT


NETWORK = SHARED / "reference/networks/base_s_20_elec_nl.nc"
CASES = {
    "Island": Case(ROOT / "config/island.yaml", (8, 3)),
    "Hydrogen": Case(HYDROGEN, (2, 4, 6, 8)),
    "Shop": Case(ROOT / "config/shop.yaml", (3,)),
    "District heat": Case(SHARED / "cases/slow/district-heat.yaml", (0,), SHARED),
    "Park with a small load": Case(
        SHARED / "cases/slow/park-with-small-load/study.yaml", (0,), SHARED
    ),
    "PyPSA-Eur network": Case(
        {"network": str(NETWORK), "objectives": ["cost", "co2_emissions"], "front": {"points": 5}},
        (1,),
        SHARED,
    ),
}


def main() -> None:
    began = time.perf_counter()
    if SHARED.is_dir():
        os.environ.setdefault("HUBFRONT_DATA_DIR", str(SHARED / "data/downloads"))
    # So that numba has compiled, and the files are in memory.
    run_workflow(TINY, **LEAN, **{"solve.method": "staircase"})
    importing = statistics.median(importing_pypsa() for _ in range(3))
    runs = {}
    for name, case in CASES.items():
        if case.needs.exists():
            runs[name] = run_workflow(case.study)
        print(name, seconds(runs[name].seconds) if name in runs else "has no data here", flush=True)
    tiny = sorted((run_workflow(TINY) for _ in range(3)), key=lambda run: run.seconds)[1]
    variants, targets = Variants(), _growth()
    peers, one_solve = _peers(runs, variants.question)

    publish("fronts", [_front(name, run, peers[name]) for name, run in runs.items()])
    publish("stages", [_stages(name, run) for name, run in (runs | {"Tiny": tiny}).items()])
    publish("variants", variants.rows())
    by_price, ratio = variants.each["Hourly hydrogen, a price"], tiny.seconds / importing
    many, few = variants.tiny[1000], variants.tiny[100]
    memory = many.gigabytes("solve_variant") / few.gigabytes("solve_variant")
    against = f"PyPSA's import of {seconds(importing)}"
    rows = [
        *_lead("Hydrogen", runs["Hydrogen"], peers["Hydrogen"], 15, 10),
        *_lead("Island", runs["Island"], peers["Island"], 25, 15),
        _target(
            f"One HiPO solve of {seconds(one_solve)}, against one more hourly variant on one core",
            one_solve / (by_price * CORES),
            least=15,
        ),
        _target(
            f"One more tiny variant, against {against}",
            variants.each["Tiny, a price"] / importing,
            most=0.03,
        ),
        _target(f"A tiny study of {seconds(tiny.seconds)}, against the same", ratio, most=2),
        *targets,
        _target("1000 tiny variants against 100: the time", many.seconds / few.seconds, most=10),
        _target("1000 tiny variants against 100: a batch's memory", memory, most=1.05),
    ]
    publish("targets", rows)
    print(f"The benchmarks took {(time.perf_counter() - began) / 60:.1f} minutes.")


class Variants:
    """What one more variant adds to a run, from the same study with many and without any."""

    def __init__(self) -> None:
        price, efficiency = "technologies.grid.buy.price", "technologies.battery.charge_efficiency"
        hydrogen, tiny = (run_workflow(study, **LEAN) for study in (HYDROGEN, TINY))
        self.tiny = {count: _sweep(TINY, price, 0.05, 0.5, count) for count in (100, 1000)}
        swept = _sweep(HYDROGEN, price, 0.06, 0.36, 24)
        # The run without variants, the run with them, and their number.
        self._runs = {
            "Hourly hydrogen, a price": (hydrogen, swept, 24),
            "Hourly hydrogen, an efficiency": (
                hydrogen,
                _sweep(HYDROGEN, efficiency, 0.8, 0.98, 8),
                8,
            ),
            "Tiny, a price": (tiny, self.tiny[1000], 1000),
            "Tiny, an efficiency": (tiny, _sweep(TINY, efficiency, 0.8, 0.98, 24), 24),
            "Tiny, a front of 5 points in a grid": (tiny, _grid(50), 50),
        }
        self.each = {
            name: (many.seconds - none.seconds) / count
            for name, (none, many, count) in self._runs.items()
        }
        names = read(swept.study).names("sweep")
        self.question = peer.Question(swept.study, variant=names[len(names) // 2])

    def rows(self) -> list[Row]:
        def per_variant(name: str, amount: str) -> float:
            *runs, count = self._runs[name]
            none, many = (sum(s.get(amount, 0) for s in run.stages.values()) for run in runs)
            return (many - none) / count

        return [
            {
                "One more variant": name,
                "Adds to the run": f"{each:.3f} s",
                "Builds": f"{per_variant(name, 'builds'):.1f}",
                "Iterations": f"{per_variant(name, 'iterations'):.0f}",
            }
            for name, each in self.each.items()
        ]


def _sweep(study: Path, key: str, low: float, high: float, count: int) -> Timed:
    sweep = {"parameter": key, "values": np.linspace(low, high, count).tolist()}
    run = run_workflow(study, "sensitivity", **LEAN, sensitivity={"sweeps": {"swept": sweep}})
    print(f"{study.stem}, {count} values of {key}: {seconds(run.seconds)}", flush=True)
    return run


def _grid(count: int) -> Timed:
    prices = {"technologies.grid.buy.price": np.linspace(0.05, 0.5, count).round(4).tolist()}
    lean = {"outputs": {"networks": "none", "dispatch": "none"}, "figures.only": ["front"]}
    return run_workflow(TINY, "prices", **lean, scenarios={"prices": {"grid": prices}})


def _growth() -> list[Row]:
    def solving(**size: int) -> float:
        """Without what a job takes to start, which would flatter the ratios of the small site."""
        spent = solving_seconds(site(**size))
        print(f"Site {size}: {seconds(spent)} of solves", flush=True)
        return spent

    base, label = min(solving(), solving()), "A site's solves, at ten times its"
    return [
        _target(f"{label} steps", solving(steps=17520) / base, most=12),
        _target(f"{label} technologies", solving(technologies=10) / base, most=12),
        _target(f"{label} nodes", solving(nodes=10) / base, most=25),
        _target(
            "Reading ten years in quarter hours, against one year",
            reading_seconds(10) / reading_seconds(1),
            most=10,
        ),
    ]


def _peers(runs: dict[str, Timed], variant: peer.Question) -> tuple[dict[str, float], float]:
    """The peer's seconds for each front on all cores, and for one solve of the variant."""
    asked = [(name, point) for name in runs for point in CASES[name].sampled]
    questions = [_question(runs[name], point) for name, point in asked]
    *found, last = peer.answers([*questions, variant])
    each: dict[str, list[float]] = {name: [] for name in runs}
    for (name, point), answer in zip(asked, found, strict=True):
        ours = runs[name].front.iloc[point]
        proven = f"{ours['bound']:,.0f} to {ours['cost']:,.0f}"
        print(f"HiPO, {name}, point {point}: {answer}; hubfront has {proven}")
        each[name].append(answer.seconds if np.isfinite(answer.value) else np.nan)
    rounds = {name: max(len(run.front) / CORES, 1) for name, run in runs.items()}
    return {name: statistics.mean(each[name]) * rounds[name] for name in runs}, last.seconds


def _question(run: Timed, point: int) -> peer.Question:
    return peer.Question(run.study, run.front.iloc[point, 2] if point else np.inf)


def _front(name: str, run: Timed, peer_seconds: float) -> Row:
    failed = np.isnan(peer_seconds)
    return {
        "Study": name,
        "Points": str(len(run.front)),
        "Widest gap": percent(run.front["gap"].max()),
        "To the answer": seconds(run.to_answer),
        "To the end": seconds(run.seconds),
        "Largest job": f"{run.gigabytes():.2f} GB",
        "HiPO": "no design" if failed else seconds(peer_seconds),
        "Ratio to the answer": "–" if failed else times(peer_seconds / run.to_answer),
        "Ratio to the end": "–" if failed else times(peer_seconds / run.seconds),
    }


def _stages(name: str, run: Timed) -> Row:
    amounts = {stage: f"{run.stage(stage):.1f}" for stage in STAGES}
    return {"Study": name} | amounts | {"Iterations": f"{run.stage('Solves', 'iterations'):.0f}"}


def _lead(name: str, run: Timed, peer_seconds: float, to_answer: float, to_end: float) -> list[Row]:
    work = f"HiPO against the hourly {name.lower()} front"
    return [
        _target(f"{work}, to the answer", peer_seconds / run.to_answer, least=to_answer),
        _target(f"{work}, to the end", peer_seconds / run.seconds, least=to_end),
    ]


def _target(work: str, ratio: float, least: float = 0, most: float = np.inf) -> Row:
    aim = f"{least:g}× or more" if least else f"{most:g}× or less"
    return {
        "Ratio": work,
        "Measured": times(ratio),
        "Aim": aim,
        "Met": "yes" if least <= ratio <= most else "no",
    }


if __name__ == "__main__":
    main()
