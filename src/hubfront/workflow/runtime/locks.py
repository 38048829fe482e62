"""One run at a time in a results folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hubfront.workflow.runtime.streams import tell


@contextmanager
def alone_in(out: Path) -> Iterator[bool]:
    """Wait for any other run. Unlike Snakemake's lock, this one ends with a run that is killed.

    Gives False where the file system has no locks.
    """
    with (out / "logs" / "lock").open("a") as file:
        try:
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                tell("waiting", f"Another run is using {out}. Waiting for it to end.")
                fcntl.flock(file, fcntl.LOCK_EX)
            is_held = True
        except (ImportError, OSError):
            is_held = False
        yield is_held
