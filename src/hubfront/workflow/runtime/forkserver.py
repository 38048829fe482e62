"""The fork server: a process that imports the libraries once, and forks for each job.

Importing them takes longer than most jobs do. The first argument is the file descriptor of a
control socket, over which each job arrives as a socket of its own. The server ends when the control
socket is closed.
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
# In bytes.
_LONGEST_MESSAGE = 4096


def serve(control: socket.socket) -> None:
    """Handle the control socket's messages, each a list of modules to import.

    A message that carries a socket starts a job. The modules of any other are imported when idle.
    """
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the run ends it
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no fork need be waited for
    gc.disable()  # it only imports, which leaves little to collect
    to_preload: list[str] = []
    while True:
        if not select.select([control], [], [], 0 if to_preload else None)[0]:
            _import(to_preload.pop(0))
            continue
        message, descriptors, *_ = socket.recv_fds(control, _LONGEST_MESSAGE, 1)
        if not message:
            return
        if not descriptors:
            to_preload += message.decode().split()
            continue
        for name in (_WATCHER, *message.decode().split()):
            _import(name)
        gc.freeze()  # or each job's collector would copy all pages
        with socket.socket(fileno=descriptors[0]) as connection:
            if not os.fork():
                control.close()
                _work(connection)


def _import(name: str) -> None:
    """Import a module. For `module:function`, also call the function, to warm up its caches."""
    module, _, function = name.partition(":")
    with suppress(Exception):  # the job that needs it will say what is wrong
        imported = import_module(module)
        if function:
            getattr(imported, function)()


def _work(connection: socket.socket) -> NoReturn:
    """The body of a fork: read an assignment from the socket, run it, and send its failures."""

    def exit_with_run() -> None:
        try:
            connection.recv(1)
        finally:  # the run stops a job by closing its socket, as it also does when it is killed
            os._exit(1)

    try:
        gc.enable()
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        assignment = pickle.load(connection.makefile("rb"))
        threading.Thread(target=exit_with_run, daemon=True).start()
        connection.sendall(pickle.dumps(import_module(_WATCHER).perform_watched(assignment)))
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


if __name__ == "__main__":
    serve(socket.socket(fileno=int(sys.argv[1])))
    os._exit(0)
