"""Where a run's files are."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Layout:
    """The folders, each as a prefix of Snakemake's paths: empty, or with a slash at its end."""

    results: str
    resources: str

    @classmethod
    def inside(cls, results: Path) -> "Layout":
        """As `hubfront run` has them, all in one folder."""
        return cls(f"{results}/", f"{results}/resources/")

    @property
    def logs(self) -> str:
        return f"{self.results}logs/"

    @property
    def events(self) -> Path:
        return Path(self.logs, "events.jsonl")

    @property
    def faults(self) -> Path:
        return Path(self.resources, ".faults")

    @property
    def done(self) -> str:
        """Empty files that stand for results whose names are not known beforehand."""
        return f"{self.results}.written/.done/"

    def artefacts(self, variant: str, batched: bool = False) -> Path:
        """A batch's are apart, or Snakemake would take them for its own jobs' outputs."""
        return Path(self.resources, variant + ".batched" * batched)

    def checkpoints(self, variant: str) -> Path:
        return Path(self.resources, f"{variant}.solved")
