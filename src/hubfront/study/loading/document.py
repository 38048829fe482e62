"""The YAML text of a study: its data, and the line of each key."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.events import AliasEvent, CollectionEndEvent, CollectionStartEvent
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from hubfront.errors import InputError, Key
from hubfront.files import read_text

MOST_BYTES = 2_000_000  # size of a study file
MOST_LEVELS = 40  # depth of nested blocks
MOST_VALUES = 1_000_000  # number of values, with all aliases expanded


@dataclass(frozen=True)
class Document:
    """One YAML file: its data, and the parse tree that gives each key's line."""

    path: Path
    data: dict[str, Any]
    tree: Node

    @classmethod
    def read(cls, path: Path) -> "Document":
        # YAML 1.2, where NO is Norway, 70e6 is a number and a repeated key is an error.
        if path.is_file() and path.stat().st_size > MOST_BYTES:
            raise InputError(
                f"{path} is over {MOST_BYTES / 1e6:g} MB. Put series in files of their own."
            )
        text = read_text(path)
        try:
            _check_shape(path, text)
            yaml = YAML(typ="safe", pure=True)
            tree = yaml.compose(text)
            data = None if tree is None else yaml.constructor.construct_document(tree)
            data = _with_text_keys(data)
        except InputError:
            raise
        except MarkedYAMLError as error:
            raise InputError(_syntax_message(path, error)) from None
        except (YAMLError, ValueError, TypeError) as error:
            raise InputError(f"{path}:1: this is not valid YAML: {error}") from None
        if not isinstance(data, dict):
            raise InputError(f"{path}:1: this is not a study. `hubfront init` writes an example.")
        return cls(path, data, tree)

    def located(self, error: InputError) -> str:
        """The error's message, preceded by the file and the line of its key."""
        return f"{self.path}{f':{self.line(error.key)}' if error.key else ''}: {error}"

    def line(self, key: Key) -> int:
        """The line of a key, or of its nearest ancestor that the file spells out."""
        node, line = self.tree, self.tree.start_mark.line
        for part in key:
            if isinstance(node, MappingNode):
                found = [(k, v) for k, v in node.value if k.value == str(part)]
            elif isinstance(node, SequenceNode) and isinstance(part, int):
                found = [(v, v) for v in node.value[part : part + 1]]
            else:
                break
            if not found:
                break
            line, node = found[0][0].start_mark.line, found[0][1]
        return line + 1


def _check_shape(path: Path, text: str) -> None:
    """Refuse YAML that is too deep or too large, or has an alias inside its own anchor.

    This runs before any data is built, since a few nested aliases can expand to billions of values.
    """
    anchors: dict[str | None, tuple[int, int]] = {}  # how many values, and how deep
    opened: list[list[Any]] = []  # anchor, the count at its start, the deepest level within
    count = 0
    for event in YAML(typ="safe", pure=True).parse(text):
        depth, where = len(opened), f"{path}:{event.start_mark.line + 1}"
        if isinstance(event, CollectionStartEvent):
            opened.append([event.anchor, count, depth := depth + 1])
        elif isinstance(event, CollectionEndEvent):
            anchor, first, depth = opened.pop()
            anchors[anchor] = count - first, depth - len(opened)
        elif isinstance(event, AliasEvent):
            if any(event.anchor == block[0] for block in opened):
                raise InputError(f"{where}: *{event.anchor} stands inside the block that it names.")
            size, height = anchors.get(event.anchor, (0, 0))
            count, depth = count + size, depth + height
        count += 1
        if opened:
            opened[-1][2] = max(opened[-1][2], depth)
        if depth > MOST_LEVELS:
            raise InputError(f"{where}: blocks are nested more than {MOST_LEVELS} deep.")
        if count > MOST_VALUES:
            raise InputError(
                f"{where}: with its aliases, the file has over {MOST_VALUES:,} values."
            )


def _syntax_message(path: Path, error: MarkedYAMLError) -> str:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    if isinstance(error, DuplicateKeyError):
        key = str(error.problem).partition(" with value")[0].removeprefix("found duplicate key ")
        return f"{path}:{line}: the key {key} stands twice in one block. Rename or remove one."
    opened = (
        f" (in the block from line {error.context_mark.line + 1})" if error.context_mark else ""
    )
    return (
        f"{path}:{line}: this is not valid YAML{opened}: {error.problem}. "
        "Check the brackets and quotes, and indent with spaces."
    )


def _with_text_keys(data: Any) -> Any:
    """A copy in which keys are text, and blocks that an alias shared are separate."""
    if isinstance(data, dict):
        copy = {str(key): _with_text_keys(value) for key, value in data.items()}
        if len(copy) < len(data):
            twice = next(key for key in data if not isinstance(key, str) and str(key) in data)
            raise ValueError(f"the key {twice} stands twice in one block, once in quotes.")
        return copy
    return [_with_text_keys(item) for item in data] if isinstance(data, list) else data
