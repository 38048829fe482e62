"""What solve jobs keep of their work: for a run that was cut short, or that asks for more."""

import shutil
from pathlib import Path

from hubfront.files import sha256
from hubfront.workflow.artefacts import PROBLEM
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.sources import digest

# A run that differs only in these goes on from what an earlier one found.
_EFFORT = {"gap", "absolute_gap", "time_limit", "threads"}


class Checkpoints:
    def __init__(self, job: Job) -> None:
        """Clears away what was found for any other problem, or by another method."""
        root, solve = job.layout.checkpoints(job.variant), job.study.solve
        question = sha256(job.path(PROBLEM)) + solve.model_dump_json(exclude=_EFFORT)
        current = digest(question + job.params["code"])
        for folder in root.glob("*"):
            if folder.name != current:
                shutil.rmtree(folder, ignore_errors=True)
        self.folder = root / current / digest(solve.model_dump_json(include=_EFFORT))
        """For this very effort."""

    def earlier(self, pattern: str) -> list[Path]:
        """From runs with another effort, the latest last."""
        paths = (p for p in self.folder.parent.glob(f"*/{pattern}") if p.parent != self.folder)
        return sorted(paths, key=lambda path: (path.stat().st_mtime, path))
