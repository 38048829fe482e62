"""The rules for names. Any text will do that does not break keys, folders or the model's names."""

import re
import sys
import unicodedata
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import cache
from typing import TypeVar

T = TypeVar("T")

# The characters that no name may have, and what each is reserved for.
_MEANINGS = {
    ".": "separates the parts of a key",
    "*": "stands for any name in a key",
    ":": "separates a node from its carrier",
}
_VINTAGE = re.compile(r" \((\d{4}|existing)(, from \d{4})?\)(?=(\.power)?$)")
# Characters that some system bars in file names, and those that Snakemake or a shell would act on.
_NOT_IN_FOLDERS = '/\\<>"|?' + "{}'`"
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)
# The longest folder name. It is below 255 to leave room for what figures and logs add to it.
_MOST_BYTES = 200


class VintageLikeName(str):
    """A user's name that only looks like a vintage's, such as "chp (2030)". `owner` keeps it."""


def as_name(text: str) -> str:
    """The text, marked as a user's name if it could be mistaken for a vintage's."""
    return VintageLikeName(text) if _VINTAGE.search(text) else text


def owner(unit: str) -> str:
    """The technology behind the name of a unit, such as chp for "chp (2032)"."""
    vintage = None if isinstance(unit, VintageLikeName) else _VINTAGE.search(unit)
    return unit[: vintage.start()] if vintage else unit


@cache
def why_no_name(text: str) -> str | None:
    """Why a text cannot be a name, as a message with the remedy; None if it can."""
    if not text or text != text.strip():
        return "It must start and end with something other than a space."
    if any(unicodedata.category(letter) in ("Cc", "Cs", "Zl", "Zp") for letter in text):
        return "Write it on one line, without tabs."
    for sign, meaning in _MEANINGS.items():
        if sign in text:
            return f'Replace its "{sign}", which {meaning}. figures.labels may show any text.'
    return None


def why_no_folder(name: str) -> str | None:
    """Why a name cannot name a folder, as a message with the remedy; None if it can."""
    for sign in _NOT_IN_FOLDERS:
        if sign in name:
            return f"It names a folder, so replace its {sign}. figures.labels may show any text."
    if len(name.encode()) > _MOST_BYTES:
        return f"It names a folder, so shorten it to {_MOST_BYTES} bytes."
    if sys.platform == "win32" and _DEVICES.fullmatch(name):
        return "It names a folder, but Windows keeps that name for a device. Rename it."
    return None


def file_stem(text: str) -> str:
    """The text as a file name, with a code such as %2F for each character that is barred there."""
    return re.sub(r'[/\\<>"|?*:]', lambda sign: f"%{ord(sign[0]):02X}", text)


def matching(keys: Iterable[T], pattern: str) -> list[T]:
    """The keys that match a shell pattern. `[` and `?` are literal if that matches any key."""
    literal, keys = re.sub(r"[\[?]", r"[\g<0>]", pattern), list(keys)
    found = [key for key in keys if fnmatchcase(str(key), literal)]
    return found or [key for key in keys if fnmatchcase(str(key), pattern)]
