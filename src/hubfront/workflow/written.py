"""A record of the results that we wrote, so that those and no others go when they are outdated.

Each job has a list of its own, with checksums: a file that the user has edited is theirs.
"""

import json
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from hubfront.files import atomic, sha256
from hubfront.study.load import StudyFile
from hubfront.study.variants import ANALYSES, BASE
from hubfront.workflow.layout import Layout

_FOLDER = ".written"


def record(
    results: Path, scenario: str, kind: str, paths: Iterable[Path], keep: bool = False
) -> None:
    """What the same job wrote before and not now goes, unless it is to ``keep`` that."""
    listing = results / _FOLDER / scenario / f"{kind}.json"
    files = {path.relative_to(results).as_posix(): sha256(path) for path in paths}
    if keep:
        files = _listed(listing) | files
    _remove(results, listing, but=files)
    with atomic(listing) as scratch:
        scratch.write_text(json.dumps(files), encoding="utf-8")


def mark_done(layout: Layout, name: str) -> None:
    """Make the empty file that stands for some results."""
    Path(layout.done).mkdir(parents=True, exist_ok=True)
    Path(layout.done, name).touch()


def is_whole(results: Path, scenario: str, kind: str) -> bool:
    """Whether results of this kind were recorded, and none of them has been deleted."""
    listing = results / _FOLDER / scenario / f"{kind}.json"
    return listing.exists() and all((results / name).exists() for name in _listed(listing))


def remove_outdated(results: Path, file: StudyFile) -> None:
    """What the study does not ask for any more. ``file`` is all of it, whatever part is run."""
    wanted = {(BASE, key) for key in ANALYSES if getattr(file.base, key)} | {(BASE, "overview")}
    wanted |= {(name, "figures") for name in (BASE, *file.names("scenario"))}
    for name, study in file.scenarios.items():
        kinds = ["tables", "dispatch", "networks", *["alternatives"] * bool(study.alternatives)]
        wanted |= {(name, kind) for kind in kinds}
    listings = {(p.parent.name, p.stem): p for p in (results / _FOLDER).glob("*/[!.]*.json")}
    outdated = [path for key, path in listings.items() if key not in wanted]
    # Such as those of a scenario that was renamed, where the system ignores case.
    current = {name.casefold() for name, _ in wanted} if outdated else set()
    for listing in outdated:
        name = listing.parent.name
        if name not in file.scenarios and name.casefold() in current and _ignores_case(results):
            continue
        _remove(results, listing)
        _unlink(listing, results)


def _ignores_case(results: Path) -> bool:
    return (results / _FOLDER.upper()).exists()


def _listed(listing: Path) -> dict[str, str]:
    try:
        return json.loads(listing.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def _remove(results: Path, listing: Path, but: Collection[str] = ()) -> None:
    for name, checksum in _listed(listing).items():
        path, inside = results / name, not Path(name).anchor and ".." not in Path(name).parts
        if name not in but and inside and path.is_file() and sha256(path) == checksum:
            _unlink(path, results)


def _unlink(path: Path, results: Path) -> None:
    """With the folders that it leaves empty."""
    path.unlink(missing_ok=True)
    with suppress(OSError):
        for folder in path.relative_to(results).parents[:-1]:
            (results / folder).rmdir()
