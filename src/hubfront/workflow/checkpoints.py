"""Checkpoints of solve jobs, to resume a run that was interrupted or that asks for more."""

import shutil
from pathlib import Path

from hubfront.files import sha256
from hubfront.workflow.artefacts import PROBLEM
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.sources import digest

# The keys of `solve` that only set the effort. A run that differs only in these resumes another.
_EFFORT_KEYS = {"gap", "absolute_gap", "time_limit", "threads"}


class Checkpoints:
    """A variant's checkpoint folders: one for each setting of effort on the current problem."""

    def __init__(self, job: Job) -> None:
        """Deletes the checkpoints of any other problem, method or version of the code."""
        root, solve = job.layout.checkpoints(job.variant), job.study.solve
        identity = sha256(job.path(PROBLEM)) + solve.model_dump_json(exclude=_EFFORT_KEYS)
        current = digest(identity + job.params["code"])
        for folder in root.glob("*"):
            """The folder for this run's effort."""
            if folder.name != current:
                shutil.rmtree(folder, ignore_errors=True)
        self.folder = root / current / digest(solve.model_dump_json(include=_EFFORT_KEYS))
        """For this very effort."""

    def earlier(self, pattern: str) -> list[Path]:
        """The matching checkpoints of runs with another effort, the newest last."""
        paths = (p for p in self.folder.parent.glob(f"*/{pattern}") if p.parent != self.folder)
        return sorted(paths, key=lambda path: (path.stat().st_mtime, path))
