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
from hubfront.workflow.runtime.failures import Failure, save_failures
from hubfront.workflow.runtime.orders import Assignment
from hubfront.workflow.runtime.progress import Display
from hubfront.workflow.runtime.streams import escape_unencodable_output
from hubfront.workflow.runtime.workers import Workers, start_workers

# The rules that read data files, and so gain from what was read for the warnings.
_READERS = ("prepare_series", "find_warnings")


class JobError(RuntimeError):
    """Signals to Snakemake that a job has failed."""


@dataclass
class Host:
    """The state of the process that runs Snakemake: its workers, its display and what it has read.

    `hubfront run` sets one up before Snakemake starts. Plain Snakemake gets an empty one.
    """

    workers: Workers | None = None
    file: StudyFile | None = None
    """The whole study, if it has been read."""
    cache: dict[str, Any] = field(default_factory=dict)
    """What was read for the early warnings, as an `Assignment.cache` for the base's jobs."""
    checksums: dict[Path, str] = field(default_factory=dict)
    """The checksums of the data files behind the cache, taken before the files were read."""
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
        """Preload the workers and start the progress display, before the first job.

        By variant, ``points`` is the number of points to come, and ``seconds`` the estimate for
        each.
        """
        if self.file is not None:  # Snakemake's own handler would let all jobs finish
            signal.signal(signal.SIGTERM, signal.getsignal(signal.SIGINT))
        if is_local:
            self._workers().preload(preload.remaining(bool(points), is_large))
        events, results = layout.events.absolute(), Path(layout.results).absolute()
        events.parent.mkdir(parents=True, exist_ok=True)
        if not self._has_started:  # a second pass, after failures, adds to the first
            events.write_bytes(b"")
        self._has_started = True

        def answer() -> None:
            from hubfront.report.terminal import print_answer

            print_answer(file.base, results)
            self.has_answered = True

        # Imported while the first jobs run, so that printing the answer need not wait.
        threading.Thread(target=import_module, args=["hubfront.report.terminal"]).start()
        self._display = Display(events, self.with_bar, answer)
        emit(events, "plan", began=self.began, points=points, seconds=seconds)

    def perform(self, assignment: Assignment) -> None:
        """Run a job on a worker, and wait for it. Raises JobError if any of its tasks fails."""
        first = assignment.tasks[0][0]
        if (first.rule in _READERS and first.variant == BASE) or first.rule == "write_report":
            assignment = replace(assignment, cache=self.cache)
        failures = None if self.is_stopped else self._workers().perform(assignment)
        if failures is None and not self.is_stopped:
            message = f"In {title(first.variant)}, a job was killed. The same command carries on."
            failures = [Failure(1, message, first.variant)]
        save_failures(failures or [], assignment.layout, assignment.log)
        if failures != []:
            raise JobError(
                "\n".join(failure.message for failure in failures or ()) or "It was stopped."
            )

    def end(self, file: StudyFile, layout: Layout, is_finished: bool) -> None:
        """Clean up after the last job.

        Under plain Snakemake, also stop the workers and print the summary. `hubfront run` does both
        itself, since it may start a second pass.
        """
        self.close_display()
        for thread in threading.enumerate():  # Snakemake's timers would delay the exit by a second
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
    """The host that `hosting` has set, or else an empty one."""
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
    """Prepare Snakemake's process: make its output safe, and quote Python's path for a shell."""
    escape_unencodable_output()
    if Path(sys.executable).exists():  # or else it is quoted already
        os.environ["HUBFRONT_PYTHON"] = sys.executable  # for the commands of a profile
        # Snakemake puts this into the shell lines of a cluster's jobs as it is.
        sys.executable = for_shell(sys.executable, windows=os.name == "nt")


def for_shell(program: str, windows: bool) -> str:
    """A program's path, quoted for a shell."""
    if windows:
        return program if re.fullmatch(r"[\w:\\/.-]*", program) else f'"{program}"'
    # Folder and name are quoted separately, since Snakemake also passes the folder on.
    return "/".join(map(shlex.quote, program.rsplit("/", 1)))
