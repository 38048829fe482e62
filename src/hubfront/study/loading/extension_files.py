"""The files that an extension depends on, as far as its source names them."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def extension_files(path: Path) -> list[Path]:
    """The extension, the modules beside it that it imports, and the files that any of them names.

    File names are looked for in each module's folder, and in the folders that the modules name.
    """
    files, folders, names = {path.resolve()}, set[Path](), set[str]()
    read: set[Path] = set()
    while unread := [file for file in files - read if file.suffix == ".py" or not read]:
        for file in unread:
            read.add(file)
            names.update(_names_in(file))
            folders.add(file.parent)
        # Twice, for a folder within a folder, as in `here / "data" / "prices"`.
        for _ in range(2):
            folders |= {found for found in _existing(folders, names) if found.is_dir()}
        files |= {found for found in _existing(folders, names) if found.is_file()}
    return sorted(files)


def _names_in(file: Path) -> Iterator[str]:
    """Each string in a module, since it may be a path, and the files that its imports may load."""
    try:
        tree = ast.parse(file.read_bytes())
    except (OSError, SyntaxError, ValueError):  # running the extension gives a better message
        return
    for node in ast.walk(tree):
        modules = []
        if isinstance(node, ast.Import):
            modules = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            modules = [f"{node.module or ''}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield node.value
            modules = [node.value] * node.value.isidentifier()  # for importlib.import_module
        for parts in (module.strip(".").split(".") for module in modules):
            for stem in ("/".join(parts[: count + 1]) for count in range(len(parts))):
                yield from (f"{stem}.py", f"{stem}/__init__.py")


def _existing(folders: set[Path], names: set[str]) -> list[Path]:
    found = []
    for path in (folder / name for folder in folders for name in names):
        with suppress(OSError, ValueError):  # some strings are not even valid as paths
            if path.exists():
                found.append(path.resolve())
    return found
