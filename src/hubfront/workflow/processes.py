"""Work in several processes, within one job."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from typing import Any


def spread_over(count: int) -> Callable[..., Iterable[Any]]:
    """A `map`. Only forks will do: a fresh process would run the job's script once more."""
    if count == 1 or sys.platform != "linux":
        return map

    def spread(function: Callable[..., Any], *items: Iterable[Any]) -> list[Any]:
        with ProcessPoolExecutor(count, multiprocessing.get_context("fork"), _follow_job) as pool:
            return list(pool.map(function, *items))

    return spread


def _follow_job() -> None:
    """Or a job that is killed would leave its workers behind."""

    def wait(job: Any) -> None:
        job.join()
        os._exit(1)

    threading.Thread(target=wait, args=[multiprocessing.parent_process()], daemon=True).start()
