"""What Snakemake's process asks of a worker.

An *order* is one call of a rule's function. A *task* is a list of one variant's orders, and an
*assignment* holds the tasks of one Snakemake job.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from hubfront.workflow.layout import Layout


@dataclass(frozen=True)
class Order:
    """One call of a rule's function, with its parameters and files."""

    module: str
    rule: str
    """The name of the rule, and of its function in the module."""
    variant: str
    wildcards: dict[str, str] = field(default_factory=dict)
    params: dict[str, Any] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)
    """The base's artefacts, which speed the job up. A change to them is no cause to run again."""
    outputs: list[str] = field(default_factory=list)
    units: dict[str, str] = field(default_factory=dict)
    """The unit of each objective, for the lines of progress."""


@dataclass(frozen=True)
class Assignment:
    """One Snakemake job: a single order, or for a batch, each variant's orders in their turn."""

    tasks: list[list[Order]]
    """An order that fails ends its task, and the other tasks go on."""
    layout: Layout
    study_file: Path
    log: Path
    threads: int = 1
    is_batch: bool = False
    cache: dict[str, Any] = field(default_factory=dict)
    """Work already done, such as series that were read. The orders share it and add to it."""
    folder: Path = field(default_factory=Path.cwd)
