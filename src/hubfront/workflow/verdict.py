"""Whether any design in a results folder fails its audit."""

import csv
from collections.abc import Iterator
from pathlib import Path

from hubfront.assess.audit.verdicts import AUDIT_FAILED
from hubfront.assess.tables.listings import listing_path, read_listing
from hubfront.study.loading.load import StudyFile
from hubfront.study.loading.variants import ANALYSES, BASE


def tables_failing_audit(results: Path, file: StudyFile) -> Iterator[Path]:
    """The tables of a study in which a row has the status of a failed audit."""
    listings = [(name, "tables") for name in file.scenarios]
    listings += [(BASE, section) for section in ANALYSES if getattr(file.base, section)]
    for scenario, kind in listings:
        for name in read_listing(listing_path(results, scenario, kind)):
            path = results / name
            has_status = kind != "tables" or path.stem in ("front", "references")
            if has_status and path.exists() and _has_failure(path):
                yield path


def _has_failure(path: Path) -> bool:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        return any(row.get("status") == AUDIT_FAILED for row in csv.DictReader(file))
