"""Try the seeds from FIRST to LAST. From the folder tests: python -m differential 0 499"""

import argparse
import logging
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import pandas as pd
from ruamel.yaml import YAML

from differential.draw import KINDS
from differential.trial import METHODS, Trial, lifted


def dump(study, target):
    yaml = YAML(typ="safe", pure=True)
    yaml.width, yaml.sort_base_mapping_type_on_output = 100, False  # the first output is rated
    yaml.dump(study, target)


def write(study, folder):
    """As files for `hubfront run`."""
    study, series = lifted(study)
    folder.mkdir(parents=True, exist_ok=True)
    table = pd.DataFrame(series)
    table.index = pd.date_range("2021", periods=len(table), freq="h", name="time")
    table.to_csv(folder / "series.csv")
    files = {name: {"file": "series.csv", "column": name} for name in series}
    dump({"series": files} | study, folder / "study.yaml")


def attempt(args, seed):
    """Prints a line for a seed that fails or is left open."""
    logging.disable(logging.WARNING)
    trial = Trial(seed, not args.bare, args.kind)
    outcomes, lines = trial.outcomes(args.method), []
    if wrong := [outcome for outcome in outcomes if outcome.faults]:
        methods = ",".join(outcome.method for outcome in wrong)
        lines.append(f"seed {seed} {methods} [{trial.disguise}] {wrong[0].faults[0]}")
    elif left := [f"{one.method} after {one.seconds:.1f} s" for one in outcomes if one.is_open]:
        lines.append(f"seed {seed} is honest but open: {', '.join(left)}")
    for one in outcomes if args.verbose else ():
        lines.append(
            f"  seed {seed} {one.method}: {one.verdict} {one.statuses} {one.seconds:.1f} s"
        )
        lines += [f"    {fault}" for fault in one.faults]
    print("".join(f"{line}\n" for line in lines), end="", flush=True)
    return outcomes


def show(args, seed):
    trial = Trial(seed, not args.bare, args.kind)
    study = trial.as_solved()
    best = trial.plain.least(study["objectives"][0])
    print(f"# seed {seed} [{trial.disguise}]; undisguised: {best.values or best.verdict}")
    if args.write:
        write(study, args.write / str(seed))
    else:
        dump(study, sys.stdout)


def print_counts(outcomes):
    for name, labels in {
        "strategies": (one.strategy.name for one in outcomes if one.strategy),
        "verdicts": (one.verdict for one in outcomes),
        "points": (status for one in outcomes for status in one.statuses),
        "open": (one.method for one in outcomes if one.is_open and not one.faults),
        "wrong": (one.method for one in outcomes if one.faults),
        "faults": (kind for one in outcomes for kind in {f.split(":")[0] for f in one.faults}),
    }.items():
        counts = ", ".join(f"{label} {count}" for label, count in Counter(labels).most_common())
        print(f"{name}: {counts or 'none'}")


def main():
    parser = argparse.ArgumentParser("python -m differential", description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, nargs="?", help="included; default: the first")
    parser.add_argument("--jobs", "-j", type=int, default=1, help="seeds side by side")
    parser.add_argument("--method", action="append", choices=METHODS, help="default: all")
    parser.add_argument("--bare", action="store_true", help="without disguises")
    parser.add_argument(
        "--kind",
        choices=KINDS,
        help="; ".join(f"{kind}: {meaning}" for kind, meaning in KINDS.items()),
    )
    parser.add_argument("--verbose", "-v", action="store_true", help="every answer and fault")
    parser.add_argument("--show", action="store_true", help="print the study, and solve nothing")
    parser.add_argument("--write", type=Path, metavar="DIR", help="likewise, to DIR/<seed>/")
    args = parser.parse_args()
    seeds, start = range(args.first, (args.last or args.first) + 1), time.monotonic()
    if args.show or args.write:
        for seed in seeds:
            show(args, seed)
        return 0
    # Forked before any solver has started a thread.
    with ProcessPoolExecutor(args.jobs, get_context("fork")) as pool:
        each = pool.map if args.jobs > 1 else map
        results = dict(zip(seeds, each(partial(attempt, args), seeds), strict=True))
    failed = [seed for seed, outcomes in results.items() if any(one.faults for one in outcomes)]
    pace = (time.monotonic() - start) / len(seeds)
    print(f"{len(failed)} of {len(seeds)} seeds fail, at {pace:.1f} s a seed: {failed}")
    print_counts([one for outcomes in results.values() for one in outcomes])
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
