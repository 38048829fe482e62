"""Watching a job from a parent process, since a job that crashes cannot report its failure."""

import faulthandler
import gc
import logging
import os
import pickle
import signal
import sys
import threading
import traceback
from contextlib import suppress
from dataclasses import replace
from typing import IO, NoReturn

from hubfront.errors import AFTER_CRASH
from hubfront.study.loading.load import title
from hubfront.workflow.runtime.events import emit
from hubfront.workflow.runtime.failures import Failure
from hubfront.workflow.runtime.orders import Assignment, Order
from hubfront.workflow.runtime.perform import perform
from hubfront.workflow.runtime.streams import escape_unencodable_output

_CRASHES = ("SIGSEGV", "SIGABRT", "SIGBUS", "SIGFPE", "SIGILL")


def perform_watched(assignment: Assignment) -> list[Failure]:
    """Run all tasks in a fork of this worker process, and return their failures.

    A task that crashes gets a second try, from its checkpoints. The tasks after it still run.
    """
    os.chdir(assignment.folder)
    ended: list[Failure | None] = []
    while tasks := assignment.tasks[len(ended) :]:
        finished, cause = _in_fork(tasks, assignment, after_crash=False)
        ended += finished
        if len(finished) < len(tasks):
            ended.append(_after_death(tasks[len(finished)], assignment, cause))
    return [failure for failure in ended if failure]


def _after_death(task: list[Order], assignment: Assignment, cause: str) -> Failure | None:
    """Retry a task whose process crashed, but not one that was killed. None if it succeeds."""
    variant, what = task[0].variant, task[0].rule if len(task) == 1 else "its job"
    if cause in _CRASHES:
        text = f"{what} crashed ({cause}). Trying once more, with no presolve of integer programs."
        emit(assignment.layout.events, "note", who=title(variant).partition(" ")[2], text=text)
        finished, cause = _in_fork([task], assignment, after_crash=True)
        if finished:
            return finished[0]
    job, log = f"In {title(variant)}, {what}", assignment.log.resolve()
    if cause in _CRASHES:
        return Failure(
            1, f"{job} crashed twice in a library ({cause}). {log} shows where.", variant
        )
    why = ", perhaps for lack of memory: try fewer jobs (-j)" if cause == "SIGKILL" else ""
    message = f"{job} was killed ({cause}){why}. The same command carries on from here."
    return Failure(1, message, variant)


def _in_fork(
    tasks: list[list[Order]], assignment: Assignment, after_crash: bool
) -> tuple[list[Failure | None], str]:
    """Run tasks in a fork. Returns each finished task's failure or None, and why the fork died."""
    (lifeline_read, lifeline_write), (results_read, results_write) = os.pipe(), os.pipe()
    sys.stdout.flush()
    if not (pid := os.fork()):
        os.close(lifeline_write)
        if after_crash:
            os.environ[AFTER_CRASH] = "1"
        _work(tasks, assignment, lifeline_read, results_write)
    os.close(lifeline_read)
    os.close(results_write)
    finished: list[Failure | None] = []
    with os.fdopen(lifeline_write), os.fdopen(results_read, "rb") as stream:
        with suppress(EOFError, pickle.UnpicklingError):
            while len(finished) < len(tasks):
                finished.append(pickle.load(stream))
            return finished, ""  # without waiting for its memory to be freed
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    names = {-number.value: number.name for number in signal.Signals}
    return finished, names.get(status, f"status {status}")


def _work(
    tasks: list[list[Order]], assignment: Assignment, lifeline: int, results_write: int
) -> NoReturn:
    """The body of the fork, which exits as soon as its parent closes the pipe ``lifeline``."""

    def exit_with_parent() -> None:
        os.read(lifeline, 1)
        os._exit(1)

    try:
        threading.Thread(target=exit_with_parent, daemon=True).start()
        with os.fdopen(results_write, "wb") as stream:
            perform_in_turn(replace(assignment, tasks=tasks), stream)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def perform_in_turn(assignment: Assignment, stream: IO[bytes]) -> None:
    """Run the tasks, and as each ends, pickle its failure or None into the stream.

    The process must do nothing else afterwards, since its standard error now goes to the log.
    """
    # Most of what a job allocates is libraries and models that live as long as it does.
    gc.set_threshold(200_000)
    gc.freeze()
    escape_unencodable_output()
    with assignment.log.open("ab") as log:
        os.dup2(log.fileno(), 2)
    faulthandler.enable(2)
    logging.basicConfig(handlers=[], level=logging.WARNING, force=True)  # PyPSA sets up its own
    logging.captureWarnings(True)
    for task in assignment.tasks:
        failure = perform(task, assignment)
        sys.stdout.flush()
        pickle.dump(failure, stream)
        stream.flush()
        if assignment.is_batch:  # a solve's arrays are in reference cycles, and would pile up
            gc.collect()
