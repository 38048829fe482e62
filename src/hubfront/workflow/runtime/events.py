"""The events that jobs report to the run: a line of JSON each, in one file that all share."""

import json
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

# plan: the points to come. solving: a solve begins. point: a point is done.
# settled: a variant will give no more points. answer: the base's tables are written.
# note: only text. timing: the time and memory that a job took.
Kind = Literal["plan", "solving", "point", "settled", "answer", "note", "timing"]
Event = dict[str, Any]


def emit(path: Path, kind: Kind, **fields: Any) -> None:
    """Append an event to the file. No result depends on events, so a failed write is ignored."""
    line = json.dumps({"kind": kind, "time": time.time(), **fields})
    with suppress(OSError), path.open("ab", buffering=0) as file:
        file.write(f"{line}\n".encode())


class Reader:
    """Follows the file of events as it grows."""

    def __init__(self, path: Path) -> None:
        self._path, self._position, self._first = path, 0, b""

    def new(self) -> Iterator[Event]:
        """The events since the last call."""
        with suppress(OSError), self._path.open("rb") as file:
            if (first := file.readline()) != self._first:  # another run has begun
                self._position, self._first = 0, first
            file.seek(self._position)
            for line in file:
                if not line.endswith(b"\n"):
                    return
                self._position += len(line)
                with suppress(ValueError):  # on a network's file system, two lines may collide
                    yield json.loads(line)


def stage_times(path: Path) -> dict[str, Any]:
    """The run's seconds, and by rule its jobs' total times and peak memory, for the manifest."""
    began, stages = time.time(), dict[str, dict[str, float]]()
    for event in Reader(path).new():
        if event["kind"] == "plan" and not stages:
            began = event["began"]
            stages["start"] = dict.fromkeys(("seconds", "finished"), event["time"] - began)
        elif event["kind"] == "timing":
            stage = stages.setdefault(event["rule"], {})
            for name, amount in {"jobs": 1, **event["amounts"]}.items():
                stage[name] = stage.get(name, 0) + amount
            stage["megabytes"] = max(stage.get("megabytes", 0), event["megabytes"])
            stage["finished"] = event["time"] - began
    rounded = {rule: {k: round(v, 3) for k, v in stage.items()} for rule, stage in stages.items()}
    return {"seconds": round(time.time() - began, 3), "stages": rounded}
