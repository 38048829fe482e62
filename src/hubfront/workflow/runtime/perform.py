"""Carrying out a task in this process: its orders in turn, with their log, times and fault."""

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
from hubfront.workflow.runtime.faults import Fault, full_disk
from hubfront.workflow.runtime.orders import Assignment, Order
from hubfront.workflow.sources import digest

logger = logging.getLogger("hubfront")


def perform(task: list[Order], assignment: Assignment) -> Fault | None:
    """Gives the fault of the order that failed, if one did."""
    keys: dict[str, str] = {}
    with _logging_to(assignment.log):
        for order in task:
            job = Job(order, assignment)
            try:
                _checkpointed(job, keys) if assignment.is_batch else _timed(job)
            except Exception as error:
                logger.exception("In %s, %s failed.", title(order.variant), order.rule)
                job.emit("settled", known=False)
                return _fault(error, order, assignment)
            finally:
                # A job that solves nothing is spared the import.
                if backends := sys.modules.get("hubfront.solve.backends"):
                    backends.close_solvers()
    if assignment.is_batch:
        job.emit("settled", known=True)
    return None


def _checkpointed(job: Job, keys: dict[str, str]) -> None:
    """Within a batch, do as Snakemake would: skip an order whose outputs are current.

    An order's key is a digest of its parameters and inputs. ``keys`` has that of each earlier
    output, which so need not be read. An empty file of the key's name marks the order as done.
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
    _timed(job)
    folder.mkdir(parents=True, exist_ok=True)
    mark.touch()


def _timed(job: Job) -> None:
    began, cpu = time.perf_counter(), _cpu_seconds()
    getattr(import_module(job.order.module), job.order.rule)(job)
    amounts = {"seconds": time.perf_counter() - began, "cpu_seconds": _cpu_seconds() - cpu}
    job.emit("timing", rule=job.order.rule, amounts=amounts | job.counts, megabytes=_megabytes())


def _cpu_seconds() -> float:
    times = psutil.Process().cpu_times()
    return time.process_time() + times.children_user + times.children_system


def _megabytes() -> float:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset / 2**20
    import resource

    unit = 2**20 if sys.platform == "darwin" else 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit


def _fault(error: Exception, order: Order, assignment: Assignment) -> Fault:
    who, log = title(order.variant), assignment.log
    if isinstance(error, InputError):
        path = assignment.study_file
        message = _study_file(path, sha256(path)).locate(error, order.variant)
        return Fault(2, message, order.variant, error.key)
    if isinstance(error, NoSolutionError):
        return Fault(1, f"In {who}: {error}", order.variant)
    unexpected = f"In {who}, {order.rule} failed: {error!r}. See {log.resolve()}"
    return Fault(1, full_disk(log.parent) or unexpected, order.variant)


@lru_cache(maxsize=1)
def _study_file(path: Path, checksum: str) -> StudyFile:
    """Read once, however many variants of a batch fail."""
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
