"""Read the listings of the files that a run wrote, which distinguish them from a user's files."""

import json
from pathlib import Path

# The folder of the listings, within the results.
FOLDER = ".written"


def listing_path(results: Path, scenario: str, kind: str) -> Path:
    return results / FOLDER / scenario / f"{kind}.json"


def read_listing(listing: Path) -> dict[str, str]:
    """The checksum of each file, by its path within the results. Empty if there is no listing."""
    try:
        return json.loads(listing.read_text(encoding="utf-8"))
    except (OSError, ValueError):
        return {}


def listed_names(results: Path, scenario: str, *kinds: str) -> set[str] | None:
    """The names of a scenario's files of these kinds. None if its results have no listings."""
    if not listing_path(results, scenario, "tables").exists():
        return None
    listings = (read_listing(listing_path(results, scenario, kind)) for kind in kinds)
    return {name.rpartition("/")[2] for listing in listings for name in listing}
