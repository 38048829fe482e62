"""Starting Snakemake on a study, from anywhere."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from hubfront.errors import InputError, NoSolutionError
from hubfront.workflow.job import FAULTS
from hubfront.workflow.plan import bundled
from hubfront.workflow.warm import run_with_warm_jobs


def launch(study: Path, out: Path, cores: int, flags: list[str]) -> bool:
    """Run the workflow into ``out``, and say if it finished. Raises a job's plain errors."""
    faults, log = out / "resources" / FAULTS, out / "logs" / "snakemake.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{out} cannot hold the results: {error.strerror}.") from None
    shutil.rmtree(faults, ignore_errors=True)
    command = [
        *(sys.executable, "-m", "snakemake", "--snakefile", str(bundled("Snakefile"))),
        *("--directory", str(out), "--config", f"study={study.resolve()}"),
        # The greedy scheduler needs no solver of its own.
        *("--scheduler", "greedy", "--keep-going", "--rerun-incomplete", "--jobs", str(cores)),
        *flags,
    ]
    # Whoever passes flags to Snakemake wants to hear from it. Others get the jobs' progress.
    with log.open("w", encoding="utf-8") as file:
        errors = None if flags else file
        if _runs_here(flags):
            finished = run_with_warm_jobs(command, errors) == 0
        else:
            finished = subprocess.run(command, stderr=errors).returncode == 0
    for status, kind in ((2, InputError), (1, NoSolutionError)):
        if messages := {path.read_text(encoding="utf-8") for path in faults.glob(f"*.{status}")}:
            raise kind("\n".join(sorted(messages)))
    if not finished and not flags:
        lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
        print(
            *lines[-40:], f"The run failed. The logs are in {log.parent}", sep="\n", file=sys.stderr
        )
    return finished


def _runs_here(flags: list[str]) -> bool:
    """Whether jobs run on this machine, in this Python, and forking is safe."""
    elsewhere = (
        "-e",
        "--executor",
        "--profile",
        "--workflow-profile",
        "--sdm",
        "--software",
        "--use-",
    )
    idle = ("-n", "--dry", "--report")
    plain = not any(flag.startswith(elsewhere + idle) for flag in flags)
    return plain and sys.platform == "linux" and "SNAKEMAKE_PROFILE" not in os.environ
