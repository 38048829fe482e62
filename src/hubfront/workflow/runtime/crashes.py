"""Watching a job from outside, since a crash in a library leaves it no time to say anything."""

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
from hubfront.workflow.runtime.faults import Fault
from hubfront.workflow.runtime.orders import Assignment, Order
from hubfront.workflow.runtime.perform import perform
from hubfront.workflow.runtime.streams import write_any_character

_CRASHES = ("SIGSEGV", "SIGABRT", "SIGBUS", "SIGFPE", "SIGILL")


def perform_watched(assignment: Assignment) -> list[Fault]:
    """Carry out all tasks in a worker's process, and give their faults.

    A task that crashes gets a second try, from the points that it kept. The tasks after it go on.
    """
    os.chdir(assignment.folder)
    ended: list[Fault | None] = []
    while tasks := assignment.tasks[len(ended) :]:
        finished, cause = _in_fork(tasks, assignment, after_crash=False)
        ended += finished
        if len(finished) < len(tasks):
            ended.append(_after_death(tasks[len(finished)], assignment, cause))
    return [fault for fault in ended if fault]


def _after_death(task: list[Order], assignment: Assignment, cause: str) -> Fault | None:
    variant, what = task[0].variant, task[0].rule if len(task) == 1 else "its job"
    if cause in _CRASHES:
        text = f"{what} crashed ({cause}). Trying once more, with no presolve of integer programs."
        emit(assignment.layout.events, "note", who=title(variant).partition(" ")[2], text=text)
        finished, cause = _in_fork([task], assignment, after_crash=True)
        if finished:
            return finished[0]
    job, log = f"In {title(variant)}, {what}", assignment.log.resolve()
    if cause in _CRASHES:
        return Fault(1, f"{job} crashed twice in a library ({cause}). {log} shows where.", variant)
    why = ", perhaps for lack of memory: try fewer jobs (-j)" if cause == "SIGKILL" else ""
    message = f"{job} was killed ({cause}){why}. The same command carries on from here."
    return Fault(1, message, variant)


def _in_fork(
    tasks: list[list[Order]], assignment: Assignment, after_crash: bool
) -> tuple[list[Fault | None], str]:
    """How each task ended that the fork got through; and what ended the fork."""
    (watched, watching), (heard, told) = os.pipe(), os.pipe()
    sys.stdout.flush()
    if not (pid := os.fork()):
        os.close(watching)
        if after_crash:
            os.environ[AFTER_CRASH] = "1"
        _work(tasks, assignment, watched, told)
    os.close(watched)
    os.close(told)
    finished: list[Fault | None] = []
    with os.fdopen(watching), os.fdopen(heard, "rb") as stream:
        with suppress(EOFError, pickle.UnpicklingError):
            while len(finished) < len(tasks):
                finished.append(pickle.load(stream))
            return finished, ""  # without waiting for its memory to be freed
        status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    names = {-number.value: number.name for number in signal.Signals}
    return finished, names.get(status, f"status {status}")


def _work(tasks: list[list[Order]], assignment: Assignment, watched: int, told: int) -> NoReturn:
    def follow_watcher() -> None:
        os.read(watched, 1)
        os._exit(1)

    try:
        threading.Thread(target=follow_watcher, daemon=True).start()
        with os.fdopen(told, "wb") as stream:
            perform_in_turn(replace(assignment, tasks=tasks), stream)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


def perform_in_turn(assignment: Assignment, stream: IO[bytes]) -> None:
    """Carry out the tasks, and as each ends, pickle its fault or None into the stream.

    The process must do nothing else, since all that it has to say goes to the log.
    """
    # Most of what a job allocates is libraries and models that live as long as it does.
    gc.set_threshold(200_000)
    gc.freeze()
    write_any_character()
    with assignment.log.open("ab") as log:
        os.dup2(log.fileno(), 2)
    faulthandler.enable(2)
    logging.basicConfig(handlers=[], level=logging.WARNING, force=True)  # PyPSA sets up its own
    logging.captureWarnings(True)
    for task in assignment.tasks:
        fault = perform(task, assignment)
        sys.stdout.flush()
        pickle.dump(fault, stream)
        stream.flush()
        if assignment.is_batch:  # a search's arrays are in cycles, and would else pile up
            gc.collect()
