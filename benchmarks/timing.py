"""Timing the whole workflow as a user runs it."""

import json
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

ROOT = Path(__file__).parents[1]
CORES = 2
# The rules that make up each stage.
STAGES = {
    "Start": ["start"],
    "Series": ["prepare_series", "find_warnings", "cluster_time"],
    "Build": ["build_network"],
    "Solves": ["solve_anchor", "solve_points", "solve_references", "solve_variant"],
    "Tables": ["collect_front", "export_operation", "collect_sensitivity"],
    "Networks": ["export_networks"],
    "Figures": ["plot_front", "plot_study"],
    "Report": ["write_report", "write_workbook", "write_manifest"],
}
_SCRATCH = tempfile.TemporaryDirectory(prefix="hubfront-")


@dataclass(frozen=True)
class Timed:
    seconds: float
    to_answer: float
    """Seconds until the recommendation was printed."""
    stages: dict[str, dict[str, float]]
    """By rule, as in the manifest."""
    front: pd.DataFrame
    out: Path
    study: Path

    def stage(self, name: str, amount: str = "cpu_seconds") -> float:
        """The sum over a stage's jobs. The start is no job, and has only its seconds."""
        amount = "seconds" if name == "Start" else amount
        return sum(self.stages.get(rule, {}).get(amount, 0) for rule in STAGES[name])

    def gigabytes(self, *rules: str) -> float:
        """The most that one job held, of these rules or of any."""
        return max(self.stages[rule].get("megabytes", 0) for rule in rules or self.stages) / 1024


def run_workflow(study: Path | dict[str, Any], only: str = "base", **changes: Any) -> Timed:
    """One part of a study, from nothing. ``changes`` are by dotted keys."""
    folder = Path(tempfile.mkdtemp(dir=_SCRATCH.name))
    data = study if isinstance(study, dict) else {"extends": str(study)}
    path, out = folder / "study.yaml", folder / "out"
    path.write_text(json.dumps(data | {"changes": changes}), encoding="utf-8")
    command = [sys.executable, "-m", "hubfront", "run", path, "-j", str(CORES), "--out", out]
    began, answered = time.perf_counter(), []
    with subprocess.Popen([*command, "--only", only], stdout=subprocess.PIPE, text=True) as run:
        for line in run.stdout or ():
            if line.startswith("Recommendation"):
                answered.append(time.perf_counter() - began)
    seconds = time.perf_counter() - began
    if run.returncode:
        sys.exit(f"{study} failed")
    stages = json.loads((out / "manifest.json").read_text("utf-8"))["times"]["stages"]
    return Timed(seconds, answered[0], stages, pd.read_csv(out / "base/front.csv"), out, path)


def importing_pypsa() -> float:
    began = time.perf_counter()
    subprocess.run([sys.executable, "-c", "import pypsa"], check=True)
    return time.perf_counter() - began
