"""Jobs for the tests of the workers. Each is called as a rule is, in a process of the worker's."""

import json
import os
import signal
import sys
from importlib import import_module
from pathlib import Path

from hubfront.errors import AFTER_CRASH


def threads(hub):
    """An extension that notes the threads of each library that a job may load."""
    import highspy  # noqa: F401
    import numba
    import pyarrow
    import scipy.linalg  # noqa: F401
    from threadpoolctl import threadpool_info

    found = {pool["filepath"]: pool["num_threads"] for pool in threadpool_info()}
    found |= {"numba": numba.config.NUMBA_NUM_THREADS, "arrow": pyarrow.cpu_count()}
    Path(os.environ["THREADS_FILE"]).write_text(json.dumps(found))


def imports(job):
    """Do a real rule's job, and note which libraries it has imported."""
    module, rule, path = job.params["probed"]
    getattr(import_module(module), rule)(job)
    with Path(path).open("a") as file:
        print(json.dumps([job.variant, rule, sorted(set(sys.modules))]), file=file)


def speaks(job):
    job.say("12 zł")


def crashes_once(job):
    if AFTER_CRASH not in os.environ:
        os.kill(os.getpid(), signal.SIGSEGV)
    job.say("done")


def crashes(job):
    os.abort()


def is_killed(job):
    job.say("begun")
    os.kill(os.getpid(), signal.SIGKILL)


def notes_its_try(job):
    job.say(f"after a crash: {AFTER_CRASH in os.environ}")


def reads_beyond_its_slice(job):
    job.say(f"{job.study.solve.gap}")
