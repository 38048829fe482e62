"""What failed jobs leave behind, so that the run can say why and go on without them."""

import json
import shutil
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

from hubfront.files import atomic
from hubfront.workflow.layout import Layout

# Below this, a failed write is put down to the disk.
_ROOM = 20 * 2**20


@dataclass(frozen=True)
class Fault:
    status: int
    """The exit status that it calls for."""
    message: str
    variant: str
    key: Sequence[str | int] = ()


def leave(faults: Sequence[Fault], layout: Layout, log: Path) -> None:
    """Keep the faults of the job that has this log, in place of those of its last attempt."""
    path = layout.faults / f"{log.parent.name}-{log.stem}.json"
    path.unlink(missing_ok=True)
    if faults:
        with suppress(OSError), atomic(path) as scratch:
            scratch.write_text(json.dumps(list(map(asdict, faults))), encoding="utf-8")


def end_first_pass(layout: Layout) -> None:
    """Set the faults so far aside, so that all jobs of the second pass leave out the same."""
    for path in list(layout.faults.glob("[!.]*.json")):
        path.rename(path.with_suffix(".first.json"))


def faults_in(layout: Layout, first_pass: bool = False) -> list[Fault]:
    pattern = "[!.]*.first.json" if first_pass else "[!.]*.json"
    texts = (path.read_text(encoding="utf-8") for path in sorted(layout.faults.glob(pattern)))
    return [Fault(**fields) for text in texts for fields in json.loads(text)]


def full_disk(folder: Path) -> str | None:
    if shutil.disk_usage(folder).free >= _ROOM:
        return None
    return (
        f"The disk that holds {folder.resolve()} is full. Make room, and run the same command "
        "again: what is solved is kept."
    )
