"""Output that takes any character, and messages for a person or for a program."""

import io
import json
import os
import sys
from typing import Literal, NamedTuple

from hubfront.errors import Key

# In the environment of a run whose messages a program reads.
AS_JSON = "HUBFRONT_MESSAGES_AS_JSON"

Kind = Literal["error", "warning", "waiting"]


class Message(NamedTuple):
    kind: Kind
    text: str
    key: Key


def write_any_character() -> None:
    """On Windows, redirected output is in a code page. What it lacks is written as an escape."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def tell(kind: Kind, text: str, key: Key = ()) -> None:
    """Print a message. A program that has started this process gets it with its kind and key."""
    if os.environ.get(AS_JSON):
        print(json.dumps({"kind": kind, "text": text, "key": key}), file=sys.stderr, flush=True)
    else:
        stream = sys.stdout if kind == "waiting" else sys.stderr
        print("warning: " * (kind == "warning") + text, file=stream, flush=True)


def heard(line: str) -> Message:
    """A line of such a process's standard error. What did not come from `tell` is an error."""
    try:
        fields = json.loads(line)
        return Message(fields["kind"], fields["text"], tuple(fields["key"]))
    except (ValueError, KeyError, TypeError):
        return Message("error", line, ())
