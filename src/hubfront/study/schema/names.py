"""What a name may be. It is text, but keys, folders and the model's own parts are made of names."""

import re
import sys
import unicodedata
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache
from typing import TypeVar

T = TypeVar("T")

_MEANINGS = {
    ".": "separates the parts of a key",
    "*": "stands for any name in a key",
    ":": "separates a node from its carrier",
}
_VINTAGE = re.compile(r" \((\d{4}|existing)(, from \d{4})?\)(?=(\.power)?$)")
# What some system bars in a file's name; then what Snakemake and a cluster's shell would act on.
_NOT_IN_FOLDERS = '/\\<>"|?' + "{}'`"
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
# Of 255, with room for what the names of figures and logs add.
_MOST_BYTES = 200


class Given(str):
    """A name of the user's that ends as those of a pathway's vintages do."""


def as_name(text: str) -> str:
    return Given(text) if _VINTAGE.search(text) else text


def owner(unit: str) -> str:
    """The technology behind the name of a unit, such as chp for "chp (2032)"."""
    vintage = None if isinstance(unit, Given) else _VINTAGE.search(unit)
    return unit[: vintage.start()] if vintage else unit


@cache
def why_no_name(text: str) -> str | None:
    if not text or text != text.strip():
        return "It must start and end with something other than a space."
    if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text):
        return "Write it on one line, without tabs."
    for sign, meaning in _MEANINGS.items():
        if sign in text:
            return f'Replace its "{sign}", which {meaning}. figures.labels may show any text.'
    return None


def why_no_folder(name: str) -> str | None:
    for sign in _NOT_IN_FOLDERS:
        if sign in name:
            return f"It names a folder, so replace its {sign}. figures.labels may show any text."
    if len(name.encode()) > _MOST_BYTES:
        return f"It names a folder, so shorten it to {_MOST_BYTES} bytes."
    if sys.platform == "win32" and _DEVICES.fullmatch(name):
        return "It names a folder, but Windows keeps that name for a device. Rename it."
    return None


def file_stem(text: str) -> str:
    """With a code such as %2F for each sign that no file's name may have."""
    return re.sub(r'[/\\<>"|?*:]', lambda sign: f"%{ord(sign[0]):02X}", text)


def matching(keys: Iterable[T], pattern: str) -> list[T]:
    """`[` and `?` stand for themselves if any key has them there, and else are as in a shell."""
    literal, keys = re.sub(r"[\[?]", r"[\g<0>]", pattern), list(keys)
    found = [key for key in keys if fnmatchcase(str(key), literal)]
    return found or [key for key in keys if fnmatchcase(str(key), pattern)]
