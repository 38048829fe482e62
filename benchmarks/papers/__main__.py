"""Run studies, and write their results beside their papers' into docs/studies.

    python -m benchmarks.papers [STUDY ...] [-j N] [--no-run]

It fails on any miss that is not listed with its cause, and on any figure that was not drawn.
A run time is recorded only for a run from nothing, so delete results/NAME to measure it anew.

Each study's module has:
    RUNS      its files in config/, each with the parts to run, or none for all
    FIGURES   by the paper's number, a `Shown`
    CAUSES    a `Cause` for each miss
    checks    from the `Results` of each run, to a `Check` for each number
"""

import argparse
import importlib
import json
import re
import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from types import ModuleType

from benchmarks.papers import page
from benchmarks.papers.checks import faults
from benchmarks.papers.results import Results

ROOT = Path(__file__).parents[2]
STUDIES = ("household", "community", "island", "district", "europe", "waste-plant")


def run(name: str, parts: Sequence[str], cores: int) -> None:
    results = Results(ROOT / "results" / name)
    fresh = not results.folder.exists()
    only = [word for part in parts for word in ("--only", part)]
    command = [sys.executable, "-m", "hubfront", "run", f"config/{name}.yaml", "-j", str(cores)]
    subprocess.run([*command, "--out", str(results.folder), *only], cwd=ROOT, check=True)
    if fresh:
        stages = json.loads((results.folder / "manifest.json").read_bytes())["times"]["stages"]
        seconds = sum(stage.get("cpu_seconds", stage["seconds"]) for stage in stages.values())
        results.timing.write_text(f"{seconds:.0f}")


def publish(name: str, root: Path = ROOT) -> list[str]:
    """Write the study's page, and its counts in the README. Gives what is wrong."""
    paper, folder = _module(name), root / "docs/studies" / name
    results = {run: Results(root / "results" / run) for run in paper.RUNS}
    checks, lacking = list(paper.checks(results)), _copy(paper.FIGURES, results, folder)
    lines = [*page.runs(results), *page.verdicts(checks, paper.CAUSES)]
    page.rewrite(folder.with_suffix(".md"), [*lines, *page.gallery(name, paper.FIGURES)])
    readme, counts = root / "README.md", " | ".join([*page.tally(checks), str(len(paper.FIGURES))])
    row = re.compile(rf"^(\| \[[^\n]*/studies/{name}\.md\)(?:[^|\n]*\|){{3}}).*$", re.M)
    text = row.sub(lambda found: f"{found[1]} {counts} |", readme.read_text(encoding="utf-8"))
    readme.write_text(text, encoding="utf-8")
    return [f"{name}: {fault}" for fault in (*faults(checks, paper.CAUSES), *lacking)]


def _module(name: str) -> ModuleType:
    return importlib.import_module(f"benchmarks.papers.{name.replace('-', '_')}")


def _copy(figures: Mapping[str, page.Shown], results: Mapping[str, Results], to: Path) -> list[str]:
    shutil.rmtree(to, ignore_errors=True)
    to.mkdir()
    lacking = []
    for number, shown in figures.items():
        for stem, file in shown.files(number).items():
            drawn = results[shown.run].folder / "figures"
            if not (drawn / f"{stem}.png").exists():
                lacking.append(f"Fig. {number} needs {stem}, which {shown.run} did not draw.")
                continue
            for suffix in ("png", "pdf"):
                shutil.copyfile(drawn / f"{stem}.{suffix}", to / f"{file}.{suffix}")
    return lacking


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("studies", nargs="*", metavar="STUDY", help=", ".join(STUDIES))
    parser.add_argument("-j", "--jobs", type=int, default=2)
    parser.add_argument("--no-run", action="store_true", help="use results/ as it is")
    args, found = parser.parse_args(), []
    if unknown := set(args.studies) - set(STUDIES):
        sys.exit(f"There is no study {', '.join(sorted(unknown))}. There are {', '.join(STUDIES)}.")
    for study in args.studies or STUDIES:
        for name, parts in () if args.no_run else _module(study).RUNS.items():
            run(name, parts, args.jobs)
        found += publish(study)
    sys.exit("\n".join(found) or None)


if __name__ == "__main__":
    main()
