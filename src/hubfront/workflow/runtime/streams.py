"""Printing messages, as text for a person or as JSON for a program, in any encoding."""

import io
import json
import os
import sys
from typing import Literal, NamedTuple

from hubfront.errors import Key

# Environment variable, set for a run whose messages a program reads.
AS_JSON = "HUBFRONT_MESSAGES_AS_JSON"

Kind = Literal["error", "warning", "waiting"]


class Message(NamedTuple):
    kind: Kind
    text: str
    key: Key


def escape_unencodable_output() -> None:
    """Escape the characters that the output's encoding lacks, as a Windows code page may."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def print_message(kind: Kind, text: str, key: Key = ()) -> None:
    """Print a message: as text, or under `AS_JSON` as a line of JSON with its kind and key."""
    if os.environ.get(AS_JSON):
        print(json.dumps({"kind": kind, "text": text, "key": key}), file=sys.stderr, flush=True)
    else:
        stream = sys.stdout if kind == "waiting" else sys.stderr
        print("warning: " * (kind == "warning") + text, file=stream, flush=True)


def parse_message(line: str) -> Message:
    """Parse a line of a run's standard error. Any line that is not our JSON counts as an error."""
    try:
        fields = json.loads(line)
        return Message(fields["kind"], fields["text"], tuple(fields["key"]))
    except (ValueError, KeyError, TypeError):
        return Message("error", line, ())
