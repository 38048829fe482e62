"""Where jobs run: each in a process of its own, whose libraries start no threads.

This module imports nothing heavy, so that the fork server can start before the study is read.
"""

import os
import pickle
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from hubfront.workflow.runtime.faults import Fault
    from hubfront.workflow.runtime.orders import Assignment

# A library would else start a thread for each core, and BLAS's spin while they wait. A job with
# several threads gives them to its solvers or its forks: BLAS's sums would depend on their number.
ONE_THREAD = dict.fromkeys(
    (
        *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
        *("NUMEXPR_NUM_THREADS", "NUMBA_NUM_THREADS", "POLARS_MAX_THREADS"),
    ),
    "1",
)
# As it was before `ready_process` quoted it for a shell. With -P, no file in the working directory
# is taken for a library.
_PYTHON = [sys.executable, "-P"]


class Workers(Protocol):
    def preload(self, modules: Iterable[str]) -> None:
        """Name modules that jobs will need, in the order of need."""

    def perform(self, assignment: "Assignment") -> "list[Fault] | None":
        """Wait for a job, and give its faults; or None if it was killed. Any thread may call."""

    def stop(self) -> None:
        """End all jobs at once."""


def start_workers() -> Workers:
    return ForkServer() if sys.platform == "linux" else FreshProcesses()


class ForkServer:
    def __init__(self) -> None:
        self._control, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._lines: set[socket.socket] = set()
        with theirs:
            self._server = subprocess.Popen(
                [*_PYTHON, "-m", "hubfront.workflow.runtime.forkserver", str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                env=os.environ | ONE_THREAD,
                pass_fds=[theirs.fileno()],
            )

    def preload(self, modules: Iterable[str]) -> None:
        with suppress(OSError):
            self._control.send(" ".join(modules).encode())

    def perform(self, assignment: "Assignment") -> "list[Fault] | None":
        modules = " ".join({order.module: None for order in assignment.tasks[0]})
        line, theirs = socket.socketpair()
        self._lines.add(line)
        try:
            with theirs:
                socket.send_fds(self._control, [modules.encode()], [theirs.fileno()])
            line.sendall(pickle.dumps(assignment))
            with line.makefile("rb") as stream:
                return pickle.load(stream)
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        finally:
            self._lines.discard(line)
            line.close()

    def stop(self) -> None:
        self._control.close()
        for line in list(self._lines):
            with suppress(OSError):
                line.shutdown(socket.SHUT_RDWR)
        self._server.kill()
        self._server.wait()


class FreshProcesses:
    """A new Python for each job, where forking is not safe."""

    def __init__(self) -> None:
        self._running: set[subprocess.Popen[bytes]] = set()
        self._is_stopped = False

    def preload(self, modules: Iterable[str]) -> None:
        """Nothing is shared, so each job imports for itself."""

    def perform(self, assignment: "Assignment") -> "list[Fault] | None":
        from hubfront.study.loading.load import title
        from hubfront.workflow.runtime.faults import Fault

        ended: list[Fault | None] = []
        while tasks := assignment.tasks[len(ended) :]:
            ended += (finished := self._in_process(replace(assignment, tasks=tasks)))
            if self._is_stopped:
                return None
            if len(finished) < len(tasks):  # the tasks after that one go on
                variant, log = tasks[len(finished)][0].variant, assignment.log.resolve()
                message = f"In {title(variant)}, a job crashed or was killed. See {log}"
                ended.append(Fault(1, message, variant))
        return [fault for fault in ended if fault]

    def _in_process(self, assignment: "Assignment") -> "list[Fault | None]":
        """How each task ended that the process got through."""
        finished = []
        with tempfile.TemporaryDirectory() as folder:
            asked, answered = Path(folder, "assignment"), Path(folder, "faults")
            asked.write_bytes(pickle.dumps(assignment))
            command = [*_PYTHON, "-m", __name__, str(asked), str(answered)]
            environment = os.environ | ONE_THREAD
            with subprocess.Popen(command, env=environment, cwd=assignment.folder) as process:
                self._running.add(process)
            self._running.discard(process)
            with suppress(OSError, EOFError, pickle.UnpicklingError), answered.open("rb") as file:
                while True:
                    finished.append(pickle.load(file))
        return finished

    def stop(self) -> None:
        self._is_stopped = True
        for process in list(self._running):
            process.kill()


if __name__ == "__main__":
    from hubfront.workflow.runtime.crashes import perform_in_turn

    with Path(sys.argv[2]).open("wb") as stream:
        perform_in_turn(pickle.loads(Path(sys.argv[1]).read_bytes()), stream)
