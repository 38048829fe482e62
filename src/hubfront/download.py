"""Finding a file by its checksum: in the user's data folder, in the cache, or at its URL."""

import os
import ssl
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import TypeVar
from urllib.parse import unquote, urlsplit

from hubfront.errors import InputError
from hubfront.files import sha256

# Seconds to wait before each retry.
_PAUSES = (1, 3, 9)
# Upper limit, in seconds, on the wait that a server asks for with Retry-After.
_LONGEST_PAUSE = 60

CACHE_VARIABLE = "HUBFRONT_CACHE_DIR"

T = TypeVar("T")


class RequestError(Exception):
    """A failed request. ``again`` allows a retry, after ``pause`` seconds if that is given."""

    def __init__(self, reason: str, again: bool = False, pause: int | None = None) -> None:
        super().__init__(reason)
        self.again, self.pause = again, pause


def cache_folder() -> Path:
    """The folder for downloads: HUBFRONT_CACHE_DIR, or else the platform's cache."""
    if folder := os.environ.get(CACHE_VARIABLE):
        return Path(folder).expanduser()
    import pooch

    return Path(pooch.os_cache("hubfront"))


def fetch(url: str, checksum: str) -> Path:
    """The path of the file with this SHA-256, downloaded only if there is no local copy."""
    checksum = checksum.lower()
    if folder := os.environ.get("HUBFRONT_DATA_DIR"):
        for path in sorted(Path(folder).expanduser().glob("*")):
            if path.is_file() and _checksum(path, path.stat().st_mtime_ns) == checksum:
                return path
    return _download(url, checksum, folder)


def with_retries(request: Callable[[], T]) -> T:
    """The result of ``request``, retried after transient failures. Raises RequestError."""
    for attempt, pause in enumerate([*_PAUSES, None]):
        try:
            return request()
        except RequestError as error:
            failure = error
        except OSError as error:  # every exception of the requests library is an OSError
            failure = _request_error(error, attempt)
        if pause is None or not failure.again:
            break
        time.sleep(pause if failure.pause is None else min(failure.pause, _LONGEST_PAUSE))
    raise failure


def is_transient(status: int) -> bool:
    """Whether an HTTP status says that the same request may succeed later."""
    return status in (408, 429) or status >= 500


def _request_error(error: OSError, attempt: int) -> RequestError:
    """The RequestError that explains ``error`` to the user, and says whether to retry."""
    from requests import exceptions

    variable = "REQUESTS_CA_BUNDLE"
    if not os.environ.get(variable) and os.environ.get("CURL_CA_BUNDLE"):
        variable = "CURL_CA_BUNDLE"
    bundle = os.environ.get(variable)
    tls = next((cause for cause in _causes(error) if isinstance(cause, ssl.SSLError)), None)
    # Requests looks for the bundle itself, and raises a bare OSError if it is not there.
    is_absent = type(error) is OSError and not error.errno and bundle and not Path(bundle).exists()
    match error:
        case exceptions.HTTPError(response=response) if response is not None:
            status, asked = response.status_code, response.headers.get("Retry-After", "")
            return RequestError(
                f"status {status}", is_transient(status), int(asked) if asked.isdecimal() else None
            )
        case _ if isinstance(tls, ssl.SSLCertVerificationError):
            return RequestError(
                f"its certificate is not trusted: {tls.verify_message.rstrip('.')}. Behind a proxy "
                "that signs with its own, name that certificate's file in REQUESTS_CA_BUNDLE"
            )
        case _ if is_absent or getattr(tls, "library", None) == "X509":
            named = bundle or "no path"
            return RequestError(f"{variable} names {named}, which is no file of certificates")
        case exceptions.SSLError():
            return RequestError("no secure connection", attempt == 0)
        case exceptions.ChunkedEncodingError():
            return RequestError("it was cut off", again=True)
        case exceptions.ReadTimeout():
            return RequestError("no answer in time", attempt == 0)
        case exceptions.RequestException():
            return RequestError("no connection", attempt == 0)
    reason = error.strerror or "it cannot be written"
    return RequestError(f"{cache_folder()} cannot hold it: {reason}. {CACHE_VARIABLE} moves that")


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    """``error`` and the chain of exceptions that caused it."""
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__


def _download(url: str, checksum: str, folder: str | None) -> Path:
    import pooch

    pooch.get_logger().setLevel("WARNING")
    downloader, had_mismatch = pooch.HTTPDownloader(timeout=30), False

    def request() -> str:
        nonlocal had_mismatch
        try:
            # Pooch checks a cached file again, and keeps nothing that fails the check.
            return pooch.retrieve(
                url, f"sha256:{checksum}", checksum, cache_folder(), None, downloader
            )
        except OSError:  # caught first, since some OSErrors are ValueErrors too
            raise
        except ValueError:
            if had_mismatch:
                raise InputError(
                    f"{url} does not have the checksum {checksum}, so it was not kept. "
                    "If the file was changed on purpose, update sha256."
                ) from None
            had_mismatch = True  # retry once: without a stated length, a cut-off looks the same
            raise RequestError("it does not have its checksum", again=True) from None

    try:
        return Path(with_retries(request))
    except RequestError as error:
        reason = str(error)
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
    """The file's SHA-256. ``modified`` only makes the cached result expire with the file."""
    return sha256(path)
