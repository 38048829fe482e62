"""Importing the modules beside an extension from their current source.

Python validates cached bytecode only by a file's time stamp and length, so it may miss an edit.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any

from hubfront.study.loading.extension_files import extension_files


class _SourceLoader(SourceFileLoader):
    """A loader that always compiles the source, and never uses cached bytecode."""

    def get_code(self, fullname: str) -> CodeType:
        return compile(self.get_data(self.path), self.path, "exec", dont_inherit=True)


class _HelperFinder:
    """An import finder that loads the given files with `_SourceLoader`, and records them."""

    def __init__(self, files: Sequence[Path]) -> None:
        self.files = {file for file in files if file.suffix == ".py"}
        self.imported: list[str] = []

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path)
        if not (spec and spec.origin and Path(spec.origin).resolve() in self.files):
            return None
        spec.loader = _SourceLoader(name, spec.origin)
        self.imported.append(name)
        return spec


@contextmanager
def current_helpers(extension: Path) -> Iterator[None]:
    """A context in which an extension can import the modules beside it, unloaded on exit."""
    finder, folder = _HelperFinder(extension_files(extension)), str(extension.parent)
    sys.meta_path.insert(0, finder)
    sys.path.append(folder)  # last, so that no module there hides a library
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        if folder in sys.path:
            sys.path.remove(folder)
        for name in finder.imported:
            sys.modules.pop(name, None)
