"""Work in several processes, within one job."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeVar

T = TypeVar("T")
# The functions of `call_all`, where its forks find them.
_functions: Sequence[Callable[[], Any]] = ()


def spread_over(count: int) -> Callable[..., Iterable[Any]]:
    """A `map` over ``count`` forks, or off Linux the plain one. New processes import too slowly."""
    if count == 1 or sys.platform != "linux":
        return map

    def spread(function: Callable[..., Any], *items: Iterable[Any]) -> list[Any]:
        with ProcessPoolExecutor(
            count, multiprocessing.get_context("fork"), _exit_with_job
        ) as pool:
            return list(pool.map(function, *items))

    return spread


def call_all(functions: Sequence[Callable[[], T]], count: int) -> list[T]:
    """Each function's result, from up to ``count`` forks. The functions need not be picklable."""
    global _functions
    _functions = functions
    return list(spread_over(min(count, len(functions) or 1))(_call, range(len(functions))))


def _call(number: int) -> Any:
    return _functions[number]()


def _exit_with_job() -> None:
    """Make this pool process exit with its job, which would leave it behind if killed."""

    def wait(job: Any) -> None:
        job.join()
        os._exit(1)

    threading.Thread(target=wait, args=[multiprocessing.parent_process()], daemon=True).start()
