"""Pareto fronts of multi-energy system designs.

The names in ``__all__`` are the public Python interface. They load on first use, so that
a solve job does not pay for libraries that it never calls.
"""

from importlib import import_module
from typing import Any

from hubfront.errors import InputError

_HOMES = {"pareto_front": "hubfront.api", "read_series": "hubfront.series.read"}

__all__ = ["InputError", "pareto_front", "read_series"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'hubfront' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
