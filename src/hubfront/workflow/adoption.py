"""Listing the results of a release that did not list them all, so that they can be replaced."""

import json
from pathlib import Path

from hubfront.assess.tables.listings import FOLDER, listing_path
from hubfront.study.loading.variants import BASE
from hubfront.workflow.written import WRITE_UPS, record, record_replaceable

# Seconds by which a result may be stamped after the manifest: the coarsest file systems' step.
_TOLERANCE = 2
# The first heading of each table that those releases wrote.
_OF_SCENARIOS = {
    **dict.fromkeys(("front", "sizes", "costs", "impacts", "totals", "tradeoffs"), "point"),
    **dict.fromkeys(("reduced", "reduced_sizes", "vintages", "bounds", "flows", "scores"), "point"),
    **dict.fromkeys(("finance", "cashflows", "bills", "survival", "outages"), "point"),
    "self_sufficiency": "point",
    "choices": "rule",
    "metrics": "metric",
    "time_error": "series",
    "references": "reference",
    "missing_factors": "category",
}
_OF_ANALYSES = {
    "sensitivity": {
        "sensitivity": "parameter",
        "sweeps": "sweep",
        "global_sensitivity": "parameter",
    },
    "stress": {"stress": "case"},
}


def adopt_earlier_results(results: Path) -> None:
    """A run wrote its manifest last, so its results are those of their names that are no newer."""
    manifest = results / WRITE_UPS["manifest"]
    if listing_path(results, BASE, "manifest").exists():
        return
    try:
        content = json.loads(manifest.read_text(encoding="utf-8"))
        if not {"format_version", "study"} <= content.keys():
            return
        scenarios, latest = [BASE, *content["scenarios"]], manifest.stat().st_mtime + _TOLERANCE
    except (OSError, ValueError, AttributeError, KeyError, TypeError):
        return

    def older(*paths: Path) -> list[Path]:
        return [path for path in paths if path.is_file() and path.stat().st_mtime <= latest]

    def tables(folder: Path, headings: dict[str, str]) -> list[Path]:
        paths = older(*(folder / f"{name}.csv" for name in headings))
        return [path for path in paths if _starts_with(path, f"{headings[path.stem]},")]

    if not (results / FOLDER).exists():
        for name in (folder.name for folder in results.iterdir() if folder.name in scenarios):
            folder = results / name
            kinds = {
                "tables": tables(folder, _OF_SCENARIOS) + older(folder / "notes.txt"),
                "alternatives": tables(folder, {"alternatives": "point"}),
                "dispatch": older(*_numbered(folder / "dispatch", ".csv")),
                "networks": older(*_numbered(folder / "networks", ".nc")),
            }
            for kind, paths in kinds.items():
                record(results, name, kind, paths)
        for kind, headings in _OF_ANALYSES.items():
            record(results, BASE, kind, tables(results, headings))
        # The names of figures are not known, so one goes only when the same is drawn again.
        record_replaceable(results, older(*results.glob("figures/*")))
    for kind, name in WRITE_UPS.items():
        record(results, BASE, kind, older(results / name))


def _numbered(folder: Path, suffix: str) -> list[Path]:
    return [path for path in folder.glob(f"*{suffix}") if path.stem.isdecimal()]


def _starts_with(path: Path, text: str) -> bool:
    with path.open("rb") as file:
        return file.read(len(text)) == text.encode()
