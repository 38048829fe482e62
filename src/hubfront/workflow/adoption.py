"""Writing listings for the results of older releases, so that a new run may replace them."""

import json
from pathlib import Path

from hubfront.assess.tables.listings import FOLDER, listing_path
from hubfront.study.loading.variants import BASE
from hubfront.workflow.written import WRITE_UPS, record, record_replaceable

# How much newer than the manifest a result may seem: the coarsest file systems' time resolution.
_TOLERANCE_SECONDS = 2
# The first heading of each table that older releases wrote, to tell it from a user's file.
_SCENARIO_TABLES = {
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
_ANALYSIS_TABLES = {
    "sensitivity": {
        "sensitivity": "parameter",
        "sweeps": "sweep",
        "global_sensitivity": "parameter",
    },
    "stress": {"stress": "case"},
}


def adopt_earlier_results(results: Path) -> None:
    """List the files that have a result's name and are no newer than the manifest.

    A run wrote its manifest last, so a newer file is the user's.
    """
    manifest = results / WRITE_UPS["manifest"]
    if listing_path(results, BASE, "manifest").exists():
        return
    try:
        content = json.loads(manifest.read_text(encoding="utf-8"))
        if not {"format_version", "study"} <= content.keys():
            return
        scenarios, latest = (
            [BASE, *content["scenarios"]],
            manifest.stat().st_mtime + _TOLERANCE_SECONDS,
        )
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
                "tables": tables(folder, _SCENARIO_TABLES) + older(folder / "notes.txt"),
                "alternatives": tables(folder, {"alternatives": "point"}),
                "dispatch": older(*_numbered(folder / "dispatch", ".csv")),
                "networks": older(*_numbered(folder / "networks", ".nc")),
            }
            for kind, paths in kinds.items():
                record(results, name, kind, paths)
        for kind, headings in _ANALYSIS_TABLES.items():
            record(results, BASE, kind, tables(results, headings))
        # Old figures' names are not known, so one is replaced only when it is drawn again.
        record_replaceable(results, older(*results.glob("figures/*")))
    for kind, name in WRITE_UPS.items():
        record(results, BASE, kind, older(results / name))


def _numbered(folder: Path, suffix: str) -> list[Path]:
    return [path for path in folder.glob(f"*{suffix}") if path.stem.isdecimal()]


def _starts_with(path: Path, text: str) -> bool:
    with path.open("rb") as file:
        return file.read(len(text)) == text.encode()
