"""One run at a time in a results folder."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hubfront.workflow.runtime.streams import print_message


@contextmanager
def lock_results(out: Path) -> Iterator[bool]:
    """Lock the results folder, after waiting for any other run.

    Yields False where the file system has no locks. Unlike Snakemake's lock, this one is released
    when a run is killed.
    """
    with (out / "logs" / "lock").open("a") as file:
        try:
            import fcntl

            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                print_message("waiting", f"Another run is using {out}. Waiting for it to end.")
                fcntl.flock(file, fcntl.LOCK_EX)
            is_held = True
        except (ImportError, OSError):
            is_held = False
        yield is_held
