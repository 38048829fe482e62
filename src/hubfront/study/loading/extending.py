"""A study file and the files that it extends: their merged data, and where each key is set."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml.nodes import MappingNode

from hubfront.errors import InputError, Key
from hubfront.files import read_text
from hubfront.study.loading.changes import Data, Resolvers, reaches, with_changes
from hubfront.study.loading.document import Document
from hubfront.study.schema.fields import InheritedText

_MOST_FILES = 20  # in one chain of `extends`
# With an inherited `name`, the results would overwrite those of the extended study.
_NOT_INHERITED = ("name", "extends", "changes")


@dataclass(frozen=True)
class Lineage:
    """A chain of study files linked by `extends`."""

    documents: list[Document]
    """The file itself, then the one that it extends, and so on."""

    @classmethod
    def read(cls, path: Path) -> "Lineage":
        documents = [Document.read(path)]
        while "extends" in documents[-1].data:
            documents.append(Document.read(_parent_path(documents)))
        return cls(documents)

    @property
    def path(self) -> Path:
        return self.documents[0].path

    @property
    def name(self) -> Any:
        return self.documents[0].data.get("name", re.sub(r"\W+", "_", self.path.stem))

    def data(self, resolvers: Resolvers) -> Data:
        """The merged data: each file replaces sections of its parent, then applies `changes`."""
        data: Data = {}
        for document in reversed(self.documents):
            written, folder = document.data, document.path.parent
            written = (
                written if folder == self.path.parent else _with_folder(folder.absolute(), written)
            )
            data |= {key: value for key, value in written.items() if key not in _NOT_INHERITED}
            try:
                if not isinstance(changes := written.get("changes", {}), dict):
                    message = "must be a block of dotted keys, such as {solve.gap: 0.01}."
                    raise InputError(message, ("changes",))
                data = with_changes(data, changes, ("changes",), resolvers, whole=True)
            except InputError as error:
                if error.is_located or not error.key:
                    raise
                raise InputError.located(document.located(error), error.key) from None
        return {"name": self.name} | data

    def place(self, key: Key) -> str:
        """The "file:line" at which a key was last set."""
        for document in self.documents if key else ():
            changes = [c for c in document.data.get("changes", {}) if reaches(c, key)]
            if changes or key[0] in document.data:
                written_at = ("changes", changes[-1]) if changes else key
                return f"{document.path}:{document.line(written_at)}"
        return f"{self.path}:{self.documents[0].line(key)}" if key else str(self.path)

    def as_one_text(self) -> str:
        """The chain as one standalone file, with all comments. Only one may have `changes`."""
        seen, parts = {"extends"}, []
        for document in self.documents:
            parts.append(_text_without(document, seen))
            seen |= {"name", *document.data} - {"changes"}
        return "\n".join(reversed(parts))


def _parent_path(documents: list[Document]) -> Path:
    """The path of the file that the last document extends."""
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


def _with_folder(folder: Path, data: Any) -> Any:
    """The data with each string tagged with its file's folder, in case it is a relative path."""
    if isinstance(data, dict):
        return {key: _with_folder(folder, value) for key, value in data.items()}
    if isinstance(data, list):
        return [_with_folder(folder, item) for item in data]
    if isinstance(data, str):
        data = InheritedText(data)
        data.folder = folder
    return data


def _text_without(document: Document, keys: set[str]) -> str:
    """A document's text without the sections ``keys`` and the comments above them.

    The comments at the top of the file stay.
    """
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
