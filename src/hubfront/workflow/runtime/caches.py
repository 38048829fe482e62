"""A place for Snakemake's cache where the home folder cannot be written."""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hubfront.download import CACHE_VARIABLE, cache_folder


@contextmanager
def writable_cache() -> Iterator[None]:
    """Give Snakemake a temporary cache if its usual one is read-only, or it would not start.

    The cache of downloads stays where it is, since it may well hold what the study needs.
    """
    from snakemake.common import get_appdirs

    if _is_writable(Path(get_appdirs().user_cache_dir, "snakemake", "source-cache")):
        yield
        return
    before = dict(os.environ)
    with tempfile.TemporaryDirectory(prefix="hubfront-", ignore_cleanup_errors=True) as folder:
        changes = {
            CACHE_VARIABLE: str(cache_folder()),
            "HOME" if sys.platform == "darwin" else "XDG_CACHE_HOME": folder,
        }
        os.environ.update(changes)
        try:
            yield
        finally:
            for name in changes:
                del os.environ[name]
            os.environ.update({name: before[name] for name in changes if name in before})


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            return True
    except OSError:
        return False
