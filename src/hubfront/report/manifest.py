"""The record of what produced a set of results."""

import json
from collections.abc import Mapping
from importlib.metadata import version
from pathlib import Path
from typing import Any

from hubfront.files import atomic, sha256
from hubfront.series.weather.pvgis import fetch_weather
from hubfront.study.loading.variants import BASE
from hubfront.study.schema.fields import find
from hubfront.study.schema.series import Origin
from hubfront.study.schema.study import Study
from hubfront.study.schema.weather import Weather

FORMAT_VERSION = 1
_PACKAGES = ("hubfront", "pypsa", "linopy", "tsam", "snakemake", "pandas", "numpy")
_DATA_PACKAGES = ("pvlib", "windpowerlib", "demandlib", "holidays")
_SOLVER_PACKAGES = {"highs": "highspy", "gurobi": "gurobipy"}


def write_manifest(scenarios: Mapping[str, Study], times: Mapping[str, Any], path: Path) -> None:
    """Write the resolved studies, input checksums, versions, and the ``times`` of the run."""
    resolved = {name: study.model_dump(mode="json") for name, study in scenarios.items()}
    files = {file for _, file in find(dict(scenarios), Path)}
    files |= {fetch_weather(w) for _, w in find(dict(scenarios), Weather) if w.from_coordinates}
    downloads = {o.url: o.sha256 for _, o in find(dict(scenarios), Origin) if o.url}
    solvers = sorted({study.solve.solver for study in scenarios.values()})
    manifest = {
        "format_version": FORMAT_VERSION,
        "study": resolved.pop(BASE),
        "scenarios": resolved,
        "inputs": {str(file): sha256(file) for file in sorted(files)} | downloads,
        "packages": {name: version(name) for name in _PACKAGES + _DATA_PACKAGES},
        "solvers": {name: version(_SOLVER_PACKAGES[name]) for name in solvers},
        "times": times,
    }
    with atomic(path) as scratch:
        scratch.write_text(json.dumps(manifest, indent=1, ensure_ascii=False), encoding="utf-8")
