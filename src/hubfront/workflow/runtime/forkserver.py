"""The fork server: a process that imports the libraries once, and forks for each job.

Importing them takes longer than most jobs do. It gets each job as a socket, over the socket whose
number is its first argument, and ends when that is closed.
"""

import gc
import os
import pickle
import select
import signal
import socket
import sys
import threading
import traceback
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

_WATCHER = "hubfront.workflow.runtime.crashes"
_LONGEST_MESSAGE = 4096


def serve(control: socket.socket) -> None:
    """A message names modules: with a socket, those of that job; without, some to import ahead."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the run ends it
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no fork need be waited for
    gc.disable()  # it only imports, which leaves little to collect
    ahead: list[str] = []
    while True:
        if not select.select([control], [], [], 0 if ahead else None)[0]:
            _import(ahead.pop(0))
            continue
        message, lines, *_ = socket.recv_fds(control, _LONGEST_MESSAGE, 1)
        if not message:
            return
        if not lines:
            ahead += message.decode().split()
            continue
        for name in (_WATCHER, *message.decode().split()):
            _import(name)
        gc.freeze()  # or each job's collector would copy all pages
        with socket.socket(fileno=lines[0]) as line:
            if not os.fork():
                control.close()
                _work(line)


def _import(name: str) -> None:
    """A module, or with module:function, also call that to pay for first uses."""
    module, _, function = name.partition(":")
    with suppress(Exception):  # the job that needs it will say what is wrong
        imported = import_module(module)
        if function:
            getattr(imported, function)()


def _work(line: socket.socket) -> NoReturn:
    def follow_run() -> None:
        try:
            line.recv(1)
        finally:  # the run stops a job by closing its socket, as it also does when it is killed
            os._exit(1)

    try:
        gc.enable()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        assignment = pickle.load(line.makefile("rb"))
        threading.Thread(target=follow_run, daemon=True).start()
        line.sendall(pickle.dumps(import_module(_WATCHER).perform_watched(assignment)))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
