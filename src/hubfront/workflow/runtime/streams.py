"""Output that takes any character, whatever its encoding."""

import io
import sys


def write_any_character() -> None:
    """On Windows, redirected output is in a code page. What it lacks is written as an escape."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
