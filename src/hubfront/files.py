"""Reading text in any usual encoding, and writing files whole or not at all."""

import codecs
import hashlib
import os
import pickle
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hubfront.errors import InputError


def read_text(path: Path) -> str:
    """UTF-8, UTF-16 with its mark, or else the Western Windows code page."""
    # A Mac may write ü as u and a mark, which looks the same but would not match.
    return unicodedata.normalize("NFC", _decoded(path))


def _decoded(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    if b"\0" in raw:
        raise InputError(f"{path} is not plain text. Save it as text in UTF-8.")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path that becomes ``path`` only if the block finishes."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".part-{os.getpid()}.{path.name}")
    try:
        yield scratch
        with scratch.open("ab") as file:  # on the disk before it has its name, should power fail
            os.fsync(file.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def save(value: object, path: Path) -> None:
    """Hand an object to a later job. Results that users keep are never stored this way."""
    with atomic(path) as scratch, scratch.open("wb") as file:
        pickle.dump(value, file, protocol=pickle.HIGHEST_PROTOCOL)


def restore(path: Path) -> Any:
    return pickle.loads(path.read_bytes())
