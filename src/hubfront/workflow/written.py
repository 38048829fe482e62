"""A record of the results that hubfront wrote, so that only those are ever replaced or removed.

Each job keeps a *listing* of its files with their checksums, and a file that has been edited counts
as the user's. Which files a job writes depends on the results, so its output for Snakemake is an
empty *marker* file beside the listing.
"""

import json
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from hubfront.assess.tables.listings import FOLDER, listing_path, read_listing
from hubfront.files import atomic, sha256
from hubfront.study.loading.load import StudyFile
from hubfront.study.loading.variants import ANALYSES, BASE
from hubfront.study.schema.study import Study

# By the kind of their listing, the files that sum up a whole study.
WRITE_UPS = {"report": "report.html", "workbook": "results.xlsx", "manifest": "manifest.json"}
# The listing of files from an older release that may be replaced, though they may be the user's.
_REPLACEABLE = f"{FOLDER}/.replaceable.json"


@contextmanager
def publishing(
    results: Path, scenario: str, kind: str, say: Callable[[str], None], keep: bool = False
) -> Iterator[Path]:
    """Yield an empty staging folder, whose files move into ``results`` when the block ends.

    A user's file in their way is renamed, and ``say`` is called with a message. Files that the same
    job wrote earlier but not now are removed, unless ``keep`` is set.
    """
    listing = listing_path(results, scenario, kind)
    staged, pending = listing.with_suffix(".new"), listing.with_suffix(".pending")
    shutil.rmtree(staged, ignore_errors=True)
    staged.mkdir(parents=True)
    try:
        yield staged
        # front.csv moves last, so that its presence shows that all other tables are there.
        paths = sorted(staged.rglob("*"), key=lambda path: (path.name == "front.csv", path))
        files = {p.relative_to(staged).as_posix(): sha256(p) for p in paths if p.is_file()}
        set_aside(results, scenario, [results / name for name in files], say)
        # Should the job be killed among the moves, its files are still known to be ours.
        with pending.open("a", encoding="utf-8") as file:
            file.writelines(f"\n{checksum} {name}" for name, checksum in files.items())
        for name in files:
            (results / name).parent.mkdir(parents=True, exist_ok=True)
            _move(staged / name, results / name)
        _record(results, scenario, kind, files, keep)
        pending.unlink()
    finally:
        shutil.rmtree(staged, ignore_errors=True)


def _move(source: Path, target: Path) -> None:
    try:
        source.replace(target)
    except OSError:  # a folder of the results may be a link to another disk
        with atomic(target) as scratch:
            shutil.copyfile(source, scratch)


def set_aside(
    results: Path, scenario: str, paths: Iterable[Path], say: Callable[[str], None]
) -> None:
    """Rename each of ``paths`` that no run wrote as it is now, so that it is not overwritten."""
    present = [path for path in paths if path.is_file()]
    ours = _written_files(results, scenario) if present else set()
    for path in present:
        name = path.relative_to(results).as_posix()
        if (name.casefold(), sha256(path)) not in ours:
            names = (path.with_stem(f"{path.stem}.kept-{number}") for number in count(1))
            path.rename(kept := next(free for free in names if not free.exists()))
            say(f"{name} is not as a run wrote it, so it is kept as {kept.name}")


def _written_files(results: Path, scenario: str) -> set[tuple[str, str]]:
    """The name, in any case, and the checksum of each file that a run wrote for a scenario."""
    folder, known = results / FOLDER / scenario, set()
    for listing in (*folder.glob("[!.]*.json"), results / _REPLACEABLE):
        known |= {(name.casefold(), checksum) for name, checksum in read_listing(listing).items()}
    for pending in folder.glob("*.pending"):
        with suppress(FileNotFoundError):  # another job's, which has just ended
            lines = (line.partition(" ") for line in pending.read_text("utf-8").splitlines())
            known |= {(name.casefold(), checksum) for checksum, _, name in lines}
    return known


