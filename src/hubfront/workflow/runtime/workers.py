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
    from hubfront.workflow.runtime.failures import Failure
    from hubfront.workflow.runtime.orders import Assignment

# Environment that limits libraries to one thread. They would start one per core, and idle BLAS
# threads spin. A job with several threads gives them to its solvers or its forks instead, since
# BLAS's sums would depend on the number of threads.
ONE_THREAD = dict.fromkeys(
    (
        *("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"),
        *("NUMEXPR_NUM_THREADS", "NUMBA_NUM_THREADS", "POLARS_MAX_THREADS"),
    ),
    "1",
)
# The command for Python, saved before `ready_process` quotes its path for a shell. With -P, no file
# in the working directory is taken for a library.
_PYTHON = [sys.executable, "-P"]


class Workers(Protocol):
    """A way to run jobs in other processes."""

    def preload(self, modules: Iterable[str]) -> None:
        """Name modules that jobs will need, in the order of need."""

    def perform(self, assignment: "Assignment") -> "list[Failure] | None":
        """Run a job, and return its failures, or None if it was killed. Thread-safe."""

    def stop(self) -> None:
        """End all jobs at once."""


def start_workers() -> Workers:
    return ForkServer() if sys.platform == "linux" else FreshProcesses()


class ForkServer:
    """Workers that are forked from one server process, which has the libraries imported."""

    def __init__(self) -> None:
        self._control, theirs = socket.socketpair(type=socket.SOCK_SEQPACKET)
        self._connections: set[socket.socket] = set()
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

    def perform(self, assignment: "Assignment") -> "list[Failure] | None":
        modules = " ".join({order.module: None for order in assignment.tasks[0]})
        connection, theirs = socket.socketpair()
        self._connections.add(connection)
        try:
            with theirs:
                socket.send_fds(self._control, [modules.encode()], [theirs.fileno()])
            connection.sendall(pickle.dumps(assignment))
            with connection.makefile("rb") as stream:
                return pickle.load(stream)
        except (OSError, EOFError, pickle.UnpicklingError):
            return None
        finally:
            self._connections.discard(connection)
            connection.close()

    def stop(self) -> None:
        self._control.close()
        for connection in list(self._connections):
            with suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)
        self._server.kill()
        self._server.wait()


class FreshProcesses:
    """A new Python for each job, where forking is not safe."""

    def __init__(self) -> None:
        self._running: set[subprocess.Popen[bytes]] = set()
        self._is_stopped = False

    def preload(self, modules: Iterable[str]) -> None:
        """Nothing is shared, so each job imports for itself."""

    def perform(self, assignment: "Assignment") -> "list[Failure] | None":
        from hubfront.study.loading.load import title
        from hubfront.workflow.runtime.failures import Failure

        ended: list[Failure | None] = []
        while tasks := assignment.tasks[len(ended) :]:
            ended += (finished := self._in_process(replace(assignment, tasks=tasks)))
            if self._is_stopped:
                return None
            if len(finished) < len(tasks):  # the tasks after that one go on
                variant, log = tasks[len(finished)][0].variant, assignment.log.resolve()
                message = f"In {title(variant)}, a job crashed or was killed. See {log}"
                ended.append(Failure(1, message, variant))
        return [failure for failure in ended if failure]

    def _in_process(self, assignment: "Assignment") -> "list[Failure | None]":
        """Run tasks in a new Python. Returns each finished task's failure or None."""
        finished = []
        with tempfile.TemporaryDirectory() as folder:
            assignment_file, results_file = Path(folder, "assignment"), Path(folder, "faults")
            assignment_file.write_bytes(pickle.dumps(assignment))
            command = [*_PYTHON, "-m", __name__, str(assignment_file), str(results_file)]
            environment = os.environ | ONE_THREAD
            with subprocess.Popen(command, env=environment, cwd=assignment.folder) as process:
                self._running.add(process)
            self._running.discard(process)
            with (
                suppress(OSError, EOFError, pickle.UnpicklingError),
                results_file.open("rb") as file,
            ):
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
