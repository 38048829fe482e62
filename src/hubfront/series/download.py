"""Finding a pinned download: in the user's data folder, in the cache, or at its address."""

import os
from functools import cache
from pathlib import Path

from hubfront.errors import InputError
from hubfront.files import sha256
from hubfront.study.series import Origin


def path_of(origin: Origin) -> Path:
    return origin.file or fetch(str(origin.url), str(origin.sha256))


def fetch(url: str, checksum: str) -> Path:
    import pooch
    import requests

    checksum = checksum.lower()
    if folder := os.environ.get("HUBFRONT_DATA_DIR"):
        for path in sorted(Path(folder).expanduser().glob("*")):
            if path.is_file() and _checksum(path, path.stat().st_mtime_ns) == checksum:
                return path
    pooch.get_logger().setLevel("WARNING")
    try:
        # Pooch checks a cached file again, and keeps nothing that fails the check.
        found = pooch.retrieve(url, f"sha256:{checksum}", checksum, pooch.os_cache("hubfront"))
    except requests.RequestException as error:
        reason = (
            f"status {error.response.status_code}"
            if error.response is not None
            else "no connection"
        )
        raise InputError(
            f"{url} could not be downloaded ({reason}). Put a copy of it, under any name, in a "
            "folder, and name that folder in the environment variable HUBFRONT_DATA_DIR."
        ) from None
    except ValueError:
        raise InputError(
            f"{url} does not have the checksum {checksum}, so it was not kept. "
            "If the file was changed on purpose, update sha256."
        ) from None
    return Path(found)


@cache
def _checksum(path: Path, modified: int) -> str:
    return sha256(path)
