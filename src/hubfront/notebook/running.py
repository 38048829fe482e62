"""Running the workflow from Python, in a subprocess, since a notebook's kernel cannot fork."""

import os
import queue
import re
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from hubfront.errors import AUDIT_EXIT_STATUS, InputError, NoSolutionError
from hubfront.notebook.results import Results, open_results
from hubfront.notebook.stored import store
from hubfront.study.loading.extending import Lineage
from hubfront.study.loading.load import load
from hubfront.study.schema.names import why_no_folder, why_no_name
from hubfront.workflow.layout import Layout
from hubfront.workflow.runtime.progress import Progress, draw_bar
from hubfront.workflow.runtime.streams import AS_JSON, Message, parse_message

# How long an interrupted run gets to stop before it is killed.
_SECONDS_TO_STOP = 10


def run(
    study: str | os.PathLike[str] | Mapping[str, Any],
    out: str | os.PathLike[str] | None = None,
    jobs: int | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Results:
    """Solve a study as `hubfront run` does, and open its results.

    ``study`` is a file, or a dict with the same keys, whose paths start at the working directory.
    In a dict, a pandas Series may stand for an entry of `series`, or wherever the name of one may.
    ``changes`` are by dotted keys, as in a scenario. The results go to ``out``, by default
    results/<name>, where a later call solves only what has changed or was interrupted.
    ``jobs`` is the number of cores, by default all.

    Raises InputError, whose `key` is the place in the study. If a design fails its audit, the
    results are returned with a RuntimeWarning.
    """
    if jobs is not None and (type(jobs) is not int or jobs < 1):
        raise InputError(f"jobs is {jobs!r}, but must be a whole number of 1 or more.")
    if not isinstance(changes, Mapping | None):
        raise InputError('changes must be a dict of dotted keys, such as {"solve.gap": 0.01}.')
    if isinstance(study, Mapping):
        data: dict[str, Any] = {"name": "study", **study}
    elif isinstance(study, str | os.PathLike):
        data = {"name": Lineage.read(Path(study)).name, "extends": Path(study)}
    else:
        raise InputError(f"The study is a {type(study).__name__}, but must be a path or a dict.")
    name = str(data["name"])
    if out is None and (reason := why_no_name(name) or why_no_folder(name)):
        raise InputError(f'"{name}" is not a usable name. {reason}', ("name",))
    folder = Path(Path("results", name) if out is None else out).expanduser().absolute()
    if changes:
        data["changes"] = {**data.get("changes", {}), **changes}
    is_user_file = not (isinstance(study, Mapping) or changes)
    path = data["extends"] if is_user_file else store(data, folder / "inputs")
    # Strip `file:line: ` from messages about a generated file, which the user has never seen.
    file_prefix = re.compile("^$" if is_user_file else rf"{re.escape(str(path))}(:\d+)?: ")
    try:
        load(path)
    except InputError as error:
        raise InputError.located(file_prefix.sub("", str(error)), error.key) from None
    status, errors = _run_command(path, folder, jobs, file_prefix)
    message = file_prefix.sub("", "\n".join(error.text for error in errors))
    if status == 2:
        raise InputError.located(message, next((error.key for error in errors if error.key), ()))
    if status == AUDIT_EXIT_STATUS:
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    elif status:
        raise NoSolutionError(message)
    return open_results(folder)


def _run_command(
    path: Path, folder: Path, jobs: int | None, file_prefix: re.Pattern[str]
) -> tuple[int, list[Message]]:
    """Run `hubfront run` and show its progress. Returns its exit status and error messages."""
    command = [sys.executable, "-m", "hubfront", "run", str(path), "--out", str(folder)]
    command += ["-j", str(jobs)] if jobs else []
    lines: queue.Queue[tuple[bool, str | None]] = queue.Queue()
    errors, display = [], _Display(Progress(Layout.inside(folder).events))

    def listen(stream: IO[str], is_error: bool) -> None:
        for line in stream:
            lines.put((is_error, line.rstrip("\n")))
        lines.put((is_error, None))

    pipes: Any = dict.fromkeys(("stdout", "stderr"), subprocess.PIPE) | {
        "stdin": subprocess.DEVNULL
    }
    environment = os.environ | {"PYTHONIOENCODING": "utf-8", AS_JSON: "1"}
    environment.pop("MPLBACKEND", None)  # a kernel's inline backend, which is not for the jobs
    with subprocess.Popen(
        command,
        **pipes,
        encoding="utf-8",
        errors="replace",
        env=environment,
        start_new_session=True,
    ) as child:
        for stream, is_error in ((child.stdout, False), (child.stderr, True)):
            threading.Thread(target=listen, args=(stream, is_error), daemon=True).start()
        try:
            open_streams = 2
            while open_streams:
                with suppress(queue.Empty):
                    is_error, line = lines.get(timeout=0.2)
                    if line is None:
                        open_streams -= 1
                    elif not is_error:
                        pass  # the progress comes from the events
                    elif (message := parse_message(line)).kind == "warning":
                        print(f"warning: {file_prefix.sub('', message.text)}", file=sys.stderr)
                    elif message.kind == "waiting":
                        display.say(message.text)
                    else:
                        errors.append(message)
                display.refresh()
        except BaseException:
            _stop(child)
            raise
        finally:
            display.end()
    return child.returncode, errors


def _stop(child: subprocess.Popen[str]) -> None:
    """Interrupt the run's process group as Ctrl-C would, and then kill what is left."""
    if sys.platform == "win32":
        child.terminate()
        return
    with suppress(ProcessLookupError):
        try:
            os.killpg(child.pid, signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                child.wait(_SECONDS_TO_STOP)
        finally:
            os.killpg(child.pid, signal.SIGKILL)


class _Display:
    """Shows progress: rewritten in place in a notebook, and elsewhere printed line by line."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._last, self._shown, self._handle = progress, "", 0.0, None
        shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
        if getattr(shell, "kernel", None):
            self._handle = sys.modules["IPython"].display.display(
                self._data(), raw=True, display_id=True
            )

    def say(self, line: str) -> None:
        self._last = line
        if not self._handle:
            draw_bar()
            print(f"  {line}", flush=True)

    def refresh(self) -> None:
        for line in self._progress.update():
            self.say(line)
        if not self._handle:
            draw_bar(self._progress.text())
        elif time.monotonic() - self._shown > 0.5:
            self._shown = time.monotonic()
            self._handle.update(self._data(), raw=True)

    def end(self) -> None:
        self._shown = 0
        self.refresh()
        draw_bar()

    def _data(self) -> dict[str, str]:
        return {"text/plain": f"{self._progress.text()}\n{self._last}"}
