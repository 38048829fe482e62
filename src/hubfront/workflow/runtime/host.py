"""The process in which Snakemake runs, however it was started: its workers and its display."""

import os
import re
import shlex
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from hubfront.study.loading.load import StudyFile, title
from hubfront.study.loading.variants import BASE
from hubfront.workflow.layout import Layout
from hubfront.workflow.runtime import preload
from hubfront.workflow.runtime.events import emit
from hubfront.workflow.runtime.faults import Fault, leave
from hubfront.workflow.runtime.orders import Assignment
from hubfront.workflow.runtime.progress import Display
from hubfront.workflow.runtime.streams import write_any_character
from hubfront.workflow.runtime.workers import Workers, start_workers

# The rules that read data files, and so gain from what was read for the warnings.
_READERS = ("prepare_series", "find_warnings")


class JobError(RuntimeError):
    """Tells Snakemake that a job has failed."""


@dataclass
class Host:
    """`hubfront run` sets one up before Snakemake starts. Plain Snakemake gets an empty one."""

    workers: Workers | None = None
    file: StudyFile | None = None
    """The whole study, if it has been read."""
    cache: dict[str, Any] = field(default_factory=dict)
    """As `Assignment.cache`."""
    checksums: dict[Path, str] = field(default_factory=dict)
    """Of the data files behind the cache, from before they were read."""
    with_bar: bool = False
    began: float = field(default_factory=time.time)
    has_answered: bool = False
    """Whether the base's front and the recommendation have been printed."""
    is_stopped: bool = False
    _display: Display | None = None
    _has_started: bool = False
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def start(
        self,
        file: StudyFile,
        layout: Layout,
        points: dict[str, int],
        seconds: dict[str, float],
        is_local: bool,
        is_large: bool,
    ) -> None:
        """Before the first job. By variant, the ``points`` to come, and the ``seconds`` of each."""
        if self.file is not None:  # Snakemake's own handler would let all jobs finish
            signal.signal(signal.SIGTERM, signal.getsignal(signal.SIGINT))
        if is_local:
            self._workers().preload(preload.remaining(bool(points), is_large))
        events, results = layout.events.absolute(), Path(layout.results).absolute()
        events.parent.mkdir(parents=True, exist_ok=True)
        if not self._has_started:  # a second pass, after faults, adds to the first
            events.write_bytes(b"")
        self._has_started = True

        def answer() -> None:
            from hubfront.report.terminal import print_answer

            print_answer(file.base, results)
            self.has_answered = True

        # While the first jobs run, so that the answer need not wait for it.
        threading.Thread(target=import_module, args=["hubfront.report.terminal"]).start()
        self._display = Display(events, self.with_bar, answer)
        emit(events, "plan", began=self.began, points=points, seconds=seconds)

    def perform(self, assignment: Assignment) -> None:
        """Wait for a job. Raises JobError if any of its tasks fails."""
        first = assignment.tasks[0][0]
        if first.rule in _READERS and first.variant == BASE:
            assignment = replace(assignment, cache=self.cache)
        faults = None if self.is_stopped else self._workers().perform(assignment)
        if faults is None and not self.is_stopped:
            message = f"In {title(first.variant)}, a job was killed. The same command carries on."
            faults = [Fault(1, message, first.variant)]
        leave(faults or [], assignment.layout, assignment.log)
        if faults != []:
            raise JobError("\n".join(fault.message for fault in faults or ()) or "It was stopped.")

    def end(self, file: StudyFile, layout: Layout, is_finished: bool) -> None:
        """After the last job. `hubfront run` may go on, and prints its own summary."""
        self.close_display()
        for thread in threading.enumerate():  # Snakemake's would hold up the exit for a second
            if isinstance(thread, threading.Timer) and "snakemake" in thread.function.__module__:
                thread.cancel()
        if self.file is not None:
            return
        self.stop()
        if is_finished and Path(layout.results, "report.html").exists():  # not so after --until
            from hubfront.report.terminal import print_summary

            print_summary(file, Path(layout.results), self.has_answered)

    def close_display(self) -> None:
        if self._display:
            self._display.close()
        self._display = None

    def stop(self) -> None:
        """End all jobs, and start no more."""
        self.is_stopped = True
        if self.workers:
            self.workers.stop()

    def _workers(self) -> Workers:
        with self._lock:
            self.workers = self.workers or start_workers()
            return self.workers


_hosts: list[Host] = []


def current_host() -> Host:
    return _hosts[-1] if _hosts else Host()


@contextmanager
def hosting(host: Host) -> Iterator[None]:
    """Let the Snakefile find this host."""
    _hosts.append(host)
    try:
        yield
    finally:
        _hosts.pop()
        host.close_display()


def ready_process() -> None:
    write_any_character()
    if Path(sys.executable).exists():  # or else it is quoted already
        os.environ["HUBFRONT_PYTHON"] = sys.executable  # for the commands of a profile
        # Snakemake puts this into the shell lines of a cluster's jobs as it is.
        sys.executable = for_shell(sys.executable, windows=os.name == "nt")


def for_shell(program: str, windows: bool) -> str:
    if windows:
        return program if re.fullmatch(r"[\w:\\/.-]*", program) else f'"{program}"'
    # In parts, since Snakemake also passes the folder on.
    return "/".join(map(shlex.quote, program.rsplit("/", 1)))
