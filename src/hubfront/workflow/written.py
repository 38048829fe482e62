"""A record of the results that we wrote, so that those and no others go when they are outdated.

Each job has a listing of its own, with checksums: a file that the user has edited is theirs. Which
files there are depends on the results, so Snakemake is told of the listing's marker in their place.
"""

import json
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from hubfront.files import atomic, sha256
from hubfront.study.load import StudyFile
from hubfront.study.schema import Study
from hubfront.study.variants import ANALYSES, BASE

_FOLDER = ".written"


def record(
    results: Path, scenario: str, kind: str, paths: Iterable[Path], keep: bool = False
) -> None:
    """What the same job wrote before and not now goes, unless it is to ``keep`` that."""
    listing = results / _FOLDER / scenario / f"{kind}.json"
    files = {path.relative_to(results).as_posix(): sha256(path) for path in paths}
    if keep:
        files = {n: c for n, c in _listed(listing).items() if (results / n).exists()} | files
    _remove(results, listing, but=files)
    with atomic(listing) as scratch:
        scratch.write_text(json.dumps(files), encoding="utf-8")
    (results / marker(scenario, kind)).touch()


def marker(scenario: str, kind: str) -> str:
    """The empty file, in the results folder, that stands for one listing's files."""
    return f"{_FOLDER}/{scenario}/{kind}.done"


def unmark_if_lost(results: Path, scenario: str, kind: str) -> None:
    """Remove the marker if any of its files has been deleted, so that their job runs again."""
    names = _listed(results / _FOLDER / scenario / f"{kind}.json")
    if not all((results / name).exists() for name in names):
        (results / marker(scenario, kind)).unlink(missing_ok=True)


def kinds_of(study: Study) -> list[str]:
    """The listings of a scenario's own folder."""
    return ["tables", "dispatch", "networks", *["alternatives"] * bool(study.alternatives)]


def listings_of(file: StudyFile) -> list[tuple[str, str]]:
    """The scenario and the kind of each listing that a study's results have."""
    wanted = [(name, kind) for name, study in file.scenarios.items() for kind in kinds_of(study)]
    wanted += [(name, "figures") for name in (BASE, *file.names("scenario"))]
    return (
        wanted + [(BASE, key) for key in ANALYSES if getattr(file.base, key)] + [(BASE, "overview")]
    )


def remove_outdated(results: Path, file: StudyFile) -> None:
    """What the study does not ask for any more. ``file`` is all of it, whatever part is run."""
    wanted = set(listings_of(file))
    listings = {(p.parent.name, p.stem): p for p in (results / _FOLDER).glob("*/[!.]*.json")}
    outdated = [path for key, path in listings.items() if key not in wanted]
    # Such as those of a scenario that was renamed, where the system ignores case.
    current = {name.casefold() for name, _ in wanted} if outdated else set()
    for listing in outdated:
        name = listing.parent.name
        if name not in file.scenarios and name.casefold() in current and _ignores_case(results):
            continue
        _remove(results, listing)
        listing.with_suffix(".done").unlink(missing_ok=True)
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
