"""Try the seeds from FIRST to LAST. From the folder tests: python -m differential 0 499"""

import argparse
import logging
import sys
import time
from collections import Counter
from pathlib import Path

import pandas as pd
from ruamel.yaml import YAML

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


def report(trial, outcomes, everything):
    """A line for a seed that fails or is left open."""
    if wrong := [outcome for outcome in outcomes if outcome.faults]:
        methods = ",".join(outcome.method for outcome in wrong)
        print(f"seed {trial.seed} {methods} [{trial.disguise}] {wrong[0].faults[0]}", flush=True)
    elif left := [f"{o.method} after {o.seconds:.1f} s" for o in outcomes if o.is_open]:
        print(f"seed {trial.seed} is honest but open: {', '.join(left)}", flush=True)
    for outcome in outcomes if everything else ():
        print(f"  {outcome.method}: {outcome.verdict} {outcome.statuses}, {outcome.seconds:.1f} s")
        print("".join(f"    {fault}\n" for fault in outcome.faults), end="", flush=True)


def main():
    parser = argparse.ArgumentParser("python -m differential", description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("last", type=int, nargs="?", help="included; default: the first")
    parser.add_argument("--method", action="append", choices=METHODS, help="default: all")
    parser.add_argument("--bare", action="store_true", help="without disguises")
    parser.add_argument("--verbose", "-v", action="store_true", help="every answer and fault")
    parser.add_argument("--show", action="store_true", help="print the study, and solve nothing")
    parser.add_argument("--write", type=Path, metavar="DIR", help="likewise, to DIR/<seed>/")
    args = parser.parse_args()
    logging.disable(logging.WARNING)
    seeds = range(args.first, (args.last or args.first) + 1)
    start, failed = time.monotonic(), []
    counts = {name: Counter() for name in ("verdicts", "points", "open", "wrong", "faults")}
    for seed in seeds:
        trial = Trial(seed, disguised=not args.bare)
        if args.show:
            best = trial.plain.least(trial.study["objectives"][0])
            print(f"# seed {seed} [{trial.disguise}]; undisguised: {best.values or best.verdict}")
            dump(trial.disguise.on(trial.study), sys.stdout)
        if args.write:
            write(trial.disguise.on(trial.study), args.write / str(seed))
        if args.show or args.write:
            continue
        outcomes = trial.outcomes(args.method or METHODS)
        report(trial, outcomes, args.verbose)
        failed += [seed] * any(outcome.faults for outcome in outcomes)
        for outcome in outcomes:
            counts["verdicts"][outcome.verdict] += 1
            counts["points"].update(outcome.statuses)
            counts["open"][outcome.method] += outcome.is_open
            counts["wrong"][outcome.method] += bool(outcome.faults)
            counts["faults"].update({fault.partition(":")[0] for fault in outcome.faults})
    if counts["verdicts"]:
        pace = (time.monotonic() - start) / len(seeds)
        print(f"{len(failed)} of {len(seeds)} seeds fail, at {pace:.1f} s a seed: {failed}")
        for name, count in counts.items():
            print(f"{name}: {', '.join(f'{k} {n}' for k, n in (+count).most_common()) or 'none'}")
    return int(bool(failed))


if __name__ == "__main__":
    sys.exit(main())
