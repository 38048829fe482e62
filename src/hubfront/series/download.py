"""Finding a pinned download: in the user's data folder, in the cache, or at its address."""

import os
import time
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from hubfront.errors import InputError
from hubfront.files import sha256
from hubfront.study.series import Origin

# Seconds to wait before each further attempt, and the longest that a server may ask for.
_PAUSES, _LONGEST_PAUSE = (1, 3, 9), 60


def path_of(origin: Origin) -> Path:
    return origin.file or fetch(str(origin.url), str(origin.sha256))


def fetch(url: str, checksum: str) -> Path:
    checksum = checksum.lower()
    if folder := os.environ.get("HUBFRONT_DATA_DIR"):
        for path in sorted(Path(folder).expanduser().glob("*")):
            if path.is_file() and _checksum(path, path.stat().st_mtime_ns) == checksum:
                return path
    return _download(url, checksum, folder)


def _download(url: str, checksum: str, folder: str | None) -> Path:
    import pooch
    import requests

    pooch.get_logger().setLevel("WARNING")
    cached, downloader = pooch.os_cache("hubfront"), pooch.HTTPDownloader(timeout=30)
    for attempt, pause in enumerate([*_PAUSES, None]):
        try:
            # Pooch checks a cached file again, and keeps nothing that fails the check.
            return Path(
                pooch.retrieve(url, f"sha256:{checksum}", checksum, cached, None, downloader)
            )
        except requests.HTTPError as error:
            assert error.response is not None
            status, asked = (
                error.response.status_code,
                error.response.headers.get("Retry-After", ""),
            )
            reason, again = f"status {status}", status in (408, 429) or status >= 500
            if pause is not None and asked.isdecimal():
                pause = min(int(asked), _LONGEST_PAUSE)
        except requests.exceptions.ChunkedEncodingError:
            reason, again = "it was cut off", True
        except requests.RequestException:
            reason, again = "no connection", attempt == 0
        except OSError as error:
            reason, again = f"{cached} cannot hold it: {error.strerror}", False
        except ValueError:  # which may be a cut too, if the server gave no length
            if attempt:
                raise InputError(
                    f"{url} does not have the checksum {checksum}, so it was not kept. "
                    "If the file was changed on purpose, update sha256."
                ) from None
            again = True
        if pause is None or not again:
            break
        time.sleep(pause)
    name = unquote(urlsplit(url).path).rpartition("/")[2] or "it"
    where = (
        f"{Path(folder).resolve()}, which HUBFRONT_DATA_DIR names"
        if folder
        else "a folder, and name that in the environment variable HUBFRONT_DATA_DIR"
    )
    raise InputError(
        f"{url} could not be downloaded ({reason}). Get {name} elsewhere, and put it under any "
        f"name in {where}. Its sha256 is {checksum}."
    )


@cache
def _checksum(path: Path, modified: int) -> str:
    return sha256(path)
