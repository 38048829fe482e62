"""The hubfront command.

Exit status: 0 done, 2 the input is wrong, 3 done but a design fails its audit, 1 anything else.
"""

import argparse
import gc
import os
import sys
import time
from pathlib import Path
from typing import Any

# Only light modules here: `run` starts its workers, and limits its threads, before NumPy loads.
from hubfront.errors import AUDIT_EXIT_STATUS, InputError, NoSolutionError, suggest
from hubfront.workflow.runtime import preload
from hubfront.workflow.runtime.streams import escape_unencodable_output, print_message
from hubfront.workflow.runtime.workers import ONE_THREAD, Workers, start_workers
from hubfront.workflow.sources import bundled

# The most tables that the message about a failed audit names.
_MOST_NAMED = 5


def main(argv: list[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    escape_unencodable_output()
    words = sys.argv[1:] if argv is None else argv
    split = words.index("--") if "--" in words else len(words)
    parser = _parser()
    args, flags = parser.parse_args(words[:split]), words[split + 1 :]
    if flags and args.command != "run":
        parser.error("only `run` passes flags on to Snakemake")
    try:
        if args.command == "init":
            return (
                _init_from_files(args)
                if args.load or args.weather
                else _init_example(args.example or "island")
            )
        if args.command == "catalogue":
            from hubfront.report.terminal import print_catalogue
            from hubfront.study.schema.catalogue import Catalogue

            print_catalogue(" ".join(args.word), Catalogue(file=args.file))
            return 0
        if args.command == "factors":
            from hubfront.brightway import write_factors

            print(f"Wrote {write_factors(args.request, args.out)} factors to {args.out}.")
            return 0
        if args.command == "check":
            return _check(args.study, (args.out or Path()) if args.plot or args.out else None)
        return _run(args, flags)
    except InputError as error:
        print_message("error", str(error), error.key)
        return 2
    except NoSolutionError as error:
        print(error, file=sys.stderr)
        return 1
    except OSError as error:
        print(
            f"{error.filename or 'A file'} cannot be written or read: {error.strerror}.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("Stopped. The same command carries on from here.", file=sys.stderr)
        return 1


class _Version(argparse.Action):
    """Looks the version up only when it is asked for, since that is slow."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> None:
        from importlib.metadata import version

        print(version("hubfront"))
        parser.exit()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("hubfront", description="Pareto fronts of energy systems.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser(
        "init", help="write a study to edit: an example, or one on your files"
    )
    init.add_argument("example", nargs="?", help=", ".join(_examples()))
    init.add_argument(
        "--load", type=Path, metavar="FILE", help="a meter file, for PV and a battery"
    )
    init.add_argument(
        "--weather", metavar="FILE", help="EPW, TMY3 or DWD; a built-in year; or LAT,LON"
    )
    init.add_argument("--column", help="of the load, if the file has several")
    init.add_argument("--unit", help="of the load, such as kW or kWh, if the file does not say")
    init.add_argument(
        "--timezone", help="such as Europe/Berlin (default: from the weather's place)"
    )
    catalogue = commands.add_parser("catalogue", help="list the technologies that `like` can name")
    catalogue.add_argument("word", nargs="*")
    catalogue.add_argument("--file", type=Path, help="a table in place of the download")
    check = commands.add_parser("check", help="validate a study and its data, without solving")
    check.add_argument("study", type=Path)
    check.add_argument(
        "--plot", action="store_true", help="draw each series as read, into <name>-series.png"
    )
    check.add_argument("--out", type=Path, metavar="DIR", help="for that figure (default: here)")
    run = commands.add_parser("run", help="solve a study", epilog="Flags after -- go to Snakemake.")
    run.add_argument("study", type=Path)
    run.add_argument(
        "-j", "--jobs", type=_positive, metavar="N", help="cores to use (default: all)"
    )
    run.add_argument("--out", type=Path, metavar="DIR", help="default: results/<name>")
    run.add_argument(
        "--only",
        action="append",
        default=[],
        metavar="PART",
        help="just the base and this scenario, grid, sensitivity or stress; may be repeated",
    )
    factors = commands.add_parser("factors", help="make a factor table from a Brightway project")
    factors.add_argument("request", type=Path, help="names the project, methods and activities")
    factors.add_argument("--out", type=Path, default=Path("factors.csv"), metavar="FILE")
    return parser


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number of 1 or more")
    return int(text)


def _examples() -> list[str]:
    return sorted(path.stem for path in bundled("config").glob("*.yaml"))


def _init_example(example: str) -> int:
    """`hubfront init EXAMPLE`: write a bundled study into the working directory."""
    from hubfront.study.loading.extending import Lineage

    if example not in _examples():
        raise InputError(f'There is no example "{example}". {suggest(example, _examples())}')
    target = Path(f"{example}.yaml")
    if target.exists():
        raise InputError(f"{target} is already here, and was left as it is. Move it away first.")
    target.write_text(Lineage.read(bundled("config") / target).as_one_text(), encoding="utf-8")
    print(f"Wrote {target}. Next: hubfront run {target}")
    return 0


def _init_from_files(args: argparse.Namespace) -> int:
    """`hubfront init --load --weather`: write a first study on the user's files."""
    if args.example or not (args.load and args.weather):
        raise InputError("Give both --load and --weather, or else the name of an example.")
    from hubfront.starter import write_study

    target, load_error, remarks = write_study(
        args.load, args.weather, args.column, args.unit, args.timezone
    )
    if remarks:
        print(f"How {args.load} is read:", *remarks, sep="\n  ")
    if load_error:
        raise InputError(f"Wrote {target}, but its series `load` needs mending there: {load_error}")
    print(f"Wrote {target}. Go through its lines marked CHECK. Next: hubfront run {target}")
    return 0


def _check(path: Path, plots: Path | None) -> int:
    """`hubfront check`: validate a study without solving, and draw its series into ``plots``."""
    from hubfront.study.loading.load import load
    from hubfront.workflow.validation import validate

    file = load(path)
    try:
        validate(file)
    finally:  # a series that is refused is often the one worth seeing
        if plots is not None and not isinstance(sys.exception(), KeyboardInterrupt):
            from hubfront.report.figures.as_read import draw_series

            print(*draw_series(file.base, plots), sep="\n")
    print(f"{file.document.path} is valid.")
    return 0


def _run(args: argparse.Namespace, flags: list[str]) -> int:
    """`hubfront run`: start the workers, run the study, and stop the workers."""
    began, is_dry = time.time(), bool({"-n", "--dry-run", "--dryrun"} & set(flags))
    os.environ.update(ONE_THREAD)
    for name in ("HUBFRONT_DATA_DIR", "HUBFRONT_CACHE_DIR"):
        if folder := os.environ.get(name):  # jobs run in another folder
            os.environ[name] = str(Path(folder).expanduser().resolve())
    workers = start_workers()
    if not is_dry:  # on another core, while this process reads the study
        workers.preload(preload.FIRST)
    try:
        return _run_with_workers(workers, began, args, flags, is_dry)
    finally:
        workers.stop()
        gc.freeze()  # or the collector would scan every loaded object at exit


def _run_with_workers(
    workers: Workers, began: float, args: argparse.Namespace, flags: list[str], is_dry: bool
) -> int:
    gc.set_threshold(200_000)  # most of what is allocated is libraries, which are never freed
    from hubfront.files import sha256
    from hubfront.study.loading.load import load
    from hubfront.workflow.early_warnings import read_and_warn
    from hubfront.workflow.outline import local_files
    from hubfront.workflow.runtime.host import Host
    from hubfront.workflow.runtime.launch import launch
    from hubfront.workflow.verdict import tables_failing_audit
    from hubfront.workflow.written import remove_outdated

    whole_study = load(args.study)
    file = whole_study.only(args.only) if args.only else whole_study
    checksums = {path: sha256(path) for path in local_files(whole_study.base)}
    cache = read_and_warn(whole_study, () if is_dry else file.scenarios, {})
    host = Host(workers, whole_study, cache, checksums, with_bar=not flags, began=began)
    out = args.out or Path("results") / file.base.name
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    print(f"Running {file.document.path}", flush=True)
    if not launch(host, out, args.jobs or cores or 1, flags, args.only):
        return 1
    if is_dry:
        return 0
    remove_outdated(out, whole_study)  # the workflow does too, but only if it has any job to do
    if (out / "report.html").exists():
        from hubfront.report.terminal import print_summary

        print_summary(file, out, host.has_answered)
    if failing := [str(path) for path in tables_failing_audit(out, file)]:
        more = f" and {len(failing) - _MOST_NAMED} more" * (len(failing) > _MOST_NAMED)
        print_message(
            "error",
            f"A design fails its audit, so do not rely on it. See the rows with the status "
            f"audit_failed in {', '.join(failing[:_MOST_NAMED])}{more}. The rules that it breaks "
            "are in notes.txt, or for sensitivity and stress in the logs.",
        )
        return AUDIT_EXIT_STATUS
    return 0
