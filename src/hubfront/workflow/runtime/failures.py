"""The records that failed jobs leave, so that the run can say why and go on without them.

After a first pass with failures, Snakemake runs a second pass without the failed variants.
"""

import json
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from hubfront.files import atomic
from hubfront.workflow.layout import Layout

# With fewer free bytes than this, a failure is blamed on a full disk.
_MIN_FREE_BYTES = 20 * 2**20


@dataclass(frozen=True)
class Failure:
    """Why a task failed, as the user will read it."""

    status: int
    """The exit status that the failure calls for: 2 for wrong input, otherwise 1."""
    message: str
    variant: str
    key: Sequence[str | int] = ()


def save_failures(failures: Sequence[Failure], layout: Layout, log: Path) -> None:
    """Record the failures of the job with this ``log``, replacing those of its last attempt."""
    path = layout.failures / f"{log.parent.name}-{log.stem}.json"
    path.unlink(missing_ok=True)
    if failures:
        with suppress(OSError), atomic(path) as scratch:
            scratch.write_text(json.dumps(list(map(asdict, failures))), encoding="utf-8")


def end_first_pass(layout: Layout) -> None:
    """Mark the failures so far, so that every job of the second pass omits the same variants."""
    for path in list(layout.failures.glob("[!.]*.json")):
        path.rename(path.with_suffix(".first.json"))


def read_failures(layout: Layout, first_pass: bool = False) -> list[Failure]:
    """The recorded failures: all, or only those of the first pass."""
    pattern = "[!.]*.first.json" if first_pass else "[!.]*.json"
    texts = (path.read_text(encoding="utf-8") for path in sorted(layout.failures.glob(pattern)))
    return [Failure(**fields) for text in texts for fields in json.loads(text)]


def full_disk_message(folder: Path) -> str | None:
    """A message if the disk that holds ``folder`` is full, or else None."""
    if shutil.disk_usage(folder).free >= _MIN_FREE_BYTES:
        return None
    return (
        f"The disk that holds {folder.resolve()} is full. Make room, and run the same command "
        "again: what is solved is kept."
    )
