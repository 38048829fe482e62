"""Streaming XML in one pass, without building its tree."""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn
from xml.parsers import expat

from hubfront.errors import InputError

_CHUNK = 1 << 20  # bytes or characters parsed at a time


class Element(NamedTuple):
    """An XML element, with the line on which it opens and the name of its parent."""

    line: int
    name: str
    """Without its namespace."""
    parent: str
    attributes: dict[str, str]
    text: str


def elements(path: Path, content: str | bytes) -> Iterator[Element]:
    """The elements in the order in which they close, so children come before their parent."""
    parser = expat.ParserCreate()
    parser.buffer_text = True
    opened: list[tuple[int, str, dict[str, str]]] = [(0, "", {})]
    closed: list[Element] = []
    text: list[str] = []

    def start(name: str, attributes: dict[str, str]) -> None:
        opened.append((parser.CurrentLineNumber, name.rpartition(":")[2], attributes))
        text.clear()

    def end(_: str) -> None:
        line, name, attributes = opened.pop()
        closed.append(Element(line, name, opened[-1][1], attributes, "".join(text).strip()))
        text.clear()

    def entity(*_: object) -> NoReturn:
        raise InputError(
            f"{path} defines XML entities, which can grow past any limit. Remove them."
        )

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = text.append, entity
    try:
        for place in range(0, len(content), _CHUNK):
            parser.Parse(content[place : place + _CHUNK], place + _CHUNK >= len(content))
            yield from closed
            closed.clear()
    except expat.ExpatError as error:
        why = expat.ErrorString(error.code)
        raise InputError(f"{path}:{error.lineno} is not whole XML: {why}. Get it again.") from None
