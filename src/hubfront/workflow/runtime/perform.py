"""Running a task in this process: its orders in turn, with their log, times and failure."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from importlib import import_module
from pathlib import Path

import psutil

from hubfront.errors import InputError, NoSolutionError
from hubfront.files import sha256
from hubfront.study.loading.load import StudyFile, read, title
from hubfront.workflow.jobs.job import Job
from hubfront.workflow.runtime.failures import Failure, full_disk_message
from hubfront.workflow.runtime.orders import Assignment, Order
from hubfront.workflow.sources import digest

logger = logging.getLogger("hubfront")


def perform(task: list[Order], assignment: Assignment) -> Failure | None:
    """Run a task's orders until one fails. Returns that order's failure, or None."""
    keys: dict[str, str] = {}
    with _logging_to(assignment.log):
        for order in task:
            job = Job(order, assignment)
            try:
                _run_unless_current(job, keys) if assignment.is_batch else _run_timed(job)
            except Exception as error:
                logger.exception("In %s, %s failed.", title(order.variant), order.rule)
                job.emit("settled", known=False)
                return _failure_of(error, order, assignment)
            finally:
                # A job that solves nothing is spared the import.
                if solvers := sys.modules.get("hubfront.solve.lp.solvers"):
                    solvers.close_solvers()
    if assignment.is_batch:
        job.emit("settled", known=True)
    return None


def _run_unless_current(job: Job, keys: dict[str, str]) -> None:
    """Run a batch's order unless its outputs are current, as Snakemake does for a job.

    An order's key is a digest of its parameters and inputs. ``keys`` has the key of each earlier
    output, so that the file need not be read. An empty file named by the key marks the order as
    done.
    """
    order = job.order
    inputs = [keys.get(path) or sha256(Path(path)) for path in order.inputs]
    key = digest(repr((order.params, inputs)))
    keys.update(dict.fromkeys(order.outputs, key))
    folder = job.layout.finished_orders(order.variant)
    name = f"{order.rule}-{order.wildcards.get('index', 0)}"
    mark = folder / f"{name}-{key}"
    if mark.exists() and all(Path(path).exists() for path in order.outputs):
        return
    for outdated in folder.glob(f"{name}-*"):
        outdated.unlink()
    _run_timed(job)
    folder.mkdir(parents=True, exist_ok=True)
    mark.touch()


def _run_timed(job: Job) -> None:
    """Call the rule's function, and report its time and memory as an event."""
    began, cpu = time.perf_counter(), _cpu_seconds()
    getattr(import_module(job.order.module), job.order.rule)(job)
    amounts = {"seconds": time.perf_counter() - began, "cpu_seconds": _cpu_seconds() - cpu}
    job.emit(
        "timing", rule=job.order.rule, amounts=amounts | job.counts, megabytes=_peak_megabytes()
    )


def _cpu_seconds() -> float:
    times = psutil.Process().cpu_times()
    return time.process_time() + times.children_user + times.children_system


def _peak_megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def _failure_of(error: Exception, order: Order, assignment: Assignment) -> Failure:
    who, log = title(order.variant), assignment.log
    if isinstance(error, InputError):
        path = assignment.study_file
        message = _study_file(path, sha256(path)).locate(error, order.variant)
        return Failure(2, message, order.variant, error.key)
    if isinstance(error, NoSolutionError):
        return Failure(1, f"In {who}: {error}", order.variant)
    unexpected = f"In {who}, {order.rule} failed: {error!r}. See {log.resolve()}"
    return Failure(1, full_disk_message(log.parent) or unexpected, order.variant)


@lru_cache(maxsize=1)
def _study_file(path: Path, checksum: str) -> StudyFile:
    """The study file, cached by checksum, since many variants of a batch may fail."""
    return read(path)


@contextmanager
def _logging_to(log: Path) -> Iterator[None]:
    handler = logging.FileHandler(log, encoding="utf-8", errors="backslashreplace")
    handler.setFormatter(logging.Formatter("%(asctime)s %(name)s: %(message)s"))
    logging.root.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logging.root.removeHandler(handler)
        handler.close()