def record(
    results: Path, scenario: str, kind: str, paths: Iterable[Path], keep: bool = False
) -> None:
    """List files that are in their places already, as `publishing` would have."""
    _record(results, scenario, kind, _checksums(results, paths), keep)


def record_replaceable(results: Path, paths: Iterable[Path]) -> None:
    """List files that a new result may overwrite, but that are never removed as outdated."""
    _write_listing(results / _REPLACEABLE, _checksums(results, paths))


def _checksums(results: Path, paths: Iterable[Path]) -> dict[str, str]:
    return {path.relative_to(results).as_posix(): sha256(path) for path in paths}


def _record(results: Path, scenario: str, kind: str, files: dict[str, str], keep: bool) -> None:
    listing = listing_path(results, scenario, kind)
    if keep:
        files = {n: c for n, c in read_listing(listing).items() if (results / n).exists()} | files
    _remove(results, listing, but=files)
    _write_listing(listing, files)
    (results / marker(scenario, kind)).touch()


def _write_listing(listing: Path, files: dict[str, str]) -> None:
    with atomic(listing) as scratch:
        scratch.write_text(json.dumps(files), encoding="utf-8")


def marker(scenario: str, kind: str) -> str:
    """The empty file, in the results folder, that stands for one listing's files."""
    return f"{FOLDER}/{scenario}/{kind}.done"


def unmark_if_lost(results: Path, scenario: str, kind: str) -> None:
    """Remove the marker if any of its files has been deleted, so that their job runs again."""
    names = read_listing(listing_path(results, scenario, kind))
    if not all((results / name).exists() for name in names):
        (results / marker(scenario, kind)).unlink(missing_ok=True)


def unmark_all(results: Path) -> None:
    """Remove every marker, so that all results are written again."""
    for path in (*(results / FOLDER).glob("*/*.done"), *(results / FOLDER).glob(".batches/*")):
        path.unlink()


def kinds_of(study: Study) -> list[str]:
    """The kinds of listing for the files in a scenario's folder."""
    return ["tables", "dispatch", "networks", *["alternatives"] * bool(study.alternatives)]


def listings_of(file: StudyFile) -> list[tuple[str, str]]:
    """The scenario and the kind of each listing that a study's results have."""
    wanted = [(name, kind) for name, study in file.scenarios.items() for kind in kinds_of(study)]
    wanted += [(name, "figures") for name in (BASE, *file.names("scenario"))]
    return (
        wanted + [(BASE, key) for key in ANALYSES if getattr(file.base, key)] + [(BASE, "overview")]
    )


def remove_outdated(results: Path, file: StudyFile) -> None:
    """Remove results that the study no longer asks for. ``file`` must be the whole study."""
    wanted = {*listings_of(file), *((BASE, kind) for kind in WRITE_UPS)}
    listings = {(p.parent.name, p.stem): p for p in (results / FOLDER).glob("*/[!.]*.json")}
    outdated = [path for key, path in listings.items() if key not in wanted]
    # If the file system ignores case, a scenario renamed only in case still has these files.
    current = {name.casefold() for name, _ in wanted} if outdated else set()
    for listing in outdated:
        name = listing.parent.name
        if name not in file.scenarios and name.casefold() in current and _ignores_case(results):
            continue
        _remove(results, listing)
        listing.with_suffix(".done").unlink(missing_ok=True)
        _unlink(listing, results)


def _ignores_case(results: Path) -> bool:
    return (results / FOLDER.upper()).exists()


def _remove(results: Path, listing: Path, but: Collection[str] = ()) -> None:
    """Delete a listing's files, except those in ``but`` and those that have been edited."""
    for name, checksum in read_listing(listing).items():
        path, inside = results / name, not Path(name).anchor and ".." not in Path(name).parts
        if name not in but and inside and path.is_file() and sha256(path) == checksum:
            _unlink(path, results)


def _unlink(path: Path, results: Path) -> None:
    """Delete a file, and the folders that this leaves empty."""
    path.unlink(missing_ok=True)
    with suppress(OSError):
        for folder in path.relative_to(results).parents[:-1]:
            (results / folder).rmdir()
