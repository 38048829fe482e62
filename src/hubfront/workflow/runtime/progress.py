"""How far a run has come, in points and in time, from the events of its jobs."""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from hubfront.workflow.runtime.events import Event, Reader

# Takes a terminal's cursor back, and wipes the bar from its line.
_WIPE = "\r\x1b[K"
_WIDTH = 30
# Between two looks at the events; and between two lines that sum up variants which have none.
_POLL_SECONDS, _SUMMARY_SECONDS = 0.1, 5


class Progress:
    def __init__(self, events: Path) -> None:
        self._reader, self._began = Reader(events), time.time()
        self._points: dict[str, int] = {}
        """By variant, the points that are yet to come."""
        self._seconds: dict[str, float] = {}
        """By variant, the estimated work of a point."""
        self._done = self._left = 0
        self._work_done = self._work_left = 0.0
        self._solving_since: float | None = None
        self._end: float | None = None
        """When the last point is expected."""
        self._last_shown = self._began, 0
        """When the count of points was last shown, and what it was."""
        self._is_current = False
        """Whether the events are of a run that began after this, and not an earlier one's."""
        self.has_answer = False

    def update(self) -> Iterator[str]:
        """Take in the new events, and give their lines."""
        for event in self._reader.new():
            self._is_current |= event["kind"] == "plan" and event["time"] >= self._began
            if not self._is_current:
                continue
            self._count(event)
            if text := event.get("text"):
                is_point = event["kind"] == "point"
                yield f"{event['who']}: {text}" + f" ({self.count()})" * is_point
                self._last_shown = (time.time(), self._done) if is_point else self._last_shown
        when, done = self._last_shown
        if self._done > done and (time.time() - when > _SUMMARY_SECONDS or not self._left):
            self._last_shown = time.time(), self._done
            yield f"variants: {self.count()}"

    def count(self) -> str:
        total = self._done + self._left
        text = f"{self._done:,} of {total:,} point{'s' * (total != 1)}"
        if self._left and self._end and (left := self._end - time.time()) > 0:
            return f"{text}, about {duration(left)} left"
        return text

    def text(self) -> str:
        """The bar."""
        seconds, total = round(time.time() - self._began), self._done + self._left
        filled = _WIDTH * self._done // (total or 1)
        state = self.count() + ", writing the results" * (not self._left) if total else "working"
        return f"[{'#' * filled:.<{_WIDTH}}] {seconds // 60}:{seconds % 60:02}, {state}"

    def _take(self, variant: str, most: float) -> int:
        """Strike up to ``most`` of a variant's points off those to come. Returns their number."""
        count = int(min(self._points.get(variant, 0), most))
        if count:
            self._points[variant] -= count
            self._left -= count
            self._work_left -= count * self._seconds[variant]
        return count

    def _count(self, event: Event) -> None:
        kind, variant = event["kind"], event.get("variant", "")
        if kind == "plan":
            self._points, self._seconds, self._done = event["points"], event["seconds"], 0
            self._left = sum(self._points.values())
            self._work_left = sum(n * self._seconds[name] for name, n in self._points.items())
        elif kind == "answer":
            self.has_answer = True
        elif kind == "solving":
            self._solving_since = self._solving_since or event["time"]
        elif kind == "settled":  # its caps may have given fewer points, or none was new
            self._done += self._take(variant, math.inf) * event["known"]
        elif kind == "point":
            self._done += 1
            self._take(variant, 1)
            if self._solving_since and not event["known"]:
                self._work_done += self._seconds.get(variant, 1)
                pace = (event["time"] - self._solving_since) / self._work_done
                self._end = event["time"] + pace * self._work_left


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{max(round(seconds), 1)} s"
    return f"{seconds / 60:.0f} min" if seconds < 5400 else f"{seconds / 3600:.1f} h"


def draw_bar(text: str = "") -> None:
    """On a terminal's last line. Without a text, the bar is wiped."""
    if sys.stdout.isatty() and sys.platform != "win32":
        print(_WIPE + text, end="", flush=True)


class Display:
    """Prints a run's progress from a thread, until it is closed."""

    def __init__(self, events: Path, with_bar: bool, answer: Callable[[], None]) -> None:
        """``answer`` prints the base's front, and is called as soon as its tables exist."""
        self._progress, self._with_bar, self._answer = Progress(events), with_bar, answer
        self._lock, self._closed = threading.Lock(), threading.Event()
        threading.Thread(target=self._follow, daemon=True).start()

    def _show(self) -> None:
        with self._lock:
            lines = "".join(f"  {line}\n" for line in self._progress.update())
            if self._with_bar:
                draw_bar()
            print(lines, end="", flush=True)
            if self._progress.has_answer:
                self._progress.has_answer = False
                with suppress(OSError):  # a cluster's files may be late, and the summary follows
                    self._answer()
            if self._with_bar and not self._closed.is_set():
                draw_bar(self._progress.text())

    def close(self) -> None:
        self._closed.set()
        self._show()

    def _follow(self) -> None:
        while not self._closed.wait(_POLL_SECONDS):
            self._show()
