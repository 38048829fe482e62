"""Hourly fronts with on/off decisions, each beside its linear front and HiGHS on the whole problem.

    python benchmarks/on_off.py [island] [hydrogen] [district] [--no-peer]

HiGHS gets two points side by side, one on each core, for as long as our whole front took.
"""

import argparse
from typing import Any

from peer import sampled
from timing import ROOT, run_workflow


def lines(slopes: list[float], per_size: list[float]) -> list[dict[str, float]]:
    return [{"slope": a, "per_size": b} for a, b in zip(slopes, per_size, strict=True)]


# Gabrielli et al. (2018), Table 1. ASSUMED: the heat pump's least size, and the turbine's border.
PART_LOAD: dict[str, Any] = {
    "heat_pump": {
        "lines": [{"slope": "cop", "per_size": -0.08, "when_on": 0.1}],
        "min_size": 10,
        "min_load": 0.13,
        "min_offset": 0.01,
        "max_load": 0.99,
        "max_offset": 0.01,
    },
    "gas_turbine": [
        {
            "lines": [{"slope": 0.36, "per_size": -0.02, "when_on": -6.72}],
            "min_load": 0.17,
            "min_offset": -0.58,
            "max_size": 224,
        },
        {"lines": [{"slope": 0.33, "when_on": -7.02}], "min_offset": 108, "min_size": 224},
    ],
    "gas_sofc": {
        "lines": lines([0.71, 0.61, 0.51, 0.41], [-0.05, -0.02, 0.04, 0.11]),
        "min_load": 0.14,
    },
    "gas_pemfc": {
        "lines": lines([0.54, 0.47, 0.41, 0.36], [-0.04, -0.01, 0.02, 0.06]),
        "min_load": 0.19,
    },
    "fuel_cell": {"lines": lines([0.59, 0.54, 0.5, 0.47], [0, 0.02, 0.06, 0.11]), "min_load": 0.01},
    "electrolyser": {
        "lines": lines([0.6, 0.55, 0.53, 0.51], [-0.01, 0.02, 0.01, 0.03]),
        "min_load": 0.07,
    },
}
DISTRICT = {f"technologies.{name}.part_load": curve for name, curve in PART_LOAD.items()}
DISTRICT |= {"front": {"points": 11}, "solve": {"gap": 0.02}, "references": {}, "scenarios": {}}
HYDROGEN: dict[str, Any] = {"front.points": 5, "solve": {"gap": 0.01}}
for unit in ("electrolyser", "fuel_cell"):
    HYDROGEN[f"technologies.{unit}.commitment"] = {"min_load": 0.4, "min_up_hours": 4}
    HYDROGEN[f"technologies.{unit}.size"] = {"max": 20000}
# The study and its changes; and the same for its linear form.
CASES: dict[str, Any] = {
    "island": (("config/island_on_off.yaml", {}), ("config/island.yaml", {})),
    "hydrogen": (
        ("benchmarks/hydrogen.yaml", HYDROGEN),
        ("benchmarks/hydrogen.yaml", {"front.points": 5}),
    ),
    "district": (("config/district.yaml", DISTRICT), None),
}


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("cases", nargs="*", default=list(CASES))
    parser.add_argument("--no-peer", action="store_true")
    args = parser.parse_args()
    for name in args.cases:
        (study, changes), linear = CASES[name]
        run = run_workflow(ROOT / study, **changes)
        print(f"{name}: {run}", flush=True)
        if linear:
            plain = run_workflow(ROOT / linear[0], **linear[1])
            print(
                f"{name}: {run.seconds / plain.seconds:.1f}× the linear front's {plain}", flush=True
            )
        if not args.no_peer:
            points = [len(run.front) // 2, len(run.front) - 2]
            options = {"mip_rel_gap": run.front["gap"][points].min(), "time_limit": run.seconds}
            results = sampled(run.study, list(run.front["ghg"][points]), options)
            for point, (seconds, outcome) in zip(points, results, strict=True):
                print(f"{name}, whole, point {point}: {seconds:.0f} s, {outcome}", flush=True)


if __name__ == "__main__":
    main()
