"""Running Snakemake on a study, in this process and from anywhere."""

import os
import re
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr
from pathlib import Path
from typing import Any, NoReturn
from urllib.parse import quote

from hubfront.errors import InputError, NoSolutionError
from hubfront.study.loading.variants import BASE
from hubfront.workflow.layout import Layout
from hubfront.workflow.runtime.address import address_of
from hubfront.workflow.runtime.caches import writable_cache
from hubfront.workflow.runtime.failures import (
    Failure,
    end_first_pass,
    full_disk_message,
    read_failures,
)
from hubfront.workflow.runtime.host import Host, hosting
from hubfront.workflow.runtime.locks import lock_results
from hubfront.workflow.sources import bundled

# The most messages of failed jobs that are shown.
_MOST_MESSAGES = 10


def launch(host: Host, out: Path, cores: int, flags: list[str], only: list[str]) -> bool:
    """Run the host's study into ``out``, and return whether it finished.

    If some variants fail, a second pass writes the results of the others. The jobs' failures are
    then raised as InputError or NoSolutionError.
    """
    assert host.file is not None
    layout, log = Layout.inside(out), out / "logs" / "snakemake.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{out} cannot hold the results: {error.strerror}.") from None
    config = [f"study={address_of(host.file.document.path.resolve())}"]
    if only:  # with the base, since Snakemake would read a lone name such as 2030 as YAML
        config.append(f"only={','.join(map(quote, [BASE, *only]))}")
    with lock_results(out) as is_locked:
        _clear_leftovers(out, layout)
        words = [
            *("--snakefile", str(bundled("Snakefile")), "--directory", str(out.resolve())),
            *("--keep-going", "--rerun-incomplete", "--force-use-threads", "--jobs", str(cores)),
            *["--nolock"] * is_locked,
            *_with_profiles(flags),
        ]
        # A user who passes flags to Snakemake sees its output. Others see the jobs' progress.
        if _snakemake(host, [*words, "--config", *config], None if flags else log):
            return True
        failures, rest_finished = read_failures(layout), False
        if failures and len(host.file.studies) > 1 and not full_disk_message(out):
            end_first_pass(layout)
            words += ["--config", *config, "partial=1"]
            rest_finished = _snakemake(host, words, None if flags else log.with_stem("rest"))
            failures = read_failures(layout)  # the second pass may have added its own
    if message := full_disk_message(out):
        raise NoSolutionError(message)
    if failures:
        _raise_failures(
            failures, out if rest_finished and all(f.variant != BASE for f in failures) else None
        )
    if not flags:
        print(*log.read_text("utf-8").splitlines()[-40:], sep="\n", file=sys.stderr)
    print(f"The run failed. The logs are in {log.parent}", file=sys.stderr)
    return False


def _raise_failures(failures: list[Failure], with_report: Path | None) -> NoReturn:
    messages = sorted({failure.message for failure in failures})
    lines = messages[:_MOST_MESSAGES]
    if len(messages) > _MOST_MESSAGES:
        lines.append(f"... and {len(messages) - _MOST_MESSAGES} more.")
    if with_report:
        lines.append(f"All else is in {with_report / 'report.html'}")
    if all(failure.status == 2 for failure in failures):
        raise InputError.located(
            "\n".join(lines), next((tuple(f.key) for f in failures if f.key), ())
        )
    raise NoSolutionError("\n".join(lines))


def _snakemake(host: Host, words: list[str], log: Path | None) -> bool:
    """Run Snakemake, and return whether it succeeded. Its output goes to ``log``, if given."""
    from snakemake.cli import main

    with ExitStack() as stack:
        if log:
            file = stack.enter_context(log.open("w", encoding="utf-8", errors="backslashreplace"))
            stack.enter_context(redirect_stderr(file))
        stack.enter_context(writable_cache())
        stack.enter_context(hosting(host))
        stack.enter_context(_interruptible(host))
        stack.callback(os.chdir, Path.cwd())
        try:
            main(words)
        except SystemExit as end:
            if host.is_stopped:
                raise KeyboardInterrupt from None
            return not end.code
    return False


@contextmanager
def _interruptible(host: Host) -> Iterator[None]:
    """Stop local jobs on Ctrl-C. Snakemake cancels a cluster's, but would wait for local ones."""

    def interrupt(*_: Any) -> None:
        host.stop()
        raise KeyboardInterrupt

    handlers = {number: signal.getsignal(number) for number in (signal.SIGINT, signal.SIGTERM)}
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)


def _clear_leftovers(out: Path, layout: Layout) -> None:
    """Delete an earlier run's failures, and the files that it was writing when it was killed."""
    shutil.rmtree(layout.failures, ignore_errors=True)
    folders = "", "*/", "*/networks/", "*/dispatch/", "resources/*/", "resources/*.solved/*/*/"
    for path in (path for folder in folders for path in out.glob(f"{folder}.part-*")):
        if re.match(r"\.part-\d+\.", path.name):
            path.unlink(missing_ok=True)


def _with_profiles(flags: list[str]) -> Iterator[str]:
    """The flags, with `--profile NAME` set to a bundled profile unless ./NAME exists."""
    ours = {path.name: path for path in bundled("envs").glob("profiles/*")}
    for before, flag in zip(["", *flags], flags, strict=False):
        named = before == "--profile" and flag in ours and not Path(flag).exists()
        yield str(ours[flag]) if named else flag
