"""The status command of the profile `generic`: `python -m hubfront.workflow.pbs JOB`.

It runs for every job every few seconds, so it imports nothing heavy.
"""

import re
import subprocess
import sys
import time
from pathlib import Path

# How long a file that a compute node wrote may take to appear on this machine.
_LATENCY_SECONDS = 10
# How long to wait for qstat.
_ANSWER_SECONDS = 60


def status(job: str) -> str:
    """The job's status: running, success or failed. It counts as running if PBS is silent."""
    output = _qstat(job)
    if "job has finished" in output.lower():
        output += _qstat("-x", job)
    if not re.search(r"job has finished|unknown job id|job_state = [CFX]\b", output, re.IGNORECASE):
        return "running"
    # The job script leaves this file, since a server may keep no history.
    marker = Path(".snakemake") / f"done-{job.partition('.')[0]}"
    if code := re.search(r"^\s*exit_status = (-?\d+)", output, re.IGNORECASE | re.MULTILINE):
        succeeded = int(code[1]) == 0
    else:
        succeeded = _appears(marker)
    marker.unlink(missing_ok=True)
    return "success" if succeeded else "failed"


def _qstat(*words: str) -> str:
    try:
        done = subprocess.run(["qstat", "-f", *words], capture_output=True, timeout=_ANSWER_SECONDS)
    except subprocess.TimeoutExpired:
        return ""
    except FileNotFoundError:
        sys.exit(
            "There is no qstat here, and the profile generic is for PBS. For another scheduler, "
            "copy the profile and put in its commands to submit, ask for and cancel a job."
        )
    return (done.stdout + done.stderr).decode(errors="replace")


def _appears(path: Path) -> bool:
    deadline = time.monotonic() + _LATENCY_SECONDS
    while not path.exists() and time.monotonic() < deadline:
        time.sleep(0.5)
    return path.exists()


if __name__ == "__main__":
    print(status(sys.argv[1]))
