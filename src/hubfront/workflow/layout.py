"""Where a run's files are."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Layout:
    """A run's folders, each as a prefix of Snakemake's paths: empty, or ending in a slash."""

    results: str
    resources: str

    @classmethod
    def inside(cls, results: Path) -> "Layout":
        """The layout of `hubfront run`, which keeps `resources` inside the results folder."""
        return cls(f"{results}/", f"{results}/resources/")

    @property
    def logs(self) -> str:
        return f"{self.results}logs/"

    @property
    def events(self) -> Path:
        return Path(self.logs, "events.jsonl")

    @property
    def failures(self) -> Path:
        """The folder in which failed jobs record why they failed."""
        return Path(self.resources, ".faults")

    def batch_marker(self, batch: str) -> str:
        """The empty file that stands for all that a batch makes."""
        return f"{self.results}.written/.batches/{batch}"

    def finished_orders(self, variant: str) -> Path:
        """The folder with an empty file for each order of a batched variant that is done."""
        return self.artefacts(variant, batched=True) / "done"

    def artefacts(self, variant: str, batched: bool = False) -> Path:
        """The folder of a variant's artefacts.

        A batch uses a separate folder, or Snakemake would take the files for its own jobs' outputs.
        """
        return Path(self.resources, variant + ".batched" * batched)

    def checkpoints(self, variant: str) -> Path:
        return Path(self.resources, f"{variant}.solved")
