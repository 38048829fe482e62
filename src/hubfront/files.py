"""Reading text in any usual encoding, and writing files whole or not at all."""

import codecs
import hashlib
import os
import pickle
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hubfront.errors import InputError

# The largest input file that is read.
MAX_BYTES = 200_000_000
# The code pages in which Windows saves text around the world.
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp932", "cp949", "gbk", "big5")
# The letters beyond ASCII of the languages that use Windows-1252.
_WESTERN_ALPHABETS = (
    *("äöüßéèàâçêëîïôùûœ", "áéíóúñüçàèòïìù", "áàâãçéêíóôõú", "åäöæøéü", "áðéíóúýþæö", "äöõüšž"),
)
# Signs of Windows-1252 in the places where they are no letters of another code page.
_WESTERN_SIGNS = re.compile(
    r"(?<=[m\d])[²³](?![a-z])|£(?![a-z]{2})|[–—•…](?![^\x00-\x7f])"
    r"|[€°ºªµ±·×½§©®«»\xa0\u2018-\u201e]"
)


def read_text(path: Path) -> str:
    """The text of a user's file, in any encoding that `decoded` knows."""
    return decoded(path, read_bytes(path))


def decoded(path: Path, raw: bytes) -> str:
    """The text in ``raw``, read as UTF-8, UTF-16, UTF-32, or else a code page of Windows."""
    # A Mac may write ü as u and a combining mark, which looks the same but would not match.
    text = unicodedata.normalize("NFC", _decode(path, raw))
    # Files that were joined keep their byte-order marks, and DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a")


def read_bytes(path: Path) -> bytes:
    """The content of a user's file. Raises InputError if it is unreadable or too large."""
    try:
        with path.open("rb") as file:
            raw = file.read(MAX_BYTES + 1) if path.stat().st_size <= MAX_BYTES else None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if raw is None or len(raw) > MAX_BYTES:
        raise InputError(
            f"{path} is larger than the limit of {MAX_BYTES / 1e6:g} MB. "
            "Keep only the part that the study uses."
        )
    return raw


def _decode(path: Path, raw: bytes) -> str:
    if raw.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return raw.decode("utf-32", errors="replace")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", errors="replace")
    if b"\0" in raw:
        # UTF-16 without a byte-order mark: in Latin script, every second byte is zero.
        even, odd = raw[:2000:2], raw[1:2000:2]
        for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
            if high.count(0) > 0.8 * len(high) and low.count(0) < 0.02 * len(low):
                return raw.decode(encoding, errors="replace")
        line = raw.count(b"\n", 0, raw.index(b"\0")) + 1
        raise InputError(
            f"{path} is not plain text (line {line} has a zero byte), and of no format that is "
            "known. Save it as text in UTF-8."
        )
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = raw.decode("utf-8-sig", errors="replace")
    # One stray byte in UTF-8 should not garble all its other accents.
    broken = text.count("\ufffd")
    accents = len(text) - len(text.encode("ascii", errors="ignore")) - broken
    # In the code pages of East Asia, some pairs of bytes are UTF-8 by chance.
    if accents >= broken and not re.search(
        "\ufffd[\u0180-\u07ff]|[\u0180-\u07ff]\ufffd", text[:20_000]
    ):
        return text
    raw = raw.removeprefix(codecs.BOM_UTF8)
    return raw.decode(_code_page(raw), errors="replace")


def _code_page(raw: bytes) -> str:
    """The likeliest code page of text that is not Unicode.

    A few headings are little evidence, so Windows-1252 is favoured where it spells a language.
    """
    lines = dict.fromkeys(line for line in raw.splitlines() if not line.isascii())
    sample = b"\n".join(lines)[:20_000]  # rows of figures would drown the words
    western = _WESTERN_SIGNS.sub("", sample.decode("cp1252", errors="replace")).lower()
    letters = {letter for letter in western if not letter.isascii()}
    if not letters:
        return "cp1252"
    if re.search(rb"(?:\x83[\x40-\x96]){3}", sample):  # katakana, which chardet often misses
        return "cp932"
    import chardet

    spells = any(letters <= set(alphabet) for alphabet in _WESTERN_ALPHABETS)
    pages, odds = (_LATIN_PAGES, 3) if spells else (_LATIN_PAGES + _OTHER_PAGES, 1.2)
    guesses = chardet.detect_all(sample, ignore_threshold=True, include_encodings=pages)
    scores = {codecs.lookup(g["encoding"] or "cp1252").name: g["confidence"] for g in guesses}
    scores["cp1252"] = odds * scores.get("cp1252", 0)
    return max(scores, key=scores.__getitem__)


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
        with scratch.open("ab") as file:  # flush before the rename, in case the power fails
            os.fsync(file.fileno())
        scratch.replace(path)
    finally:
        scratch.unlink(missing_ok=True)


def save(value: object, path: Path) -> None:
    """Pickle an object for a later job. Results that users keep are never stored this way."""
    with atomic(path) as scratch, scratch.open("wb") as file:
        pickle.dump(value, file, protocol=pickle.HIGHEST_PROTOCOL)


def restore(path: Path) -> Any:
    """The object that `save` has pickled."""
    return pickle.loads(path.read_bytes())
