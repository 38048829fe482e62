"""The files inside a zip or gzip archive, unpacked within limits on size, count and nesting."""

import gzip
import io
import zipfile
from pathlib import Path

from hubfront import files
from hubfront.errors import InputError
from hubfront.sheets.cells import TooLargeError
from hubfront.sheets.workbooks import ZIP, check_unpacked, is_workbook, unpacked_bytes

MAX_FILES = 100
_GZIP = b"\x1f\x8b"
_DEPTH = 3  # the deepest nesting of archives that is unpacked
# Formats that are zip archives too, by a file that they hold.
_PACKAGES = {
    "word/document.xml": "a Word document",
    "xl/workbook.bin": "an xlsb workbook, which is not read",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "a document of Numbers or Pages",
}


def members(path: Path) -> dict[str, bytes]:
    """The bytes of each file in an archive, by name. Any other file is returned under ""."""
    found = {"": files.read_bytes(path)}
    for _ in range(_DEPTH):
        for name in [name for name, raw in found.items() if _is_archive(raw)]:
            raw = found.pop(name)
            room = files.MAX_BYTES - sum(map(len, found.values()))
            for inner, content in _unpack(path, raw, room, MAX_FILES - len(found)).items():
                found[f"{name}/{inner}".strip("/")] = content
    if not found:
        raise InputError(f"{path} is an empty archive.")
    if any(map(_is_archive, found.values())):
        raise TooLargeError(path, f"{_DEPTH} archives within each other")
    check_unpacked(path, sum(map(unpacked_bytes, found.values())))
    return found


def _is_archive(raw: bytes) -> bool:
    return raw.startswith((_GZIP, ZIP, b"PK\5\6")) and not is_workbook(raw)


def _unpack(path: Path, raw: bytes, room: int, count: int) -> dict[str, bytes]:
    """The files of one archive, which may hold at most ``room`` bytes and ``count`` files."""
    too_large = TooLargeError(path, f"{files.MAX_BYTES / 1e6:g} MB unpacked")
    try:
        if raw.startswith(_GZIP):
            content = gzip.GzipFile(fileobj=io.BytesIO(raw)).read(room + 1)
            if len(content) > room:
                raise too_large
            return {"": content}
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if kind := next((_PACKAGES[n] for n in archive.namelist() if n in _PACKAGES), None):
                raise InputError(f"{path} is {kind}. Export the table as CSV.")
            parts = [part for part in archive.infolist() if _is_data(part)]
            if sum(part.file_size for part in parts) > room:
                raise too_large
            if len(parts) > count:
                raise TooLargeError(path, f"{MAX_FILES} files in an archive")
            if any(part.flag_bits & 1 for part in parts):
                raise InputError(f"{path} needs a password. Unpack it.")
            # Limit the read, since the stated size may be untrue.
            return {part.filename: archive.open(part).read(part.file_size + 1) for part in parts}
    except (InputError, MemoryError):
        raise
    except Exception:  # A damaged archive fails in many ways, and they all mean the same.
        raise InputError(
            f"{path} is an archive, but not a whole .xlsx, .ods, .zip or .gz file. "
            "Get it again, or save it as CSV."
        ) from None


def _is_data(part: zipfile.ZipInfo) -> bool:
    """Whether an entry is neither a folder nor a hidden file, such as macOS adds."""
    return not part.is_dir() and not part.filename.rpartition("/")[2].startswith(".")
