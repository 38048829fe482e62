"""The YAML text of a study: its data, and the line of each key."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, SequenceNode

from hubfront.errors import InputError, Key
from hubfront.files import read_text


@dataclass(frozen=True)
class Document:
    path: Path
    data: dict[str, Any]
    tree: Node

    @classmethod
    def read(cls, path: Path) -> "Document":
        # YAML 1.2, where NO is Norway, 70e6 is a number and a repeated key is an error.
        text = read_text(path)
        try:
            tree = YAML(typ="safe", pure=True).compose(text)
            data = YAML(typ="safe", pure=True).load(text)
        except MarkedYAMLError as error:
            raise InputError(_syntax_message(path, error)) from None
        except (YAMLError, ValueError, TypeError) as error:
            raise InputError(f"{path}:1: this is not valid YAML: {error}") from None
        if not isinstance(data, dict):
            raise InputError(f"{path}:1: this is not a study. `hubfront init` writes an example.")
        return cls(path, _with_text_keys(data), tree)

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
        return {str(key): _with_text_keys(value) for key, value in data.items()}
    return [_with_text_keys(item) for item in data] if isinstance(data, list) else data
