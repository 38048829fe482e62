"""What every job does around its work: read its part of the study, log, and report faults."""

import gc
import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hubfront.errors import InputError, NoSolutionError
from hubfront.study.document import Document
from hubfront.study.load import BASE, locate
from hubfront.study.schema import Study

logger = logging.getLogger("hubfront")
# A job that fails for a plain reason leaves it in this folder, in a file ending in its exit status.
FAULTS = "faults"


@dataclass(frozen=True)
class Job:
    study: Study
    """Only the part that the rule names. The rest has its defaults."""
    scenario: str
    inputs: dict[str, Any]
    outputs: dict[str, Any]
    results: Path
    log: Path
    threads: int
    code: str
    """Changes with the code that the job uses."""

    def input(self, name: str) -> Path:
        return self.all_inputs(name)[0]

    def all_inputs(self, name: str) -> list[Path]:
        paths = self.inputs.get(name, [])
        return [Path(paths)] if isinstance(paths, str) else [Path(path) for path in paths]

    def output(self, name: str) -> Path:
        return Path(self.outputs[name])

    def say(self, progress: str) -> None:
        """A line for the terminal."""
        logger.info(progress)
        print(f"  {self.scenario}: {progress}\n", end="", flush=True)


@contextmanager
def running(snakemake: Any) -> Iterator[Job]:
    # Most of what a job allocates is libraries and models that live as long as it does.
    gc.set_threshold(200_000)
    log, config = Path(snakemake.log[0]), snakemake.config
    logging.basicConfig(
        filename=log, level=logging.INFO, format="%(asctime)s %(name)s: %(message)s"
    )
    logging.captureWarnings(True)
    logging.getLogger("fontTools").setLevel(logging.WARNING)
    job = Job(
        study=Study.model_validate_json(snakemake.params.get("study", "{}")),
        scenario=snakemake.wildcards.get("scenario", BASE),
        inputs=dict(snakemake.input.items()),
        outputs=dict(snakemake.output.items()),
        results=Path(config["results"]),
        log=log,
        threads=snakemake.threads,
        code=snakemake.params.get("code", ""),
    )
    try:
        yield job
        gc.freeze()
    except (InputError, NoSolutionError) as error:
        message, status = f"In scenario {job.scenario}: {error}", 1
        if isinstance(error, InputError):
            message, status = locate(error, Document.read(Path(config["study"])), job.scenario), 2
        logger.error(message)
        print(message, file=sys.stderr)
        faults = Path(config["resources"]) / FAULTS
        faults.mkdir(parents=True, exist_ok=True)
        (faults / f"{log.parent.name}-{log.stem}.{status}").write_text(message, encoding="utf-8")
        sys.exit(status)
    except Exception:
        logger.exception("The job failed.")
        raise
