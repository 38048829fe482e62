"""A study file with those that it extends: their data as one, and where each key was written."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml.nodes import MappingNode

from hubfront.errors import InputError, Key
from hubfront.files import read_text
from hubfront.study.loading.changes import Data, Unwritten, changed, reaches
from hubfront.study.loading.document import Document
from hubfront.study.schema.fields import Inherited

_MOST_FILES = 20
# A name is not handed on, or the results would overwrite those of the extended study.
_OWN = ("name", "extends", "changes")


@dataclass(frozen=True)
class Lineage:
    documents: list[Document]
    """The file itself, then the one that it extends, and so on."""

    @classmethod
    def read(cls, path: Path) -> "Lineage":
        documents = [Document.read(path)]
        while "extends" in documents[-1].data:
            documents.append(Document.read(_extended(documents)))
        return cls(documents)

    @property
    def path(self) -> Path:
        return self.documents[0].path

    @property
    def name(self) -> Any:
        return self.documents[0].data.get("name", re.sub(r"\W+", "_", self.path.stem))

    def data(self, unwritten: Unwritten) -> Data:
        data: Data = {}
        for document in reversed(self.documents):
            own, folder = document.data, document.path.parent
            own = own if folder == self.path.parent else _from(folder.absolute(), own)
            data |= {key: value for key, value in own.items() if key not in _OWN}
            try:
                if not isinstance(changes := own.get("changes", {}), dict):
                    message = "must be a block of dotted keys, such as {solve.gap: 0.01}."
                    raise InputError(message, ("changes",))
                data = changed(data, changes, ("changes",), unwritten, whole=True)
            except InputError as error:
                if error.is_placed or not error.key:
                    raise
                raise InputError.placed(document.located(error), error.key) from None
        return {"name": self.name} | data

    def place(self, key: Key) -> str:
        """File and line of what last set a key."""
        for document in self.documents if key else ():
            changes = [c for c in document.data.get("changes", {}) if reaches(c, key)]
            if changes or key[0] in document.data:
                own = ("changes", changes[-1]) if changes else key
                return f"{document.path}:{document.line(own)}"
        return f"{self.path}:{self.documents[0].line(key)}" if key else str(self.path)

    def as_one_text(self) -> str:
        """A file that stands alone, with the comments of all. Only one may have `changes`."""
        seen, parts = {"extends"}, []
        for document in self.documents:
            parts.append(_text_without(document, seen))
            seen |= {"name", *document.data} - {"changes"}
        return "\n".join(reversed(parts))


def _extended(documents: list[Document]) -> Path:
    last = documents[-1]
    where, name = f"{last.path}:{last.line(('extends',))}: extends", last.data["extends"]
    if not isinstance(name, str):
        raise InputError(f"{where} must name one study file.")
    if not (path := last.path.parent / Path(name).expanduser()).is_file():
        raise InputError(f"{where} names {path}, which does not exist (paths start at this file).")
    if any(path.samefile(document.path) for document in documents):
        raise InputError(f"{where} leads round in a circle, back to {path}.")
    if len(documents) >= _MOST_FILES:
        raise InputError(f"{where} builds on too many others. The limit is {_MOST_FILES} files.")
    return path


def _from(folder: Path, data: Any) -> Any:
    """Any text may turn out to be a path, and then starts at the file that has it."""
    if isinstance(data, dict):
        return {key: _from(folder, value) for key, value in data.items()}
    if isinstance(data, list):
        return [_from(folder, item) for item in data]
    if isinstance(data, str):
        data = Inherited(data)
        data.folder = folder
    return data


def _text_without(document: Document, keys: set[str]) -> str:
    """A section goes with the comments above it, but the file's first comments stay."""
    assert isinstance(document.tree, MappingNode)
    lines = read_text(document.path).splitlines(keepends=True)
    starts: list[int] = []
    for key, _ in document.tree.value:
        start = key.start_mark.line
        while starts and lines[start - 1].startswith("#"):
            start -= 1
        starts.append(start)
    sections = zip(document.tree.value, starts, [*starts[1:], None], strict=True)
    kept = ["".join(lines[a:b]) for (key, _), a, b in sections if key.value not in keys]
    return "".join([*lines[: starts[0]], *kept]).rstrip("\n") + "\n"
