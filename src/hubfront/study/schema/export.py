"""The schema in two written forms: JSON for editors, and the manual's list of keys.

`make schema` writes both, and a test checks that they match the code.
"""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hubfront.study.schema.study import Study

_HEAD = """# Every key of a study file

Generated from the schema by `make schema`. [The study file](study.md) is the guide.
"""


def written_forms() -> dict[str, str]:
    """The text of each form, by its path in a checkout."""
    schema = Study.model_json_schema()
    editors = _with_paths(schema)
    blocks = {"Study": schema} | schema["$defs"]
    tables = [_table(name, blocks[name]) for name in dict.fromkeys(_reached("Study", blocks))]
    return {
        "config/study.schema.json": json.dumps(editors, indent=1, ensure_ascii=False) + "\n",
        "docs/keys.md": "\n".join([_HEAD, *tables]),
    }


def _with_paths(node: Any) -> Any:
    """The JSON schema, changed to allow a path `{year: number}` wherever it allows a number."""
    if isinstance(node, list):
        return [_with_paths(item) for item in node]
    if not isinstance(node, dict):
        return node
    if (kind := node.get("type")) in ("number", ["number", "string"]):
        return node | {"type": [*([kind] if kind == "number" else kind), "object"]}
    return {key: _with_paths(value) for key, value in node.items()}


def _reached(name: str, blocks: dict[str, Any]) -> Iterator[str]:
    """The name of a block and those of all blocks within it, depth first."""
    yield name
    for field in blocks[name]["properties"].values():
        for child in _blocks_in(field):
            yield from _reached(child, blocks)


def _blocks_in(node: Any) -> Iterator[str]:
    if isinstance(node, dict) and "$ref" in node:
        yield node["$ref"].rpartition("/")[2]
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _blocks_in(child)


def _table(name: str, block: dict[str, Any]) -> str:
    lines = [f"## {name}\n", block.get("description", "") + "\n", "| Key | Default | Meaning |"]
    lines.append("|---|---|---|")
    for key, field in block["properties"].items():
        default = field.get("default")
        shown = (
            "" if isinstance(default, dict) or default in (None, [], "") else json.dumps(default)
        )
        choices = field.get("enum") or ([field["const"]] if "const" in field else [])
        parts = [
            " ".join(field.get("description", "").split()),
            ", ".join(f"`{choice}`" for choice in choices),
            ", ".join(f"[{b}](#{b.lower()})" for b in dict.fromkeys(_blocks_in(field))),
        ]
        shown = "required" if key in block.get("required", ()) else shown
        lines.append(f"| `{key}` | {shown} | {' '.join(filter(None, parts))} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for path, text in written_forms().items():
        Path(path).write_text(text, encoding="utf-8")
