"""The files that hubfront ships with, and checksums of the code and data that a job depends on."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# By package of ours, the libraries whose version can change its results.
_LIBRARIES = {
    "series": ("pvlib", "windpowerlib", "demandlib", "holidays"),
    "time": ("tsam",),
    "model": ("pypsa", "linopy"),
    "solve": ("highspy",),
    "report": ("matplotlib", "plotly"),
}


def bundled(name: str) -> Path:
    """The path of the Snakefile, `config` or `envs`, in an installed package or a checkout."""
    inside = _PACKAGE / "bundled"
    return (inside if inside.is_dir() else _PACKAGE.parents[1]) / name


def digest(text: str) -> str:
    """A short checksum of a text."""
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def code(*packages: str) -> str:
    """A checksum of these packages and the common ones. Snakemake does not watch imported code."""
    return "".join(_fingerprint(name) for name in (".", "sheets", "study", "workflow", *packages))


@cache
def _fingerprint(package: str) -> str:
    """A checksum of one package's files, and of the versions of its libraries."""
    from importlib.metadata import version  # slow, and the command line starts without it

    checksum = hashlib.sha256(" ".join(map(version, _LIBRARIES.get(package, ()))).encode())
    for path in sorted((_PACKAGE / package).glob("*.py" if package == "." else "**/*.*")):
        if "__pycache__" not in path.parts:
            checksum.update(path.read_bytes())
    return checksum.hexdigest()[:8]
